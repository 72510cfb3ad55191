"""What plots, maps and tables share: a title above, a legend below, and a surface for the mouse."""

from dataclasses import replace
from typing import Any

import ipywidgets as ui

from teachkit.language import _, get_language
from teachkit.render.jupyter.accelerator import Accelerator
from teachkit.render.jupyter.parts import assign, button, close_all, styled
from teachkit.render.jupyter.requests import Requests
from teachkit.render.page.markup import legend_html, title_html
from teachkit.scene.marks import Dots, Labels, Lines, Mark


class PanelView:
    pixel: tuple[float, float] = (1, 1)
    """The width and height of a pixel, in the panel's units."""
    text_scale: float = 1
    """How much larger than usual the page writes in this panel."""

    def __init__(self, key: str, requests: Requests, accelerator: Accelerator) -> None:
        self.key, self._requests, self._accelerator = key, requests, accelerator
        self._mode, self._tiles = "tk-mode-none", False
        self.size: tuple[float, float] = (400, 300)
        """The surface's size in pixels, as the browser last measured it."""
        self._title, self._legend = styled(ui.HTML(), "tk-panel-title"), styled(ui.HTML(), "tk-legend")
        self._surface = styled(ui.Box([self._build()]), "tk-surface", f"tk-key-{key}", self._mode)
        self._enlarge = button("enlarge", lambda: requests.enlarge(key), "tk-icon")
        self._offered: Any = None
        self._least_height: int | None = None
        self.whole_row = False
        parts, kind = [self._title, self._surface, self._legend, self._enlarge], type(self).__name__
        self.box = styled(ui.VBox(parts), "tk-panel", f"tk-{kind.removesuffix('View').lower()}-panel")

    def _build(self) -> Any:
        raise NotImplementedError

    def _draw(self, panel: Any) -> dict[str, Any] | None:
        raise NotImplementedError

    def show(self, panel: Any, tiles: bool) -> dict[str, Any] | None:
        """Show a panel, and return what ``maps.js`` must draw, if anything."""
        self._tiles = tiles
        self._accelerator.put(self._title, value=title_html(panel))
        self._accelerator.put(self._legend, value=legend_html(panel))
        if self._mode != (mode := f"tk-mode-{panel.pointer or 'none'}"):
            with self._surface.hold_sync():
                self._surface.remove_class(self._mode).add_class(mode)
            self._mode = mode
        if self._least_height != panel.least_height:
            self._least_height = panel.least_height
            self.box.layout.min_height = panel.least_height and f"{panel.least_height}px"
        if self.whole_row != panel.whole_row:
            self.whole_row = panel.whole_row
            (self.box.add_class if panel.whole_row else self.box.remove_class)("tk-whole-row")
        if self.text_scale != 1 and hasattr(panel, "marks"):
            panel = replace(panel, marks=[_magnified(mark, self.text_scale) for mark in panel.marks])
        return self._draw(panel)

    def offer_enlarging(self, enlarged: bool, several: bool) -> None:
        if self._offered != (offered := (enlarged, several, get_language())):
            self._offered = offered
            name = _("Show all the panels") if enlarged else _("Enlarge this panel")
            assign(self._enlarge, description=name, tooltip=name, disabled=not (enlarged or several))
            (self.box.add_class if enlarged else self.box.remove_class)("tk-enlarged")

    def resize(self, width: float, height: float) -> None:
        self.size = (width, height)

    def locate(self, x: float, y: float) -> tuple[float, float]:
        """Turn a place as ``pointer.js`` reports it into the panel's units."""
        return x, y

    def forget(self) -> None:
        """Assume that the page has drawn nothing."""

    def close(self) -> None:
        close_all(self.box)


def _magnified(mark: Mark, scale: float) -> Mark:
    if isinstance(mark, Labels):
        return replace(mark, size=mark.size * scale, offset=(mark.offset[0] * scale, mark.offset[1] * scale))
    if isinstance(mark, Lines):
        return replace(mark, width=mark.width * scale)
    return replace(mark, size=mark.size * scale) if isinstance(mark, Dots) else mark
