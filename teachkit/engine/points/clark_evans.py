"""The nearest-neighbour index of Clark and Evans (1954)."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Literal

import numpy as np
import shapely

from teachkit.engine.inference.permutation import PermutationTest
from teachkit.engine.inference.randomness import check_seed
from teachkit.engine.inputs.checks import number_between, one_of, positive_number, whole_number
from teachkit.engine.points.curve import check_simulations, simulate
from teachkit.engine.points.nearest import (
    MOST_SIMULATED_EVENTS,
    nearest_distances,
    nearest_neighbors,
    warn_of_duplicates,
)
from teachkit.engine.points.pattern import Pattern, as_pattern
from teachkit.engine.points.random_points import Simulator
from teachkit.engine.result import Result, result
from teachkit.language import TeachkitError, _

if TYPE_CHECKING:
    import pandas as pd

SE_CONSTANT = 0.26136  # √((4 − π) / 4π), as the texts print it
HEXAGONAL_INDEX = 2 * math.sqrt(2 / math.sqrt(3))  # 2.1491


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


@result
class ClarkEvansResult(Result):
    """The nearest-neighbour index and its z test.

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
        The two-sided p-value of z, from the normal curve.
    unit : str
        The unit of length.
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

    def to_frame(self) -> pd.DataFrame:
        """Return one row, with further columns for the tests that allow for the edge."""
        tests = {"donnelly": self.donnelly, "monte_carlo": self.monte_carlo}
        more = {
            f"{name}_{column}": getattr(test, column)
            for name, test in tests.items()
            for column in ("d_expected", "index", "p_value")
            if test is not None
        }
        return super().to_frame().assign(**more)


def clark_evans_from_totals(*, n: int, area: float, distance_sum: float, unit: str = "") -> ClarkEvansResult:
    """Work out the nearest-neighbour index from a table's totals.

    Use one unit throughout, such as km and km². There is no edge correction.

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
    above 1, the more so with few points or a ragged region. Two remedies can be set beside it, and leave its
    fields as they are.

    Parameters
    ----------
    pattern : Pattern
        At least two points, with their region. Points in the same place are at distance 0, and draw a
        warning.
    correction : {"none", "donnelly"}, default "none"
        "donnelly" adds ``.donnelly``, whose mean and standard error allow for the perimeter. It holds for
        rectangles; other regions are refused.
    simulations : int, default 0
        Adds ``.monte_carlo``, a test against this many random patterns, which holds in any region. Up to
        9,999, and about 100 million points over all of them.
    seed : int, optional
        Fixes the random draws. Without it one is drawn, and the result keeps it.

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
    Four points 2 apart in an area of 16, where chance gives 1 / (2√0.25) = 1:

    >>> r = tk.clark_evans(tk.Pattern([(1, 1), (3, 1), (1, 3), (3, 3)], shapely.box(0, 0, 4, 4)))
    >>> r.d_obs, r.d_expected, r.index
    (2.0, 1.0, 2.0)
    """
    pattern, seed = as_pattern(pattern), check_seed(seed)
    corrected = one_of("correction", correction, ("none", "donnelly")) == "donnelly"
    simulating = whole_number("simulations", simulations) > 0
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
        notes=warn_of_duplicates(distances),
    )


def _monte_carlo(pattern: Pattern, classical: ClarkEvansResult, simulations: int, seed: int) -> MonteCarlo:
    chance = Simulator(pattern, seed)
    simulations = check_simulations(simulations, chance.work, MOST_SIMULATED_EVENTS)
    simulated = simulate(lambda k: nearest_distances(chance.xy(k)).mean(), simulations, 1)[:, 0]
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
