"""Panels alone, as a small picture to set within a text."""

import io

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from teachkit.render.still import drawing as still
from teachkit.scene.frame import Column, Map, Panel, Plot, Row

_HEIGHT, _WIDEST = 320, 900


def draw_inset(item: Panel | Row) -> tuple[bytes, int]:
    """Return a PNG, and the width in pixels at which to show it."""
    width, height = min(_width(item), _WIDEST), _height(item)
    with still._one_at_a_time, mpl.rc_context(still._STYLE):
        figure = Figure((still._WIDTH / 100, still._HEIGHT / 100), facecolor="white")
        still._place(figure, item, (2, 2, width - 4, height - 6))
        file = io.BytesIO()
        crop = Bbox.from_bounds(0, 0, width / 100, height / 100)
        figure.savefig(file, format="png", dpi=180, facecolor="white", bbox_inches=crop)
    return file.getvalue(), width


def _height(item: Panel | Row) -> float:
    if isinstance(item, Map):  # a strip of areas needs no square
        west, south, east, north = item.ground.bounds
        return min(_HEIGHT, 30 + 45 * bool(item.legend) + _width(item) * (north - south) / (east - west or 1))
    return _HEIGHT * (1.6 if isinstance(item, Column) else 1.1 if isinstance(item, Plot) else 1)


def _width(item: Panel | Row) -> int:
    if isinstance(item, Row):
        return (max if isinstance(item, Column) else sum)(list(map(_width, item.items)))
    if isinstance(item, Plot):
        return 380 if item.equal else 520
    return 350
