"""The engine's only use of pyproj and GeoPandas, which load when a user's data first names a CRS."""

from functools import lru_cache
from typing import Any

import numpy as np


def parsed(crs: Any) -> Any:
    """Return a pyproj CRS, or None if ``crs`` names none."""
    return _parsed_text(crs) if isinstance(crs, str) else _parsed(crs)


def _parsed(crs: Any) -> Any:
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        return CRS.from_user_input(crs)
    except CRSError:
        return None


_parsed_text = lru_cache(32)(_parsed)


@lru_cache(16)
def to_degrees(crs: Any) -> Any:
    """Return the function that takes x and y in a projected CRS to longitude and latitude."""
    from pyproj import Transformer

    return Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True).transform


def layer_of(shapes: Any, crs: Any) -> Any:
    """Return shapes as a GeoSeries."""
    import geopandas as gpd

    return gpd.GeoSeries(shapes, crs=crs)


def layer_of_points(xy: np.ndarray, crs: Any) -> Any:
    """Return rows of x and y as a GeoSeries."""
    import geopandas as gpd

    return gpd.GeoSeries.from_xy(*xy.T, crs=crs)
