"""Study regions drawn by hand."""

from typing import Any

import numpy as np
import shapely

from teachkit.engine.inputs.checks import float_array
from teachkit.engine.inputs.geometry import as_region, polygonal
from teachkit.language import TeachkitError, _
from teachkit.scene.pointer import Pointer, short


def traced(pointer: Pointer) -> list[tuple[float, float]]:
    """Return the corners of a lasso, without those that add nothing to its shape."""
    pixel = pointer.pixel[0]
    line = shapely.LineString(pointer.path * (1 + (len(pointer.path) < 2))).simplify(1.5 * pixel)
    return [short(x, y, pixel) for x, y in line.coords]


def enclosed(corners: Any) -> shapely.Geometry:
    """Return the region inside a list of corners, even if its outline crosses itself."""
    xy = float_array("boundary", corners)
    if xy.ndim == 2 and xy.shape[0] > 2 and xy.shape[1] == 2 and np.isfinite(xy).all():
        region = polygonal(shapely.Polygon(xy))
        if region.area > 0:
            return as_region(region)
    raise TeachkitError(
        _("That boundary encloses nothing. Draw a loop around an area, of three corners or more.")
    )
