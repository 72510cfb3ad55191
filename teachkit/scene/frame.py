"""A frame: all that a widget shows at one step, as plain data. ``live`` and ``still`` both draw it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np

from teachkit.explain.formula import Formula, Piece
from teachkit.scene.axis import Axis
from teachkit.scene.map_geometry import Ground
from teachkit.scene.marks import Dots, Fill, Mark
from teachkit.scene.paint import Paint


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

    @property
    def legend(self) -> list[Mark]:
        return []


@dataclass(frozen=True, eq=False, kw_only=True)
class Plot(Panel):
    x: Axis
    y: Axis
    marks: Sequence[Mark] = ()
    equal: bool = False
    """Widen one axis so that a unit is as long on both."""

    @property
    def legend(self) -> list[Mark]:
        return [mark for mark in self.marks if mark.label]


@dataclass(frozen=True, eq=False, kw_only=True)
class Map(Panel):
    ground: Ground
    paint: Paint | None = None
    marks: Sequence[Mark] = ()

    @property
    def legend(self) -> list[Mark]:
        classes = zip(self.paint.colors, self.paint.labels, strict=False) if self.paint else ()
        swatches = [Fill(np.empty(0), color=color, label=label) for color, label in classes]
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
    items: Sequence["Panel | Row"]
    weight: float = 1


class Column(Row):
    """Panels one above the other."""


@dataclass(frozen=True)
class Frame:
    items: Sequence[Panel | Row]
    """Side by side, from the left."""
    formula: Formula | None = None
    sentence: str = ""
    caveat: str = ""
    """Give it on a closing step: the sentence is then shown as the conclusion."""

    @property
    def panels(self) -> dict[str, Any]:
        return {panel.key: panel for panel in _panels(self.items)}


def _panels(items: Sequence[Panel | Row]) -> Iterator[Panel]:
    for item in items:
        yield from _panels(item.items) if isinstance(item, Row) else [item]


def swatch(color: str, label: str, *, dot: bool = False) -> Mark:
    """A mark that only adds an entry to the legend."""
    return (Dots if dot else Fill)(np.empty(0), color=color, label=label)
