"""A table, as HTML."""

from collections.abc import Sequence
from functools import lru_cache
from html import escape
from typing import Any

import ipywidgets as ui

from teachkit.explain.formula import Piece, row
from teachkit.widgets.parts.live.control_views import styled
from teachkit.widgets.parts.live.panel_view import PanelView
from teachkit.widgets.parts.scene import Table

_escaped = lru_cache(4096)(escape)


class TableView(PanelView):
    def _build(self) -> Any:
        self._html = styled(self._screen.courier.serve(ui.HTML()), "tk-table")
        return self._html

    def _draw(self, table: Table) -> None:
        def line(cells: Sequence[Piece], tag: str, index: int = -1) -> str:
            html = '<tr class="tk-focus">' if index == table.focus else "<tr>"
            for column, cell in enumerate(cells):
                tint = table.tints.get((index, column))
                style = f' style="background:color-mix(in srgb,{tint} 35%,transparent)"' if tint else ""
                name = ' class="tk-name"' if column < table.text_columns else ""
                content = _escaped(cell) if isinstance(cell, str) else row(cell).html
                html += f"<{tag}{name}{style}>{content}</{tag}>"
            return html + "</tr>" if len(cells) else ""

        body = "".join(line(cells, "td", index) for index, cells in enumerate(table.rows))
        self._html.value = (
            f"<table><thead>{line(table.header, 'th')}</thead><tbody>{body}</tbody>"
            f"<tfoot>{line(table.footer, 'th')}</tfoot></table>"
        )
