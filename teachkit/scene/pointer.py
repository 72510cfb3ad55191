"""What the mouse did, in the units of the panel under it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely


@dataclass(frozen=True, kw_only=True)
class Pointer:
    """One event of the mouse or a finger, at ``x`` and ``y`` in the panel whose key is ``panel``."""

    panel: str
    kind: str
    """Every panel gives "hover". A panel whose ``pointer`` is "click" gives "click", and in a table x is then
    the column and y the row. "drag" gives "press", "drag" and "release". "brush" gives "select" as the
    rectangle grows, and "lasso" once at the end; both also give "click"."""
    x: float
    y: float
    pixel: tuple[float, float] = (1, 1)
    """The width and height of one pixel."""
    path: tuple[tuple[float, float], ...] = ()
    """The corners of a selection."""
    shift: bool = False
    row: int | None = None
    """The row of the area or point under the mouse, if any."""
    stroke: dict[str, Any] = field(default_factory=dict)
    """Shared by the events from a press to its release, to note what was taken hold of."""

    def nearest(self, xy: np.ndarray, within: float = 14) -> int | None:
        """Return the row of the nearest point, if it is no more than some pixels away."""
        gaps = np.nan_to_num(
            np.hypot(*((np.reshape(xy, (-1, 2)) - (self.x, self.y)) / self.pixel).T), nan=np.inf
        )
        return int(gaps.argmin()) if len(gaps) and gaps.min() <= within else None

    def encloses(self, xy: np.ndarray) -> np.ndarray:
        """Tell which points are in the selection."""
        if len(self.path) < 3:
            return np.zeros(len(xy), dtype=bool)
        return shapely.intersects_xy(shapely.Polygon(self.path), xy[:, 0], xy[:, 1])


def short(x: float, y: float, pixel: float) -> tuple[float, float]:
    """Round a place to a tenth of a pixel, so that it reads well in a line of code."""
    decimals = 1 - int(np.floor(np.log10(pixel)))
    return round(float(x), decimals), round(float(y), decimals)
