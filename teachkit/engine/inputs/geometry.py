"""Shapes as users give them (Shapely or GeoPandas), turned into checked Shapely geometry."""

from typing import Any
from weakref import WeakValueDictionary

import numpy as np
import shapely

from teachkit.language import TeachkitError, _, listing

_regions: WeakValueDictionary[int, shapely.Geometry] = WeakValueDictionary()
"""The regions already checked, by id. Shapes cannot change, and a drag brings the same one in every frame."""
_POLYGONAL = (shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON)
_UNITS = {"metre": "m", "meter": "m", "kilometre": "km", "foot": "ft", "US survey foot": "ft"}


def is_layer(shapes: Any) -> bool:
    """Tell a GeoDataFrame or GeoSeries without importing GeoPandas."""
    return hasattr(type(shapes), "total_bounds")


def is_pattern(places: Any) -> bool:
    """Tell a Pattern, whose class stands above this package."""
    return not hasattr(places, "iloc") and hasattr(places, "region") and hasattr(places, "xy")


def is_geographic(shapes: Any) -> bool:
    """Tell whether a layer holds longitude and latitude."""
    return is_layer(shapes) and shapes.crs is not None and bool(shapes.crs.is_geographic)


def unit_of(shapes: Any) -> str:
    """Return the unit of length of a projected layer, or "" where none is stated."""
    if not is_layer(shapes) or shapes.crs is None:
        return ""
    name = shapes.crs.axis_info[0].unit_name
    return str(_UNITS.get(name, name))


def equal_area_crs(lon: float, lat: float, unit: str = "km") -> str:
    """Return Lambert's azimuthal equal-area projection about a place."""
    return f"+proj=laea +lon_0={lon:.4f} +lat_0={lat:.4f} +datum=WGS84 +units={unit}"


def projected(layer: Any) -> Any:
    """Return a lon/lat layer in kilometres, about its own centre; any other layer as it is."""
    if not is_geographic(layer):
        return layer
    west, south, east, north = layer.total_bounds
    if not (west >= -360 and east <= 360 and south >= -90 and north <= 90):
        raise TeachkitError(
            _(
                "The map is labelled as longitude and latitude, but its coordinates are not degrees. "
                "Give it its real CRS, or none: data.set_crs(None, allow_override=True)."
            )
        )
    return layer.to_crs(equal_area_crs((west + east) / 2, (south + north) / 2))


def geometries(shapes: Any) -> np.ndarray:
    """Return a layer, a sequence of shapes or one shape as an array of Shapely geometries."""
    if is_layer(shapes):
        return np.asarray(shapes.geometry.array, dtype=object)
    items = list(shapes) if np.iterable(shapes) and not isinstance(shapes, str) else [shapes]
    array = np.empty(len(items), dtype=object)
    array[:] = [item if isinstance(item, shapely.Geometry) else None for item in items]
    return array


def polygonal(shape: shapely.Geometry) -> shapely.Geometry:
    """Repair a shape that crosses itself, and keep only its parts that have an area."""
    return shapely.make_valid(shape, method="structure", keep_collapsed=False)


def polygons(shapes: Any) -> np.ndarray:
    """Return an array of (multi)polygons, refusing by row whatever is something else."""
    array = geometries(shapes)
    wrong = np.flatnonzero(~np.isin(shapely.get_type_id(array), _POLYGONAL) | shapely.is_empty(array))
    if len(wrong) or not len(array):
        raise TeachkitError(
            _(
                "Areas must be polygons, in a GeoDataFrame or a list. These rows (counted from 0) are "
                "empty or something else: {rows}.",
                rows=listing(wrong if len(wrong) else [0]),
            )
        )
    return array


def as_region(region: Any) -> shapely.Geometry:
    """Return a study region as one valid (multi)polygon, prepared for fast point tests."""
    if region is not None and _regions.get(id(region)) is region:
        return region
    parts = geometries(region)
    if not len(parts) or not np.isin(shapely.get_type_id(parts), _POLYGONAL).all():
        raise TeachkitError(
            _("The region must be a polygon, such as shapely.box(0, 0, 10, 10), or a map of polygons.")
        )
    invalid = parts[~shapely.is_valid(parts)]
    if len(invalid):
        raise TeachkitError(
            _(
                "The region's outline is not a valid polygon ({reason}). Repair it with shapely.make_valid.",
                reason=shapely.is_valid_reason(invalid[0]),
            )
        )
    whole = parts[0] if len(parts) == 1 else shapely.union_all(parts)
    if not whole.area > 0:
        raise TeachkitError(_("The region has no area. Give a polygon that encloses the points."))
    shapely.prepare(whole)
    _regions[id(whole)] = whole
    return whole
