"""Ripley's K, and L, which is K straightened so that chance gives zero."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np
import shapely
from numpy.typing import ArrayLike

from teachkit.engine.inference.randomness import check_seed
from teachkit.engine.inputs.checks import one_of
from teachkit.engine.inputs.types import EdgeCorrection
from teachkit.engine.points.curve import Curve, check_distances, check_simulations, with_rounding
from teachkit.engine.points.edge import Boundary
from teachkit.engine.points.nearest import nearest_distances, warn_of_duplicates
from teachkit.engine.points.pairs import MOST_WEIGHT, close_pairs, pair_weights
from teachkit.engine.points.pattern import Pattern, as_pattern
from teachkit.engine.points.random_points import Simulator
from teachkit.engine.progress import report_progress
from teachkit.engine.result import result
from teachkit.language import TeachkitError, Text, _, warn

CORRECTIONS = ("isotropic", "none")
MOST_PAIRS = 2_000_000_000


@result
class KResult(Curve):
    """The K or the L function, beside its simulations.

    Attributes
    ----------
    distances : ndarray
        The distances h.
    observed : ndarray
        The function at each distance.
    theoretical : ndarray
        What chance gives: πh² for K, and 0 for L.
    function : {"K", "L"}
        Which function the curves hold.
    correction : {"isotropic", "none"}
        The edge correction used.
    pairs : ndarray of int
        How many ordered pairs are within each distance.
    weighted_pairs : ndarray
        The same pairs, each counted as 1/w.
    divisor : int
        n², or n(n − 1) if unbiased, or n₁n₂ for two kinds of event.
    k : ndarray
        The observed K, whichever function this is.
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

    function: str
    correction: str
    pairs: np.ndarray
    weighted_pairs: np.ndarray
    divisor: int

    @property
    def k(self) -> np.ndarray:
        """The observed K, whichever function this is."""
        return self.area * self.weighted_pairs / self.divisor

    def _tested(self, curves: np.ndarray) -> np.ndarray:
        # K spreads more and more with distance, so its greatest deviation would always be at the far end.
        return np.sqrt(curves / np.pi) if self.function == "K" else curves + self.distances


R = TypeVar("R", bound=KResult)


def as_l(k: R) -> R:
    """Turn every curve of a K result into L = √(K/π) − h."""
    observed, theoretical, simulated = (
        np.sqrt(curve / np.pi) - k.distances for curve in (k.observed, k.theoretical, k.simulated)
    )
    theoretical[np.abs(theoretical) < 1e-14 * k.distances] = 0
    return replace(k, function="L", observed=observed, theoretical=theoretical, simulated=simulated)


