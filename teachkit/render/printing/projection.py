"""The plane that a printed map is drawn on, and what is true of its scale and its north."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.crs import ProjectedCRS
from pyproj.crs.coordinate_operation import LambertAzimuthalEqualAreaConversion

from teachkit.engine.inputs import globe
from teachkit.engine.inputs.crs import parsed
from teachkit.engine.inputs.geometry import geometries, in_degrees, unit_of
from teachkit.language import _, warn
from teachkit.scene.map_geometry import MapGeometry

MOST_ERROR = 0.1
"""A scale bar may be wrong by this share at the edge of the map."""
MOST_TURN = 25
"""North may be so many degrees off the arrow at the edge of the map."""
_SAMPLE = 200


@dataclass(frozen=True)
class Projection:
    """A projected CRS, measured on the ellipsoid where a map lies."""

    crs: Any
    metres: float
    """The true length of one unit of x, at the centre of the map."""
    error: float
    """The most by which a distance read with that scale is wrong, anywhere on the map, as a share."""
    north: float
    """Where north is at the centre, in degrees clockwise from the top of the page."""
    turn: float
    """The most by which north is off that, anywhere on the map."""

    @classmethod
    def of(cls, geometry: MapGeometry) -> "Projection | None":
        """Measure a map's plane. One that is not on the Earth gives None."""
        crs = None if geometry.crs is None else parsed(geometry.crs)
        if crs is None or not crs.is_projected:
            return None
        corners = np.reshape(geometry.bounds, (2, 2))
        xy = shapely.get_coordinates(
            geometry.shapes if len(geometry.shapes) else shapely.box(*geometry.bounds)
        )
        rows = np.r_[xy.argmin(axis=0), xy.argmax(axis=0), np.linspace(0, len(xy) - 1, _SAMPLE).astype(int)]
        steps = _true_steps(crs, np.vstack([corners.mean(axis=0), xy[rows]]))
        known = np.isfinite(steps).all(axis=(1, 2)) & (np.abs(steps).sum(axis=2) > 0).all(axis=1)
        if not known[0]:
            return None
        steps, metres = steps[known], float(np.hypot(*steps[0, 0]))
        error = np.abs(metres / np.linalg.svd(steps, compute_uv=False).clip(1e-9) - 1).max()
        north = np.degrees(np.arctan2(-steps[:, 1, 0], steps[:, 0, 0]))
        return cls(crs, metres, float(error), north[0], np.abs((north - north[0] + 180) % 360 - 180).max())

    def to_degrees(self, xy: np.ndarray) -> np.ndarray:
        return np.column_stack(_to_degrees(self.crs).transform(*xy.T))

    def from_degrees(self, lonlat: np.ndarray) -> np.ndarray:
        return np.column_stack(
            _to_degrees(self.crs).transform(lonlat[:, 0], lonlat[:, 1], direction="INVERSE")
        )

    def describe(self) -> str:
        """Name the datum and the projection."""
        crs = self.crs.source_crs if self.crs.is_bound else self.crs
        crs = crs.sub_crs_list[0] if crs.is_compound else crs
        datum = crs.geodetic_crs.name.removeprefix("GCS_").replace("_", " ")
        if datum.lower() in ("unknown", "undefined"):
            datum = crs.datum.name.replace("World Geodetic System 1984", "WGS 84")
        method = crs.coordinate_operation.method_name if crs.coordinate_operation else crs.name
        name = {
            "Lambert Azimuthal Equal Area": _("Lambert azimuthal equal-area"),
            "Albers Equal Area": _("Albers equal-area conic"),
            "American Polyconic": _("polyconic"),
            "Transverse Mercator": _("transverse Mercator"),
            "Popular Visualisation Pseudo Mercator": "Web Mercator",
        }.get(method, method)
        if crs.utm_zone:
            name = _("UTM, zone {zone}", zone=crs.utm_zone)
        elif method == "Lambert Azimuthal Equal Area":
            lat, lon = (one.value for one in crs.coordinate_operation.params[:2])
            name = _(
                "{name}, centred on {lat}, {lon}",
                name=name,
                lat=latitude(round(lat * 60) / 60),
                lon=longitude(round(lon * 60) / 60),
            )
        if datum.lower().startswith(("unknown", "undefined")):
            return _("Projection: {name}.", name=name)
        return _("Datum: {datum}. Projection: {name}.", datum=datum, name=name)


