"""Lays out a frame's panels, keeping the view of each one that stays."""

from typing import Any

import ipywidgets as ui

from teachkit.render.jupyter.accelerator import Accelerator
from teachkit.render.jupyter.map_view import MapView
from teachkit.render.jupyter.panel_view import PanelView
from teachkit.render.jupyter.parts import close_all, styled
from teachkit.render.jupyter.plot_view import PlotView
from teachkit.render.jupyter.requests import Requests
from teachkit.render.jupyter.table_view import TableView
from teachkit.scene.frame import Column, Frame, Map, Panel, Plot, Row, Table
from teachkit.scene.pointer import Pointer

_VIEWS: dict[type, type[PanelView]] = {Plot: PlotView, Map: MapView, Table: TableView}


def _outline(item: Panel | Row) -> Any:
    """All that decides the layout."""
    return (
        type(item),
        item.weight,
        [_outline(part) for part in item.items] if isinstance(item, Row) else item.key,
    )


class PanelGrid:
    def __init__(self, requests: Requests, accelerator: Accelerator) -> None:
        self._requests, self._accelerator = requests, accelerator
        self._layout: Any = None
        self._groups: list[Any] = []
        self.views: dict[str, PanelView] = {}
        self.box = styled(ui.HBox(), "tk-panels")

    def show(self, frame: Frame, tiles: bool, enlarged: bool = False) -> dict[str, Any]:
        panels, layout = frame.panels, _outline(Row(frame.items))
        old, self.views, overlays = dict(self.views), {}, {}
        for key, panel in panels.items():
            kind = _VIEWS[type(panel)]
            stays = type(old.get(key)) is kind
            self.views[key] = view = old.pop(key) if stays else kind(key, self._requests, self._accelerator)
            view.offer_enlarging(enlarged, several=len(panels) > 1)
            overlay = view.show(panel, tiles)
            if overlay is not None:
                overlays[key] = overlay
        if layout != self._layout:
            self._layout, groups, self._groups = layout, self._groups, []
            self.box.children = [self._arrange(item) for item in frame.items]
            self._mark_for_narrow_boxes()
            self.forget()
            for group in groups:
                group.children = []
            close_all(groups)
        for view in old.values():
            view.close()
        return overlays

    def _arrange(self, item: Panel | Row) -> Any:
        if isinstance(item, Row):
            box = (ui.VBox if isinstance(item, Column) else ui.HBox)(
                [self._arrange(part) for part in item.items]
            )
            self._groups.append(styled(box, "tk-group"))
        else:
            box = self.views[item.key].box
        box.layout.flex = f"{item.weight} 1 0px"
        return box

    def _mark_for_narrow_boxes(self) -> None:
        """``fit.css`` puts the panels in two columns, or many in three, where a table takes two cells."""
        views = [view for view in self.views.values() if not view.whole_row]
        many = len(views) > 4
        cells = len(views) + many * sum(isinstance(view, TableView) for view in views)
        (self.box.add_class if many else self.box.remove_class)("tk-many")
        for view in self.views.values():  # the first takes up a spare cell
            spare = view in views[:1] and cells % (3 if many else 2)
            (view.box.add_class if spare else view.box.remove_class)("tk-odd")

    def forget(self) -> None:
        """Assume that the browser has nothing, so that the next frame is sent whole."""
        for view in self.views.values():
            view.forget()

    def resize(self, sizes: dict[str, list[float]]) -> None:
        for key in sizes.keys() & self.views.keys():
            width, height, *text = sizes[key]
            self.views[key].text_scale = text[0] if text else 1
            self.views[key].resize(max(width, 40), max(height, 40))

    def pointer(self, message: dict[str, Any], stroke: dict[str, Any]) -> Pointer | None:
        view = self.views.get(message["panel"])
        if view is None:
            return None
        x, y = view.locate(*message["at"])
        path = tuple(view.locate(*corner) for corner in message.get("path", ()))
        shift = message.get("shift", False)
        return Pointer(
            panel=view.key,
            kind=message["kind"],
            x=x,
            y=y,
            pixel=view.pixel,
            path=path,
            shift=shift,
            stroke=stroke,
        )

    def close(self) -> None:
        for view in self.views.values():
            view.close()