def k_function(
    pattern: Pattern,
    distances: ArrayLike | None = None,
    *,
    min_distance: float | None = None,
    max_distance: float | None = None,
    intervals: int | None = None,
    correction: EdgeCorrection = "isotropic",
    unbiased: bool = False,
    simulations: int = 0,
    seed: int | None = None,
) -> KResult:
    """Return K(h) = A/n² · Σ 1/w, over the ordered pairs of events at distance ≤ h. Chance gives πh².

    A is the region's area, and w the edge correction. K takes the density to be the same everywhere: where it
    varies, independent events look clustered. Events in the same place draw a warning.

    More than about 2,000 million pairs within the greatest distance, in the data or over all the simulations,
    are refused before the work starts.

    Parameters
    ----------
    pattern : Pattern
        At least two events, with their region.
    distances : array_like, optional
        Up to 1,001 increasing distances. Give these, or else the next three arguments.
    min_distance : float, optional
        The first of equally spaced distances; 0 by default.
    max_distance : float, optional
        The last. By default a quarter of the bounding rectangle's shorter side or, if less, the radius that
        holds 1,000 events. One longer than that rectangle's diagonal draws a warning.
    intervals : int, optional
        The number of equal steps; 50 by default.
    correction : {"isotropic", "none"}, default "isotropic"
        "isotropic" takes w as the share of the circumference around one event, through the other, that lies
        inside the region. It is exact in any polygon; 1/w is limited to 100, with a warning. With "none", w
        is 1 and K comes out too low.
    unbiased : bool, default False
        Divide by n(n − 1), as spatstat does, in place of n².
    simulations : int, default 0
        How many random patterns of n events to make in the region, up to 9,999.
    seed : int, optional
        Fixes the random draws. Without it one is drawn, and the result keeps it.

    Returns
    -------
    KResult
        The ``observed`` curve at each of the ``distances``. With simulations, also the envelope (``lower``,
        ``upper``) and the ``p_value`` of the whole curve.

    References
    ----------
    .. [1] Paiva, J. A. C., Rodríguez, A. and Correia, V. R. M. *Métodos computacionais para analisar padrões
       de pontos espaciais*.

    Examples
    --------
    The corners of a unit square form 8 ordered pairs within 1.1, so K = 1/16 × 8.

    >>> corners = tk.Pattern([(0, 0), (0, 1), (1, 0), (1, 1)], shapely.box(0, 0, 1, 1))
    >>> tk.k_function(corners, [1.1], correction="none").observed.tolist()
    [0.5]
    """
    pattern, seed = as_pattern(pattern), check_seed(seed)
    h = check_distances(distances, min_distance, max_distance, intervals, usual_distance(pattern))
    boundary, reach = boundary_for(pattern, correction), with_rounding(h, pattern)
    divisor = pattern.n * (pattern.n - int(one_of("unbiased", unbiased, (False, True))))
    check_pairs(pattern, reach[-1])
    chance = Simulator(pattern, seed)
    simulations = check_simulations(
        simulations, _work(pattern, h[-1], boundary) + 20 * chance.work, MOST_PAIRS
    )

    def sums(xy: np.ndarray, number: int) -> PairSums:
        total, done = PairSums(len(h)), 0
        for pairs in close_pairs(xy, reach[-1], boundary):
            total.add(np.searchsorted(reach[:-1], pairs.distance), pairs.weight)
            done += len(pairs.events)
            report_progress(number + done / len(xy), simulations + 1)
        return total

    observed, scale = sums(pattern.xy, 0), pattern.area / divisor
    simulated = [sums(chance.xy(k), k + 1).weighted for k in range(simulations)]
    return KResult(
        function="K",
        distances=h,
        observed=scale * observed.weighted,
        theoretical=np.pi * h**2,
        simulated=scale * np.reshape(simulated, (simulations, len(h))),
        pairs=observed.pairs,
        weighted_pairs=observed.weighted,
        divisor=divisor,
        correction=correction,
        n=pattern.n,
        area=pattern.area,
        unit=pattern.unit,
        seed=seed,
        notes=warn_of_duplicates(nearest_distances(pattern.xy)) + warn_of_reach(pattern, h[-1], observed),
    )


def l_function(
    pattern: Pattern,
    distances: ArrayLike | None = None,
    *,
    min_distance: float | None = None,
    max_distance: float | None = None,
    intervals: int | None = None,
    correction: EdgeCorrection = "isotropic",
    unbiased: bool = False,
    simulations: int = 0,
    seed: int | None = None,
) -> KResult:
    """Return L(h) = √(K(h)/π) − h: above zero for clustering, and below it for regularity.

    This is ``k_function`` straightened so that chance gives zero. It has the same limits and the same
    p-value.

    Parameters
    ----------
    pattern : Pattern
        At least two events, with their region.
    distances : array_like, optional
        Up to 1,001 increasing distances. Give these, or else the next three arguments.
    min_distance : float, optional
        The first of equally spaced distances; 0 by default.
    max_distance : float, optional
        The last. By default a quarter of the bounding rectangle's shorter side or, if less, the radius that
        holds 1,000 events. One longer than that rectangle's diagonal draws a warning.
    intervals : int, optional
        The number of equal steps; 50 by default.
    correction : {"isotropic", "none"}, default "isotropic"
        "isotropic" takes w as the share of the circumference around one event, through the other, that lies
        inside the region. It is exact in any polygon; 1/w is limited to 100, with a warning. With "none", w
        is 1 and K comes out too low.
    unbiased : bool, default False
        Divide by n(n − 1), as spatstat does, in place of n².
    simulations : int, default 0
        How many random patterns of n events to make in the region, up to 9,999.
    seed : int, optional
        Fixes the random draws. Without it one is drawn, and the result keeps it.

    Returns
    -------
    KResult
        The ``observed`` curve at each of the ``distances``. With simulations, also the envelope (``lower``,
        ``upper``) and the ``p_value`` of the whole curve.

    References
    ----------
    .. [1] Paiva, J. A. C., Rodríguez, A. and Correia, V. R. M. *Métodos computacionais para analisar padrões
       de pontos espaciais*.

    Examples
    --------
    K is 0.5 here, so L = √(0.5/π) − 1.1.

    >>> corners = tk.Pattern([(0, 0), (0, 1), (1, 0), (1, 1)], shapely.box(0, 0, 1, 1))
    >>> tk.l_function(corners, [1.1], correction="none").observed.round(3).tolist()
    [-0.701]
    """
    return as_l(
        k_function(
            pattern,
            distances,
            min_distance=min_distance,
            max_distance=max_distance,
            intervals=intervals,
            correction=correction,
            unbiased=unbiased,
            simulations=simulations,
            seed=seed,
        )
    )


