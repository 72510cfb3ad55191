"""The nearest-neighbour index of Clark and Evans (1954)."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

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
    """The index and z test with Donnelly's (1978) allowance for a rectangle's edge. Two-sided."""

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
    """Dobs (``statistic``) beside that of random patterns in the same region. Two-sided."""

    unit: str

    @property
    def d_expected(self) -> float:
        return float(self.simulated.mean()) if len(self.simulated) else math.nan

    @property
    def index(self) -> float:
        return self.statistic / self.d_expected


@result
class ClarkEvansResult(Result):
    """The index and its z test. ``p_value`` is two-sided."""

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
    """Each point's distance to its nearest neighbour; None when only totals were given."""
    neighbors: np.ndarray | None = None
    """The row of each point's nearest neighbour."""
    donnelly: Donnelly | None = None
    monte_carlo: MonteCarlo | None = None

    def to_frame(self) -> "pd.DataFrame":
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
    """Work out the index from a table's totals. Use one unit throughout, such as km and km².

    >>> round(clark_evans_from_totals(n=100, area=247_320, distance_sum=1447.5).index, 4)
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
    pattern: Pattern, *, correction: str = "none", simulations: int = 0, seed: int | None = None
) -> ClarkEvansResult:
    """Compare the mean distance to the nearest neighbour with what randomness would give.

    Below 1 the points are closer than by chance; above 1, more evenly spread. The classical index has
    no edge correction: points near the boundary lack the neighbours beyond it, so even random patterns
    score a little above 1, the more so with few points or a ragged region. Two remedies are set beside
    it, and leave it as it is: ``simulations`` adds ``.monte_carlo``, a test that holds in any region,
    and ``correction="donnelly"`` adds ``.donnelly``, for rectangles.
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
