"""A map of areas as a point pattern."""

from typing import Any

import numpy as np
import shapely

from teachkit.engine.inputs.geometry import (
    is_layer,
    joined,
    polygonal,
    polygons,
    projected,
    unit_of,
    warn_if_too_large,
)
from teachkit.engine.inputs.ids import names_of
from teachkit.engine.inputs.places import area_points
from teachkit.engine.points.pattern import Pattern, planar_pattern
from teachkit.language import TeachkitError, _


def as_places(places: Any) -> Pattern:
    """Return a Pattern as it is, and a map of areas as one point for each, within the map's outline.

    An area stands at its seat where the table has ``seat_lon`` and ``seat_lat``, and else at its own point.
    """
    if isinstance(places, Pattern):
        return places
    if not is_layer(places):
        raise TeachkitError(_("Give the places as a map of areas, or as tk.Pattern(xy, region)."))
    plane = projected(places)
    shapes = polygons(plane).copy()
    broken = ~shapely.is_valid(shapes)
    shapes[broken] = polygonal(shapes[broken])
    region, xy = joined(shapes), area_points(shapes)
    if plane.crs is not None and {"seat_lon", "seat_lat"} <= set(getattr(places, "columns", ())):
        seats = plane.geometry.from_xy(places["seat_lon"], places["seat_lat"], crs="EPSG:4326")
        at = seats.to_crs(plane.crs).array
        shapely.prepare(region)
        inside = shapely.intersects_xy(region, at.x, at.y)
        xy = np.where(inside[:, None], np.column_stack([at.x, at.y]), xy)
    warn_if_too_large(plane.crs, xy)
    return planar_pattern(xy, region, unit_of(plane), plane.crs, names=names_of(places))
