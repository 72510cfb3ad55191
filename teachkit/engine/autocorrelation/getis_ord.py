"""Getis and Ord's G: do the high values lie next to each other?"""

from typing import Any

import numpy as np
import scipy.sparse as sp

from teachkit.engine.autocorrelation.index import GlobalIndex
from teachkit.engine.autocorrelation.sums import (
    cross_product_variance,
    cross_products,
    degrees,
    subtract_or_zero,
)
from teachkit.engine.inference.permutation import check_test, simulate
from teachkit.engine.result import result
from teachkit.engine.sample import prepare
from teachkit.engine.weights import Weights
from teachkit.language import TeachkitError, _, listing


@result
class GetisOrdResult(GlobalIndex):
    """The global G with its moments and permutation test."""

    neighbor_products: float
    all_products: float

    def _term(self, i: np.ndarray, j: np.ndarray) -> np.ndarray:
        return self.values[i] * self.values[j]


def getis_ord(
    values: Any,
    w: Weights,
    *,
    permutations: int = 999,
    alternative: str = "folded",
    missing: str = "raise",
    seed: int | None = None,
) -> GetisOrdResult:
    """G = Σᵢ Σⱼ wᵢⱼ xᵢ xⱼ / Σᵢ Σⱼ xᵢ xⱼ, for i ≠ j and values of zero or more.

    With ``w.binary()``, the usual choice, G is the share of all the products that belongs to neighbours.
    It uses the values themselves, not deviations, so adding a constant changes it. A low G may come from
    low values together or from high values kept apart. The options are those of ``moran``.

    >>> round(getis_ord(range(1, 10), Weights.lattice(3, 3).binary()).statistic, 4)
    0.3908
    """
    permutations, alternative, seed = check_test(permutations, alternative, seed)
    sample = prepare(w, values, missing=missing)
    x, matrix, n = sample.values, sample.weights.sparse, sample.weights.n
    if (x < 0).any():
        raise TeachkitError(
            _(
                "G multiplies the values themselves, so it needs values of zero or more, and these are "
                "negative: {names}. Use a count or a rate, or use Moran's I.",
                names=listing(sample.weights.names[row] for row in np.flatnonzero(x < 0)),
            )
        )
    if (x > 0).sum() < 2:
        raise TeachkitError(
            _("Only one value is above zero, so every product is zero and G would be 0/0. Use Moran's I.")
        )
    products = cross_products(matrix)
    neighbor_products = products(x[None])[0]
    all_products = 2 * (x[1:] * x[:-1].cumsum()).sum()  # each value times all those before it

    return GetisOrdResult(
        statistic=neighbor_products / all_products,
        simulated=simulate(products, x, permutations, seed) / all_products,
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
