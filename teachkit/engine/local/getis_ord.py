"""Gi and Gi*: what share of the map's total lies around each area?"""

from typing import Any

import numpy as np

from teachkit.engine.inference.permutation import check_test
from teachkit.engine.inputs.checks import one_of
from teachkit.engine.local.conditional import NeighborSums, rounding
from teachkit.engine.local.many_tests import check_level
from teachkit.engine.local.results import PermutedResult, permutation_fields
from teachkit.engine.result import result
from teachkit.engine.sample import prepare
from teachkit.engine.weights import Weights
from teachkit.language import _, listing, warn


@result
class LocalGResult(PermutedResult):
    """Gi or Gi*. A significant area is "mixed" where z and the neighbours' tail point opposite ways."""

    CLASSES = ("hot", "cold", "mixed")
    _COLUMNS = ("numerator", "denominator", "statistic", "expected", "z")

    star: bool
    numerator: np.ndarray
    denominator: np.ndarray
    weight_sum: np.ndarray
    """Wᵢ, which for Gi* includes the area's own weight."""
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
    values: Any,
    w: Weights,
    *,
    star: bool = False,
    permutations: int = 999,
    alternative: str = "folded",
    alpha: float = 0.05,
    correction: str = "none",
    missing: str = "raise",
    seed: int | None = None,
) -> LocalGResult:
    """Gᵢ = Σⱼ wᵢⱼ xⱼ / Σⱼ xⱼ, leaving area i out of both sums. Gᵢ* (``star=True``) puts it in both.

    With 0/1 weights, G is a share of the total. It needs values of zero or more; z (Ord and Getis, 1995)
    holds for any values and weights. In Gᵢ* the area has its row's largest weight. The permutations keep
    the area's own value, so Gᵢ and Gᵢ* have the same p-values. Other options are as in ``local_moran``.

    >>> round(float(local_g(range(1, 10), Weights.lattice(3, 3), star=True).z[0]), 3)
    -2.066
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
    )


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
