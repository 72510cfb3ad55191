"""A selection of areas, turned into a variable."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from teachkit.engine.outliers.column import unlinked
from teachkit.engine.outliers.influence import chosen_areas
from teachkit.engine.places import entries
from teachkit.engine.result import table
from teachkit.engine.weights.labels import names_of
from teachkit.language import TeachkitError, _, listing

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
    if np.shape(selection) == (n,) and n > 2 and all(item in (0, 1) for item in selection):
        selection = np.array(entries(areas, selection, "selection", n), dtype=bool)  # a mask, or a dummy
    return chosen_areas(selection, unlinked(n, areas.index, names_of(areas)))
