"""Gi and Gi*: what share of the map's total lies around each area?"""

from __future__ import annotations

import numpy as np

from teachkit.engine.inference.permutation import check_test
from teachkit.engine.inputs.checks import one_of
from teachkit.engine.inputs.types import Alternative, Missing, Values
from teachkit.engine.local.conditional import NeighborSums, rounding
from teachkit.engine.local.many_tests import Correction, check_level
from teachkit.engine.local.results import PermutedResult, permutation_fields
from teachkit.engine.result import result
from teachkit.engine.sample import prepare
from teachkit.engine.weights import Weights
from teachkit.language import _, listing, warn


@result
class LocalGResult(PermutedResult):
    """The Gᵢ or Gᵢ* of each area, from ``local_g``.

    Arrays have one entry for each area, in the order of the weights. Areas that were left out have NaN for
    every number.

    Attributes
    ----------
    statistic : ndarray
        Gᵢ or Gᵢ*: ``numerator`` over ``denominator``.
    z : ndarray
        Its distance from ``expected``, in standard deviations.
    p_value : ndarray
        The p-value of each area. NaN with no permutations.
    significant : ndarray of bool
        Whether ``p_value`` is at most ``threshold``.
    cluster : ndarray of str
        Each area's class: one of ``CLASSES`` if it is significant, or else "NS", "isolated" or "missing".
    CLASSES : tuple of str
        "hot", "cold" and, where z and the tail of the neighbours point opposite ways, "mixed".
    counts : dict
        The number of areas in each class.
    star : bool
        Whether the area itself is counted.
    numerator, denominator : ndarray
        Σⱼ wᵢⱼ xⱼ and Σⱼ xⱼ.
    weight_sum : ndarray
        Wᵢ = Σⱼ wᵢⱼ, which for Gᵢ* includes the area's own weight.
    expected, variance : ndarray
        The mean and variance of the statistic under chance.
    p_normal : ndarray
        The p-value of z on the normal curve: only a rough guide with skewed values or few neighbours.
    alternative, alpha, correction : str, float, str
        The rule by which the areas were judged.
    threshold : float
        The largest p-value that counts as significant, after the correction.
    n, tests : int
        The numbers of areas that were used, and that have a p-value.
    false_alarm_rate, expected_false_alarms : float
        The share and the number of areas that pass ``alpha`` by chance, on average, with no correction.
    permutations, seed : int
        The number of draws, and the seed that was used.
    smallest_p : float
        No p-value can be below this, with so many permutations.
    p_two_sided : ndarray
        Twice the p of the nearer tail, and at most 1.
    significant_two_sided : int
        How many areas are significant by their two-sided p-values.
    ids, names : tuple
        The areas' ids and names.
    values : ndarray
        Their values.
    notes : tuple of str
        The warnings given during the calculation.
    """

    CLASSES = ("hot", "cold", "mixed")
    _COLUMNS = ("numerator", "denominator", "statistic", "expected", "z")

    star: bool
    numerator: np.ndarray
    denominator: np.ndarray
    weight_sum: np.ndarray
    expected: np.ndarray
    variance: np.ndarray
    z: np.ndarray

    @property
    def p_normal(self) -> np.ndarray:
        """The p-value of z in the normal curve: only a rough guide with skewed values or few neighbours."""
        return normal_p(self.z, self.alternative)

    def _intercept_and_slope(self, used: int) -> tuple[float, float]:
        row = self._sample.rows[used]
        if np.isnan(self.statistic[row]):  # with no share to show, the test is on the numerator
            return self.numerator[row] - self._sums.observed[used], 1.0
        total = self.denominator[row]
        return self.statistic[row] - self._sums.observed[used] / total, 1 / total


def normal_p(z: np.ndarray, alternative: str) -> np.ndarray:
    """Return the area under the standard normal curve beyond z."""
    from scipy.special import ndtr

    beyond = ndtr({"greater": -z, "less": z}.get(alternative, -np.abs(z)))
    return np.asarray(2 * beyond if alternative == "two-sided" else beyond)


def z_classes(z: np.ndarray) -> np.ndarray:
    """Class z by whole standard deviations, from 0 (−3 or less) to 6 (3 or more). NaN is −1."""
    steps = np.sign(z) * np.minimum(np.floor(np.abs(z)), 3)
    return np.where(np.isnan(z), -1, steps + 3).astype(int)


