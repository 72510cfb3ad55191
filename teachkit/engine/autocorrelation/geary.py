"""Geary's c: how different are neighbours, against any two areas?"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp

from teachkit.engine.autocorrelation.index import NormalTest, Pairs, index_by_pair
from teachkit.engine.autocorrelation.sums import (
    cross_products,
    degrees,
    kurtosis,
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


def geary(
    values: Values,
    w: Weights,
    *,
    permutations: int = 999,
    alternative: Alternative = "folded",
    missing: Missing = "raise",
    seed: int | None = None,
) -> GearyResult:
    """x"""
    # Check the input, and set aside the areas that have no value or no neighbour.
    permutations, alternative, seed = check_test(permutations, alternative, seed)
    sample = prepare(w, values, missing=missing)
    matrix, n = sample.weights.sparse, sample.weights.n

    # The formula. The mean cancels in a difference, so xᵢ − xⱼ = zᵢ − zⱼ.
    mean, z = mean_and_deviations(sample.values)  # zᵢ = xᵢ − mean
    links = matrix.tocoo()
    i, j, weight = links.row, links.col, links.data  # one entry for each wᵢⱼ that is not zero
    s0 = matrix.sum()  # Σᵢ Σⱼ wᵢⱼ
    squared_differences = (weight * (z[i] - z[j]) ** 2).sum()  # Σᵢ Σⱼ wᵢⱼ (xᵢ − xⱼ)²
    sum_of_squares = (z**2).sum()  # Σᵢ zᵢ²
    scale = (n - 1) / (2 * s0) / sum_of_squares
    statistic = scale * squared_differences

    # The test. A shuffle changes only the squared differences, which are found for many shuffles at once.
    simulated = scale * simulate(_squared_differences(matrix), z, permutations, seed)
    randomization, normality = _variances(matrix, z)

    return GearyResult(
        statistic=statistic,
        simulated=simulated,
        alternative=alternative,
        seed=seed,
        n=n,
        rows=sample.rows,
        values=sample.values,
        weights=sample.weights,
        weight_sum=s0,
        scale=scale,
        mean=mean,
        deviations=z,
        sum_of_squares=sum_of_squares,
        squared_differences=squared_differences,
        expected=1.0,
        variance=randomization,
        variance_normality=normality,
        notes=sample.notes,
    )


def _squared_differences(w: sp.csr_array) -> Callable[[np.ndarray], np.ndarray]:
    """Return the function Σᵢ Σⱼ wᵢⱼ (zᵢ − zⱼ)², for one map z in each row of its argument.

    It uses (zᵢ − zⱼ)² = zᵢ² + zⱼ² − 2zᵢzⱼ, which needs no array of pairs.
    """
    products, degree = cross_products(w), degrees(w)
    return lambda maps: np.maximum(0, np.einsum("ki,ki,i->k", maps, maps, degree) - 2 * products(maps))


def _variances(w: sp.csr_array, z: np.ndarray) -> tuple[float, float]:
    """Return the variance of c under randomisation and under normality."""
    n, (s0, s1, s2) = len(z), weight_sums(w)
    normality = subtract_or_zero((2 * s1 + s2) * (n - 1), 4 * s0**2) / (2 * (n + 1) * s0**2)
    if n < 4:  # the other formula needs four areas
        return np.nan, normality
    b2 = kurtosis(z)
    randomization = subtract_or_zero(
        (n - 1) * s1 * (n**2 - 3 * n + 3 - (n - 1) * b2) + s0**2 * (n**2 - 3 - (n - 1) ** 2 * b2),
        (n - 1) * s2 * (n**2 + 3 * n - 6 - (n**2 - n + 2) * b2) / 4,
    ) / (n * (n - 2) * (n - 3) * s0**2)
    return randomization, normality


@result
class GearyResult(NormalTest):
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
    squared_differences: float

    @property
    def variance_randomization(self) -> float:
        return self.variance

    @property
    def z_normality(self) -> float:
        return z_score(self.statistic, self.expected, self.variance_normality)

    def pairs(self) -> Pairs:
        """Return what each pair of neighbours adds to c, as ``Pairs``."""
        return index_by_pair(self.weights, lambda i, j: (self.values[i] - self.values[j]) ** 2, self.scale)
