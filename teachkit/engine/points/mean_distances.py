"""The mean distance to the nearest neighbour in random patterns, for the test of Clark and Evans's index."""

from functools import lru_cache

import numpy as np
import shapely

from teachkit.engine.points.curve import check_simulations, simulate
from teachkit.engine.points.nearest import MOST_SIMULATED_EVENTS, nearest_distances
from teachkit.engine.points.pattern import Pattern, hull_corners
from teachkit.engine.points.random_points import Simulator
from teachkit.engine.result import read_only

USUAL_SIMULATIONS = (999, 399, 199, 79, 39)
"""With each of these, a two-sided test at 0.05 has a level of exactly 5%."""
_USUAL_EVENTS = 1_000_000  # under a second


def usual_simulations(pattern: Pattern) -> int:
    """Return the most simulations that take about a second, and never too few for a verdict."""
    affordable = _USUAL_EVENTS / Simulator(pattern, 0).work
    return next((count for count in USUAL_SIMULATIONS if count <= affordable), USUAL_SIMULATIONS[-1])


def random_mean_distances(pattern: Pattern, simulations: int, seed: int) -> np.ndarray:
    """Return Dobs of each random pattern of as many points, in the same region.

    They do not depend on where the points are, so the latest are kept, and a point can be dragged for free.
    """
    simulations = check_simulations(simulations, Simulator(pattern, seed).work, MOST_SIMULATED_EVENTS)
    return _simulated(pattern.region, pattern.n, hull_corners(pattern).tobytes(), simulations, seed)


@lru_cache(16)
def _simulated(region: shapely.Geometry, n: int, corners: bytes, simulations: int, seed: int) -> np.ndarray:
    chance = Simulator(Pattern(np.frombuffer(corners).reshape(-1, 2), region), seed, n)
    return read_only(simulate(lambda k: nearest_distances(chance.xy(k)).mean(), simulations, 1)[:, 0])