def local_g(
    values: Values,
    w: Weights,
    *,
    star: bool = False,
    permutations: int = 999,
    alternative: Alternative = "folded",
    alpha: float = 0.05,
    correction: Correction = "none",
    missing: Missing = "raise",
    seed: int | None = None,
) -> LocalGResult:
    """Find hot and cold spots, with Getis and Ord's Gᵢ or Gᵢ*.

        Gᵢ = Σⱼ wᵢⱼ xⱼ / Σⱼ xⱼ

    Gᵢ leaves area i out of both sums, and Gᵢ* puts it in both. With 0/1 weights, either is the share of the
    map's total that lies around the area. Its z-score holds for any values and weights.

    Parameters
    ----------
    values : array_like, Series or dict
        One number for each area. A list or array follows the order of the weights; a Series or dict is
        matched to them by id.
    w : Weights
        Who neighbours whom, such as ``tk.Weights.queen(areas)``. Areas without a neighbour are left out, with
        a warning.
    star : bool, default False
        Calculate Gᵢ*, in which the area weighs as much as its heaviest neighbour.
    permutations : int, default 999
        How many times each area's neighbours are redrawn; 0 skips the test. At most 1,000,000. No p-value can
        be below 1 / (permutations + 1).
    alternative : {"folded", "two-sided", "greater", "less"}, default "folded"
        The tail that each p-value counts. "folded" takes the nearer one, as GeoDa does, so about 2 · alpha of
        the areas of a random map come out significant. "two-sided" doubles that p. "greater" and "less" fix
        the side beforehand.
    alpha : float, default 0.05
        The level: an area is significant if its p-value is at most this, before any correction.
    correction : {"none", "fdr", "bonferroni"}, default "none"
        How to allow for making one test in each area. "fdr" holds the false discovery rate (Benjamini and
        Hochberg), and "bonferroni" divides alpha by the number of tests. Either moves the result's
        ``threshold``, never its ``p_value``. With "folded" they give half of alpha to each tail, and so mark
        the same areas as with "two-sided".
    missing : {"raise", "drop"}, default "raise"
        Whether areas without a value are refused or left out.
    seed : int, optional
        Fixes the draws, so that the p-values can be repeated. By default one is drawn, and the result reports
        it.

    Returns
    -------
    LocalGResult
        ``statistic``, ``z``, ``p_value`` and ``cluster`` for each area. A significant area is "hot", "cold"
        or "mixed".

    Notes
    -----
    z describes, and the permutations decide: on skewed values chance gives a large z far more often than the
    normal curve says.

    With a negative value anywhere, G is NaN, and a warning says to read z. Where z is 0/0 it is NaN, with a
    warning.

    The permutations keep the area's own value, so Gᵢ, Gᵢ* and the local Moran share their folded p-values. An
    area is "mixed" where z and the tail of its neighbours disagree, as for Gᵢ* at a peak amid very low
    values.

    References
    ----------
    .. [1] Almeida, E. Econometria espacial aplicada, chapter 4, which presents Getis and Ord (1992), and the
       z of Ord and Getis (1995).
    .. [2] Paiva, C. Dependência espacial.

    Examples
    --------
    These four areas in a row total 10. The first and its neighbour hold 1 + 2 of that.

    >>> spots = tk.local_g([1, 2, 3, 4], tk.Weights.lattice(1, 4).binary(), star=True, seed=1)
    >>> spots.statistic.tolist(), spots.expected.tolist()
    ([0.3, 0.6, 0.9, 0.7], [0.5, 0.75, 0.75, 0.5])
    """
    permutations, alternative, seed = check_test(permutations, alternative, seed)
    alpha, correction = check_level(alpha, correction)
    star = bool(one_of("star", star, (False, True)))
    sample = prepare(w, values, missing=missing)
    x, matrix, notes = sample.values, sample.weights.sparse, list(sample.notes)
    sums = NeighborSums(x, matrix, seed)

    own = sums.largest_weight * star
    weight_sum = sums.total_weight + own
    squared_weights = (matrix * matrix).sum(axis=1) + own**2
    numerator = matrix @ x + own * x
    m, denominator, shift, variance = _compared_values(x, star)

    # Sampling without replacement from the m values that the area is compared with.
    spread = m * squared_weights - weight_sum**2
    flat = (spread <= 1e-12 * weight_sum**2) | (variance <= rounding(x) ** 2)
    sum_sd = np.sqrt(np.where(flat, np.nan, variance * spread / (m - 1)))
    z = (sums.observed + own * sums.x - weight_sum * shift) / sum_sd

    divisor = np.where((denominator > 0) & (x.min() >= 0), denominator, np.nan)
    if x.min() < 0:
        message = _(
            "Some values are negative, so G is no share of a total and is left blank. Read z, which holds."
        )
        notes.append(warn(message))
    if flat.any():
        message = _(
            "z is 0/0 and was left blank in: {names}. Either all the other areas are their neighbours, or "
            "all the others have the same value.",
            names=listing(sample.weights.names[row] for row in np.flatnonzero(flat)),
        )
        notes.append(warn(message))

    higher, lower = sums.tails(permutations)
    return LocalGResult(
        statistic=sample.spread(numerator / divisor),
        star=star,
        numerator=sample.spread(numerator),
        denominator=sample.spread(denominator),
        weight_sum=sample.spread(weight_sum),
        expected=sample.spread(weight_sum / m),
        variance=sample.spread((sum_sd / divisor) ** 2),
        z=sample.spread(z),
        alpha=alpha,
        correction=correction,
        notes=tuple(notes),
        _weights=w,
        _kind=np.select([(z > 0) & (higher < lower), (z < 0) & (lower < higher)], [0, 1], 2),
        **permutation_fields(sample, sums, (higher, lower), permutations, alternative),
    )._checked()


def _compared_values(x: np.ndarray, star: bool) -> tuple[int, np.ndarray, np.ndarray, np.ndarray]:
    """Describe the values that each area is compared with: count, total, mean deviation and variance."""
    n, deviations = len(x), x - x.mean()
    if star:
        return n, np.full(n, x.sum()), np.zeros(n), np.full(n, x.var())
    total, shift = x.sum() - x, -deviations / (n - 1)
    variance = ((deviations**2).sum() - deviations**2) / (n - 1) - shift**2
    farthest = np.abs(deviations).argmax()  # subtracting it from the sums could leave only rounding error
    others = np.delete(x, farthest)
    total[farthest], variance[farthest] = others.sum(), others.var()
    return n - 1, total, shift, variance
