"""One variable without weights, and what the ways of cutting it into classes share."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from teachkit.engine.inputs.ids import listed_rows
from teachkit.engine.inputs.values import (
    find_missing,
    one_column,
    read_entries,
    read_values,
    split_labels,
    title,
)
from teachkit.engine.result import Result, result, table
from teachkit.language import TeachkitError, Text, _

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Column:
    values: np.ndarray
    """NaN where missing."""
    ids: tuple[Hashable, ...]
    names: tuple[str, ...]
    notes: tuple[Text, ...]

    @property
    def known(self) -> np.ndarray:
        return self.values[~np.isnan(self.values)]


def read_column(values: Any, names: Any, missing: str) -> Column:
    """Check a list, dict or Series of at least two numbers."""
    ids, cells = split_labels(values)
    array = one_column(title(values, "values"), cells)
    if np.count_nonzero(~np.isnan(array)) < 2:
        raise TeachkitError(_("There is nothing to compare. Give at least two areas that have a value."))
    if isinstance(names, str) or not (names is None or np.iterable(names)):
        raise TeachkitError(_('Give names as a list or as one column: names=areas["name"].'))
    labels, names_given = split_labels(names)
    if ids and labels and len(labels) == len(ids) and set(labels) == set(ids):
        names_given = read_entries(names, listed_rows(len(array), ids), "names")
    rows = listed_rows(len(array), ids, names_given)
    array = read_values(array, rows)
    return Column(array, rows.ids, rows.names, find_missing([array], rows, missing)[1])


@result
class SixClasses(Result):
    """Six classes, of which the first and the last hold the extremes."""

    ids: tuple[Hashable, ...]
    names: tuple[str, ...]
    values: np.ndarray
    breaks: np.ndarray
    """The five values between the classes."""
    classes: np.ndarray
    """Each area's class, from 0 to 5, or −1 if it has no value."""

    @property
    def n(self) -> int:
        return int((self.classes >= 0).sum())

    @property
    def counts(self) -> np.ndarray:
        """The number of areas in each class."""
        return np.bincount(self.classes[self.classes >= 0], minlength=6)

    @property
    def is_outlier(self) -> np.ndarray:
        """Whether each area is in the first class or the last."""
        return (self.classes == 0) | (self.classes == 5)

    @property
    def outliers(self) -> list[Hashable]:
        """The ids of the areas in the first class or the last."""
        return [self.ids[row] for row in np.flatnonzero(self.is_outlier)]

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each area."""
        columns = {"name": self.names, "value": self.values, "class": self.classes}
        return table(columns | {"outlier": self.is_outlier}, self.ids)


def cut(column: Column, breaks: np.ndarray) -> dict[str, Any]:
    """Return the fields of ``SixClasses``.

    A value on a break goes to the class below, except on the first: no value on a limit is an outlier.
    """
    x = column.values[:, None]
    on = np.abs(x - breaks) <= 1e-13 * np.abs(breaks).max()
    passed = (x > breaks) & ~on
    passed[:, 0] |= on[:, 0]
    classes = np.where(np.isnan(column.values), -1, passed.sum(axis=1))
    return {
        "ids": column.ids,
        "names": column.names,
        "values": column.values,
        "breaks": breaks,
        "classes": classes,
    }
