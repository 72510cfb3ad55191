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
    """Measure whether the high values lie together, with Getis and Ord's G.

        G = Σᵢ Σⱼ wᵢⱼ xᵢ xⱼ / Σᵢ Σⱼ xᵢ xⱼ,  for i ≠ j

    With ``w.binary()``, the usual choice, G is the share of all the products that belongs to neighbours. It
    uses the values themselves, not deviations, so adding a constant changes it. A low G may come from low
    values together or from high values kept apart.

    Parameters
    ----------
    values : array_like, Series or dict
        One number for each area: none negative, and at least two above zero. A list or array follows the
        order of the weights; a Series or dict is matched to them by id.
    w : Weights
        Who neighbours whom, such as ``tk.Weights.queen(areas)``. Areas without a neighbour are left out, with
        a warning.
    permutations : int, default 999
        How many times the values are shuffled over the map; 0 skips the test. At most 1,000,000, and at most
        10¹⁰ for areas × permutations.
    alternative : {"folded", "two-sided", "greater", "less"}, default "folded"
        The tail that the p-value counts. "folded" takes whichever the observed value is in, as GeoDa does;
        since the side is chosen after looking, p ≤ 0.05 then comes up in 10% of random maps. "two-sided"
        doubles that p. "greater" and "less" fix the side beforehand. High values together are "greater".
    missing : {"raise", "drop"}, default "raise"
        Whether areas without a value are refused or left out.
    seed : int, optional
        Fixes the shuffles, so that the p-value can be repeated. By default one is drawn, and the result
        reports it.

    Returns
    -------
    GetisOrdResult
        ``statistic`` is G, ``expected`` its mean under chance and ``p_value`` its permutation test.

    Notes
    -----
    It needs at least three areas that have a value and a neighbour, and values that vary.

    References
    ----------
    .. [1] Almeida, E. Econometria espacial aplicada, chapter 4, which presents Getis and Ord (1992).

    Examples
    --------
    In a row of four areas the neighbours' products are 2, 6 and 12. The other pairs add 3, 4 and 8, and the
    sums meet each pair twice.

    >>> result = tk.getis_ord([1, 2, 3, 4], tk.Weights.lattice(1, 4).binary(), seed=1)
    >>> result.neighbor_products, result.all_products, round(result.statistic, 4)
    (40.0, 70.0, 0.5714)
    """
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
    """The global G and its test, from ``getis_ord``.

    Attributes
    ----------
    statistic : float
        G.
    expected : float
        S₀ / (n (n − 1)), the mean of G over every arrangement of the values.
    p_value : float
        (count + 1) / (permutations + 1), doubled if ``alternative`` is "two-sided". NaN with no permutations.
    p_two_sided : float
        Twice the p of the nearer tail, and at most 1.
    simulated : ndarray
        The statistic of each shuffled map.
    permutations, alternative, seed : int, str, int
        The test's options, with the seed that was used.
    tail : {"greater", "less"}
        The side that is counted.
    extreme : ndarray of bool
        For each shuffle, whether it is at least as far into that tail as ``statistic``. Ties count.
    count : int
        How many shuffles are extreme.
    variance : float
        The variance over every arrangement of these values ("under randomisation"). NaN with only three
        areas.
    z : float
        (statistic − expected) / √variance.
    p_normal : float
        The two-sided p of ``z`` on the normal curve. It is too small when the values are skewed.
    n : int
        The number of areas used.
    rows : ndarray of int
        Where those areas stand in the weights that were given.
    values : ndarray
        Their values.
    weights : Weights
        The weights among them.
    weight_sum : float
        S₀, the sum of those weights.
    neighbor_products : float
        Σᵢ Σⱼ wᵢⱼ xᵢ xⱼ.
    all_products : float
        Σᵢ Σⱼ xᵢ xⱼ, for i ≠ j.
    scale : float
        1 / ``all_products``, which turns ``neighbor_products`` into G.
    notes : tuple of str
        The warnings given during the calculation.
    """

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
