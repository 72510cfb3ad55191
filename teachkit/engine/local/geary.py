"""Local Geary: how much does each area differ from its neighbours?"""

from __future__ import annotations

from typing import Literal

import numpy as np

from teachkit.engine.autocorrelation.sums import mean_of
from teachkit.engine.inference.permutation import check_test
from teachkit.engine.inputs.checks import one_of
from teachkit.engine.inputs.types import Alternative, Missing, Values
from teachkit.engine.local.conditional import NeighborSums
from teachkit.engine.local.many_tests import Correction, check_level
from teachkit.engine.local.moran import standardize
from teachkit.engine.local.results import PermutedResult, permutation_fields
from teachkit.engine.result import result
from teachkit.engine.sample import prepare
from teachkit.engine.weights import Weights


@result
class LocalGearyResult(PermutedResult):
    """The local Geary's c of each area, from ``local_geary``.

    Arrays have one entry for each area, in the order of the weights. Areas that were left out have NaN for
    every number.

    Attributes
    ----------
    statistic : ndarray
        cᵢ.
    expected : ndarray
        The mean of cᵢ when the neighbours are redrawn. It grows with the area's distance from the mean.
    p_value : ndarray
        The p-value of each area. NaN with no permutations.
    significant : ndarray of bool
        Whether ``p_value`` is at most ``threshold``.
    cluster : ndarray of str
        Each area's class: one of ``CLASSES`` if it is significant, or else "NS", "isolated" or "missing".
    CLASSES : tuple of str
        A small cᵢ is "HH" (high among high), "LL" or, astride the mean, "alike". A large one is "unlike".
    counts : dict
        The number of areas in each class.
    standardized : ndarray
        zᵢ, the area's value in standard deviations from the mean.
    mean, sd : float
        The mean and standard deviation of the values.
    half : bool
        Whether cᵢ was divided by 2.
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

    CLASSES = ("HH", "LL", "alike", "unlike")
    _COLUMNS = ("standardized", "statistic", "expected")

    standardized: np.ndarray
    expected: np.ndarray
    mean: float
    sd: float
    half: bool

    def _intercept_and_slope(self, used: int) -> tuple[float, float]:
        return 0.0, (0.5 if self.half else 1) / self.sd**2


def local_geary(
    values: Values,
    w: Weights,
    *,
    ddof: Literal[0, 1] = 0,
    half: bool = False,
    permutations: int = 999,
    alternative: Alternative = "folded",
    alpha: float = 0.05,
    correction: Correction = "none",
    missing: Missing = "raise",
    seed: int | None = None,
) -> LocalGearyResult:
    """Find areas that are unusually like or unlike their neighbours, with the local Geary's c.

        cᵢ = Σⱼ wᵢⱼ (zᵢ − zⱼ)²

    Here z is the standardised value. Small means alike. To test it, the area keeps its value while its
    neighbours are redrawn from the rest of the map.

    Parameters
    ----------
    values : array_like, Series or dict
        One number for each area. A list or array follows the order of the weights; a Series or dict is
        matched to them by id.
    w : Weights
        Who neighbours whom, such as ``tk.Weights.queen(areas)``. Areas without a neighbour are left out, with
        a warning.
    ddof : {0, 1}, default 0
        The variance divides by n − ddof. GeoDa and spdep use 1.
    half : bool, default False
        Divide by 2, as Almeida does, so that chance gives about 1 on average over the map.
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
    LocalGearyResult
        ``statistic``, ``expected``, ``p_value`` and ``cluster`` for each area. A significantly small cᵢ is
        "HH", "LL" or "alike", and a large one "unlike".

    References
    ----------
    .. [1] Anselin, L. (1995). Local indicators of spatial association. Geographical Analysis 27, 93–115.
    .. [2] Almeida, E. Econometria espacial aplicada, chapter 4.

    Examples
    --------
    In this row every pair of neighbours differs by 1, and the variance is 1.25.

    >>> tk.local_geary([1, 2, 3, 4], tk.Weights.lattice(1, 4), seed=1).statistic.round(2).tolist()
    [0.8, 0.8, 0.8, 0.8]
    """
    permutations, alternative, seed = check_test(permutations, alternative, seed)
    alpha, correction = check_level(alpha, correction)
    ddof, half = one_of("ddof", ddof, (0, 1)), bool(one_of("half", half, (False, True)))
    sample = prepare(w, values, missing=missing)
    z, sd = standardize(sample.values, ddof)
    n, scale = len(z), 0.5 if half else 1

    sums = NeighborSums(sample.values, sample.weights.sparse, seed, squared_differences=True)
    higher, lower = sums.tails(permutations)
    lag = sums.w @ z

    return LocalGearyResult(
        statistic=sample.spread(scale * sums.observed / sd**2),
        standardized=sample.spread(z),
        expected=sample.spread(scale * sums.total_weight * (n * z**2 + (z**2).sum()) / (n - 1)),
        mean=mean_of(sample.values),
        sd=sd,
        half=half,
        alpha=alpha,
        correction=correction,
        notes=sample.notes,
        _weights=w,
        _kind=np.select([higher < lower, (z > 0) & (lag > 0), (z < 0) & (lag < 0)], [3, 0, 1], 2),
        **permutation_fields(sample, sums, (higher, lower), permutations, alternative),
    )._checked()
