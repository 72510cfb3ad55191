"""What plots, maps and tables share: a title above, a legend below, and a surface for the mouse."""

from html import escape
from typing import Any

import ipywidgets as ui

from teachkit.render.jupyter.accelerator import Accelerator
from teachkit.render.jupyter.parts import close_all, styled
from teachkit.render.jupyter.requests import Requests
from teachkit.scene.color_scale import ColorScale
from teachkit.scene.marks import Dots, Lines, Mark


class PanelView:
    pixel: tuple[float, float] = (1, 1)
    """The width and height of a pixel, in the panel's units."""

    def __init__(self, key: str, requests: Requests, accelerator: Accelerator) -> None:
        self.key, self._requests, self._accelerator = key, requests, accelerator
        self._mode, self._tiles = "tk-mode-none", False
        self.size: tuple[float, float] = (400, 300)
        """The surface's size in pixels, as the browser last measured it."""
        self._title, self._legend = styled(ui.HTML(), "tk-panel-title"), styled(ui.HTML(), "tk-legend")
        self._surface = styled(ui.Box([self._build()]), "tk-surface", f"tk-key-{key}", self._mode)
        self.box = styled(ui.VBox([self._title, self._surface, self._legend]), "tk-panel")

    def _build(self) -> Any:
        raise NotImplementedError

    def _draw(self, panel: Any) -> dict[str, Any] | None:
        raise NotImplementedError

    def show(self, panel: Any, tiles: bool) -> dict[str, Any] | None:
        """Show a panel, and return what ``maps.js`` must draw, if anything."""
        put, title, self._tiles = self._accelerator.put, escape(panel.title), tiles
        put(self._title, value=f'<span title="{title}">{title}</span>' if title else "")
        entries = [f"<span>{_sample(mark)}{escape(mark.label)}</span>" for mark in panel.legend]
        put(self._legend, value="".join(entries) + (_color_bar(panel.color_bar) if panel.color_bar else ""))
        if self._mode != (mode := f"tk-mode-{panel.pointer or 'none'}"):
            with self._surface.hold_sync():
                self._surface.remove_class(self._mode).add_class(mode)
            self._mode = mode
        return self._draw(panel)

    def resize(self, width: float, height: float) -> None:
        self.size = (width, height)

    def locate(self, x: float, y: float) -> tuple[float, float]:
        """Turn a place as ``pointer.js`` reports it into the panel's units."""
        return x, y

    def forget(self) -> None:
        """Assume that the page has drawn nothing."""

    def close(self) -> None:
        close_all(self.box)


def _sample(mark: Mark) -> str:
    kind = "fill"
    if isinstance(mark, Dots):
        kind = mark.shape
    elif isinstance(mark, Lines):
        kind = "dashed" if mark.dashed else "line"
    return f'<i class="tk-sample-{kind}" style="color:{mark.color};opacity:{max(mark.opacity, 0.3)}"></i>'


def _color_bar(scale: ColorScale) -> str:
    width = 100 / len(scale.colors)
    stops = ",".join(
        f"{color} {k * width:.2f}% {(k + 1) * width:.2f}%" for k, color in enumerate(scale.colors)
    )
    ticks = "".join(
        f'<b style="left:{share:.1%}">{escape(text)}</b>' for share, text in scale.ticks().items()
    )
    bar = f'<div style="background:linear-gradient(to right,{stops})">{ticks}</div>'
    return f'<div class="tk-color-bar"><span>{escape(scale.title)}</span>{bar}</div>'
