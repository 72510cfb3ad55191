"""Longitudes across the 180° meridian, and how far a projection's distances are from the true ones."""

import re
from typing import Any

import numpy as np
import shapely

from teachkit.engine.inputs.crs import to_degrees

_LONGEST_EDGE = 270  # degrees; a longer one is taken the short way round
_SAMPLE = 40


def unwrapped(shapes: np.ndarray) -> np.ndarray:
    """Return lon/lat shapes in one piece: if they lie across 180°, longitudes run on from 180 to 360."""
    west, _south, east, _north = shapely.total_bounds(shapes) if len(shapes) else np.zeros(4)
    if not east - west > 180:
        return shapes
    parts = shapely.get_parts(shapes)
    lonlat, part = shapely.get_coordinates(parts, return_index=True)
    jumps = np.abs(np.diff(lonlat[:, 0])) * (np.diff(part) == 0)
    left, right = shapely.bounds(parts)[:, ::2].T
    across = np.unique(part[1:][(jumps > _LONGEST_EDGE) & (jumps < 360)])
    for k in across:
        onward = lonlat[part == k, 0] % 360
        left[k], right[k] = onward.min(), onward.max()
    cut = _empty_meridian(left[np.isfinite(left)], right[np.isfinite(left)], east - west)
    return shapes if cut is None else shapely.transform(shapes, lambda xy: _east_of(cut, xy))


def unwrapped_xy(lonlat: np.ndarray) -> np.ndarray:
    """As ``unwrapped``, for rows of longitude and latitude."""
    span = float(np.ptp(lonlat[:, 0]))
    cut = _empty_meridian(lonlat[:, 0], lonlat[:, 0], span) if span > 180 else None
    return lonlat if cut is None else _east_of(cut, lonlat)


def _empty_meridian(left: np.ndarray, right: np.ndarray, span: float) -> float | None:
    """Return the middle of the widest gap between some intervals, if a cut there makes them much narrower.

    It is west of them all, and leaves no longitude above 360.
    """
    order = np.argsort(left % 360)
    starts, ends = (left % 360)[order], np.maximum.accumulate((left % 360 + right - left)[order])
    ends = np.maximum(ends, ends[-1] - 360)
    gaps = np.append(starts[1:], starts[0] + 360) - ends
    if 360 - gaps.max() > span - 90:
        return None
    western_end = float(ends[gaps.argmax()] + gaps.max()) % 360
    return western_end - gaps.max() / 2 - (360 if western_end + 360 - gaps.max() > 360 else 0)


def _east_of(cut: float, lonlat: np.ndarray) -> np.ndarray:
    return lonlat - np.floor((lonlat - (cut, 0)) / 360) * (360, 0)


def centre_of(lonlat: np.ndarray) -> tuple[float, float]:
    """Return the middle of the range of unwrapped longitudes, and of latitudes."""
    lon, lat = (lonlat.min(axis=0) + lonlat.max(axis=0)) / 2
    return float(lon - 360 if lon > 180 else lon), float(lat)


def equal_area_error(lonlat: np.ndarray) -> float:
    """Return the worst error of distances, as a share, in Lambert's projection about some places' centre."""
    (lon, lat), (lon_0, lat_0) = np.radians(lonlat).T, np.radians(centre_of(lonlat))
    cosine = np.sin(lat) * np.sin(lat_0) + np.cos(lat) * np.cos(lat_0) * np.cos(lon - lon_0)
    return float(np.sqrt(2 / max(1 + cosine.min(), 1e-6)) - 1)


def distortion(crs: Any, xy: np.ndarray) -> tuple[float, float]:
    """Return the worst error of distances at some places in a projected CRS, and that of Lambert's.

    Short steps east and north are measured on the ellipsoid, at the outermost places and some others. Both
    errors are 0 for coordinates that are not on the Earth.
    """
    rows = np.r_[xy.argmin(axis=0), xy.argmax(axis=0), np.linspace(0, len(xy) - 1, _SAMPLE).astype(int)]
    step, inverse = 10 / crs.axis_info[0].unit_conversion_factor, to_degrees(crs)
    degrees = np.degrees(crs.geodetic_crs.axis_info[0].unit_conversion_factor)
    here, east, north = (
        degrees * np.column_stack(inverse(*(xy[rows] + move).T)) for move in ((0, 0), (step, 0), (0, step))
    )
    known = np.isfinite(here + east + north).all(axis=1)
    known &= np.abs([here[:, 1], east[:, 1], north[:, 1]]).max(axis=0) <= 90  # far outside its zone
    if not known.any():
        return 0.0, 0.0
    moves = ground_moves(crs, here[known].T, east[known].T, north[known].T)
    true_lengths = np.linalg.svd(moves / 10, compute_uv=False).clip(1e-6)
    return float(np.abs(1 / true_lengths - 1).max()), equal_area_error(unwrapped_xy(here[known]))


def ground_moves(crs: Any, here: Any, *others: Any) -> np.ndarray:
    """For each place, return the metres east and north to each of some others.

    ``here`` and each of ``others`` are a pair: the longitudes and the latitudes.
    """
    moves = []
    for there in others:
        bearing, _back, metres = crs.get_geod().inv(*here, *there)
        moves.append(
            np.column_stack([np.sin(np.radians(bearing)), np.cos(np.radians(bearing))]) * metres[:, None]
        )
    return np.stack(moves, axis=1)


def is_mercator(crs: Any) -> bool:
    """Tell the Mercator of sea charts and web maps, which is not meant for measuring, from UTM and others."""
    operation = (
        crs.source_crs if crs.is_bound else crs.sub_crs_list[0] if crs.is_compound else crs
    ).coordinate_operation
    return bool(operation and re.search("(?<!Transverse )(?<!Oblique )Mercator", operation.method_name))
