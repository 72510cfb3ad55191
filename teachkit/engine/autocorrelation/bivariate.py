"""The bivariate Moran's I: does one variable here go with another next door?"""

from __future__ import annotations

import numpy as np

from teachkit.engine.autocorrelation.index import NormalTest
from teachkit.engine.inference.permutation import check_test, simulate
from teachkit.engine.inputs.types import Alternative, Missing, Values
from teachkit.engine.result import result
from teachkit.engine.sample import prepare
from teachkit.engine.weights import Weights


@result
class BivariateMoranResult(NormalTest):
    """The bivariate Moran's I and its test, from ``moran_bivariate``.

    Attributes
    ----------
    statistic : float
        The bivariate I.
    expected : float
        0, its mean over every arrangement of y.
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
        The variance over every arrangement of y ("under randomisation").
    z : float
        (statistic − expected) / √variance.
    p_normal : float
        The two-sided p of ``z`` on the normal curve. It is too small when the values are skewed.
    n : int
        The number of areas used.
    rows : ndarray of int
        Where those areas stand in the weights that were given.
    x_standardized, y_standardized : ndarray
        The two variables in those areas, in standard deviations from their means.
    lag : ndarray
        Σⱼ wᵢⱼ z(y)ⱼ, the spatial lag of the standardised y.
    cross_product : float
        Σᵢ Σⱼ wᵢⱼ z(x)ᵢ z(y)ⱼ.
    weight_sum : float
        S₀, the sum of the weights.
    correlation : float
        Pearson's r between x and y in the same area.
    notes : tuple of str
        The warnings given during the calculation.
    """

    n: int
    rows: np.ndarray
    x_standardized: np.ndarray
    y_standardized: np.ndarray
    lag: np.ndarray
    cross_product: float
    weight_sum: float
    correlation: float


def moran_bivariate(
    x: Values,
    y: Values,
    w: Weights,
    *,
    permutations: int = 999,
    alternative: Alternative = "folded",
    missing: Missing = "raise",
    seed: int | None = None,
) -> BivariateMoranResult:
    """Measure whether one variable here goes with another next door, with the bivariate Moran's I.

        I = Σᵢ Σⱼ wᵢⱼ z(x)ᵢ z(y)ⱼ / S₀

    Here z(x) and z(y) are standardised, with the variance divided by n, and S₀ is the sum of the weights.

    Parameters
    ----------
    x : array_like, Series or dict
        The variable that is read in each area. A list or array follows the order of the weights; a Series or
        dict is matched to them by id.
    y : array_like, Series or dict
        The variable that is read in its neighbours, given in the same way.
    w : Weights
        Who neighbours whom, such as ``tk.Weights.queen(areas)``. Areas without a neighbour are left out, with
        a warning.
    permutations : int, default 999
        How many times y is shuffled over the map; 0 skips the test. At most 1,000,000, and at most 10¹⁰ for
        areas × permutations.
    alternative : {"folded", "two-sided", "greater", "less"}, default "folded"
        The tail that the p-value counts. "folded" takes whichever the observed value is in, as GeoDa does;
        since the side is chosen after looking, p ≤ 0.05 then comes up in 10% of random maps. "two-sided"
        doubles that p. "greater" and "less" fix the side beforehand.
    missing : {"raise", "drop"}, default "raise"
        Whether areas without a value are refused or left out.
    seed : int, optional
        Fixes the shuffles, so that the p-value can be repeated. By default one is drawn, and the result
        reports it.

    Returns
    -------
    BivariateMoranResult
        ``statistic`` is I, ``p_value`` its permutation test, and ``correlation`` Pearson's r within areas.

    Notes
    -----
    The test keeps x in place and shuffles y, as GeoDa and esda do. That also breaks the tie between x and y
    within each area, so a small p may come from ``correlation`` and the autocorrelation of y alone: it is no
    evidence that neighbours influence each other.

    It needs at least three areas that have a value and a neighbour, and values that vary.

    References
    ----------
    .. [1] Almeida, E. Econometria espacial aplicada, chapter 4, which presents Anselin et al. (2003).

    Examples
    --------
    Here y mirrors x, whose own Moran's I is 0.4.

    >>> result = tk.moran_bivariate([1, 2, 3, 4], [4, 3, 2, 1], tk.Weights.lattice(1, 4), seed=1)
    >>> round(result.statistic, 4), round(result.correlation, 4)
    (-0.4, -1.0)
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
