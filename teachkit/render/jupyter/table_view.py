"""A table, as HTML."""

from functools import lru_cache
from html import escape
from typing import Any

import ipywidgets as ui

from teachkit.explain.formula import Piece, row
from teachkit.language import get_language
from teachkit.render.jupyter.panel_view import PanelView
from teachkit.render.jupyter.parts import styled
from teachkit.scene.frame import Table

_SHORT = 4  # letters that fit any column of names. Clipping a cell slows every paint, so these go without


class TableView(PanelView):
    def _build(self) -> Any:
        self._html = styled(ui.HTML(), "tk-table")
        self._shown: tuple[Any, list[str]] = (None, [])
        return self._html

    def _draw(self, table: Table) -> None:
        look = (table.text_columns, get_language())
        tints: dict[int, tuple[tuple[int, str], ...]] = {}
        for (index, column), tint in table.tints.items():
            tints[index] = (*tints.get(index, ()), (column, tint))
        header, footer = (_line("th", False, (), *look, *cells) for cells in (table.header, table.footer))
        body = [
            _line("td", index == table.focus, tints.get(index, ()), *look, *cells)
            for index, cells in enumerate(table.rows)
        ]
        html = f"<table><thead>{header}</thead><tbody>{''.join(body)}</tbody><tfoot>{footer}</tfoot></table>"
        lines = list(filter(None, [header, *body, footer]))
        shape, (old_shape, olds) = (bool(header), len(lines), bool(footer)), self._shown
        self._shown = shape, lines
        changed = {at: new for at, (old, new) in enumerate(zip(olds, lines, strict=False), 1) if old != new}
        self._accelerator.put_table(self._html, html, changed if shape == old_shape else None)


@lru_cache(1024, typed=True)  # most rows are the same as in the frame before
def _line(
    tag: str, focus: bool, tints: tuple[tuple[int, str], ...], names: int, _language: str, *cells: Piece
) -> str:
    html, tint_of = '<tr class="tk-focus">' if focus else "<tr>", dict(tints)
    for column, cell in enumerate(cells):
        tint, short = tint_of.get(column), isinstance(cell, str) and len(cell) <= _SHORT
        style = f' style="background:color-mix(in srgb,{tint} 35%,transparent)"' if tint else ""
        name = f' class="tk-name{" tk-short" * short}"' if column < names else ""
        if name and not short and isinstance(cell, str):
            name += f' title="{escape(cell)}"'  # in case it is cut short
        html += f"<{tag}{name}{style}>{escape(cell) if isinstance(cell, str) else row(cell).html}</{tag}>"
    return html + "</tr>" if cells else ""
