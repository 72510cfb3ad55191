"""Moran's I: do neighbours deviate from the mean in the same direction?"""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from teachkit.engine.autocorrelation.index import NormalTest, Pairs, index_by_pair
from teachkit.engine.autocorrelation.sums import (
    cross_product_variance,
    cross_products,
    mean_and_deviations,
    subtract_or_zero,
    weight_sums,
    z_score,
)
from teachkit.engine.inference.permutation import check_test, simulate
from teachkit.engine.inputs.types import Alternative, Missing, Values
from teachkit.engine.result import result
from teachkit.engine.sample import prepare
from teachkit.engine.weights import Weights


def moran(
    values: Values,
    w: Weights,
    *,
    permutations: int = 999,
    alternative: Alternative = "folded",
    missing: Missing = "raise",
    seed: int | None = None,
) -> MoranResult:
    """x"""
    # Check the input, and set aside the areas that have no value or no neighbour.
    permutations, alternative, seed = check_test(permutations, alternative, seed)
    sample = prepare(w, values, missing=missing)
    matrix, n = sample.weights.sparse, sample.weights.n

    # The formula.
    mean, z = mean_and_deviations(sample.values)  # zᵢ = xᵢ − mean
    s0 = matrix.sum()  # Σᵢ Σⱼ wᵢⱼ
    lag = matrix @ z  # Σⱼ wᵢⱼ zⱼ, for each area i
    cross_product = (z * lag).sum()  # Σᵢ Σⱼ wᵢⱼ zᵢ zⱼ
    sum_of_squares = (z**2).sum()  # Σᵢ zᵢ²
    statistic = (n / s0) * cross_product / sum_of_squares
    if abs(statistic) < 1e-15:  # by hand it is zero, and this is rounding error
        statistic = cross_product = 0.0

    # The test. A shuffle changes only the cross product, which is found for many shuffles at once.
    scale = n / s0 / sum_of_squares
    simulated = scale * simulate(cross_products(matrix), z, permutations, seed)

    return MoranResult(
        statistic=statistic,
        simulated=simulated,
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
        expected=-1 / (n - 1),
        variance=(n / s0) ** 2 * cross_product_variance(matrix, z),
        variance_normality=_variance_under_normality(matrix, n),
        notes=sample.notes,
    )


def _variance_under_normality(w: sp.csr_array, n: int) -> float:
    """Return E(I²) − E(I)², for values drawn independently from one normal curve."""
    s0, s1, s2 = weight_sums(w)
    mean_square = (n**2 * s1 - n * s2 + 3 * s0**2) / ((n**2 - 1) * s0**2)
    return subtract_or_zero(mean_square, (1 / (n - 1)) ** 2)


@result
class MoranResult(NormalTest):
    """x"""

    n: int
    rows: np.ndarray
    values: np.ndarray
    weights: Weights
    weight_sum: float
    scale: float
    mean: float
    deviations: np.ndarray
    sum_of_squares: float
    variance_normality: float
    cross_product: float

    @property
    def variance_randomization(self) -> float:
        return self.variance

    @property
    def z_normality(self) -> float:
        return z_score(self.statistic, self.expected, self.variance_normality)

    def pairs(self) -> Pairs:
        """Return what each pair of neighbours adds to I, as ``Pairs``."""
        return index_by_pair(self.weights, lambda i, j: self.deviations[i] * self.deviations[j], self.scale)