@lru_cache(16)
def _to_degrees(crs: Any) -> Transformer:
    base = crs.geodetic_crs
    in_grads = base.axis_info[0].unit_name == "grad"
    return Transformer.from_crs(crs, CRS("EPSG:4326") if in_grads else base, always_xy=True)


def _true_steps(crs: Any, xy: np.ndarray) -> np.ndarray:
    """For each place, return the metres east and north that a unit of x makes, and those of a unit of y."""
    step = 10 / crs.axis_info[0].unit_conversion_factor
    here, *others = (_to_degrees(crs).transform(*(xy + move).T) for move in ((0, 0), (step, 0), (0, step)))
    return globe.ground_moves(crs, here, *others) / step


def longitude(degrees: float) -> str:
    return _angle((degrees + 180) % 360 - 180, "E", "W")


def latitude(degrees: float) -> str:
    return _angle(degrees, "N", "S")


def _angle(degrees: float, positive: str, negative: str) -> str:
    """Write 23°30′S, with minutes and seconds only where there are any."""
    whole, seconds = divmod(round(abs(degrees) * 3600), 3600)
    text = f"{whole}°" + f"{seconds // 60:02}′" * bool(seconds) + f"{seconds % 60:02}″" * bool(seconds % 60)
    return text if text in ("0°", "180°") else text + (positive if degrees > 0 else negative)


def _degrees_called_metres(layer: Any) -> bool:
    """No real map lies within 180 m of the origin of an official projection."""
    official = layer.crs is not None and layer.crs.is_projected and layer.crs.area_of_use is not None
    return bool(
        official and unit_of(layer) == "m" and (np.abs(layer.total_bounds) <= (180, 90, 180, 90)).all()
    )


def laid_flat(layer: Any) -> MapGeometry:
    """Put a map on a plane, in its own datum.

    Its own projection is kept, unless that distorts too much for a scale bar and Lambert's does not.
    """
    shapes, crs = layer.geometry, layer.crs
    if _degrees_called_metres(layer):
        crs = None
        warn(
            _(
                "The map is labelled {name}, but its coordinates look like degrees, so it has no scale. Give "
                'it its real system, as in areas.set_crs("EPSG:4674", allow_override=True).',
                name=layer.crs.name,
            )
        )
    if crs is None or not crs.is_geographic:
        own = MapGeometry(shapes.total_bounds, shapes=shapes, unit=unit_of(shapes) if crs else "", crs=crs)
        measured = Projection.of(own)
        if measured is None or measured.error <= MOST_ERROR:
            return own
        shapes = shapes.to_crs(crs.geodetic_crs)
        if not np.isfinite(shapes.total_bounds).all():
            return own
    degrees = in_degrees(shapes)
    error = globe.equal_area_error(shapely.get_coordinates(geometries(degrees)))
    if not crs.is_geographic and error > MOST_ERROR:
        return own
    west, south, east, north = degrees.total_bounds
    if east - west > 150 and south < 50 and north > -50 and error > 2 * MOST_ERROR:  # not a map of one pole
        return MapGeometry.of(layer)
    lon, lat = globe.centre_of(degrees.total_bounds.reshape(2, 2))
    if east - west > 300:
        lon, lat = 0, np.copysign(90, lat)
    conversion = LambertAzimuthalEqualAreaConversion(round(lat, 1), round(lon, 1))
    plane = degrees.to_crs(ProjectedCRS(conversion, geodetic_crs=CRS(degrees.crs.geodetic_crs).to_2d()))
    return MapGeometry(plane.total_bounds, shapes=plane, unit="m", crs=plane.crs)
