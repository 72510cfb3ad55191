"""K and L between two kinds of event, tested by shuffling which event is of which kind."""

from typing import Any

import numpy as np

from teachkit.engine.inference.randomness import check_seed, stream
from teachkit.engine.points.curve import check_distances, check_simulations, with_rounding
from teachkit.engine.points.k_function import (
    MOST_PAIRS,
    KResult,
    PairSums,
    as_l,
    boundary_for,
    check_pairs,
    usual_distance,
    warn_of_reach,
)
from teachkit.engine.points.pairs import Pairs, close_pairs
from teachkit.engine.points.pattern import Pattern, as_pattern
from teachkit.engine.progress import report_progress
from teachkit.engine.result import result
from teachkit.language import TeachkitError, _

_LABELS_AT_ONCE = 2**20


@result
class CrossKResult(KResult):
    """Cross K or L. ``theoretical`` is what shuffled labels give on average: that of all events together."""

    n_first: int
    n_second: int


def pooled(first: Pattern, second: Pattern) -> Pattern:
    """Return the events of two patterns as one, those of the first before those of the second."""
    first, second = as_pattern(first, 1), as_pattern(second, 1)
    if first.region is not second.region and not first.region.equals(second.region):
        raise TeachkitError(
            _(
                "The two patterns have different regions. Make both with tk.Pattern(xy, region) and one "
                "region."
            )
        )
    names = first.names + second.names if first.names and second.names else None
    return Pattern(
        np.vstack([first.xy, second.xy]), first.region, unit=first.unit, names=names, crs=first.crs
    )


def shuffled_labels(n_first: int, n: int, seed: int, k: int) -> np.ndarray:
    """Return which of the pooled events are of the first kind in simulation k (from 0)."""
    return stream(seed, 2, k).permutation(n) < n_first


def cross_k_function(
    first: Pattern,
    second: Pattern,
    distances: Any = None,
    *,
    min_distance: float | None = None,
    max_distance: float | None = None,
    intervals: int | None = None,
    correction: str = "isotropic",
    simulations: int = 0,
    seed: int | None = None,
) -> CrossKResult:
    """Return K₁₂(h) = A/(n₁n₂) · Σ 1/w, over the pairs from a first to a second event at distance ≤ h.

    The simulations keep every place and shuffle the kinds (random labelling). Below the envelope the
    kinds keep apart; above it they mix more than by chance. This asks whether the kinds are dealt at
    random among these places, as for cases and controls, not whether two processes are independent.
    """
    both, seed = pooled(first, second), check_seed(seed)
    h = check_distances(distances, min_distance, max_distance, intervals, usual_distance(both))
    boundary, reach = boundary_for(both, correction), with_rounding(h, both)
    work = check_pairs(both, reach[-1]) + both.n * len(h)
    batch = max(1, _LABELS_AT_ONCE // max(both.n, 256 * len(h) // 4))
    simulations = check_simulations(simulations, work * (1 / 20 + 1 / batch), MOST_PAIRS)

    observed, everyone, simulated = PairSums(len(h)), PairSums(len(h)), np.zeros((simulations, len(h)))
    starts = range(0, max(simulations, 1), batch)
    for number, start in enumerate(starts):
        shuffles = range(start, min(start + batch, simulations))
        is_first = np.array([shuffled_labels(first.n, both.n, seed, k) for k in shuffles]).reshape(-1, both.n)
        is_second, done = np.ascontiguousarray(1.0 - is_first.T), 0
        for pairs in close_pairs(both.xy, reach[-1], boundary):
            position = np.searchsorted(reach[:-1], pairs.distance)
            if start == 0:
                mixed = (pairs.events[pairs.row] < first.n) & (pairs.other >= first.n)
                observed.add(position[mixed], pairs.weight[mixed])
                everyone.add(position, pairs.weight)
            simulated[start : start + batch] += _mixed_weights(pairs, position, len(h), is_second)
            done += len(pairs.events)
            report_progress(number + done / both.n, len(starts))

    divisor = first.n * second.n
    return CrossKResult(
        function="K",
        distances=h,
        observed=both.area / divisor * observed.weighted,
        theoretical=both.area / (both.n * (both.n - 1)) * everyone.weighted,
        simulated=both.area / divisor * simulated.cumsum(axis=1),
        pairs=observed.pairs,
        weighted_pairs=observed.weighted,
        divisor=divisor,
        correction=correction,
        n=both.n,
        n_first=first.n,
        n_second=second.n,
        area=both.area,
        unit=both.unit,
        seed=seed,
        notes=warn_of_reach(both, h[-1], observed),
    )


def cross_l_function(
    first: Pattern,
    second: Pattern,
    distances: Any = None,
    *,
    min_distance: float | None = None,
    max_distance: float | None = None,
    intervals: int | None = None,
    correction: str = "isotropic",
    simulations: int = 0,
    seed: int | None = None,
) -> CrossKResult:
    """Return L₁₂(h) = √(K₁₂(h)/π) − h. Compare it with the envelope, not zero. See ``cross_k_function``."""
    return as_l(
        cross_k_function(
            first,
            second,
            distances,
            min_distance=min_distance,
            max_distance=max_distance,
            intervals=intervals,
            correction=correction,
            simulations=simulations,
            seed=seed,
        )
    )


def _mixed_weights(pairs: Pairs, position: np.ndarray, width: int, is_second: np.ndarray) -> np.ndarray:
    """Sum the weights from first to second events in each ring of distance, for each column of labels."""
    from scipy.sparse import coo_array

    events, (n, shuffles) = len(pairs.events), is_second.shape
    if not shuffles:
        return np.empty((0, width))
    rings = coo_array((pairs.weight, (pairs.row * width + position, pairs.other)), shape=(events * width, n))
    to_second = (rings.tocsr() @ is_second).reshape(events, width, shuffles)
    return np.einsum("ehs,es->sh", to_second, 1 - is_second[pairs.events])
