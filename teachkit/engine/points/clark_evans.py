"""The nearest-neighbour index of Clark and Evans (1954)."""

import math
from dataclasses import replace

import numpy as np

from teachkit.engine.checks import number_between, positive_number, whole_number
from teachkit.engine.points.nearest import nearest_neighbors, warn_of_duplicates
from teachkit.engine.points.pattern import Pattern, as_pattern
from teachkit.engine.result import Result, result

SE_CONSTANT = 0.26136  # √((4 − π) / 4π), as the texts print it
HEXAGONAL_INDEX = 2 * math.sqrt(2 / math.sqrt(3))  # 2.1491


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


def clark_evans(pattern: Pattern) -> ClarkEvansResult:
    """Compare the mean distance to the nearest neighbour with what randomness would give.

    Below 1 the points are closer than by chance; above 1, more evenly spread. There is no edge
    correction: points near the boundary lack the neighbours beyond it, so even random patterns
    score a little above 1, the more so with few points or a ragged region.
    """
    pattern = as_pattern(pattern)
    distances, neighbors = nearest_neighbors(pattern.xy)
    totals = clark_evans_from_totals(
        n=pattern.n, area=pattern.area, distance_sum=float(distances.sum()), unit=pattern.unit
    )
    return replace(totals, distances=distances, neighbors=neighbors, notes=warn_of_duplicates(distances))
