"""One map drawn in degrees and on its projection, with the same circles on both."""

from typing import Any

import numpy as np
import shapely

from teachkit.engine.inputs.crs import layer_of_points
from teachkit.engine.inputs.geometry import in_degrees
from teachkit.engine.mapping.degrees import DEGREE, DegreeLengthsResult, degree_lengths
from teachkit.explain.colors import CHANCE, FOCUS, GREY, INK
from teachkit.language import _
from teachkit.scene.axis import Axis, round_up
from teachkit.scene.frame import Plot
from teachkit.scene.map_geometry import MapGeometry
from teachkit.scene.marks import Dots, Lines, curve, horizontal, strokes

_SIDES = 48


class DegreeMap:
    """A layer with longitude as x and latitude as y, and circles that are all of one size on the ground."""

    def __init__(self, layer: Any, plane: MapGeometry) -> None:
        shapes = in_degrees(layer).geometry
        self.geometry = MapGeometry(shapes.total_bounds, shapes=shapes)
        self.latitudes = self.geometry.centres[:, 1]
        west, south, east, north = self.geometry.bounds
        self.radius = round_up(DEGREE * (north - south) / 36)
        """In km."""
        lon, lat = np.meshgrid(np.linspace(west, east, 7)[1::2], np.linspace(south, north, 11)[1::2])
        lon, lat, bearing = np.broadcast_arrays(
            lon.reshape(-1, 1), lat.reshape(-1, 1), np.linspace(0, 360, _SIDES)
        )
        x, y, _back = shapes.crs.get_geod().fwd(lon, lat, bearing, np.full(lon.shape, 1000 * self.radius))
        rings = np.stack([lon + (x - lon + 180) % 360 - 180, y], axis=-1)
        on_plane = layer_of_points(rings.reshape(-1, 2), shapes.crs).to_crs(plane.crs)
        self.circles = strokes(rings)
        self.projected_circles = strokes(shapely.get_coordinates(on_plane).reshape(rings.shape))


def length_plot(found: DegreeLengthsResult, area: int) -> Plot:
    """The length of a degree from pole to pole, with each area at its latitude."""
    every, places = degree_lengths(np.linspace(-90, 90, 61)), curve(found.latitudes, found.east_west)
    return Plot(
        "lengths",
        _("The length of a degree"),
        x=Axis(_("Latitude"), -90, 90, ticks={at: f"{at}°".replace("-", "−") for at in range(-60, 61, 30)}),
        y=Axis("km", 0, 1.1 * DEGREE),
        marks=[
            Lines(horizontal(DEGREE), color=GREY, dashed=True, label=_("1° of latitude")),
            Lines(curve(every.latitudes, every.east_west), color=CHANCE, label=_("1° of longitude")),
            Dots(places, color=INK, size=5, opacity=0.5, label=_("areas")),
            Dots(places[area], color=FOCUS, size=12, cursor=True),
        ],
        places=places,
        pointer="brush",
    )
