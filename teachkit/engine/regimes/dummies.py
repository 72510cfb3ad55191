"""A selection of areas, turned into a variable."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from teachkit.engine.inputs.ids import Rows, listed_rows, names_of
from teachkit.engine.inputs.selection import read_selection
from teachkit.engine.inputs.types import Selection
from teachkit.engine.inputs.values import read_values, split_labels
from teachkit.engine.result import table
from teachkit.language import TeachkitError, _

if TYPE_CHECKING:
    import pandas as pd


def regime_dummy(areas: pd.DataFrame, selection: Selection, *, against: Selection | None = None) -> pd.Series:
    """Return a column that is 1 in the selected areas and 0 in the rest.

    Parameters
    ----------
    areas : DataFrame or GeoDataFrame
        The table or map.
    selection : array_like, Series or dict
        True or False (or 1 or 0) for each row, or a list of ids or names, such as a widget's ``selection``.
    against : array_like, Series or dict, optional
        A second selection. Only its areas are then 0, and the rest are missing, as when High-High areas are
        set against Low-Low ones.

    Returns
    -------
    Series
        The dummy, named "regime", with the table's index.

    References
    ----------
    .. [1] Almeida, E. *Econometria espacial aplicada*, chapter 4.

    Examples
    --------
    >>> zones = tk.datasets.load("five_zones")
    >>> tk.regime_dummy(zones, ["A", "D"]).to_dict()
    {'A': 1, 'B': 0, 'C': 0, 'D': 1, 'E': 0}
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
