"""The nearest-neighbour index of Clark and Evans (1954)."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np
import shapely

from teachkit.engine.inference.permutation import PermutationTest
from teachkit.engine.inference.randomness import check_seed
from teachkit.engine.inputs.checks import number_between, one_of, positive_number, whole_number
from teachkit.engine.points.mean_distances import random_mean_distances, usual_simulations
from teachkit.engine.points.nearest import nearest_neighbors, warn_of_duplicates
from teachkit.engine.points.pattern import Pattern, as_pattern
from teachkit.engine.result import Result, result
from teachkit.language import TeachkitError, _

if TYPE_CHECKING:
    import pandas as pd

SE_CONSTANT = 0.26136  # √((4 − π) / 4π), as the texts print it
HEXAGONAL_INDEX = 2 * math.sqrt(2 / math.sqrt(3))  # 2.1491
CRITICAL_Z = 1.959964
_USUAL_SEED = 1


@result
class Donnelly(Result):
    """The index and z test with Donnelly's (1978) allowance for a rectangle's edge.

    Attributes
    ----------
    perimeter : float
        The length of the rectangle's boundary.
    d_obs : float
        Dobs, the mean distance to the nearest neighbour.
    d_expected : float
        Dale, the mean distance under randomness, adjusted for the perimeter.
    index : float
        Dobs / Dale: below 1 the points are closer than by chance; above 1, more evenly spread.
    se : float
        The standard error of Dobs under randomness.
    z : float
        (Dobs − Dale) / se.
    p_value : float
        The two-sided p-value of z, from the normal curve.
    unit : str
        The unit of length.
    notes : tuple of str
        The warnings given during the calculation.
    """

    perimeter: float
    d_obs: float
    d_expected: float
    index: float
    se: float
    z: float
    p_value: float
    unit: str


@result
class MonteCarlo(PermutationTest):
    """The mean distance to the nearest neighbour, beside that of random patterns in the same region.

    Attributes
    ----------
    statistic : float
        Dobs of the observed pattern.
    simulated : ndarray
        Dobs of each random pattern of as many points.
    d_expected : float
        Their mean.
    index : float
        ``statistic`` over ``d_expected``.
    usual_range : tuple of float
        The least and the greatest Dobs for which p is above 0.05. NaN with under 39 simulations.
    unit : str
        The unit of length.
    permutations : int
        The number of simulated values.
    alternative : str
        The tail or tails that ``p_value`` counts.
    tail : str
        The side that is counted: "greater" or "less".
    extreme : ndarray of bool
        For each simulated value, whether it is at least as far into that tail as ``statistic``.
    count : int
        How many are.
    p_value : float
        (count + 1) / (permutations + 1), doubled if two-sided. NaN with no simulated value.
    p_two_sided : float
        Twice the smaller tail's p, and at most 1.
    seed : int
        The seed that repeats the random draws.
    notes : tuple of str
        The warnings given during the calculation.
    """

    unit: str

    @property
    def d_expected(self) -> float:
        return float(self.simulated.mean()) if len(self.simulated) else math.nan

    @property
    def index(self) -> float:
        return self.statistic / self.d_expected

    @property
    def usual_range(self) -> tuple[float, float]:
        rank, ordered = (self.permutations + 1) // 40, np.sort(self.simulated)
        return (float(ordered[rank - 1]), float(ordered[-rank])) if rank else (math.nan, math.nan)


@result
class ClarkEvansResult(Result):
    """The nearest-neighbour index, the textbook's z test, and the simulation on which the verdict rests.

    Attributes
    ----------
    n : int
        The number of points.
    area : float
        The area of the region.
    distance_sum : float
        The sum of the distances to the nearest neighbour.
    density : float
        n / area.
    d_obs : float
        Dobs, the mean distance to the nearest neighbour.
    d_expected : float
        Dale = 1 / (2√density), the mean distance under randomness.
    index : float
        Dobs / Dale: below 1 the points are closer than by chance; above 1, more evenly spread.
    se : float
        The standard error of Dobs under randomness.
    z : float
        (Dobs − Dale) / se.
    p_value : float
        The two-sided p-value of z, from the normal curve. It ignores the edge: report ``simulation.p_value``.
    unit : str
        The unit of length.
    pattern : Pattern or None
        The points and their region; None when only totals were given.
    seed : int
        The seed of ``simulation``.
    simulation : MonteCarlo or None
        The two-sided test behind the verdict: ``monte_carlo`` if that was asked for, and otherwise one with
        the usual number of simulations, made when first needed. None with no region, or with millions of
        points.
    simulated_z : ndarray
        The textbook's z of each of its random patterns.
    false_alarm_rate : float
        The share of those beyond ±1.96: how often the textbook's test at 5% rejects random patterns in this
        region. NaN with no simulation.
    distances : ndarray or None
        Each point's distance to its nearest neighbour; None when only totals were given.
    neighbors : ndarray of int or None
        The row of each point's nearest neighbour.
    donnelly : Donnelly or None
        The test adjusted for a rectangle's edge, if asked for.
    monte_carlo : MonteCarlo or None
        The two-sided test against random patterns, if asked for.
    notes : tuple of str
        The warnings given during the calculation.
    """

    n: int
    area: float
    distance_sum: float
    density: float
    d_obs: float
    d_expected: float
    index: float
    se: float
    z: float
    p_value: float
    unit: str = ""
    distances: np.ndarray | None = None
    neighbors: np.ndarray | None = None
    donnelly: Donnelly | None = None
    monte_carlo: MonteCarlo | None = None
    pattern: Pattern | None = None
    seed: int = _USUAL_SEED

    @cached_property
    def simulation(self) -> MonteCarlo | None:
        if self.monte_carlo is not None or self.pattern is None:
            return self.monte_carlo
        try:
            return _monte_carlo(self.pattern, self, usual_simulations(self.pattern), self.seed)
        except TeachkitError:  # too much work; the explanation says that there is only the textbook's z
            return None

    @property
    def simulated_z(self) -> np.ndarray:
        means = np.empty(0) if self.simulation is None else self.simulation.simulated
        return (means - self.d_expected) / self.se

    @property
    def false_alarm_rate(self) -> float:
        z = self.simulated_z
        return float((np.abs(z) >= CRITICAL_Z).mean()) if len(z) else math.nan

    def to_frame(self) -> pd.DataFrame:
        """Return one row, with further columns for the tests that allow for the edge."""
        tests = {"donnelly": self.donnelly, "monte_carlo": self.monte_carlo, "simulation": self.simulation}
        more = {
            f"{name}_{column}": getattr(test, column)
            for name, test in tests.items()
            for column in ("d_expected", "index", "p_value")
            if test is not None
        }
        return super().to_frame().assign(**more)


def clark_evans_from_totals(*, n: int, area: float, distance_sum: float, unit: str = "") -> ClarkEvansResult:
    """Work out the nearest-neighbour index from a table's totals.

    Use one unit throughout, such as km and km². There is no edge correction, and with no region nothing can
    be simulated: the verdict is that of the textbook's z, which calls too many random patterns dispersed.

    Parameters
    ----------
    n : int
        The number of points, at least 2.
    area : float
        The area of the region.
    distance_sum : float
        The sum of each point's distance to its nearest neighbour.
    unit : str, optional
        The unit of length, for display.

    Returns
    -------
    ClarkEvansResult
        ``d_obs``, ``d_expected``, ``index``, ``se``, ``z`` and a two-sided ``p_value``.

    References
    ----------
    .. [1] Clark and Evans (1954). Distance to nearest neighbor as a measure of spatial relationships in
       populations. *Ecology* 35(4), 445-453.
    .. [2] Gerardi, L. H. O. and Sanchez, M. C. *Análise de vizinhança: uma medida de padrão de distribuição
       espacial*.

    Examples
    --------
    The first row of Gerardi and Sanchez's Table I:

    >>> round(tk.clark_evans_from_totals(n=100, area=247_320, distance_sum=1447.5).index, 4)
    0.5821
    """
    n, area = whole_number("n", n, 2), positive_number("area", area)
    distance_sum = number_between("distance_sum", distance_sum, 0)

    density = n / area
    d_obs = distance_sum / n
    d_expected = 1 / (2 * math.sqrt(density))
    se = SE_CONSTANT / math.sqrt(n * density)
    z = (d_obs - d_expected) / se
    return ClarkEvansResult(
        n=n,
        area=area,
        distance_sum=distance_sum,
        density=density,
        d_obs=d_obs,
        d_expected=d_expected,
        index=d_obs / d_expected,
        se=se,
        z=z,
        p_value=math.erfc(abs(z) / math.sqrt(2)),
        unit=str(unit),
    )


def clark_evans(
    pattern: Pattern,
    *,
    correction: Literal["none", "donnelly"] = "none",
    simulations: int = 0,
    seed: int | None = None,
) -> ClarkEvansResult:
    """Compare the mean distance to the nearest neighbour with what randomness would give.

    Below 1 the points are closer than by chance; above 1, more evenly spread. The classical index has no edge
    correction: points near the boundary lack the neighbours beyond it, so even random patterns score a little
    above 1, the more so with few points or a ragged region, and the textbook's z raises far more than 5% of
    false alarms. So the verdict in words rests on ``simulation``, a test against random patterns in the same
    region. Where the region is the convex hull of the points, those at its corners stay in place.

    Parameters
    ----------
    pattern : Pattern
        At least two points, with their region. Points in the same place are at distance 0, and draw a
        warning.
    correction : {"none", "donnelly"}, default "none"
        "donnelly" adds ``.donnelly``, whose mean and standard error allow for the perimeter. It holds for
        rectangles; other regions are refused.
    simulations : int, default 0
        Adds ``.monte_carlo``, a test against this many random patterns, on which the verdict then rests. Up
        to 9,999, and about 100 million points over all of them. With 0 the number suits the size: 999 up to
        about 800 points, and down to 39 beyond about 10,000.
    seed : int, optional
        Fixes the random draws. Without it the seed is 1, so the same call gives the same verdict; but if
        ``simulations`` is given, one is drawn, and the result keeps it.

    Returns
    -------
    ClarkEvansResult
        ``d_obs``, ``d_expected`` and ``index``; the textbook's ``se``, ``z`` and ``p_value``, with its
        ``false_alarm_rate``; and ``simulation.p_value``.

    References
    ----------
    .. [1] Clark and Evans (1954). Distance to nearest neighbor as a measure of spatial relationships in
       populations. *Ecology* 35(4), 445-453.
    .. [2] Gerardi, L. H. O. and Sanchez, M. C. *Análise de vizinhança: uma medida de padrão de distribuição
       espacial*.

    Examples
    --------
    Four points 2 apart in an area of 16, where chance gives 1 / (2√0.25) = 1:

    >>> r = tk.clark_evans(tk.Pattern([(1, 1), (3, 1), (1, 3), (3, 3)], shapely.box(0, 0, 4, 4)))
    >>> r.d_obs, r.d_expected, r.index
    (2.0, 1.0, 2.0)
    """
    pattern = as_pattern(pattern)
    corrected = one_of("correction", correction, ("none", "donnelly")) == "donnelly"
    simulating = whole_number("simulations", simulations) > 0
    seed = _USUAL_SEED if seed is None and not simulating else check_seed(seed)
    distances, neighbors = nearest_neighbors(pattern.xy)
    totals = clark_evans_from_totals(
        n=pattern.n, area=pattern.area, distance_sum=float(distances.sum()), unit=pattern.unit
    )
    return replace(
        totals,
        distances=distances,
        neighbors=neighbors,
        donnelly=_donnelly(pattern, totals) if corrected else None,
        monte_carlo=_monte_carlo(pattern, totals, simulations, seed) if simulating else None,
        pattern=pattern,
        seed=seed,
        notes=warn_of_duplicates(distances, pattern.names),
    )


def _monte_carlo(pattern: Pattern, classical: ClarkEvansResult, simulations: int, seed: int) -> MonteCarlo:
    simulated = random_mean_distances(pattern, simulations, seed)
    return MonteCarlo(
        statistic=classical.d_obs, simulated=simulated, alternative="two-sided", seed=seed, unit=pattern.unit
    )


def _donnelly(pattern: Pattern, classical: ClarkEvansResult) -> Donnelly:
    n, area, perimeter = pattern.n, pattern.area, float(pattern.region.length)
    centre = np.reshape(pattern.region.bounds, (2, 2)).mean(axis=0)
    if shapely.transform(pattern.region, lambda xy: xy - centre).oriented_envelope.area > 1.001 * area:
        raise TeachkitError(
            _(
                "Donnelly's correction holds for rectangles only, and this region is not one. Use "
                "simulations=999, which works in any region."
            )
        )
    d_expected = classical.d_expected + (0.0514 + 0.0412 / math.sqrt(n)) * perimeter / n
    se = math.sqrt(0.0703 * area / n**2 + 0.037 * perimeter * math.sqrt(area / n**5))
    z = (classical.d_obs - d_expected) / se
    return Donnelly(
        perimeter=perimeter,
        d_obs=classical.d_obs,
        d_expected=d_expected,
        index=classical.d_obs / d_expected,
        se=se,
        z=z,
        p_value=math.erfc(abs(z) / math.sqrt(2)),
        unit=pattern.unit,
    )
