"""What plots, maps and tables share: a title above, a legend below, and a surface for the mouse."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING, Any

import ipywidgets as ui

from teachkit.render.jupyter.closing import close_all
from teachkit.render.jupyter.control_views import assign, styled
from teachkit.scene.marks import Dots, Lines, Mark

if TYPE_CHECKING:
    from teachkit.render.jupyter.screen import Screen


class PanelView:
    pixel: tuple[float, float] = (1, 1)
    """The width and height of a pixel, in the panel's units."""

    def __init__(self, screen: Screen, key: str) -> None:
        self._screen, self.key = screen, key
        self.size: tuple[float, float] = (400, 300)
        """The surface's size in pixels, as the browser last measured it."""
        self._title, self._legend = (
            styled(screen.courier.serve(ui.HTML()), "tk-panel-title"),
            styled(screen.courier.serve(ui.HTML()), "tk-legend"),
        )
        self._surface = ui.Box([self._build()])
        self.box = styled(ui.VBox([self._title, self._surface, self._legend]), "tk-panel")

    def _build(self) -> Any:
        raise NotImplementedError

    def _draw(self, panel: Any) -> dict[str, Any] | None:
        raise NotImplementedError

    def show(self, panel: Any) -> dict[str, Any] | None:
        """Show a panel, and return what the bridge must draw, if anything."""
        put, title = self._screen.courier.put, escape(panel.title)
        put(self._title, value=f'<span title="{title}">{title}</span>' if title else "")
        entries = [f"<span>{_sample(mark)}{escape(mark.label)}</span>" for mark in panel.legend]
        put(self._legend, value="".join(entries))
        classes = ("tk-surface", f"tk-key-{self.key}", f"tk-mode-{panel.pointer or 'none'}")
        assign(self._surface, _dom_classes=classes)
        return self._draw(panel)

    def locate(self, x: float, y: float) -> tuple[float, float]:
        """Turn a place as ``pointer.js`` reports it into the panel's units."""
        return x, y

    def forget(self) -> None:
        """Assume that the bridge has drawn nothing."""

    def close(self) -> None:
        close_all(self.box)


def _sample(mark: Mark) -> str:
    kind = "fill"
    if isinstance(mark, Dots):
        kind = mark.shape
    elif isinstance(mark, Lines):
        kind = "dashed" if mark.dashed else "line"
    return f'<i class="tk-sample-{kind}" style="color:{mark.color};opacity:{max(mark.opacity, 0.3)}"></i>'
