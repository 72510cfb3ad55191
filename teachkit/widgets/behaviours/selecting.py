"""The base of area widgets whose panels share one selection."""

from typing import Any

import numpy as np

from teachkit.engine.inputs.ids import listed_rows
from teachkit.engine.inputs.selection import read_selection
from teachkit.explain.colors import INK
from teachkit.language import _
from teachkit.scene.controls import Action
from teachkit.scene.frame import Map
from teachkit.scene.marks import Lines, Mark
from teachkit.scene.pointer import Pointer
from teachkit.widgets.behaviours.areas import AreaWidget
from teachkit.widgets.options import view

_MOST_OUTLINED = 300


class LinkedWidget(AreaWidget):
    """A click or a rectangle in any panel selects areas; with Shift it adds to the selection.

    A subclass gives its panels ``pointer="brush"``, and says in ``_places`` where its plots draw each area.
    """

    selection = view((), follows=["data"])

    _read: tuple[Any, Any, Any] = (None, None, None)

    def _places(self, panel: str) -> np.ndarray:
        """Where a plot draws each area, with NaN for those that it does not draw."""
        raise NotImplementedError

    @property
    def _selected(self) -> np.ndarray:
        """The selection, which may hold ids, names or a mask, as a mask."""
        atlas, selection, mask = self._read
        if atlas is not self._atlas or selection is not self.selection:
            atlas, selection = self._atlas, self.selection
            mask = read_selection(selection, listed_rows(len(atlas), atlas.ids, atlas.names))
            self._read = atlas, selection, mask
        return np.asarray(mask)

    def _select(self, mask: np.ndarray) -> None:
        selection = [self._atlas.ids[row] for row in np.flatnonzero(mask)]
        self._read = self._atlas, selection, mask  # spares looking every id up again while the mouse moves
        self.update(selection=selection)

    def _clear_button(self) -> Action:
        return Action(
            "clear",
            _("Clear selection"),
            lambda: self.update(selection=()),
            disabled=not self._selected.any(),
        )

    def _selection_outline(self) -> Mark:
        """The borders of the selected areas, unless they are so many that borders would hide them."""
        rows = np.flatnonzero(self._selected)
        return Lines(
            self._atlas.ground.outline(rows if len(rows) <= _MOST_OUTLINED else rows[:0]),
            color=INK,
            width=1.5,
        )

    def _area_under(self, pointer: Pointer) -> int | None:
        panel = self._scene.panels.get(pointer.panel)
        if panel is None or isinstance(panel, Map):
            return super()._area_under(pointer)
        return pointer.nearest(self._places(pointer.panel))

    def _on_pointer(self, pointer: Pointer) -> None:
        panel, before = self._scene.panels.get(pointer.panel), self._selected
        if panel is not None and pointer.kind == "select":
            inside = pointer.encloses(
                panel.ground.centres if isinstance(panel, Map) else self._places(panel.key)
            )
            self._select(inside | before if pointer.shift else inside)
        elif pointer.kind == "click":
            clicked = np.arange(len(before)) == self._area_under(pointer)
            self._select(clicked ^ before if pointer.shift or (clicked == before).all() else clicked)
