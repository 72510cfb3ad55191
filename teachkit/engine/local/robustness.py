"""The robustness table: how the cluster map's classes move when the weights change."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from teachkit.engine.inference.randomness import check_seed
from teachkit.engine.inputs.types import Alternative, Missing, Values
from teachkit.engine.local.many_tests import Correction
from teachkit.engine.local.moran import LocalMoranResult, local_moran
from teachkit.engine.result import Result, result, table
from teachkit.engine.sample import aligned
from teachkit.engine.weights.weights import Weights, as_weights
from teachkit.language import TeachkitError, _

if TYPE_CHECKING:
    import pandas as pd


@result
class RobustnessResult(Result):
    """Two cluster maps of the same values, crossed, from ``robustness``.

    Attributes
    ----------
    first, second : LocalMoranResult
        The cluster map under each set of weights.
    classes : tuple of str
        The classes, in the order of the table's rows and columns.
    counts : ndarray of int
        The table of areas. Rows are classes under the first weights; columns, under the second.
    percent : ndarray
        Each row as percentages of its total. A class with no area gives a row of NaN.
    moved : ndarray of bool
        For each area, whether its class changed.
    stable : float
        The share of the areas with a value that keep their class.
    notes : tuple of str
        The warnings given during the calculation.
    """

    first: LocalMoranResult
    second: LocalMoranResult
    classes: tuple[str, ...]
    counts: np.ndarray

    @property
    def percent(self) -> np.ndarray:
        """Each row as percentages of its total. A class with no area gives a row of NaN."""
        totals = self.counts.sum(axis=1, keepdims=True)
        return np.asarray(100 * self.counts / np.where(totals, totals, np.nan))

    @property
    def moved(self) -> np.ndarray:
        """For each area, whether its class changed."""
        return np.asarray(self.first.cluster != self.second.cluster)

    @property
    def stable(self) -> float:
        """The share of the areas with a value that keep their class."""
        return float(self.counts.trace() / self.counts.sum())

    def cell(self, before: str, after: str) -> np.ndarray:
        """Return the rows of the areas that went from one class to another."""
        return np.flatnonzero((self.first.cluster == before) & (self.second.cluster == after))

    def to_frame(self) -> pd.DataFrame:
        """Return the table of counts."""
        return table(dict(zip(self.classes, self.counts.T.copy(), strict=True)), self.classes)


def robustness(
    values: Values,
    first: Weights,
    second: Weights,
    *,
    permutations: int = 999,
    alternative: Alternative = "folded",
    alpha: float = 0.05,
    correction: Correction = "none",
    missing: Missing = "raise",
    seed: int | None = None,
) -> RobustnessResult:
    """Check how much a cluster map depends on the choice of weights.

    It runs ``local_moran`` under two sets of weights, and counts the areas that go from class to class.

    Parameters
    ----------
    values : array_like, Series or dict
        One number for each area. A list or array follows the order of the weights; a Series or dict is
        matched to them by id.
    first, second : Weights
        The two rules for neighbours. They must have the same areas in the same order.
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
    RobustnessResult
        ``counts`` crosses the two maps' ``classes``, ``moved`` marks the areas that changed, and ``stable``
        is the share that did not.

    Notes
    -----
    Areas whose p-value is near alpha can move by the luck of the draws alone. More permutations make that
    rarer.

    References
    ----------
    .. [1] Almeida, E. Econometria espacial aplicada, chapter 4.

    Examples
    --------
    The same weights twice move nothing. Changing to the five nearest areas does.

    >>> areas = tk.datasets.load("columbus")
    >>> queen = tk.Weights.queen(areas)
    >>> tk.robustness(areas["crime"], queen, queen, seed=1).stable
    1.0
    >>> table = tk.robustness(areas["crime"], queen, tk.Weights.knn(areas, k=5), seed=1)
    >>> table.classes, int(table.counts.sum()), bool(table.moved.any())
    (('NS', 'HH', 'LL', 'HL', 'LH'), 49, True)
    """
    if as_weights(first).ids != as_weights(second).ids:
        raise TeachkitError(
            _(
                "The two sets of weights must have the same areas in the same order. Build both from one "
                "table."
            )
        )
    values, seed = aligned(values, first), check_seed(seed)
    before, after = (
        local_moran(
            values,
            w,
            permutations=permutations,
            alternative=alternative,
            alpha=alpha,
            correction=correction,
            missing=missing,
            seed=seed,
        )
        for w in (first, second)
    )
    return transitions(before, after)


def transitions(first: LocalMoranResult, second: LocalMoranResult) -> RobustnessResult:
    """Cross the classes of two cluster maps of the same areas."""
    classes: tuple[str, ...] = ("NS", *first.CLASSES)
    if first.counts["isolated"] or second.counts["isolated"]:
        classes += ("isolated",)
    rows, columns = ((r.cluster == np.array(classes)[:, None]).astype(int) for r in (first, second))
    notes = tuple(dict.fromkeys(first.notes + second.notes))
    return RobustnessResult(first=first, second=second, classes=classes, counts=rows @ columns.T, notes=notes)
