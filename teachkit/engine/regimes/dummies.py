"""A selection of areas, turned into a variable."""

from __future__ import annotations

from collections import defaultdict
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np

from teachkit.engine.places import entries
from teachkit.engine.result import table
from teachkit.engine.weights.labels import names_of
from teachkit.language import TeachkitError, _, listing, suggestion

if TYPE_CHECKING:
    import pandas as pd


def regime_dummy(areas: Any, selection: Any, *, against: Any = None) -> pd.Series:
    """Return a column that is 1 in the selected areas and 0 in the rest.

    A selection is True or False for each row, row numbers counted from 0 (as a widget gives them), or
    names or ids written as text. With ``against``, only that second selection is 0 and the rest is
    missing, as when High-High areas are set against Low-Low ones.
    """
    if not hasattr(areas, "iloc"):
        raise TeachkitError(_("Give the table or map first, and then the selection."))
    ones = _mask(areas, selection)
    zeros = ~ones if against is None else _mask(areas, against)
    if (ones & zeros).any():
        both = np.array(names_of(areas) or areas.index)[ones & zeros]
        raise TeachkitError(
            _("These areas are in both regimes: {names}. Keep each in only one.", names=listing(both))
        )
    if not ones.any() or not zeros.any():
        raise TeachkitError(
            _(
                "Each regime needs at least one area, but they have {ones} and {zeros}. Select some of the "
                "areas, not none or all.",
                ones=int(ones.sum()),
                zeros=int(zeros.sum()),
            )
        )
    dummy = ones.astype(int) if (ones | zeros).all() else np.where(ones | zeros, ones, np.nan)
    return table({"regime": dummy})["regime"].set_axis(areas.index)


def _mask(areas: Any, selection: Any) -> np.ndarray:
    n = len(areas)
    items = list(selection) if np.iterable(selection) and not isinstance(selection, str) else [selection]
    if items and all(isinstance(item, bool | np.bool_) for item in items):
        return np.array(entries(areas, selection, "selection", n), dtype=bool)
    rows_called: dict[str, set[int]] = defaultdict(set)
    for labels in (areas.index, names_of(areas) or (), areas.get("code", ())):
        for row, label in enumerate(labels):
            rows_called[str(label)].add(row)
    if len(items) == n > 2 and all(isinstance(item, Integral | float) and item in (0, 1) for item in items):
        return np.array(entries(areas, selection, "selection", n), dtype=bool)  # already a dummy
    mask = np.zeros(n, dtype=bool)
    for item in items:
        mask[_row(item, rows_called, n)] = True
    return mask


def _row(item: Any, rows_called: dict[str, set[int]], n: int) -> int:
    if not isinstance(item, str):
        if not isinstance(item, Integral) or not 0 <= int(item) < n:
            raise TeachkitError(
                _(
                    "{item} is not a row number from 0 to {last}. Write names and codes in quotes.",
                    item=str(item),
                    last=n - 1,
                )
            )
        return int(item)
    rows = sorted(rows_called.get(item, ()))
    if not rows:
        raise TeachkitError(
            _("No area is called {name!r}. {hint}", name=item, hint=suggestion(item, rows_called))
        )
    if len(rows) > 1:
        raise TeachkitError(
            _(
                "Several areas are called {name!r}, in rows {rows}. Give the row number instead.",
                name=item,
                rows=listing(rows),
            )
        )
    return rows[0]
