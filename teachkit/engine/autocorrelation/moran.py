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
    """Measure whether neighbours have similar values, with Moran's I.

        I = (n / S₀) · Σᵢ Σⱼ wᵢⱼ zᵢ zⱼ / Σᵢ zᵢ²

    Here zᵢ is area i's value minus the mean, and S₀ is the sum of the weights. I is high when neighbours lie
    on the same side of the mean, and low when they lie on opposite sides. With no spatial pattern it is near
    −1 / (n − 1), not 0.

    Parameters
    ----------
    values : array_like, Series or dict
        One number for each area. A list or array follows the order of the weights; a Series or dict is
        matched to them by id.
    w : Weights
        Who neighbours whom, such as ``tk.Weights.queen(areas)``. Areas without a neighbour are left out, with
        a warning.
    permutations : int, default 999
        How many times the values are shuffled over the map; 0 skips the test. At most 1,000,000, and at most
        10¹⁰ for areas × permutations.
    alternative : {"folded", "two-sided", "greater", "less"}, default "folded"
        The tail that the p-value counts. "folded" takes whichever the observed value is in, as GeoDa does;
        since the side is chosen after looking, p ≤ 0.05 then comes up in 10% of random maps. "two-sided"
        doubles that p. "greater" and "less" fix the side beforehand. Clustering is "greater".
    missing : {"raise", "drop"}, default "raise"
        Whether areas without a value are refused or left out.
    seed : int, optional
        Fixes the shuffles, so that the p-value can be repeated. By default one is drawn, and the result
        reports it.

    Returns
    -------
    MoranResult
        ``statistic`` is I, ``expected`` its mean under chance and ``p_value`` its permutation test. It keeps
        every sum of the formula, and displays as a worked calculation.

    Notes
    -----
    It needs at least three areas that have a value and a neighbour, and values that vary.

    References
    ----------
    .. [1] Almeida, E. Econometria espacial aplicada, chapter 4, which presents Moran (1948).
    .. [2] Cliff, A. D. and Ord, J. K. (1981). Spatial processes: models and applications. London: Pion.

    Examples
    --------
    Four areas in a row have the deviations −1.5, −0.5, 0.5 and 1.5, and their neighbours average −0.5, −0.5,
    0.5 and 0.5. The products add up to 2, and the squares to 5.

    >>> result = tk.moran([1, 2, 3, 4], tk.Weights.lattice(1, 4), seed=1)
    >>> result.cross_product, result.sum_of_squares, result.statistic
    (2.0, 5.0, 0.4)

    Crime in Columbus is more clustered than in any of 999 shuffled maps.

    >>> areas = tk.datasets.load("columbus")
    >>> tk.moran(areas["crime"], tk.Weights.queen(areas), seed=1).p_value
    0.001
    """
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
    """Moran's I and its test, from ``moran``.

    Attributes
    ----------
    statistic : float
        Moran's I.
    expected : float
        −1 / (n − 1), the mean of I over every arrangement of the values.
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
    variance_randomization : float
        Another name for ``variance``.
    variance_normality, z_normality : float
        The variance and z if the values were independent draws from one normal curve.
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
    mean : float
        The mean of the values.
    deviations : ndarray
        zᵢ = xᵢ − mean.
    sum_of_squares : float
        Σᵢ zᵢ².
    cross_product : float
        Σᵢ Σⱼ wᵢⱼ zᵢ zⱼ.
    scale : float
        n / (S₀ Σᵢ zᵢ²), which turns ``cross_product`` into I.
    notes : tuple of str
        The warnings given during the calculation.
    """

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
