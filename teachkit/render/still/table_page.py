"""A table on a printed page: rules above and below, open sides, and a long one in blocks side by side."""

from collections.abc import Sequence

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from teachkit.explain.colors import FOCUS
from teachkit.explain.formula import Piece, bold, row
from teachkit.render.printing.page import INK, Page
from teachkit.render.still.marks import ink
from teachkit.render.still.typesetting import Setting, typeset
from teachkit.scene.frame import Table

_SIZE, _PADDING, _BETWEEN = 9, 5, 14
_LONG, _PAGE, _SMALLEST = 30, 45, 6.5  # the rows of a block and of a page, and the size that saves a page
_WIDEST_CELL, _LEAST_SHARE = 170, 0.6


def draw_table(page: Page, table: Table) -> None:
    names = [
        line[0] for line in table.rows if line and isinstance(line[0], str)
    ]  # a matrix has them on top too

    widest = max(_WIDEST_CELL, 0.7 * page.width / max(map(len, [table.header, *table.rows])))

    def set_at(size: float) -> tuple[list[list[Setting]], np.ndarray]:
        def cells(line: Sequence[Piece], strong: bool = False) -> list[Setting]:
            style = bold if strong else row
            return [
                typeset(style(cell), size, widest * size / _SIZE, plain=not strong or cell in names)
                for cell in line
            ]

        lines = [cells(table.header, True), *map(cells, table.rows), cells(table.footer, True)]
        columns = range(max(map(len, lines)))
        widths = [max(line[k].width for line in lines if k < len(line)) for k in columns]
        return lines, np.array(widths) + 2 * _PADDING * size / _SIZE

    room, size = page.width - 4, float(_SIZE)
    lines, widths = set_at(size)
    share = (room - _BETWEEN) / 2 / widths.sum()  # at which two blocks would fit
    if widths.sum() > room or (len(table.rows) > _PAGE and _SMALLEST / _SIZE <= share < 1):
        size *= room / widths.sum() if widths.sum() > room else 0.99 * share
        lines, widths = set_at(size)
    header, *rows, footer = lines
    blocks = max(min(-(-len(rows) // _LONG), int((room + _BETWEEN) // (widths.sum() + _BETWEEN))), 1)
    width = (room + _BETWEEN) / blocks - _BETWEEN
    width = width if blocks > 1 else float(np.clip(widths.sum() * 1.3, _LEAST_SHARE * room, room))
    edges = np.cumsum([0, *(widths + (width - widths.sum()) / len(widths))])
    top, deepest, each = page.y + 2, page.y, -(-len(rows) // blocks)
    for block in range(blocks):
        left = (page.width + _BETWEEN - blocks * (width + _BETWEEN)) / 2 + block * (width + _BETWEEN)
        pen = _Block(page, table, left + edges, top, size)
        pen.rule(0.9)
        if header:
            pen.line(header)
            pen.rule(0.5)
        for index in range(len(rows))[block * each : (block + 1) * each]:
            pen.line(rows[index], index)
        if footer and block == blocks - 1:
            pen.rule(0.5)
            pen.line(footer)
        pen.rule(0.9)
        deepest = max(deepest, pen.y)
    page.take(deepest - page.y + 2)


class _Block:
    """Writes lines one under another, between the edges of some columns."""

    def __init__(self, page: Page, table: Table, edges: np.ndarray, y: float, size: float) -> None:
        self._page, self._table, self._edges, self.y, self._size = page, table, edges, y, size

    def rule(self, width: float) -> None:
        self._page.add(Line2D(self._edges[[0, -1]], [self.y] * 2, color=INK, lw=width))

    def line(self, cells: Sequence[Setting], index: int = -1) -> None:
        page, table, padding = self._page, self._table, _PADDING * self._size / _SIZE
        above = max([self._size * 0.8, *(cell.above for cell in cells)]) + 2.2
        height = above + max([self._size * 0.25, *(cell.below for cell in cells)]) + 1.8
        for column, cell in enumerate(cells):
            left, right = self._edges[column : column + 2]
            if tint := table.tints.get((index, column), FOCUS if index == table.focus else None):
                page.add(Rectangle((left, self.y), right - left, height, fc=ink(tint), alpha=0.25, lw=0))
            x = left + padding if column < table.text_columns else right - padding - cell.width
            cell.draw(page.figure, page.transform, x, self.y + above)
        self.y += height
