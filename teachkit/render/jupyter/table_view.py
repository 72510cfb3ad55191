"""A table, as HTML."""

from typing import Any

import ipywidgets as ui

from teachkit.render.jupyter.panel_view import PanelView
from teachkit.render.jupyter.parts import styled
from teachkit.render.page.markup import table_rows
from teachkit.scene.frame import Table


class TableView(PanelView):
    def _build(self) -> Any:
        self._html = styled(ui.HTML(), "tk-table")
        self._shown: tuple[Any, list[str]] = (None, [])
        return self._html

    def _draw(self, table: Table) -> None:
        header, body, footer = table_rows(table)
        html = f"<table><thead>{header}</thead><tbody>{''.join(body)}</tbody><tfoot>{footer}</tfoot></table>"
        lines = list(filter(None, [header, *body, footer]))
        shape, (old_shape, olds) = (bool(header), len(lines), bool(footer)), self._shown
        self._shown = shape, lines
        changed = {at: new for at, (old, new) in enumerate(zip(olds, lines, strict=False), 1) if old != new}
        self._accelerator.put_table(self._html, html, changed if shape == old_shape else None)
