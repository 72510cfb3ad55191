"""Geary's c: how different are neighbours, against any two areas?"""

from typing import Any

import numpy as np

from teachkit.engine.autocorrelation.index import DeviationIndex
from teachkit.engine.autocorrelation.sums import (
    cross_products,
    degrees,
    kurtosis,
    mean_and_deviations,
    subtract_or_zero,
    weight_sums,
)
from teachkit.engine.inference.permutation import check_test, simulate
from teachkit.engine.result import result
from teachkit.engine.sample import prepare
from teachkit.engine.weights import Weights


@result
class GearyResult(DeviationIndex):
    """Geary's c with its moments and permutation test."""

    squared_differences: float

    def _term(self, i: np.ndarray, j: np.ndarray) -> np.ndarray:
        return (self.values[i] - self.values[j]) ** 2


def geary(
    values: Any,
    w: Weights,
    *,
    permutations: int = 999,
    alternative: str = "folded",
    missing: str = "raise",
    seed: int | None = None,
) -> GearyResult:
    """c = ((n − 1) / 2S0) · Σᵢ Σⱼ wᵢⱼ (xᵢ − xⱼ)² / Σᵢ zᵢ², where z is the deviation from the mean.

    It runs against Moran's I: chance gives 1, and similar neighbours give less. So positive
    autocorrelation has a negative z, and its one-sided test is ``alternative="less"``.
    The options are those of ``moran``.

    >>> round(geary(range(1, 10), Weights.lattice(3, 3)).statistic, 4)
    0.3333
    """
    permutations, alternative, seed = check_test(permutations, alternative, seed)
    sample = prepare(w, values, missing=missing)
    matrix, n = sample.weights.sparse, sample.weights.n
    s0, s1, s2 = weight_sums(matrix)
    products, degree = cross_products(matrix), degrees(matrix)

    def differences(maps: np.ndarray) -> np.ndarray:
        """(zᵢ − zⱼ)² = zᵢ² + zⱼ² − 2zᵢzⱼ, which needs no array of pairs."""
        return np.maximum(0, np.einsum("ki,ki,i->k", maps, maps, degree) - 2 * products(maps))

    mean, z = mean_and_deviations(sample.values)
    sum_of_squares = (z**2).sum()
    links = matrix.tocoo()
    squared_differences = (links.data * (z[links.row] - z[links.col]) ** 2).sum()
    scale = (n - 1) / (2 * s0) / sum_of_squares

    normality = subtract_or_zero((2 * s1 + s2) * (n - 1), 4 * s0**2) / (2 * (n + 1) * s0**2)
    randomization = np.nan  # the formula needs four areas
    if n > 3:
        b2 = kurtosis(z)
        randomization = subtract_or_zero(
            (n - 1) * s1 * (n**2 - 3 * n + 3 - (n - 1) * b2) + s0**2 * (n**2 - 3 - (n - 1) ** 2 * b2),
            (n - 1) * s2 * (n**2 + 3 * n - 6 - (n**2 - n + 2) * b2) / 4,
        ) / (n * (n - 2) * (n - 3) * s0**2)

    return GearyResult(
        statistic=scale * squared_differences,
        simulated=scale * simulate(differences, z, permutations, seed),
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
