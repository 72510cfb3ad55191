"""Areas in order of value, and whether those that come early are neighbours of each other."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import scipy.sparse as sp

from teachkit.engine.inputs.types import Missing, Values
from teachkit.engine.outliers.column import read_column
from teachkit.engine.result import Result, result, table
from teachkit.engine.sample import aligned
from teachkit.engine.weights import Weights
from teachkit.language import _, warn

if TYPE_CHECKING:
    import pandas as pd


@result
class RankingResult(Result):
    """Areas in order of value, and how often the first ones are neighbours: the result of ``MapMovie``.

    Attributes
    ----------
    order : ndarray of int
        The rows of the areas that have a value, in the order in which they come. Ties are shuffled.
    n : int
        How many there are.
    descending : bool
        Whether the highest comes first.
    joins : ndarray of int
        Entry k is the number of pairs of neighbours among the first k areas.
    expected_joins : ndarray
        The same, on average, for k areas drawn at random: J · k (k − 1) / (n (n − 1)) on a map with J pairs.
    values : ndarray
        Every area's value, in the order of the weights.
    weights : Weights
        Who neighbours whom.
    notes : tuple of str
        The warnings given during the calculation.
    """

    weights: Weights
    values: np.ndarray
    descending: bool
    order: np.ndarray
    joins: np.ndarray
    expected_joins: np.ndarray

    @property
    def n(self) -> int:
        return len(self.order)

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each area, in order."""
        columns = {
            "name": [self.weights.names[row] for row in self.order],
            "value": self.values[self.order],
            "rank": np.arange(1, self.n + 1),
            "joins": self.joins[1:],
            "expected_joins": self.expected_joins[1:],
        }
        return table(columns, [self.weights.ids[row] for row in self.order])


def ranking(
    values: Values, w: Weights, *, descending: bool = False, missing: Missing = "raise", seed: int = 0
) -> RankingResult:
    """Order the areas. Ties are shuffled: a table's order often follows the map, and fakes a pattern."""
    column = read_column(aligned(values, w), w.names, missing)
    rows = np.random.default_rng(seed).permutation(np.flatnonzero(~np.isnan(column.values)))
    order = rows[np.argsort(column.values[rows] * (-1 if descending else 1), kind="stable")]
    n, notes = len(order), column.notes
    if (tied := int(np.unique(column.known, return_counts=True)[1].max())) > max(2, n / 10):
        notes += (warn(_("{n} areas have the same value. They come in random order.", n=tied)),)

    links = w.sparse[order][:, order]
    later = sp.tril(links + links.T).tocoo().row  # a pair is complete when its later area comes
    joins = np.cumsum(np.bincount(later + 1, minlength=n + 1))
    k = np.arange(n + 1.0)
    return RankingResult(
        weights=w,
        values=column.values,
        descending=descending,
        order=order,
        joins=joins,
        expected_joins=joins[-1] * k * (k - 1) / (n * (n - 1)),
        notes=notes,
    )
