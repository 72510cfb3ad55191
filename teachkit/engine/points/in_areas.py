"""How many points fall in each area of a map."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import ArrayLike

from teachkit.engine.inputs.crs import layer_of, layer_of_points, parsed
from teachkit.engine.inputs.geometry import geometries, is_layer, polygonal, polygons
from teachkit.engine.inputs.ids import Rows, names_of, rows_of
from teachkit.engine.inputs.places import EARTH_RADIUS_KM, coordinates
from teachkit.engine.inputs.types import Shapes
from teachkit.engine.points.pattern import Pattern, hull_corners, point_name
from teachkit.engine.result import Result, result, table
from teachkit.language import TeachkitError, Text, _, listing, ngettext, warn

if TYPE_CHECKING:
    import pandas as pd

_CENTIMETRE = 0.01
_AS_A_COLUMN = {"index", "iloc", "loc", "name", "values", "shape", "ndim", "dtype", "tolist", "to_numpy"}
_AS_A_COLUMN |= {"sum", "mean", "median", "std", "min", "max", "describe", "sort_values", "astype"}


@result
class PointCounts(Result, NDArrayOperatorsMixin):
    """The number of points in each area. It serves as a column of the map: to add, divide, map or test.

    Attributes
    ----------
    counts : ndarray
        One whole number for each area, in the map's order.
    ids : tuple
        The id of each area.
    names : tuple of str
        The name of each area, or else its id.
    n_points : int
        The number of points given.
    outside : ndarray
        The rows, counted from 0, of the points that are in no area.
    on_borders : ndarray
        The rows of the points on a shared border. Each was counted in the first of its areas.
    in_overlaps : ndarray
        The rows of the points inside several areas at once. Each was counted in all of them.
    notes : tuple of str
        The warnings given.
    """

    counts: np.ndarray
    ids: tuple[Hashable, ...]
    names: tuple[str, ...]
    n_points: int
    outside: np.ndarray
    on_borders: np.ndarray
    in_overlaps: np.ndarray

    __pandas_priority__ = 5000  # so that a column divided by the counts is matched to them by id
    __hash__ = Result.__hash__

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each area, indexed by its id."""
        return table({"name": self.names, "count": self.counts}, self.ids)

    def _column(self) -> pd.Series:
        return table({"count": self.counts}, self.ids)["count"]

    def __getattr__(self, name: str) -> Any:
        if name not in _AS_A_COLUMN:
            raise AttributeError(name)
        return getattr(self._column(), name)

    def __len__(self) -> int:
        return len(self.counts)

    def __iter__(self) -> Iterator[int]:
        return iter(self.counts.tolist())

    def __getitem__(self, key: Any) -> Any:
        return self._column()[key] if isinstance(key, str) else self.counts[key]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return np.array(self.counts, dtype=dtype)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        columns = [one._column() if isinstance(one, PointCounts) else one for one in inputs]
        return getattr(ufunc, method)(*columns, **options)


def count_points(
    pattern: Pattern | Shapes | ArrayLike, areas: Shapes, *, ids: str | Iterable[Hashable] | None = None
) -> PointCounts:
    """Count the points in each area of a map.

    The points are brought to the map's CRS. One on a border that areas share is counted once, in the first of
    them. There is a warning of points in no area, of points where areas overlap, which are counted in each,
    and of areas outside the pattern's region, where a zero does not mean that nothing happened.

    Parameters
    ----------
    pattern : Pattern, GeoDataFrame or array_like
        The points: a pattern, a layer of points, or rows of x and y in the map's own coordinates.
    areas : GeoDataFrame, GeoSeries or list of polygons
        The map.
    ids : str or iterable, optional
        The column of the areas' ids, or the ids themselves, as for the weights. By default, the map's index.

    Returns
    -------
    PointCounts
        It serves wherever values do, as in ``tk.moran(counts, w)`` and ``areas["cases"] = counts``.
        Arithmetic, as in ``counts / areas["population"]``, gives a Series matched by id.

    Examples
    --------
    >>> wells = tk.Pattern([(0.5, 0.5), (1, 0.2), (1.5, 0.5), (0.1, 0.9)], shapely.box(0, 0, 2, 1))
    >>> counts = tk.count_points(wells, [shapely.box(0, 0, 1, 1), shapely.box(1, 0, 2, 1)])
    >>> list(counts), counts.on_borders.tolist()
    ([3, 1], [1])
    """
    if isinstance(areas, Pattern | str) or isinstance(pattern, str):
        raise TeachkitError(
            _("Give the points and then the map, as in tk.count_points(tk.read_points(…), tk.read_areas(…)).")
        )
    shapes = polygons(areas).copy()
    invalid = ~shapely.is_valid(shapes)
    shapes[invalid] = polygonal(shapes[invalid])
    rows = rows_of(areas, len(shapes), ids)
    own_crs, map_crs = _crs_of(pattern), _crs_of(areas)
    points, margin = _on_the_map(pattern, own_crs, shapes, map_crs)

    area_of, point_of = shapely.STRtree(points).query(shapes, predicate="dwithin", distance=margin)
    times = np.bincount(point_of, minlength=len(points))
    counted, overlapping = _once_on_borders(points, point_of, shapes, area_of, margin)
    counts = np.bincount(area_of[counted], minlength=len(shapes))

    if len(points) and not times.any():
        raise TeachkitError(
            _(
                "No point falls in any area. Check that the points and the map are of the same place, and "
                "that each has its CRS: read them with crs= if not."
            )
        )
    outside, in_overlaps = np.flatnonzero(times == 0), np.unique(point_of[overlapping])
    notes = [
        _unknown_crs(pattern, own_crs, map_crs),
        _in_no_area(outside, names_of(pattern)),
        _in_several(len(in_overlaps), rows, np.bincount(area_of[overlapping], minlength=rows.n) > 0),
        _not_searched(pattern, own_crs, shapes, map_crs, rows, counts == 0),
    ]
    return PointCounts(
        counts=counts,
        ids=rows.ids,
        names=rows.names,
        n_points=len(points),
        outside=outside,
        on_borders=np.setdiff1d(np.flatnonzero(times > 1), in_overlaps),
        in_overlaps=in_overlaps,
        notes=tuple(warn(note) for note in notes if note),
    )


