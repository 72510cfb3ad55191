"""The input of widgets that study one variable on a map of areas."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from teachkit.engine.inputs.checks import one_of
from teachkit.engine.weights import Weights
from teachkit.language import _, number
from teachkit.scene.controls import Choice, Control
from teachkit.scene.map_geometry import MapGeometry
from teachkit.scene.paint import Paint, choropleth
from teachkit.scene.pointer import Pointer
from teachkit.widgets.behaviours.area_table import AreaTable, grid_table, open_areas, titles
from teachkit.widgets.behaviours.base import Behaviour
from teachkit.widgets.behaviours.neighbor_rules import rules
from teachkit.widgets.options import cached, cached_words, option

Grids = Callable[[], Mapping[str, tuple[str, Any]]]


class Areas(Behaviour):
    """The options ``data``, ``column``, ``weights`` and ``missing``, with their menus and hovering text.

    List it as ``areas``. It gives ``values``, ``w``, ``names``, ``geometry``, ``paint`` and ``variable``.
    Areas without a value are NaN in ``values``: pass ``missing`` on to your method, for ``usable_areas``.

    Parameters
    ----------
    grids : function, optional
        Returns ``{name: (title, rows)}`` for some invented grids. With it, ``data`` may also be one of those
        names or a list of rows.
    without : list of str
        Options that this widget does not offer.
    **defaults
        Other defaults, such as ``data="columbus"``. With ``weights=None``, a grid has rook neighbours.
    """

    data = option("belo_horizonte", about="The name of a bundled map, or a GeoDataFrame.")
    column = option(
        None, follows=["data"], about="The variable: a column's name, or one value for each area."
    )
    weights = option(
        "queen",
        follows=["data"],
        keeps_names=True,
        about='A ``Weights``, or a rule: "queen", "rook", "knn4" (any k), "distance" or "inverse".',
    )
    missing = option(
        "drop", ("raise", "drop"), about="Whether areas without a value are refused or left out."
    )

    positional = ("data", "column", "weights")
    _listed_as = "areas"

    def __init__(self, *, grids: Grids | None = None, **defaults: Any) -> None:
        super().__init__(**defaults)
        self._grids = grids

    @cached
    def table(self) -> AreaTable:
        """The map, with all its columns."""
        data = self.data
        if not self._grids:
            return open_areas(data)
        if isinstance(data, str) and one_of("data", data, self._maps()) in self._grids():
            data = self._grids()[data][1]
        return grid_table(data) if isinstance(data, list | tuple | np.ndarray) else open_areas(data)

    @cached
    def chosen_column(self) -> Any:
        return self.table.usual_column() if self.column is None else self.column

    @cached
    def values(self) -> np.ndarray:
        """The variable, in the map's order, with NaN where an area has none."""
        return self.table.values(self.chosen_column)

    @property
    def rule(self) -> Any:
        return ("rook" if self.table.is_grid else "queen") if self.weights is None else self.weights

    @cached
    def w(self) -> Weights:
        """The weights, in the map's order."""
        return self.table.weights(self.rule)

    @cached_words
    def paint(self) -> Paint:
        """The variable in five classes of equal counts."""
        return choropleth(self.values)

    @property
    def variable(self) -> str:
        """The variable's title, with its unit."""
        return self.table.title(self.chosen_column)

    @property
    def n(self) -> int:
        return len(self.table)

    @property
    def names(self) -> list[str]:
        return self.table.names

    @property
    def ids(self) -> Sequence[Any]:
        return self.table.ids

    @property
    def geometry(self) -> MapGeometry:
        return self.table.geometry

    def describe(self, row: int, value: Any = None) -> str:
        """Write an area's name and value."""
        return name_and_value(self.names[row], self.values[row] if value is None else value)

    def controls(self) -> Sequence[Control]:
        """The menus of map, variable and neighbours, in that order."""
        menus = [Choice("data", _("Map"), self._maps())]
        if "column" in self._declared and (len(variables := self.table.variables()) > 1 or not self._grids):
            menus.append(Choice("column", _("Variable"), variables, shown=self.chosen_column))
        if "weights" in self._declared:
            menus.append(Choice("weights", _("Neighbours"), rules(), shown=self.rule))
        return menus

    def hover(self, pointer: Pointer) -> str:
        return "" if pointer.row is None else self.describe(pointer.row)

    def _maps(self) -> dict[str, str]:
        grids = self._grids() if self._grids else {}
        return {name: title for name, (title, _rows) in grids.items()} | titles("areas")


def name_and_value(name: str, value: float) -> str:
    return f"{name}: {_('no value') if np.isnan(value) else number(value)}"
