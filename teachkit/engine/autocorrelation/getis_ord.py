"""Getis and Ord's G: do the high values lie next to each other?"""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from teachkit.engine.autocorrelation.index import NormalTest, Pairs, index_by_pair
from teachkit.engine.autocorrelation.sums import (
    cross_product_variance,
    cross_products,
    degrees,
    subtract_or_zero,
)
from teachkit.engine.inference.permutation import check_test, simulate
from teachkit.engine.inputs.types import Alternative, Missing, Values
from teachkit.engine.result import result
from teachkit.engine.sample import prepare
from teachkit.engine.weights import Weights
from teachkit.language import TeachkitError, _, listing


def getis_ord(
    values: Values,
    w: Weights,
    *,
    permutations: int = 999,
    alternative: Alternative = "folded",
    missing: Missing = "raise",
    seed: int | None = None,
) -> GetisOrdResult:
    """x"""
    # Check the input, and set aside the areas that have no value or no neighbour.
    permutations, alternative, seed = check_test(permutations, alternative, seed)
    sample = prepare(w, values, missing=missing)
    x, matrix, n = sample.values, sample.weights.sparse, sample.weights.n
    _check_signs(x, sample.weights)

    # The formula.
    lag = matrix @ x  # Σⱼ wᵢⱼ xⱼ, for each area i
    neighbor_products = (x * lag).sum()  # Σᵢ Σⱼ wᵢⱼ xᵢ xⱼ
    all_products = 2 * (x[1:] * x[:-1].cumsum()).sum()  # Σᵢ Σⱼ xᵢ xⱼ: twice each value times those before it
    statistic = neighbor_products / all_products

    # The test. A shuffle changes only the neighbours' products, which are found for many shuffles at once.
    simulated = simulate(cross_products(matrix), x, permutations, seed) / all_products

    return GetisOrdResult(
        statistic=statistic,
        simulated=simulated,
        alternative=alternative,
        seed=seed,
        n=n,
        rows=sample.rows,
        values=x,
        weights=sample.weights,
        weight_sum=matrix.sum(),
        scale=1 / all_products,
        neighbor_products=neighbor_products,
        all_products=all_products,
        expected=matrix.sum() / (n * (n - 1)),
        variance=_variance_of_products(matrix, x / np.sqrt(all_products)),
        notes=sample.notes,
    )


def _check_signs(x: np.ndarray, w: Weights) -> None:
    if (x < 0).any():
        raise TeachkitError(
            _(
                "G multiplies the values themselves, so it needs values of zero or more, and these are "
                "negative: {names}. Use a count or a rate, or use Moran's I.",
                names=listing(w.names[row] for row in np.flatnonzero(x < 0)),
            )
        )
    if (x > 0).sum() < 2:
        raise TeachkitError(
            _("Only one value is above zero, so every product is zero and G would be 0/0. Use Moran's I.")
        )


def _variance_of_products(w: sp.csr_array, x: np.ndarray) -> float:
    """Return the variance of Σᵢ Σⱼ wᵢⱼ xᵢ xⱼ over every arrangement of x.

    This equals Getis and Ord's formula, which loses its digits when the values are far from zero. With
    x = mean + z, the sum is a constant, plus mean · Σ degreeᵢ zᵢ, plus the double sum of Moran's I.
    """
    n, mean = len(x), x.mean()
    z, degree = x - mean, degrees(w)
    unevenness = ((degree - degree.mean()) ** 2).sum() if np.ptp(degree) > 1e-12 * degree.max() else 0.0
    of_degrees = mean**2 * unevenness * (z**2).sum() / (n - 1)
    of_deviations = (z**2).sum() ** 2 * cross_product_variance(w, z)
    overlap = 2 * mean * unevenness * (z**3).sum() / ((n - 1) * (n - 2))
    return subtract_or_zero(of_degrees + of_deviations, overlap) if n > 3 else np.nan


@result
class GetisOrdResult(NormalTest):
    """x"""

    n: int
    rows: np.ndarray
    values: np.ndarray
    weights: Weights
    weight_sum: float
    scale: float
    neighbor_products: float
    all_products: float

    def pairs(self) -> Pairs:
        """Return what each pair of neighbours adds to G, as ``Pairs``."""
        return index_by_pair(self.weights, lambda i, j: self.values[i] * self.values[j], self.scale)