def _crs_of(places: Any) -> Any:
    crs = places.crs if isinstance(places, Pattern) or is_layer(places) else None
    return None if crs is None else parsed(crs)


def _on_the_map(pattern: Any, own_crs: Any, shapes: np.ndarray, map_crs: Any) -> tuple[np.ndarray, float]:
    """Return the points in the map's coordinates, and how far rounding may have moved them from a border."""
    xy = pattern.xy if isinstance(pattern, Pattern) else coordinates(pattern)
    bounds = shapely.total_bounds(shapes)
    if own_crs is None or map_crs is None or own_crs == map_crs:
        return shapely.points(xy), 1e-12 * float(np.abs(bounds).max())
    xy = shapely.get_coordinates(geometries(layer_of_points(xy, own_crs).to_crs(map_crs)))
    metres = map_crs.axis_info[0].unit_conversion_factor * (
        1000 * EARTH_RADIUS_KM if map_crs.is_geographic else 1
    )
    if map_crs.is_geographic and bounds[2] > 180:  # a map that runs across 180°
        xy[xy[:, 0] < bounds[0], 0] += 360
    return shapely.points(np.nan_to_num(xy, posinf=1e30)), _CENTIMETRE / metres


def _once_on_borders(
    points: np.ndarray, point_of: np.ndarray, shapes: np.ndarray, area_of: np.ndarray, margin: float
) -> tuple[np.ndarray, np.ndarray]:
    """Of the pairs of a point and an area that holds it, return those to count, and those that overlap.

    A point counts wherever it is well inside. If it is only on borders, it counts in the first area.
    """
    shared = np.bincount(point_of)[point_of] > 1
    inside = ~shared
    borders = shapely.boundary(shapes)
    shapely.prepare(borders)
    inside[shared] = ~shapely.dwithin(borders[area_of[shared]], points[point_of[shared]], margin)
    times_inside = np.bincount(point_of[inside], minlength=len(points))[point_of]
    first = np.full(len(points), len(shapes))
    np.minimum.at(first, point_of, area_of)
    return inside | ((times_inside == 0) & (area_of == first[point_of])), inside & (times_inside > 1)


def _unknown_crs(pattern: Any, own_crs: Any, map_crs: Any) -> Text | None:
    bare = not isinstance(pattern, Pattern) and not is_layer(pattern)
    if bare or (own_crs is None) == (map_crs is None):
        return None
    return _(
        "Of the points and the map, only one has a CRS, so their coordinates were taken to be the same. If "
        "they are not, read the other with crs=."
    )


def _in_no_area(outside: np.ndarray, names: list[str] | None) -> Text | None:
    if not len(outside):
        return None
    return ngettext(
        "{n} point is in no area, and was not counted: {names}. Use a map that covers it or, if it is "
        "near the edge, one with more exact outlines.",
        "{n} points are in no area, and were not counted: {names}. Use a map that covers them or, if they "
        "are near the edge, one with more exact outlines.",
        len(outside),
        names=listing(point_name(row, names) for row in outside.tolist()),
    )


def _in_several(count: int, rows: Rows, overlapping: np.ndarray) -> Text | None:
    if not count:
        return None
    return ngettext(
        "These areas overlap: {names}. {n} point is inside more than one and was counted in each, so the "
        "counts must not be added up. For a total, keep only areas that do not overlap.",
        "These areas overlap: {names}. {n} points are inside more than one and were counted in each, so the "
        "counts must not be added up. For a total, keep only areas that do not overlap.",
        count,
        names=rows.named(overlapping),
    )


def _not_searched(
    pattern: Any, own_crs: Any, shapes: np.ndarray, map_crs: Any, rows: Rows, empty: np.ndarray
) -> Text | None:
    """Tell of the empty areas that lie almost wholly outside the region in which points were looked for."""
    if not isinstance(pattern, Pattern) or len(hull_corners(pattern)):  # a hull says nothing of that
        return None
    region = pattern.region
    if own_crs is not None and map_crs is not None and own_crs != map_crs:
        moved = geometries(layer_of(shapes[empty], map_crs).to_crs(own_crs))
    else:
        moved = shapes[empty]
    beyond = ~shapely.intersects(region, moved)
    crossing = ~beyond & ~shapely.covers(region, moved)
    shared = shapely.intersection(region, polygonal(moved[crossing]))
    beyond[crossing] = shapely.area(shared) < 0.1 * shapely.area(moved[crossing])
    if not beyond.any():
        return None
    unsearched = np.zeros(rows.n, bool)
    unsearched[empty] = beyond
    return ngettext(
        "{n} area lies outside the points' region: {names}. Its zero does not mean that nothing happened "
        "there. Keep only the areas of the region, or read the points with a larger one.",
        "{n} areas lie outside the points' region: {names}. Their zeros do not mean that nothing happened "
        "there. Keep only the areas of the region, or read the points with a larger one.",
        int(beyond.sum()),
        names=rows.named(unsearched),
    )
