"""Moran's I: do neighbours deviate from the mean in the same direction?"""

from typing import Any

import numpy as np

from teachkit.engine.autocorrelation.index import DeviationIndex
from teachkit.engine.autocorrelation.sums import (
    cross_product_variance,
    cross_products,
    mean_and_deviations,
    subtract_or_zero,
    weight_sums,
    zeroed,
)
from teachkit.engine.inference.permutation import check_test, simulate
from teachkit.engine.result import result
from teachkit.engine.sample import prepare
from teachkit.engine.weights import Weights


@result
class MoranResult(DeviationIndex):
    """Moran's I with its moments and permutation test."""

    cross_product: float

    def _term(self, i: np.ndarray, j: np.ndarray) -> np.ndarray:
        return self.deviations[i] * self.deviations[j]


def moran(
    values: Any,
    w: Weights,
    *,
    permutations: int = 999,
    alternative: str = "folded",
    missing: str = "raise",
    seed: int | None = None,
) -> MoranResult:
    """I = (n / S0) · Σᵢ Σⱼ wᵢⱼ zᵢ zⱼ / Σᵢ zᵢ², where z is the deviation from the mean.

    Without spatial dependence I is near −1/(n − 1), not 0. ``alternative="folded"`` counts whichever
    tail the observed I is in, as GeoDa does; since the side is chosen after looking, p ≤ 0.05 then
    comes up in 10% of random maps. "two-sided" doubles it; "greater" and "less" fix the side first.
    Areas without neighbours are left out, with a warning.

    >>> round(moran(range(1, 10), Weights.lattice(3, 3)).statistic, 4)
    0.5556
    """
    permutations, alternative, seed = check_test(permutations, alternative, seed)
    sample = prepare(w, values, missing=missing)
    matrix, n = sample.weights.sparse, sample.weights.n
    s0, s1, s2 = weight_sums(matrix)
    products = cross_products(matrix)

    mean, z = mean_and_deviations(sample.values)
    sum_of_squares = (z**2).sum()
    scale = n / s0 / sum_of_squares
    cross_product = float(zeroed(products(z[None])[0], 1 / scale))

    expected = -1 / (n - 1)
    normality = (n**2 * s1 - n * s2 + 3 * s0**2) / ((n**2 - 1) * s0**2)

    return MoranResult(
        statistic=scale * cross_product,
        simulated=scale * simulate(products, z, permutations, seed),
        alternative=alternative,
        seed=seed,
        n=n,
        rows=sample.rows,
        values=sample.values,
        mean=mean,
        deviations=z,
        sum_of_squares=sum_of_squares,
        cross_product=cross_product,
        weights=sample.weights,
        weight_sum=s0,
        scale=scale,
        expected=expected,
        variance_normality=subtract_or_zero(normality, expected**2),
        variance=(n / s0) ** 2 * cross_product_variance(matrix, z),
        notes=sample.notes,
    )
