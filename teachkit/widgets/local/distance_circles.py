"""A circle of true radius on a map, and the radii worth offering."""

import math

import numpy as np

from teachkit.engine.inputs.places import EARTH_RADIUS_KM, places_of
from teachkit.engine.weights.distance import nearest
from teachkit.scene.axis import round_up
from teachkit.scene.marks import circles
from teachkit.widgets.behaviours.area_table import AreaTable


class DistanceCircles:
    """The points that distances are measured from, as they are drawn on a map."""

    def __init__(self, table: AreaTable) -> None:
        self.places = places_of(table.layer)
        self._to_map = None
        if self.places.on_globe:
            from pyproj import Transformer

            self._to_map = Transformer.from_crs(table.layer.crs, table.geometry.crs, always_xy=True)
        self.centres = self._drawn(self.places.xy)

        rows, others = np.arange(len(table)), nearest(self.places, min(6, len(table) // 2))
        first, sixth = (self.places.between(rows, others[:, rank]) for rank in (0, -1))
        typical = float(np.median(sixth)) or float(first.max()) or 1.0
        usual = max(typical, first.max()) if first.max() < 1.7 * typical else 1.3 * typical
        self.notch = round_up(usual / 40)
        self.usual = self._rounded(usual)
        """A radius that gives most areas a handful of neighbours, and leaves no island if it can."""
        self.shortest, self.longest = self._rounded(float(np.median(first))), self._rounded(2.5 * usual)

    def _rounded(self, distance: float) -> float:
        return float(f"{max(1, math.ceil(distance / self.notch)) * self.notch:.10g}")

    def _drawn(self, xy: np.ndarray) -> np.ndarray:
        return np.column_stack(self._to_map.transform(*xy.T)) if self._to_map else xy

    def circle(self, row: int, distance: float) -> np.ndarray:
        """Return the line at a distance from an area's centre, for ``Lines``."""
        if not self._to_map:
            return circles(self.centres[row], distance, 96)
        from pyproj import Geod

        bearings = np.linspace(0, 360, 97)
        lon, lat = (np.full(len(bearings), degrees) for degrees in self.places.xy[row])
        globe = Geod(a=EARTH_RADIUS_KM, f=0)
        ring = np.column_stack(globe.fwd(lon, lat, bearings, np.full(len(bearings), distance))[:2])
        edge = np.flatnonzero(np.abs(np.diff(ring[:, 0])) > 180) + 1  # lift the pen at the 180° meridian
        return np.insert(self._drawn(ring), edge, np.nan, axis=0)
