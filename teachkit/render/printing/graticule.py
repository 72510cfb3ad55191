"""Meridians and parallels under a map, named along its frame."""

from collections.abc import Callable
from typing import Any

import numpy as np
import shapely

from teachkit.render.printing.page import Box, Page, text_width
from teachkit.render.printing.projection import Projection, latitude, longitude

MARGIN = 12
"""The room that the labels need, left of the frame and under it."""
_SECONDS = (1, 2, 5, 10, 15, 30)
_STEPS = (*(s / 3600 for s in _SECONDS), *(s / 60 for s in _SECONDS), 1, 2, 5, 10, 20, 30, 60)
_SIZE = 7


def draw_graticule(page: Page, axes: Any, frame: Box, projection: Projection) -> None:
    """Draw round meridians and parallels across some axes."""
    (west, east), (south, north) = axes.get_xlim(), axes.get_ylim()
    grid = np.stack(np.meshgrid(np.linspace(west, east, 41), np.linspace(south, north, 41)), -1).reshape(
        -1, 2
    )
    lonlat = projection.to_degrees(grid)
    on_earth = np.hypot(*(projection.from_degrees(lonlat) - grid).T) < 1e-4 * (east - west)
    if not on_earth.any():
        return
    lon, lat = lonlat[on_earth].T
    middle = lon[np.argmin(np.hypot(*(grid[on_earth] - grid.mean(axis=0)).T))]
    lon = (lon - middle + 180) % 360 - 180 + middle
    past = np.array([-0.02, 0.02])  # so that every line crosses the frame
    lons = (lon.min(), lon.max()) + past * np.ptp(lon)
    lats = np.clip((lat.min(), lat.max()) + past * np.ptp(lat), -90, 90)
    if world := not on_earth.all() or np.ptp(lon) > 300:
        lons, lats = np.array([-180, 180]), np.array([-90, 90])
    along_lon, along_lat = (np.linspace(start, end, 200) for start, end in (lons, lats))
    step = max(np.ptp(lons), np.ptp(lats)) / 7.5

    def lines(span: Any, step: float, points: Callable[[float], Any]) -> dict[float, np.ndarray]:
        step = next((one for one in _STEPS if one >= step), _STEPS[-1])
        values = step * np.arange(np.ceil(span[0] / step), np.floor(span[1] / step) + 1)
        return {
            at: projection.from_degrees(np.column_stack(np.broadcast_arrays(*points(at)))) for at in values
        }

    meridians = lines(lons, step, lambda at: (at, along_lat))
    parallels = lines(lats, step if step < 5 else np.ptp(lats) / 7, lambda at: (along_lon, at))
    scale, taken = frame.width / (east - west), list[tuple[bool, float]]()
    for upright, found, name in ((True, meridians, longitude), (False, parallels, latitude)):
        side = shapely.LineString([(west, south), (east, south) if upright else (west, north)])
        for at, xy in found.items():
            xy = xy[np.isfinite(xy).all(axis=1)]
            if len(xy) < 2:
                continue
            jumps = np.flatnonzero(np.hypot(*np.diff(xy, axis=0).T) > (east - west) / 2) + 1
            drawn = np.insert(xy, jumps, np.nan, axis=0)
            axes.plot(*drawn.T, color="#c9c9c9", lw=0.35, zorder=0, scalex=False, scaley=False)
            text, crossings = name(at), shapely.get_coordinates(side & shapely.LineString(xy))
            if len(crossings) and not len(jumps):
                along = scale * (crossings[0, 0] - west if upright else north - crossings[0, 1])
                _label(page, frame, text, upright, along, taken)
            elif world:
                _inner_label(axes, projection, text, (at, -60) if upright else (-180, at), upright)


def _label(
    page: Page, frame: Box, text: str, below: bool, along: float, taken: list[tuple[bool, float]]
) -> None:
    half = text_width(text, _SIZE) / 2
    crowded = any(side == below and abs(along - other) < 2 * half + 4 for side, other in taken)
    if crowded or not half < along < (frame.width if below else frame.height) - half:
        return
    taken.append((below, along))
    if below:
        page.write(frame.left + along, frame.bottom + _SIZE + 2, text, size=_SIZE, ha="center")
    else:
        style = {"ha": "center", "rotation": 90, "rotation_mode": "anchor"}
        page.write(frame.left - 3, frame.top + along, text, size=_SIZE, **style)


def _inner_label(
    axes: Any, projection: Projection, text: str, place: tuple[float, float], upright: bool
) -> None:
    """Name a line of a world map, which ends before the frame, out in the ocean."""
    if max(abs(place[0]) * upright / 2, abs(place[1])) < 90:
        x, y = projection.from_degrees(np.array([place], dtype=float))[0]
        roomy = x - axes.get_xlim()[0] > 0.045 * np.ptp(axes.get_xlim())
        side = "center" if upright else "right" if roomy else "left"
        axes.text(
            x,
            y,
            text,
            size=_SIZE - 1,
            color="#555555",
            ha=side,
            va="top" if place[1] < 0 and not upright else "bottom",
            zorder=0.5,
            clip_on=True,
        )
