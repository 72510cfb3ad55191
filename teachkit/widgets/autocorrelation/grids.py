"""Painting high and low values on a map, and the invented grids to start from."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from teachkit.language import _
from teachkit.scene.controls import Choice, Control
from teachkit.scene.pointer import Pointer
from teachkit.widgets.behaviours.painting import PaintableWidget
from teachkit.widgets.options import view

_ROW, _COLUMN = np.indices((6, 6))
_PLAIN = np.array([list(row) for row in ("545664", "455556", "655465", "565545", "456556", "554655")]).astype(
    int
)
_MIDDLE = (abs(_ROW - 2.5) < 1) & (abs(_COLUMN - 2.5) < 1)


class ValuePaintingWidget(PaintableWidget):
    """The brush paints the variable's highest, median or lowest value; "select" picks a pair instead."""

    brush = view("select", ("select", "high", "middle", "low"))

    def _grids(self) -> Mapping[str, tuple[str, Any]]:
        return {
            "slope": (_("Grid: a slope"), _ROW + (_COLUMN + 1) // 2 + 1),
            "checkerboard": (_("Grid: a checkerboard"), 1 + 8 * ((_ROW + _COLUMN) % 2)),
            "hot_spot": (_("Grid: a hot spot"), np.where(_MIDDLE, 9, _PLAIN - 3)),
            "cold_spot": (_("Grid: a cold spot"), np.where(_MIDDLE, 1, _PLAIN + 3)),
            "outlier": (_("Grid: one extreme value"), np.where(_ROW + _COLUMN == 0, 22, 1 + _ROW)),
        }

    def _select(self, pointer: Pointer) -> None:
        raise NotImplementedError

    def _brush_controls(self) -> list[Control]:
        brushes = {
            "select": _("pick a pair"),
            "high": _("paint high"),
            "middle": _("paint middle"),
            "low": _("paint low"),
        }
        return [Choice("brush", _("Mouse"), brushes), self._undo_button()]

    @property
    def _pointer_kind(self) -> str:
        return "click" if self.brush == "select" else "drag"

    def _on_pointer(self, pointer: Pointer) -> None:
        if pointer.kind == "click":
            self._select(pointer)
        elif self.brush != "select":
            share = {"high": 1, "middle": 0.5, "low": 0}[self.brush]
            self._paint_area(self._area_under(pointer), np.nanquantile(self._source, share))
