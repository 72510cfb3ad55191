"""Where a geometry lies on Leaflet's globe: in its true place over tiles, or else anywhere, undistorted."""

import math
from typing import Any

import numpy as np

from teachkit.scene.map_geometry import MapGeometry

_RADIUS = 6_378_137


def pixels_per_metre(zoom: float) -> float:
    return 256 * 2**zoom / (2 * math.pi * _RADIUS)


def latitude_longitude(xy: np.ndarray) -> list[float]:
    return [math.degrees(math.atan(math.sinh(xy[1] / _RADIUS))), math.degrees(xy[0] / _RADIUS)]


def metres(latitude: float, longitude: float) -> np.ndarray:
    return _RADIUS * np.array([math.radians(longitude), math.asinh(math.tan(math.radians(latitude)))])


class Placement:
    """Turns a geometry's coordinates into Web Mercator metres from ``origin``, and back."""

    def __init__(self, geometry: MapGeometry, true_place: bool) -> None:
        low, high = np.reshape(geometry.bounds, (2, 2))
        self._centre, self._transformer = (low + high) / 2, None
        self.unit_per_metre = float(max(high - low)) / 1e6 or 1.0
        self.origin, self.extent = np.zeros(2), np.maximum((high - low) / self.unit_per_metre, 1)
        if true_place:
            from pyproj import Transformer

            transformer: Any = Transformer.from_crs(geometry.crs, "EPSG:3857", always_xy=True)
            corners = np.reshape(transformer.transform_bounds(*geometry.bounds), (2, 2))
            if np.isfinite(corners).all():
                corners = corners.clip(-math.pi * _RADIUS, math.pi * _RADIUS)
                self._transformer, self.origin, self.extent = (
                    transformer,
                    corners.mean(0),
                    np.ptp(corners, axis=0),
                )
                self.unit_per_metre = float((high - low)[0] / self.extent[0])

    @property
    def distorts(self) -> bool:
        return self._transformer is not None

    def place(self, xy: np.ndarray) -> np.ndarray:
        if self._transformer is None:
            return (xy - self._centre) / self.unit_per_metre
        placed = np.column_stack(self._transformer.transform(xy[:, 0], xy[:, 1]))
        return np.where(np.isnan(xy), np.nan, placed.clip(-4 * _RADIUS, 4 * _RADIUS) - self.origin)

    def unplace(self, xy: np.ndarray) -> np.ndarray:
        if self._transformer is None:
            return np.asarray(self._centre + xy * self.unit_per_metre)
        return np.stack(self._transformer.transform(*(self.origin + xy).T, direction="INVERSE"), axis=-1)
