"""Simulated maps with a chosen Moran's I."""

from __future__ import annotations

import numpy as np

from teachkit.engine.inference.randomness import check_seed, stream
from teachkit.engine.inputs.checks import number_between
from teachkit.engine.inputs.types import Floats, Missing, Values
from teachkit.engine.progress import report_progress
from teachkit.engine.sample import aligned, prepare
from teachkit.engine.weights.weights import Weights, as_weights
from teachkit.language import _, number, warn

_MOST_ROUNDS = 1000


def autocorrelated_values(
    w: Weights,
    *,
    moran: float,
    values: Values | None = None,
    missing: Missing = "raise",
    seed: int | None = None,
) -> Floats:
    """Simulate a map that has a chosen Moran's I.

    It starts from noise and blends each area with its neighbours, or pushes it away from them, until I
    arrives. This is not a draw from an autoregressive model.

    Parameters
    ----------
    w : Weights
        Who neighbours whom, such as ``tk.Weights.queen(areas)``. Areas without a neighbour are left out, with
        a warning.
    moran : float
        The I to reach, from −1 to 1. Each map has its own, narrower limits. If the target is not reached in
        1,000 rounds, you get the nearest map found, and a warning.
    values : array_like, Series or dict, optional
        Values to move about, highest where the simulated map is highest. I is then only near the target.
    missing : {"raise", "drop"}, default "raise"
        Whether areas without a value are refused or left out.
    seed : int, optional
        Fixes the noise. By default each call gives another map.

    Returns
    -------
    ndarray
        One value for each area, in the order of the weights. Without ``values``, their mean is 0 and their
        standard deviation 1.

    Examples
    --------
    >>> w = tk.Weights.lattice(10, 10)
    >>> values = tk.autocorrelated_values(w, moran=0.6, seed=1)
    >>> round(tk.moran(values, w).statistic, 6)
    0.6
    """
    w, target = as_weights(w), number_between("moran", moran, -1, 1)
    result = stream(check_seed(seed), 0).normal(size=w.n)
    x = result.copy()
    if values is not None:
        result = aligned(values, w)
    sample = prepare(w, result, missing=missing)  # the areas set aside keep what they hold
    matrix, n, ordered = sample.weights.sparse, sample.weights.n, np.sort(sample.values)
    both_ways = (matrix + matrix.T) * (n / matrix.sum() / 2)

    def shown(x: np.ndarray) -> np.ndarray:
        return x if values is None else ordered[x.argsort().argsort()]

    def miss(x: np.ndarray) -> float:
        z = shown(x) - shown(x).mean()
        return float((z * (both_ways @ z)).sum() / (z**2).sum()) - target

    # With so small a share of the neighbours, no round can move the I of x the wrong way.
    x = _standardized(x[sample.rows])
    side = np.sign(miss(x))
    share = -side / both_ways.sum(axis=1).max()
    best = x
    least = abs(miss(x))
    for done in range(_MOST_ROUNDS):
        report_progress(done, _MOST_ROUNDS)
        before, x = x, _standardized(x + 0.9 * share * (both_ways @ x))
        gap = miss(x)
        if gap * side <= 0:
            for _halving in range(45):
                middle = _standardized(before + x)
                before, x = (middle, x) if miss(middle) * side > 0 else (before, middle)
            best = min(before, x, key=lambda end: abs(miss(end)))
            break
        if abs(gap) < least:
            best, least = x, abs(gap)
    else:
        warn(
            _(
                "I = {target} is out of reach on this map. The nearest found is {reached}.",
                target=number(target, 2),
                reached=number(miss(best) + target, 2),
            )
        )
    result[sample.rows] = shown(best)
    return result


def _standardized(x: np.ndarray) -> np.ndarray:
    return (x - x.mean()) / x.std()
