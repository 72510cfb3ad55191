"""G: the share of events whose nearest neighbour is within each distance."""

import math
from typing import Any

import numpy as np

from teachkit.engine.inference.randomness import check_seed
from teachkit.engine.points.curve import Curve, check_distances, check_simulations, simulate, with_rounding
from teachkit.engine.points.nearest import (
    MOST_SIMULATED_EVENTS,
    nearest_distances,
    nearest_neighbors,
    warn_of_duplicates,
)
from teachkit.engine.points.pattern import Pattern, as_pattern
from teachkit.engine.points.random_points import Simulator
from teachkit.engine.result import result


@result
class GResult(Curve):
    """The G function. ``theoretical`` is 1 − exp(−λπh²)."""

    nearest: np.ndarray
    """Each event's distance to its nearest neighbour."""
    neighbors: np.ndarray
    """The row of each event's nearest neighbour."""
    reached_at: np.ndarray
    """For each event, the position of the first distance that reaches its neighbour."""

    @property
    def counts(self) -> np.ndarray:
        """How many events have their nearest neighbour within each distance."""
        return np.rint(self.observed * self.n).astype(int)


def usual_distance(pattern: Pattern) -> float:
    """The distance by which chance has given G = 0.999."""
    return 1.5 / math.sqrt(pattern.density)


def g_function(
    pattern: Pattern,
    distances: Any = None,
    *,
    min_distance: float | None = None,
    max_distance: float | None = None,
    intervals: int | None = None,
    simulations: int = 0,
    seed: int | None = None,
) -> GResult:
    """Return G(h) = (events whose nearest neighbour is at distance ≤ h) / n.

    A curve that rises early means clustering; one that rises late, regularity. List the distances, or
    give their range and the number of intervals. G has no edge correction, so compare it with the
    simulations, which share the region's edge, and not with ``theoretical``.

    >>> import shapely
    >>> p = Pattern([(1, 1), (2, 1), (5, 5)], shapely.box(0, 0, 6, 6))
    >>> g_function(p, [0.5, 1, 5]).counts.tolist()
    [0, 2, 3]
    """
    pattern, seed = as_pattern(pattern), check_seed(seed)
    h = check_distances(distances, min_distance, max_distance, intervals, usual_distance(pattern))
    chance = Simulator(pattern, seed)
    simulations = check_simulations(simulations, chance.work, MOST_SIMULATED_EVENTS)
    reach = with_rounding(h, pattern)

    def g(nearest: np.ndarray) -> np.ndarray:
        return np.searchsorted(np.sort(nearest), reach, side="right") / pattern.n

    nearest, neighbors = nearest_neighbors(pattern.xy)
    return GResult(
        distances=h,
        observed=g(nearest),
        theoretical=1 - np.exp(-pattern.density * np.pi * h**2),
        simulated=simulate(lambda k: g(nearest_distances(chance.xy(k))), simulations, len(h)),
        nearest=nearest,
        neighbors=neighbors,
        reached_at=np.searchsorted(reach, nearest),
        n=pattern.n,
        area=pattern.area,
        unit=pattern.unit,
        seed=seed,
        notes=warn_of_duplicates(nearest),
    )
