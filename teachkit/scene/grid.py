"""A surface over a region, drawn as coloured cells or as bands between contours."""

from typing import Any

import numpy as np
import shapely

from teachkit.scene.color_scale import ColorScale
from teachkit.scene.marks import Fill, Mark, Raster, outline


class Grid:
    """Evenly spaced places that cover a region. Work out a height at each of ``xy``, and then draw them.

    Parameters
    ----------
    region : shapely.Geometry
        What is drawn is cut to this polygon.
    cells : int
        How many places lie along the longer side.
    """

    def __init__(self, region: shapely.Geometry, cells: int = 80) -> None:
        low, high = np.reshape(region.bounds, (2, 2))
        self.region = region.simplify(max(high - low) / 500)
        counts = np.maximum(np.round(cells * (high - low) / max(high - low)), 2).astype(int)
        self._x, self._y = np.meshgrid(*map(np.linspace, low, high, counts))
        self.xy = np.column_stack([self._x.ravel(), self._y.ravel()])
        self._outside = ~shapely.intersects_xy(region, self._x, self._y)
        half = (high - low) / (counts - 1) / 2
        self._bounds = (*(low - half), *(high + half))

    def raster(self, heights: Any, scale: ColorScale, *, opacity: float = 1) -> Raster:
        """Draw a cell around each place inside the region. This is for maps, and follows the mouse."""
        cells = np.where(self._outside, np.nan, np.reshape(heights, self._x.shape))
        return scale.raster(cells, self._bounds, opacity=opacity)

    def contours(self, heights: Any, scale: ColorScale, *, support: Any = None) -> list[Mark]:
        """Draw a band for each colour of a scale, faded beyond the ``support`` points if there are any."""
        import contourpy

        z = np.reshape(heights, self._x.shape)
        contours = contourpy.contour_generator(self._x, self._y, z, fill_type="OuterOffset")
        levels = [-np.inf, *scale.edges[1:-1], np.inf]
        hull = None if support is None else shapely.MultiPoint(support).convex_hull
        marks: list[Mark] = []
        for low, high, color in zip(levels, levels[1:], scale.colors, strict=False):
            rings = [
                np.split(xy, starts[1:-1]) for xy, starts in zip(*contours.filled(low, high), strict=True)
            ]
            band = shapely.MultiPolygon([(shell, holes) for shell, *holes in rings]).buffer(0) & self.region
            if hull is not None:
                marks.append(Fill(_areas(band), color=color, opacity=0.4))
            marks.append(Fill(_areas(band if hull is None else band & hull), color=color))
        return marks


def _areas(shape: shapely.Geometry) -> np.ndarray:
    parts = shapely.get_parts(shape)
    return outline(parts[shapely.area(parts) > 0])
