"""The base of widgets that study one variable on a map of areas."""

from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from teachkit.language import _, number
from teachkit.scene.controls import Choice, Control
from teachkit.scene.frame import Map
from teachkit.scene.pointer import Pointer
from teachkit.widgets.base import StepWidget
from teachkit.widgets.behaviours.area_table import open_atlas, titles
from teachkit.widgets.behaviours.neighbor_rules import rules
from teachkit.widgets.options import setting


class AreaWidget(StepWidget):
    """Gives a subclass ``_atlas``, ``_values`` and ``_w``, with their menus and the hovering text."""

    data = setting("belo_horizonte")
    column = setting(None, follows=["data"])
    weights = setting("queen")
    missing = setting("drop", ("raise", "drop"))

    _positional: ClassVar[tuple[str, ...]] = ("data", "column", "weights")

    def update(self, **options: Any) -> None:
        if "data" in options and not isinstance(self.weights, str):
            options.setdefault("weights", "queen")  # the user's own weights belong to the old map
        super().update(**options)

    def _prepare(self, changed: set[str]) -> None:
        if "data" in changed:
            self._atlas = open_atlas(self.data)
        if changed & {"data", "column"}:
            self._column = self._atlas.usual_column() if self.column is None else self.column
            self._values = self._atlas.values(self._column)

    @property
    def _w(self) -> Any:
        return self._atlas.weights(self.weights)

    @property
    def _variable(self) -> str:
        """The variable's title, with its unit."""
        return self._atlas.title(self._column)

    def _controls(self) -> Sequence[Control]:
        """The menus of map, variable and neighbours, in that order."""
        return [
            Choice("data", _("Map"), titles("areas")),
            Choice("column", _("Variable"), self._atlas.variables(), shown=self._column),
            Choice("weights", _("Neighbours"), rules()),
        ]

    def _area_under(self, pointer: Pointer) -> int | None:
        """Return the row of the area under the mouse, if it is on a map."""
        panel = self._scene.panels.get(pointer.panel)
        return panel.ground.area_at(pointer.x, pointer.y) if isinstance(panel, Map) else None

    def _describe(self, row: int, value: Any = None) -> str:
        """Write an area's name and value."""
        value = self._values[row] if value is None else value
        return f"{self._atlas.names[row]}: {_('no value') if np.isnan(value) else number(value)}"

    def _hover(self, pointer: Pointer) -> str:
        row = self._area_under(pointer)
        return "" if row is None else self._describe(row)
