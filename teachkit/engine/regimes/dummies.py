"""A selection of areas, turned into a variable."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from teachkit.engine.inputs.ids import Rows, listed_rows, names_of
from teachkit.engine.inputs.selection import read_selection
from teachkit.engine.inputs.values import read_values, split_labels
from teachkit.engine.result import table
from teachkit.language import TeachkitError, _

if TYPE_CHECKING:
    import pandas as pd


def regime_dummy(areas: Any, selection: Any, *, against: Any = None) -> pd.Series:
    """Return a column that is 1 in the selected areas and 0 in the rest.

    A selection is True or False for each row, or a list of ids (as a widget's ``selection`` is) or names.
    With ``against``, only that second selection is 0 and the rest is missing, as when High-High areas
    are set against Low-Low ones.
    """
    if not hasattr(areas, "iloc"):
        raise TeachkitError(_("Give the table or map first, and then the selection."))
    rows = listed_rows(len(areas), areas.index, names_of(areas))
    ones = _mask(rows, selection)
    zeros = ~ones if against is None else _mask(rows, against)
    if (ones & zeros).any():
        raise TeachkitError(
            _(
                "These areas are in both regimes: {names}. Keep each in only one.",
                names=rows.named(ones & zeros),
            )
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


def _mask(rows: Rows, selection: Any) -> np.ndarray:
    cells = split_labels(selection)[1]
    if np.shape(cells) == (rows.n,) and rows.n > 2 and all(item in (0, 1) for item in cells):
        return read_values(selection, rows, "selection") > 0  # a mask, or a dummy
    return read_selection(selection, rows)
