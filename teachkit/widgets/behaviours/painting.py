"""The base of area widgets whose map can be painted with the mouse, and may be a small grid."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from teachkit.data.cases import grid
from teachkit.engine.inputs.checks import float_array, number_between, one_of, whole_number
from teachkit.language import TeachkitError, _, number
from teachkit.scene.controls import Action, Choice, Control
from teachkit.scene.marks import Labels, Mark
from teachkit.widgets.autocorrelation.pair_links import PairLinks
from teachkit.widgets.behaviours.area_table import Atlas, open_atlas, titles
from teachkit.widgets.behaviours.areas import AreaWidget
from teachkit.widgets.behaviours.neighbor_rules import rules
from teachkit.widgets.options import setting

_MOST_CELLS = 10_000
_MOST_LABELS = 64
_MOST_NAMES = 12


def _check_edits(name: str, edits: Any) -> dict[int, float]:
    if not isinstance(edits, Mapping):
        raise TeachkitError(_("Give edits as the new value of each row, counted from 0: {{0: 9, 3: 1}}."))
    return {whole_number(name, row): number_between(name, value, -np.inf) for row, value in edits.items()}


def _grid_atlas(rows: Any) -> Atlas:
    """Cells are named as in a spreadsheet: B3 is in the second column and the third row."""
    cells = float_array("data", rows)
    if cells.ndim != 2 or not 0 < cells.size <= _MOST_CELLS:
        raise TeachkitError(
            _(
                "Give a grid as a list of rows, such as [[1, 2], [3, 4]], with at most {most} cells.",
                most=_MOST_CELLS,
            )
        )
    table = grid(cells)
    table["name"] = [
        f"{chr(ord('A') + column)}{row + 1}" if cells.shape[1] <= 26 else f"({row + 1}; {column + 1})"
        for row, column in np.ndindex(cells.shape)
    ]
    return Atlas(table)


class PaintableWidget(AreaWidget):
    """``data`` may also be a list of rows, or the name of one of ``_grids``. Grids start with rook links."""

    weights = setting(None)
    edits = setting(None, _check_edits, follows=["data", "column", "autocorrelation", "cut"])

    def _grids(self) -> Mapping[str, tuple[str, Any]]:
        """The title and the rows of each invented grid."""
        return {}

    def _unpainted(self) -> np.ndarray:
        """Return the values before any painting, starting from ``_source``."""
        return self._source

    def update(self, **options: Any) -> None:
        if "data" in options and not isinstance(self.weights, str):
            options.setdefault("weights", None)
        if options.keys() & {"edits", "autocorrelation", "cut"} and self.step not in self._repeats():
            options.setdefault("step", "end")  # so that the answer is seen to follow
        super().update(**options)

    def _prepare(self, changed: set[str]) -> None:
        if "data" in changed:
            data = self.data
            if isinstance(data, str) and one_of("data", data, self._maps()) in self._grids():
                data = self._grids()[data][1]
            self._is_grid = isinstance(data, list | tuple | np.ndarray)
            self._atlas = _grid_atlas(data) if self._is_grid else open_atlas(data)
        if changed & {"data", "column"}:
            self._column = self._atlas.usual_column() if self.column is None else self.column
            self._source = self._atlas.values(self._column)
        self._values = self._unpainted().copy()
        for row, value in (self.edits or {}).items():
            if row >= len(self._values):
                raise TeachkitError(
                    _(
                        "The map has no row {row}: they go from 0 to {last}.",
                        row=row,
                        last=len(self._values) - 1,
                    )
                )
            self._values[row] = value

    def _maps(self) -> dict[str, str]:
        return {name: title for name, (title, _rows) in self._grids().items()} | titles("areas")

    @property
    def _rule(self) -> Any:
        return ("rook" if self._is_grid else "queen") if self.weights is None else self.weights

    @property
    def _w(self) -> Any:
        return self._atlas.weights(self._rule)

    def _controls(self) -> Sequence[Control]:
        variables = self._atlas.variables()
        return [
            Choice("data", _("Map"), self._maps()),
            *[Choice("column", _("Variable"), variables, shown=self._column)] * (len(variables) > 1),
            Choice("weights", _("Neighbours"), rules(), shown=self._rule),
        ]

    def _undo_button(self) -> Control:
        return Action("undo", _("Undo painting"), lambda: self.update(edits=None), disabled=not self.edits)

    def _paint_area(self, row: int | None, value: float) -> None:
        if row is not None and self._values[row] != value:
            self.update(edits={**(self.edits or {}), row: float(value)})

    @property
    def _is_small(self) -> bool:
        """Whether there is room to write a number on each area."""
        return len(self._atlas) <= (_MOST_LABELS if self._is_grid else _MOST_NAMES)

    def _link(self, rows: np.ndarray, first: np.ndarray, second: np.ndarray) -> PairLinks:
        return PairLinks(self._atlas.ground.centres, rows[first], rows[second], short=self._is_small)

    def _written(self, values: np.ndarray, *, size: float = 13) -> list[Mark]:
        """Write each area's number on it, briefly, if there is room."""
        if not self._is_small:
            return []
        decimals = 1 if np.nanmax(np.abs(values)) >= 1 else 3
        texts = [number(np.round(value, decimals)) for value in values]
        if not self._is_grid:
            texts = [
                f"{name}: {text}" if len(name) < 3 else text
                for name, text in zip(self._atlas.names, texts, strict=True)
            ]
        return [
            Labels(
                self._atlas.ground.centres,
                texts=texts,
                size=size + 4 * (len(texts) <= _MOST_NAMES),
                bold=True,
            )
        ]
