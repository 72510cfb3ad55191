"""Places and their columns, for methods that need positions or a table but no weights."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from teachkit.engine.inputs.checks import float_array, one_of
from teachkit.engine.inputs.geometry import geometries, is_layer, polygonal, polygons, projected, unit_of
from teachkit.engine.inputs.places import coordinates as _coordinates
from teachkit.engine.points.pattern import Pattern
from teachkit.engine.sample import refuse_or_note_missing
from teachkit.engine.weights.labels import names_of
from teachkit.language import TeachkitError, Text, _, listing


def positions(places: Any) -> np.ndarray:
    """Return planar (x, y) rows for a Pattern, coordinates, or a layer of points or areas."""
    if isinstance(places, Pattern):
        return places.xy
    if not is_layer(places):
        return _coordinates(places)
    shapes = geometries(projected(places))
    points = shapely.centroid(shapes)
    astray = ~shapely.intersects(shapes, points)
    points[astray] = shapely.point_on_surface(shapes[astray])
    return _coordinates(list(points) if all(points) else projected(places).centroid)


def as_places(places: Any) -> Pattern:
    """Return a Pattern as it is, and a map of areas as one point for each, within the map's outline.

    The point is the area's seat where the table has ``seat_lon`` and ``seat_lat``, and else its centre.
    """
    if isinstance(places, Pattern):
        return places
    if not is_layer(places):
        raise TeachkitError(_("Give the places as a map of areas, or as tk.Pattern(xy, region)."))
    plane = projected(places)
    shapes = polygons(plane).copy()
    broken = ~shapely.is_valid(shapes)
    shapes[broken] = polygonal(shapes[broken])
    region, xy = shapely.union_all(shapes), positions(plane)
    if plane.crs is not None and {"seat_lon", "seat_lat"} <= set(getattr(places, "columns", ())):
        seats = plane.geometry.from_xy(places["seat_lon"], places["seat_lat"], crs="EPSG:4326")
        at = seats.to_crs(plane.crs).array
        shapely.prepare(region)
        inside = shapely.intersects_xy(region, at.x, at.y)
        xy = np.where(inside[:, None], np.column_stack([at.x, at.y]), xy)
    return Pattern(xy, region, unit=unit_of(plane), names=names_of(places), crs=plane.crs)


def entries(data: Any, given: Any, name: str, n: int) -> Any:
    """Return one entry for each row: a column by its name, a Series matched by id, or a list as it is."""
    if isinstance(given, str):
        if isinstance(data, Pattern) and data.values:
            return data.values[one_of(name, given, list(data.values))]
        if not hasattr(data, "columns"):
            raise TeachkitError(
                _("There is no table in which to find {column!r}. Give the values themselves.", column=given)
            )
        return data[one_of(name, given, list(data.columns))]
    if not hasattr(given, "__len__") or isinstance(given, set | dict) or len(given) != n:
        raise TeachkitError(
            _("{name} must be a column's name, or one value for each of the {n} rows.", name=name, n=n)
        )
    if hasattr(given, "iloc") and hasattr(data, "iloc") and not given.index.equals(data.index):
        if not given.index.is_unique or set(given.index) != set(data.index):
            raise TeachkitError(
                _(
                    "The ids of {name} do not match the table's. Index both by the same ids or, if the order "
                    "is already right, pass list(values).",
                    name=name,
                )
            )
        return given.loc[data.index]
    return given


def column(data: Any, given: Any, name: str, n: int) -> np.ndarray:
    """As ``entries``, for numbers. What is missing becomes NaN."""
    values = float_array(title(given, name), entries(data, given, name, n))
    if values.ndim != 1:
        raise TeachkitError(
            _("{name} must be a column's name, or one value for each of the {n} rows.", name=name, n=n)
        )
    if np.isinf(values).any():
        raise TeachkitError(
            _(
                "The value is infinite in: {names}. This usually comes from a division by zero: correct it, "
                "or mark it as missing.",
                names=_named(data, np.isinf(values)),
            )
        )
    return values


def title(given: Any, otherwise: str) -> str:
    """Return what to call a variable."""
    name = given if isinstance(given, str) else getattr(given, "name", None)
    return name if isinstance(name, str) else otherwise


def complete(data: Any, columns: Sequence[np.ndarray], missing: str) -> tuple[np.ndarray, tuple[Text, ...]]:
    """Return which rows have every value, and a note of those left out; or refuse them."""
    one_of("missing", missing, ("raise", "drop"))
    lacking = np.asarray(np.isnan(columns).any(axis=0))
    if not lacking.any():
        return ~lacking, ()
    names = _named(data, lacking) if missing == "raise" else listing(_names(data, lacking), most=3)
    note = refuse_or_note_missing(int(lacking.sum()), names, missing)
    return ~lacking, (note,)


def spread(values: np.ndarray, used: np.ndarray) -> np.ndarray:
    """Return one entry for each row, with NaN in those not used."""
    full = np.full(len(used), np.nan)
    full[used] = values
    return full


def _names(data: Any, chosen: np.ndarray) -> list[Any]:
    names = data.names if isinstance(data, Pattern) else names_of(data)
    known = names or (list(data.index) if hasattr(data, "iloc") else range(len(chosen)))
    return [known[row] for row in np.flatnonzero(chosen)]


def _named(data: Any, chosen: np.ndarray) -> Text:
    return listing(_names(data, chosen))
