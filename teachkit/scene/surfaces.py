"""A smooth surface drawn on a map, as coloured bands between round contours."""

import math
from collections.abc import Callable

import contourpy
import numpy as np
import shapely
from matplotlib import colormaps
from matplotlib.colors import to_hex

from teachkit.explain.colors import DIVERGING
from teachkit.language import number
from teachkit.scene.axis import round_up
from teachkit.scene.frame import swatch
from teachkit.scene.marks import Fill, Mark, outline

_NODES = 60
_MOST_BANDS = 7


class Relief:
    """One colour scale for several surfaces over a region. With ``amounts``, heights below zero stand out."""

    def __init__(self, region: shapely.Geometry, heights: np.ndarray, *, amounts: bool) -> None:
        low, high = max(heights.min(), 0) if amounts else heights.min(), heights.max()
        step = round_up((high - low) / _MOST_BANDS if high - low > 1e-9 * abs(high) else abs(high) or 1)
        first = math.floor(low / step) + 1
        self.edges = step * np.arange(first, max(math.ceil(high / step), first + 1))
        self.colors = [
            to_hex(rgb) for rgb in colormaps["YlGnBu"](np.linspace(0.06, 0.8, len(self.edges) + 1))
        ]
        if amounts:
            self.edges, self.colors = np.r_[0, self.edges], [DIVERGING[-2], *self.colors]
        west, south, east, north = region.bounds
        self.region = region.simplify(max(east - west, north - south) / 500)
        self._x, self._y = np.meshgrid(np.linspace(west, east, _NODES), np.linspace(south, north, _NODES))

    def legend(self) -> list[Mark]:
        edges = [number(edge) for edge in self.edges]
        labels = [f"< {edges[0]}", *(f"{edge}+" for edge in edges)]
        return [swatch(color, label) for color, label in zip(self.colors, labels, strict=True)]

    def bands(self, height: Callable[[np.ndarray], np.ndarray], support: np.ndarray) -> list[Mark]:
        """Draw a surface: in full among the ``support`` points, and faded beyond them."""
        z = height(np.column_stack([self._x.ravel(), self._y.ravel()])).reshape(self._x.shape)
        contours = contourpy.contour_generator(self._x, self._y, z, fill_type="OuterOffset")
        levels = np.r_[min(z.min(), self.edges[0]) - 1, self.edges, max(z.max(), self.edges[-1]) + 1]
        hull = shapely.MultiPoint(support).convex_hull
        marks: list[Mark] = []
        for low, high, color in zip(levels, levels[1:], self.colors, strict=False):
            rings = [
                np.split(xy, starts[1:-1]) for xy, starts in zip(*contours.filled(low, high), strict=True)
            ]
            band = shapely.MultiPolygon([(shell, holes) for shell, *holes in rings]).buffer(0) & self.region
            marks += [Fill(_areas(band), color=color, opacity=0.4), Fill(_areas(band & hull), color=color)]
        return marks


def _areas(shape: shapely.Geometry) -> np.ndarray:
    parts = shapely.get_parts(shape)
    return outline(parts[shapely.area(parts) > 0])
