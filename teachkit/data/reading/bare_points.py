"""Points as they are being read, each with its line in the file."""

from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import pyproj

_ENOUGH = 20_000


def within(xy: np.ndarray, bounds: Any, margin: float = 0) -> np.ndarray:
    """Return which points are in a rectangle, widened by a margin."""
    (x, y), (west, south, east, north) = xy.T, bounds
    return np.asarray(
        (x >= west - margin) & (x <= east + margin) & (y >= south - margin) & (y <= north + margin)
    )


@dataclass(frozen=True)
class Points:
    """Bare coordinates, since a shape for each of a million points takes seconds at every step."""

    xy: np.ndarray
    lines: np.ndarray
    names: np.ndarray | None
    crs: pyproj.CRS | None = None

    @property
    def bounds(self) -> tuple[float, ...]:
        return (*self.xy.min(axis=0), *self.xy.max(axis=0))

    @property
    def in_degrees(self) -> bool:
        return self.crs is not None and self.crs.is_geographic

    def only(self, rows: np.ndarray) -> "Points":
        names = None if self.names is None else self.names[rows]
        return Points(self.xy[rows], self.lines[rows], names, self.crs)

    def some(self) -> "Points":
        """Return enough of the points, with the outermost, to stand for all."""
        spread = np.arange(0, len(self.xy), 1 + len(self.xy) // _ENOUGH)
        return self.only(np.union1d(spread, [self.xy.argmin(0), self.xy.argmax(0)]))

    def layer(self) -> gpd.GeoSeries:
        return gpd.GeoSeries.from_xy(*self.xy.T, crs=self.crs)

    def to_crs(self, crs: pyproj.CRS) -> "Points":
        if crs == self.crs:
            return self
        moved = pyproj.Transformer.from_crs(self.crs, crs, always_xy=True).transform(*self.xy.T)
        return Points(np.column_stack(moved), self.lines, self.names, crs)