class PairSums:
    """Running totals of the pairs within each distance, plain and weighted."""

    def __init__(self, distances: int) -> None:
        self.pairs, self.weighted, self.heaviest = np.zeros(distances, dtype=int), np.zeros(distances), 0.0

    def add(self, position: np.ndarray, weight: np.ndarray) -> None:
        """Add pairs, each from the position of the first distance that reaches it."""
        self.pairs += np.bincount(position, minlength=len(self.pairs)).cumsum()
        self.weighted += np.bincount(position, weight, len(self.pairs)).cumsum()
        self.heaviest = weight.max(initial=self.heaviest)


class Neighborhood(NamedTuple):
    """The other events within reach of one event, nearest first, and the weight 1/w of each."""

    rows: np.ndarray
    distances: np.ndarray
    weights: np.ndarray


def neighborhood(pattern: Pattern, event: int, distance: float, boundary: Boundary | None) -> Neighborhood:
    """Return one event's terms in the sum of K."""
    apart = np.hypot(*(pattern.xy - pattern.xy[event]).T)
    apart[event] = np.inf
    rows = np.flatnonzero(apart <= with_rounding(np.asarray(distance), pattern))
    rows = rows[np.argsort(apart[rows], kind="stable")]
    weights = pair_weights(boundary, pattern.xy[[event]], np.zeros(len(rows), dtype=np.intp), apart[rows])
    return Neighborhood(rows, apart[rows], weights)


def usual_distance(pattern: Pattern) -> float:
    """A quarter of the bounding rectangle's shorter side, or less if that holds over 1,000 neighbours."""
    west, south, east, north = pattern.region.bounds
    return min((east - west) / 4, (north - south) / 4, math.sqrt(1000 / (math.pi * pattern.density)))


def boundary_for(pattern: Pattern, correction: str) -> Boundary | None:
    return Boundary(pattern.region) if one_of("correction", correction, CORRECTIONS) == "isotropic" else None


def _work(pattern: Pattern, distance: float, boundary: Boundary | None) -> float:
    """Estimate the cost of one random pattern, in pairs: each event meets the events and edges in reach."""
    share = min(1.0, math.pi * min(distance, math.sqrt(pattern.area)) ** 2 / pattern.area)
    edges = 0 if boundary is None else int(shapely.get_num_coordinates(pattern.region))
    return pattern.n * share * (pattern.n + edges / 4)


def check_pairs(pattern: Pattern, distance: float) -> float:
    """Estimate the observed pairs from a few events, and refuse at once if they are too many."""
    from scipy.spatial import KDTree

    some = pattern.xy[:: max(1, pattern.n // 100)]
    pairs = pattern.n * float(KDTree(pattern.xy).query_ball_point(some, distance, return_length=True).mean())
    if pairs > MOST_PAIRS:
        raise TeachkitError(
            _(
                "About {pairs} pairs of points are within distance {distance}, and the limit is {most}. Use "
                "a "
                "smaller max_distance, or fewer points.",
                pairs=int(float(f"{pairs:.2g}")),
                distance=float(distance),
                most=MOST_PAIRS,
            )
        )
    return pairs


def warn_of_reach(pattern: Pattern, distance: float, sums: PairSums) -> tuple[Text, ...]:
    """Warn where the distances are too long for the region. Returns the warning as a result's notes."""
    west, south, east, north = pattern.region.bounds
    diagonal = math.hypot(east - west, north - south)
    if distance > diagonal:
        message = _(
            "The greatest distance, {distance}, is longer than the region's diagonal, {diagonal}. No pair "
            "is that far apart, so K stops growing and L falls, which is not regularity. Use a smaller "
            "max_distance.",
            distance=float(distance),
            diagonal=diagonal,
        )
    elif sums.heaviest >= MOST_WEIGHT:
        message = _(
            "Some circles lie almost wholly outside the region, and their weight was limited to {most}. "
            "The edge correction is unreliable there: use a smaller max_distance.",
            most=int(MOST_WEIGHT),
        )
    else:
        return ()
    return (warn(message),)
