"""A legend for print: its rows, their size and their drawing."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from teachkit.render.printing.page import INK, LEADING, Box, Page, text_width, wrapped

_SIZE, _LINE = 8, 8 * LEADING
_SWATCH, _INDENT, _GAP = (15, 9), 20, 2


@dataclass(frozen=True)
class Key:
    """One row: a patch of a colour or, with ``line``, what a Line2D of that style draws."""

    label: str
    color: str = "none"
    hatch: str = ""
    line: Mapping[str, Any] | None = None
    remark: str = ""
    """A few words in a column to the right of the labels."""


def lightness(color: str) -> float:
    """Return the grey that a colour prints as, from 0 for black to 1."""
    red, green, blue = to_rgb(color)
    return 0.3 * red + 0.59 * green + 0.11 * blue


def hatch_color(color: str) -> str:
    """Return black or white, whichever shows on a colour."""
    return INK if lightness(color) > 0.45 else "#ffffff"


@dataclass(frozen=True)
class Legend:
    keys: Sequence[Key]
    title: str = ""
    foot: str = ""
    most_rows: int = 14
    """More keys than this go in two or three columns."""

    @cached_property
    def _remarks(self) -> float:
        """The width of the remarks."""
        return max((text_width(key.remark, _SIZE) + 6 for key in self.keys if key.remark), default=0)

    @cached_property
    def _columns(self) -> list[list[tuple[Key, list[str]]]]:
        count = min(-(-len(self.keys) // self.most_rows), 1 if self._remarks else 3) or 1
        room, height = (170, 150, 112)[count - 1], -(-len(self.keys) // count)
        rows = [(key, wrapped(key.label, room, _SIZE) or [""]) for key in self.keys]
        return [rows[k * height : (k + 1) * height] for k in range(count)]

    @cached_property
    def _widths(self) -> list[float]:
        return [
            _INDENT + max((text_width(line, _SIZE) for _key, lines in column for line in lines), default=0)
            for column in self._columns
        ]

    @cached_property
    def _ends(self) -> tuple[list[str], list[str]]:
        room = max(sum(self._widths), 115)
        return wrapped(self.title, room, _SIZE, "bold"), wrapped(self.foot, room, _SIZE - 1)

    @cached_property
    def size(self) -> tuple[float, float]:
        head, foot = self._ends
        width = max(
            sum(self._widths) + self._remarks + 8 * (len(self._widths) - 1),
            *(text_width(line, _SIZE, "bold") for line in [*head, ""]),
            *(text_width(line, _SIZE - 1) for line in foot),
        )
        body = max(sum(_LINE * len(lines) + _GAP for _key, lines in column) for column in self._columns)
        return width, body + _LINE * (len(head) + len(foot)) + _GAP * bool(head)

    def draw(self, page: Page, box: Box) -> None:
        head, foot = self._ends
        for k, line in enumerate(head):
            page.write(box.left, box.top + _SIZE + k * _LINE, line, size=_SIZE, weight="bold")
        x = box.left
        for column, width in zip(self._columns, self._widths, strict=True):
            y = box.top + _LINE * len(head) + _GAP * (1 + bool(head))
            for key, lines in column:
                _swatch(page, key, x, y)
                if key.remark:
                    page.write(x + width + 6, y + _SIZE - 0.6, key.remark, size=_SIZE, color="#555555")
                for k, line in enumerate(lines):
                    page.write(x + _INDENT, y + _SIZE - 0.6 + k * _LINE, line, size=_SIZE)
                y += _LINE * len(lines) + _GAP
            x += width + 8
        for k, line in enumerate(reversed(foot)):
            page.write(box.left, box.bottom - 1 - k * _LINE, line, size=_SIZE - 1)


def _swatch(page: Page, key: Key, x: float, y: float) -> None:
    width, height = _SWATCH
    if key.line is not None:
        across = [x + width / 2] if key.line.get("marker") else [x, x + width]
        page.add(Line2D(across, [y + height / 2] * len(across), **key.line))
        return
    page.add(Rectangle((x, y), width, height, fc=key.color, ec="#555555", lw=0.4))
    if key.hatch:
        page.add(
            Rectangle((x, y), width, height, fc="none", ec=hatch_color(key.color), lw=0, hatch=key.hatch)
        )
