"""The robustness table: how the cluster map's classes move when the weights change."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from teachkit.engine.inference.randomness import check_seed
from teachkit.engine.local.moran import LocalMoranResult, local_moran
from teachkit.engine.result import Result, result, table
from teachkit.engine.sample import aligned
from teachkit.engine.weights.weights import Weights, as_weights
from teachkit.language import TeachkitError, _

if TYPE_CHECKING:
    import pandas as pd


@result
class RobustnessResult(Result):
    """Rows of the table are classes under the first weights; columns, under the second."""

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
    values: Any,
    first: Weights,
    second: Weights,
    *,
    permutations: int = 999,
    alternative: str = "folded",
    alpha: float = 0.05,
    correction: str = "none",
    missing: str = "raise",
    seed: int | None = None,
) -> RobustnessResult:
    """Run ``local_moran`` under two sets of weights, and count the areas that go from class to class.

    Areas whose p-value is near α can move by the luck of the draws alone; more permutations calm them.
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
