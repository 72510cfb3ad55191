"""A frame: all that a widget shows at one step, as plain data. ``render`` draws it, live or still."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from teachkit.explain.formula import Formula, Piece
from teachkit.language import TeachkitError, _
from teachkit.scene.axis import Axis
from teachkit.scene.color_scale import ColorScale
from teachkit.scene.map_geometry import MapGeometry
from teachkit.scene.marks import Fill, Mark, Raster
from teachkit.scene.paint import Paint
from teachkit.scene.pointer import Pointer


@dataclass(frozen=True, eq=False)
class Panel:
    key: str
    """Names the panel in pointer events. Keep it from step to step, and the panel is updated in place."""
    title: str
    _: KW_ONLY
    weight: float = 1
    """Its share of the row's width, or of the column's height."""
    pointer: str = ""
    """What the mouse does: "click", "drag", "brush" (a rectangle) or "lasso"; see ``Pointer``."""
    places: np.ndarray | None = None
    """Where each row of the data is drawn, or NaN, so that the mouse can point at it and select it."""
    color_bar: ColorScale | None = None
    least_height: int | None = None
    """In pixels, for a panel that needs more or less than usual where the panels are stacked."""
    whole_row: bool = False
    """Whether it takes a row to itself where the panels stand in columns, as one of many pictures must."""
    note: str = ""
    """Printed under a figure of this panel, whatever its title: that its values are shuffled, for one."""

    @property
    def legend(self) -> list[Mark]:
        return []

    def row_at(self, pointer: Pointer) -> int | None:
        """Return the row of the data that is under the mouse."""
        return None if self.places is None else pointer.nearest(self.places)

    def rows_inside(self, pointer: Pointer) -> np.ndarray | None:
        """Tell which rows a rectangle or a lasso encloses, if the panel shows any."""
        return None if self.places is None else pointer.encloses(self.places)


@dataclass(frozen=True, eq=False, kw_only=True)
class Plot(Panel):
    """Marks between two axes."""

    x: Axis
    y: Axis
    marks: Sequence[Mark] = ()
    equal: bool = False
    """Widen one axis so that a unit is as long on both."""
    radii: np.ndarray | None = None
    """The size of each of ``places``, where they are drawn as circles."""

    def __post_init__(self) -> None:
        if any(isinstance(mark, Raster) for mark in self.marks):
            raise TeachkitError(_("A raster can only be drawn on a Map. In a Plot, draw contours."))

    def row_at(self, pointer: Pointer) -> int | None:
        if self.places is not None and self.radii is not None:
            inside = np.hypot(*(self.places - (pointer.x, pointer.y)).T) <= self.radii
            if inside.any():
                return int(inside.argmax())
        return super().row_at(pointer)

    @property
    def legend(self) -> list[Mark]:
        return [mark for mark in self.marks if mark.label]


@dataclass(frozen=True, eq=False, kw_only=True)
class Map(Panel):
    """Marks on a plane that can be zoomed, over its areas if it has any."""

    geometry: MapGeometry
    paint: Paint | None = None
    marks: Sequence[Mark] = ()

    def row_at(self, pointer: Pointer) -> int | None:
        return self.geometry.area_at(pointer.x, pointer.y) if self.places is None else super().row_at(pointer)

    def rows_inside(self, pointer: Pointer) -> np.ndarray:
        return pointer.encloses(self.geometry.centres if self.places is None else self.places)

    @property
    def legend(self) -> list[Mark]:
        classes = zip(self.paint.colors, self.paint.labels, strict=False) if self.paint else ()
        swatches = [swatch(color, label) for color, label in classes]
        return [mark for mark in (*swatches, *self.marks) if mark.label]


@dataclass(frozen=True, eq=False, kw_only=True)
class Table(Panel):
    """Give a few hundred rows at most: the ones around ``focus``."""

    header: Sequence[Piece] = ()
    rows: Sequence[Sequence[Piece]] = ()
    footer: Sequence[Piece] = ()
    focus: int | None = None
    """The row that is lit and kept in sight."""
    tints: Mapping[tuple[int, int], str] = field(default_factory=dict)
    """A colour for some (row, column) cells."""
    text_columns: int = 1
    """How many columns, from the left, hold names rather than numbers."""


@dataclass(frozen=True)
class Row:
    """Panels side by side."""

    items: Sequence["Panel | Row"]
    weight: float = 1


class Column(Row):
    """Panels one above the other."""


@dataclass(frozen=True)
class Frame:
    """The panels of one step, with its formula and its sentence."""

    items: Sequence[Panel | Row]
    """Side by side, from the left."""
    formula: Formula | None = None
    sentence: str = ""
    caveat: str = ""
    """Give it on a closing step: the sentence is then shown as the conclusion."""

    @cached_property
    def panels(self) -> dict[str, Any]:
        return {panel.key: panel for panel in _panels(self.items)}


def _panels(items: Sequence[Panel | Row]) -> Iterator[Panel]:
    for item in items:
        yield from _panels(item.items) if isinstance(item, Row) else [item]


def some_rows(shown: int, total: int) -> str:
    """Return the ``note`` of a table that may hold only some of its rows."""
    return (
        _("Only {shown} of the {total} rows are listed.", shown=shown, total=total) if shown < total else ""
    )


def swatch(color: str, label: str) -> Mark:
    """A mark that only adds an entry to the legend."""
    return Fill(np.empty(0), color=color, label=label)
