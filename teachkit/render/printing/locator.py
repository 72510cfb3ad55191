"""A small map of Brazil, or of the world, that shows where the main one lies."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
import shapely
from matplotlib.patches import PathPatch, Rectangle

from teachkit.data import datasets
from teachkit.data.reading import brazil
from teachkit.render.printing.page import INK, Box, Page
from teachkit.render.printing.projection import Projection, laid_flat
from teachkit.render.printing.shapes import path_of
from teachkit.scene.map_geometry import MapGeometry
from teachkit.scene.marks import outline


@cache
def _background(in_brazil: bool) -> tuple[MapGeometry, Any]:
    layer = brazil.mesh("state", set(brazil.STATES)) if in_brazil else datasets.load("world")
    geometry = laid_flat(layer)
    return geometry, Projection.of(geometry)


@dataclass(frozen=True)
class Locator:
    geometry: MapGeometry
    projection: Projection

    @cached_property
    def _lonlat(self) -> np.ndarray:
        """The map's corners and some of its points."""
        shapes = self.geometry.shapes
        xy = shapely.get_coordinates(shapes if len(shapes) else shapely.box(*self.geometry.bounds))
        return self.projection.to_degrees(
            xy[np.r_[xy.argmin(0), xy.argmax(0), 0 : len(xy) : len(xy) // 200 + 1]]
        )

    @cached_property
    def in_brazil(self) -> bool:
        """Whether the map is a part of Brazil, and not all of it."""
        low, high = self._lonlat.min(axis=0), self._lonlat.max(axis=0)
        if not brazil.within_brazil((*low, *high)) or (high - low).min() > 30:
            return False
        states, projection = _background(True)
        points = shapely.points(projection.from_degrees(self._lonlat))
        near = shapely.STRtree(states.shapes).query(points, "dwithin", 20_000)[0]
        return len(set(near)) > 0.8 * len(points)

    @property
    def credit(self) -> str:
        return "IBGE" if self.in_brazil else "Natural Earth"

    @property
    def size(self) -> tuple[float, float]:
        return (78, 78) if self.in_brazil else (118, 60)

    def draw(self, page: Page, box: Box) -> None:
        background, projection = _background(self.in_brazil)
        corners = np.reshape(background.bounds, (2, 2))
        scale = 0.93 / (np.ptp(corners, axis=0) / box[2:]).max()

        def on_page(xy: np.ndarray) -> np.ndarray:
            centre = (box.left + box.width / 2, box.top + box.height / 2)
            return np.asarray((xy - corners.mean(axis=0)) * (scale, -scale) + centre)

        page.add(Rectangle(box[:2], *box[2:], fc="white", ec=INK, lw=0.4))
        land = shapely.simplify(shapely.transform(background.shapes, on_page), 0.1)
        page.add(PathPatch(path_of(outline(land)), fc="#ececec", ec="#8a8a8a", lw=0.2))
        marked, east = on_page(projection.from_degrees(self._lonlat)), self._lonlat[:, 0] > 0
        split = np.diff(np.sort(self._lonlat[:, 0])).max(initial=0) > 180  # it lies across 180°
        for part in (marked[east], marked[~east]) if split else (marked,):
            low, high = part.min(axis=0), part.max(axis=0)
            size = np.maximum(high - low, 3.5)
            page.add(Rectangle(tuple((low + high - size) / 2), *size, fc="none", ec=INK, lw=0.9))
