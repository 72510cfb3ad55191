"""Panels alone, as a small picture to set within a text."""

from teachkit.render.still.drawing import draw_panels
from teachkit.scene.frame import Column, Map, Panel, Plot, Row

_HEIGHT, _WIDEST = 320, 900


def draw_inset(item: Panel | Row) -> tuple[bytes, int]:
    """Return a PNG, and the width in pixels at which to show it."""
    width = min(_width(item), _WIDEST)
    return draw_panels(item, width, _height(item)), width


def _height(item: Panel | Row) -> float:
    if isinstance(item, Map):  # a strip of areas needs no square
        west, south, east, north = item.geometry.bounds
        return min(
            _HEIGHT,
            30
            + 45 * bool(item.legend or item.color_bar)
            + _width(item) * (north - south) / (east - west or 1),
        )
    return _HEIGHT * (1.6 if isinstance(item, Column) else 1.1 if isinstance(item, Plot) else 1)


def _width(item: Panel | Row) -> int:
    if isinstance(item, Row):
        return (max if isinstance(item, Column) else sum)(list(map(_width, item.items)))
    if isinstance(item, Plot):
        return 380 if item.equal else 520
    return 350
