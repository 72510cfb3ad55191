"""The invented grids that the hand calculations start from, and the numbers written on a small map."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from teachkit.explain.colors import GREY
from teachkit.language import _, number
from teachkit.scene.marks import Labels, Mark
from teachkit.widgets.behaviours.area_table import AreaTable

_MOST_CELLS_LABELLED = 64
_MOST_AREAS_LABELLED = 12
_ROW, _COLUMN = np.indices((6, 6))
_PLAIN = np.array([list(row) for row in ("545664", "455556", "655465", "565545", "456556", "554655")]).astype(
    int
)
_MIDDLE = (abs(_ROW - 2.5) < 1) & (abs(_COLUMN - 2.5) < 1)


def value_grids() -> Mapping[str, tuple[str, Any]]:
    return {
        "slope": (_("Grid: a slope"), _ROW + (_COLUMN + 1) // 2 + 1),
        "checkerboard": (_("Grid: a checkerboard"), 1 + 8 * ((_ROW + _COLUMN) % 2)),
        "hot_spot": (_("Grid: a hot spot"), np.where(_MIDDLE, 9, _PLAIN - 3)),
        "cold_spot": (_("Grid: a cold spot"), np.where(_MIDDLE, 1, _PLAIN + 3)),
        "outlier": (_("Grid: one extreme value"), np.where(_ROW + _COLUMN == 0, 22, 1 + _ROW)),
    }


def is_small(table: AreaTable) -> bool:
    """Tell whether there is room to write a number on each area."""
    return len(table) <= (_MOST_CELLS_LABELLED if table.is_grid else _MOST_AREAS_LABELLED)


def named(table: AreaTable) -> list[Mark]:
    """Write the names of a grid's rows and columns, or of a few areas, in a colour that shows on any."""
    if table.is_grid or not is_small(table):
        return table.headings
    return [Labels(table.geometry.centres, texts=table.names, color=GREY, size=17, bold=True)]


def written(table: AreaTable, values: np.ndarray, *, size: float = 13) -> list[Mark]:
    """Write each area's number on it, briefly, if there is room, and name a grid's rows and columns."""
    if not is_small(table):
        return table.headings
    decimals = 1 if np.nanmax(np.abs(values)) >= 1 else 3
    texts = [number(np.round(value, decimals)) for value in values]
    if not table.is_grid:
        texts = [
            f"{name}: {text}" if len(name) < 3 else text
            for name, text in zip(table.names, texts, strict=True)
        ]
    size += 4 * (len(texts) <= _MOST_AREAS_LABELLED)
    return [Labels(table.geometry.centres, texts=texts, size=size, bold=True), *table.headings]
