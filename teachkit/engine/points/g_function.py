"""G: the share of events whose nearest neighbour is within each distance."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from teachkit.engine.inference.randomness import check_seed
from teachkit.engine.points.curve import (
    Curve,
    FairSimulator,
    check_distances,
    check_simulations,
    simulate,
    with_rounding,
)
from teachkit.engine.points.nearest import (
    MOST_SIMULATED_EVENTS,
    nearest_distances,
    nearest_neighbors,
    warn_of_duplicates,
)
from teachkit.engine.points.pattern import Pattern, as_pattern
from teachkit.engine.result import result


@result
class GResult(Curve):
    """The G function, beside its simulations.

    Attributes
    ----------
    distances : ndarray
        The distances h.
    observed : ndarray
        The function at each distance.
    theoretical : ndarray
        1 − exp(−λπh²), which chance gives with no edge effect; λ is the density.
    counts : ndarray of int
        How many events have their nearest neighbour within each distance.
    nearest : ndarray
        Each event's distance to its nearest neighbour.
    neighbors : ndarray of int
        The row of each event's nearest neighbour.
    reached_at : ndarray of int
        For each event, the position of the first distance that reaches its neighbour.
    simulated : ndarray
        The m simulated curves, one in each row.
    simulations : int
        Their number, m.
    mean : ndarray
        Their mean at each distance. With no simulations, this, the envelope and the test are NaN.
    lower : ndarray
        Their minimum at each distance. With ``upper`` it forms a pointwise envelope, which tests one distance
        chosen beforehand and is not a confidence band.
    upper : ndarray
        Their maximum at each distance.
    side : ndarray of int
        At each distance: 1 above the envelope, −1 below it, 0 within it.
    pointwise_level : float
        2/(m + 1): the chance that a random pattern is outside the envelope at one given distance.
    escapes : ndarray of bool
        For each simulation, whether it leaves the envelope of the others somewhere.
    overall_mean : ndarray
        The mean of all m + 1 curves, the observed one included. K's is taken on the scale of L.
    deviations : ndarray
        At each distance, the observed curve minus the mean of all m + 1 curves. K's are those of L.
    deviation : float
        The greatest absolute deviation: the statistic of the global test.
    simulated_deviations : ndarray
        The same for each simulation.
    count : int
        How many simulations stray at least as far as the observed curve.
    p_value : float
        (count + 1)/(m + 1): the global test, over all the distances at once.
    n : int
        The number of events.
    area : float
        The area of the region.
    unit : str
        The unit of length.
    seed : int
        The seed that repeats the random draws.
    notes : tuple of str
        The warnings given during the calculation.
    """

    nearest: np.ndarray
    neighbors: np.ndarray
    reached_at: np.ndarray

    @property
    def counts(self) -> np.ndarray:
        """How many events have their nearest neighbour within each distance."""
        return np.rint(self.observed * self.n).astype(int)


def usual_distance(pattern: Pattern) -> float:
    """The distance by which chance has given G = 0.999."""
    return 1.5 / math.sqrt(pattern.density)


def g_function(
    pattern: Pattern,
    distances: ArrayLike | None = None,
    *,
    min_distance: float | None = None,
    max_distance: float | None = None,
    intervals: int | None = None,
    simulations: int = 0,
    seed: int | None = None,
) -> GResult:
    """Return G(h) = (events whose nearest neighbour is at distance ≤ h) / n.

    A curve that rises early means clustering; one that rises late, regularity. G has no edge correction, so
    compare it with the simulations, which share the region's edge, and not with ``theoretical``. Events in
    the same place are at distance 0, and draw a warning.

    Parameters
    ----------
    pattern : Pattern
        At least two events, with their region.
    distances : array_like, optional
        Up to 1,001 increasing distances. Give these, or else the next three arguments.
    min_distance : float, optional
        The first of equally spaced distances; 0 by default.
    max_distance : float, optional
        The last; 1.5 / √density by default.
    intervals : int, optional
        The number of equal steps; 50 by default.
    simulations : int, default 0
        How many random patterns of n events to make in the region: up to 9,999, and about 100 million events
        over all of them.
    seed : int, optional
        Fixes the random draws. Without it one is drawn, and the result keeps it.

    Returns
    -------
    GResult
        The ``observed`` curve at each of the ``distances``. With simulations, also the envelope (``lower``,
        ``upper``) and the ``p_value`` of the whole curve.

    References
    ----------
    .. [1] Paiva, J. A. C., Rodríguez, A. and Correia, V. R. M. *Métodos computacionais para analisar padrões
       de pontos espaciais*.

    Examples
    --------
    The nearest neighbours are 1, 1 and 5 away.

    >>> p = tk.Pattern([(1, 1), (2, 1), (5, 5)], shapely.box(0, 0, 6, 6))
    >>> tk.g_function(p, [0.5, 1, 5]).counts.tolist()
    [0, 2, 3]
    """
    pattern, seed = as_pattern(pattern), check_seed(seed)
    h = check_distances(distances, min_distance, max_distance, intervals, usual_distance(pattern))
    chance = FairSimulator(pattern, seed)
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
        notes=warn_of_duplicates(nearest, pattern.names),
    )
