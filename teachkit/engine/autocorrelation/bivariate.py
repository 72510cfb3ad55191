"""The bivariate Moran's I: does one variable here go with another next door?"""

from typing import Any

import numpy as np

from teachkit.engine.autocorrelation.index import NormalTest
from teachkit.engine.inference.permutation import check_test, simulate
from teachkit.engine.result import result
from teachkit.engine.sample import prepare
from teachkit.engine.weights import Weights


@result
class BivariateMoranResult(NormalTest):
    """The bivariate I with its permutation test. Arrays cover the n areas that were used."""

    n: int
    rows: np.ndarray
    """Where the areas used stand in the caller's weights."""
    x_standardized: np.ndarray
    y_standardized: np.ndarray
    lag: np.ndarray
    """The spatial lag of the standardised y."""
    cross_product: float
    weight_sum: float
    correlation: float
    """Pearson's r between x and y in the same area."""


def moran_bivariate(
    x: Any,
    y: Any,
    w: Weights,
    *,
    permutations: int = 999,
    alternative: str = "folded",
    missing: str = "raise",
    seed: int | None = None,
) -> BivariateMoranResult:
    """I = Σᵢ Σⱼ wᵢⱼ zxᵢ zyⱼ / S0, where zx and zy are standardised (dividing by n).

    The test keeps x in place and shuffles y, as GeoDa and esda do. That also breaks the tie between x and
    y within each area, so a small p may come from ``correlation`` and the autocorrelation of y alone: it is
    no evidence that neighbours influence each other. The options are those of ``moran``.

    >>> round(moran_bivariate(range(9), range(9, 0, -1), Weights.lattice(3, 3)).statistic, 4)
    -0.5556
    """
    permutations, alternative, seed = check_test(permutations, alternative, seed)
    sample = prepare(w, x, y, missing=missing)
    matrix, n = sample.weights.sparse, sample.weights.n
    zx, zy = ((column - column.mean()) / column.std() for column in sample.columns)
    lag, s0 = matrix @ zy, matrix.sum()
    cross_product = (zx * lag).sum()
    share = matrix.T @ zx / s0  # I = Σⱼ shareⱼ · zyⱼ

    return BivariateMoranResult(
        statistic=cross_product / s0,
        simulated=simulate(lambda maps: np.einsum("kj,j->k", maps, share), zy, permutations, seed),
        alternative=alternative,
        seed=seed,
        n=n,
        rows=sample.rows,
        x_standardized=zx,
        y_standardized=zy,
        lag=lag,
        cross_product=cross_product,
        weight_sum=s0,
        correlation=(zx * zy).mean(),
        expected=0.0,
        variance=n**2 * share.var() / (n - 1) if np.ptp(share) > 1e-14 else 0.0,
        notes=sample.notes,
    )
