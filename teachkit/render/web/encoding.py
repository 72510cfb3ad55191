"""A frame's panels, in the forms that ``drawing.js`` draws at any size.

A place is a pair of whole numbers, from the panel's lower left corner. ``_GRID`` of them span a plot's axis,
or the longer side of a map.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import shapely

from teachkit.explain.colors import FAINT
from teachkit.language import number
from teachkit.render.page.markup import legend_html, table_rows, title_html
from teachkit.render.page.rasters import png_address
from teachkit.render.web.parts import Parts
from teachkit.scene.axis import Axis, round_up
from teachkit.scene.frame import Column, Map, Panel, Plot, Row, Table
from teachkit.scene.map_geometry import MapGeometry
from teachkit.scene.marks import Dots, Labels, Lines, Mark, Raster, outline

_GRID = 3000
_FARTHEST = 10 * _GRID
_ROOMS = (3, 5, 8, 12)  # each axis has a set of ticks for about so many labels


@dataclass(frozen=True)
class Box:
    """What a plot or a map shows, in its own units."""

    low: tuple[float, float]
    span: tuple[float, float]
    size: tuple[float, float]
    """The same span, in steps of the grid."""

    @classmethod
    def of(cls, panel: Plot | Map) -> "Box":
        if isinstance(panel, Plot):
            return cls((panel.x.low, panel.y.low), (panel.x.span, panel.y.span), (_GRID, _GRID))
        west, south, east, north = panel.geometry.bounds
        longest = max(east - west, north - south) or 1
        width, height = (max(side, longest / _GRID) for side in (east - west, north - south))
        return cls((west, south), (width, height), (_GRID * width / longest, _GRID * height / longest))

    def place(self, xy: np.ndarray) -> np.ndarray:
        """An infinite coordinate goes to the edge."""
        at = (xy - self.low) / self.span * self.size
        at = np.where(np.isinf(at), (at > 0) * self.size, at)
        return np.asarray(at.clip(-_FARTHEST, _FARTHEST).round())


def _steps(at: np.ndarray, *, joined: bool = False) -> list[int | None]:
    """List the moves in x and y from each place to the next, with one None for a place that is NaN."""
    if joined:  # a line gains nothing from standing still
        at = at[np.r_[True, (np.diff(at, axis=0) != 0).any(axis=1)][: len(at)]]
    known = np.isfinite(at).all(axis=1)
    moves = np.full(at.shape, None)
    moves[known] = np.diff(at[known], axis=0, prepend=[[0, 0]]).astype(int)
    return list(moves[np.column_stack([np.ones(len(at), bool), known])])


def _once(parts: Parts, key: Any, make: Callable[[], Any]) -> int:
    if key not in parts.known:
        parts.known[key] = parts.add(make())
    return int(parts.known[key])


def _places(parts: Parts, xy: np.ndarray, box: Box, *, joined: bool = False) -> int:
    return _once(parts, (hash(xy.tobytes()), box, joined), lambda: _steps(box.place(xy), joined=joined))


def _mark(parts: Parts, mark: Mark, box: Box) -> int:
    look: dict[str, Any] = {"kind": "fill"}
    if isinstance(mark, Dots):
        look = {"kind": mark.shape, "size": round(float(mark.size), 2)}
    elif isinstance(mark, Lines):
        look = {"kind": "line", "size": round(float(mark.width), 2), "dashed": bool(mark.dashed)}
    elif isinstance(mark, Labels):
        look = {"kind": "text", "size": float(mark.size), "texts": mark.texts, "align": mark.align}
        look |= {"offset": [float(side) for side in mark.offset], "bold": bool(mark.bold)}
    elif isinstance(mark, Raster):
        png = partial(png_address, mark.rows, mark.palette, compression=6)
        look = {"kind": "image", "href": _once(parts, (mark.cells, mark.colors), png)}
    places = _places(parts, mark.xy, box, joined=look["kind"] in ("line", "fill"))
    return parts.add(look | {"places": places, "color": mark.color, "opacity": round(float(mark.opacity), 2)})


def _axis(parts: Parts, axis: Axis) -> int:
    def make() -> dict[str, Any]:
        sets = [
            [(round((at - axis.low) / axis.span * _GRID), text) for at, text in axis.labels(room).items()]
            for room in _ROOMS
        ]
        ticks = [one for place, one in enumerate(sets) if one not in sets[:place]]
        return {"title": str(axis.title), "hidden": axis.hidden, "ticks": ticks}

    return _once(parts, repr(axis), make)


def _areas(parts: Parts, geometry: MapGeometry, box: Box) -> int:
    def make() -> list[Any]:
        shapes = shapely.simplify(geometry.shapes, max(box.span) / _GRID)
        return [_steps(box.place(outline(shape)), joined=True) for shape in shapes]

    parts.known[id(geometry), "kept"] = geometry  # so that no other takes its id
    return _once(parts, id(geometry), make)


def _map(parts: Parts, panel: Map, box: Box) -> dict[str, Any]:
    geometry, paint = panel.geometry, panel.paint
    palette = paint.palette if paint else (FAINT,)
    classes = paint.classes % len(palette) if paint else np.zeros(len(geometry.shapes), int)
    length = round_up(max(box.span) / 12)
    return {
        "areas": _areas(parts, geometry, box),
        "palette": parts.add(palette),
        "classes": parts.add(classes.tolist()),
        "bar": geometry.unit and [round(length / max(box.span) * _GRID), f"{number(length)} {geometry.unit}"],
    }


def _panel(parts: Parts, panel: Panel) -> dict[str, Any]:
    common = {
        "kind": type(panel).__name__.lower(),
        "key": panel.key,
        "title": parts.add(title_html(panel)),
        "legend": parts.add(legend_html(panel)),
        "height": panel.least_height,
        "wholeRow": panel.whole_row,
    }
    if isinstance(panel, Table):
        header, body, footer = table_rows(panel)
        return common | {
            "header": parts.add(header),
            "footer": parts.add(footer),
            "rows": [*map(parts.add, body)],
        }
    assert isinstance(panel, Plot | Map)
    box = Box.of(panel)
    common |= {"size": box.size, "marks": [_mark(parts, mark, box) for mark in panel.marks if len(mark.xy)]}
    if panel.places is not None:
        common["places"] = _places(parts, np.asarray(panel.places, float), box)
    if isinstance(panel, Map):
        return common | _map(parts, panel, box)
    shape = panel.x.span / panel.y.span if panel.equal else None
    return common | {"x": _axis(parts, panel.x), "y": _axis(parts, panel.y), "shape": shape}


def layout(parts: Parts, item: Panel | Row, extras: Mapping[str, Mapping[str, Any]]) -> dict[str, Any]:
    """Describe a panel, or a row of them. ``extras`` has more to say of some panels, by their keys."""
    if isinstance(item, Row):
        items = [layout(parts, one, extras) for one in item.items]
        return {"weight": item.weight, "column": isinstance(item, Column), "items": items}
    return {"weight": item.weight, "panel": parts.add({**_panel(parts, item), **extras.get(item.key, {})})}
