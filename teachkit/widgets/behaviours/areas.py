"""The input of widgets that study one variable on a map of areas."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from teachkit.engine.inputs.checks import one_of
from teachkit.engine.weights import Weights
from teachkit.language import Text, _, number
from teachkit.scene.controls import Choice, Control
from teachkit.scene.map_geometry import MapGeometry
from teachkit.scene.paint import Paint, choropleth
from teachkit.scene.pointer import Pointer
from teachkit.scene.state import Changes
from teachkit.widgets.behaviours.area_table import AreaTable, grid_table, open_areas, titles
from teachkit.widgets.behaviours.base import Behaviour
from teachkit.widgets.behaviours.left_behind import LeftBehind
from teachkit.widgets.behaviours.neighbor_rules import nearest_count, rule_name, rules
from teachkit.widgets.options import cached, cached_words, option, unchanged

Grids = Callable[[], Mapping[str, tuple[str, Any]]]


class Areas(Behaviour):
    """The options ``data``, ``column``, ``weights`` and ``missing``, with their menus and hovering text.

    List it as ``areas``. It gives ``values``, ``w``, ``names``, ``geometry``, ``paint`` and ``variable``.
    Areas without a value are NaN in ``values``: pass ``missing`` on to your method, for ``usable_areas``.
    Another map keeps the variable and the neighbours where it can, and a note says where it cannot.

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
        LeftBehind.of(self.widget, "column").tell()
        table = self.table  # read in either case, so that another map renews the note
        return table.usual_column() if self.column is None else self.column

    @cached
    def values(self) -> np.ndarray:
        """The variable, in the map's order, with NaN where an area has none."""
        return self.table.values(self.chosen_column)

    @property
    def rule(self) -> Any:
        return self._usual_rule if self.weights is None else self.weights

    @cached
    def w(self) -> Weights:
        """The weights, in the map's order."""
        LeftBehind.of(self.widget, "weights").tell()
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

    def adjust(self, before: Any, given: set[str]) -> Changes | None:
        moved = "data" in given and not unchanged(before.areas.data, self.data)
        changes = {}
        for name, carry in (("column", self._carry_column), ("weights", self._carry_weights)):
            if name not in self._declared:
                continue
            left = LeftBehind.of(before, name)
            if moved:
                old = before.areas
                left = left.keeping(old.column if name == "column" else old.rule, old.data, old.n)
            if name in given:
                left = left.keeping(None, "wanted").saying()
            elif moved:
                changes[name], left = carry(before.areas, left)
            left.pass_to(self.widget, name)
        return changes

    def _carry_column(self, old: "Areas", left: LeftBehind) -> tuple[Any, LeftBehind]:
        """Take the variable last chosen, or else the one on show, or else the one that this map last had."""
        table, shown, wanted = self.table, old.chosen_column, left.find("wanted")
        if wanted is None and np.isscalar(shown) and not old.table.is_invented:
            wanted = shown
        left, earlier = left.keeping(wanted, "wanted").saying(), left.find(self.data, self.n)
        if earlier is not None and not np.isscalar(earlier):
            return earlier, left.keeping(None, "wanted")
        for column in (wanted, shown):
            if table.has(column):
                return None if old.column is None and column == table.usual_column() else column, left
        column = earlier if table.has(earlier) else None
        if old.table.is_invented:
            return column, left
        names = {"old": old.variable, "new": table.title(table.usual_column() if column is None else column)}
        return column, left.saying(
            _("This map has no “{old}”, so the variable is “{new}”. Going back finds it again.", **names)
        )

    def _carry_weights(self, old: "Areas", left: LeftBehind) -> tuple[Any, LeftBehind]:
        """Take the user's own weights on their own map, or else the rule last chosen, if it suits."""
        earlier, wanted, rule = left.find(self.data, self.n), left.find("wanted"), self.weights
        if earlier is not None and not isinstance(earlier, str):
            return earlier, left.keeping(None, "wanted").saying()
        rule = wanted or rule
        if isinstance(rule, str) and (nearest_count(rule) or 0) >= self.n:
            left, rule = left.keeping(rule, "wanted"), self._declared["weights"].default
        named = self._usual_rule if rule is None else rule
        notes: list[Text] = []
        if not unchanged(old.rule, named) and named not in (wanted, earlier):
            notes += [
                _(
                    "The neighbours changed with the map, from “{old}” to “{new}”. Going back restores them.",
                    old=rule_name(old.rule),
                    new=rule_name(named),
                )
            ]
        return rule, left.saying(*notes)

    @property
    def _usual_rule(self) -> str:
        return "rook" if self.table.is_grid else "queen"

    def _maps(self) -> dict[str, str]:
        grids = self._grids() if self._grids else {}
        return {name: title for name, (title, _rows) in grids.items()} | titles("areas")


def name_and_value(name: str, value: float) -> str:
    return f"{name}: {_('no value') if np.isnan(value) else number(value)}"
