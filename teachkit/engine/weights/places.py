"""One point for each area, and true distances between them: on the plane, or on the globe."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from teachkit.engine.inputs.checks import float_array
from teachkit.engine.inputs.geometry import geometries, is_geographic, is_layer, unit_of
from teachkit.language import TeachkitError, _, listing

EARTH_RADIUS_KM = 6371.0088


@dataclass(frozen=True)
class Places:
    """Where the areas are. On the globe ``xy`` is longitude and latitude, and distances are in km."""

    xy: np.ndarray
    on_globe: bool
    unit: str

    @property
    def space(self) -> np.ndarray:
        """Coordinates in which a straight line ranks pairs as the true distance does."""
        return EARTH_RADIUS_KM * _unit_vectors(self.xy) if self.on_globe else self.xy

    @property
    def rounding(self) -> float:
        """Two distances that differ by less than this are equal but for rounding."""
        return 1e-14 * float(np.abs(self.space).max()) + 1e-11 * float(np.ptp(self.space, axis=0).max())

    def chord(self, distance: float) -> float:
        """Turn a true distance into a straight line in ``space``."""
        if not self.on_globe:
            return distance
        return float(2 * EARTH_RADIUS_KM * np.sin(min(distance / EARTH_RADIUS_KM, np.pi) / 2))

    def between(self, i: Any, j: Any) -> np.ndarray:
        """Return the true distance from each row in ``i`` to its partner in ``j``."""
        space = self.space
        line = np.sqrt(sum((axis[i] - axis[j]) ** 2 for axis in space.T))
        if not self.on_globe:
            return line
        return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(line / (2 * EARTH_RADIUS_KM), 1))


def places_of(x: Any, lonlat: bool | None = None) -> Places:
    """Take a map (polygons stand at their centroids), a Pattern, or rows of x and y."""
    on_globe = is_geographic(x) if lonlat is None else bool(lonlat)
    unit = unit_of(x)
    if not is_layer(x) and hasattr(x, "xy") and hasattr(x, "region"):
        x, unit = x.xy, x.unit
    elif np.iterable(x) and not hasattr(x, "__len__"):
        x = list(x)
    if is_layer(x) or (np.iterable(x) and any(isinstance(item, shapely.Geometry) for item in x)):
        xy = _centres(geometries(x), on_globe)
    else:
        xy = float_array("x", x)
    if xy.ndim != 2 or xy.shape[1] != 2 or len(xy) < 2:
        raise TeachkitError(_("Give at least two places: a map, or one pair (x, y) for each."))
    lacking = np.flatnonzero(~np.isfinite(xy).all(axis=1))
    if len(lacking):
        raise TeachkitError(
            _(
                "These rows (counted from 0) have no position: {rows}. Fill it in, or remove them.",
                rows=listing(lacking),
            )
        )
    if on_globe:
        _check_degrees(xy)
    return Places(xy, on_globe, "km" if on_globe else unit)


def _check_degrees(xy: np.ndarray) -> None:
    if (np.abs(xy) > [360, 90]).any():
        raise TeachkitError(
            _(
                "These coordinates are not longitude and latitude in degrees. If they are on a plane, "
                "pass lonlat=False."
            )
        )


def _centres(shapes: np.ndarray, on_globe: bool) -> np.ndarray:
    xy = shapely.bounds(shapely.centroid(shapes))[:, :2]
    if not on_globe:
        return xy
    _check_degrees(xy)
    # Parts are averaged on the globe, so that a country cut by the 180° meridian stays where it is.
    several = np.flatnonzero((shapely.get_num_geometries(shapes) > 1) & (shapely.area(shapes) > 0))
    parts, owner = shapely.get_parts(shapes[several], return_index=True)
    centres = np.nan_to_num(shapely.bounds(shapely.centroid(parts))[:, :2])
    size = shapely.area(parts) * np.cos(np.radians(centres[:, 1]))
    a, b, c = (np.bincount(owner, size * axis, len(several)) for axis in _unit_vectors(centres).T)
    xy[several] = np.degrees(np.column_stack([np.arctan2(b, a), np.arctan2(c, np.hypot(a, b))]))
    return xy


def _unit_vectors(lonlat: np.ndarray) -> np.ndarray:
    lon, lat = np.radians(lonlat).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
