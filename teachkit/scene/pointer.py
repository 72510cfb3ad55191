"""What the mouse did, in the units of the panel under it."""

from dataclasses import dataclass

import numpy as np
import shapely


@dataclass(frozen=True, kw_only=True)
class Pointer:
    panel: str
    kind: str
    """Every panel gives "hover". The others depend on the panel's ``pointer``:

    - "click" gives "click"; in a table, x is the column and y the row.
    - "drag" gives "press", "drag" and "release".
    - "brush" gives "select" as the rectangle grows, "lasso" once at the end; both also give "click".
    """
    x: float
    y: float
    pixel: tuple[float, float] = (1, 1)
    """The width and height of one pixel."""
    path: tuple[tuple[float, float], ...] = ()
    """The corners of a selection."""
    shift: bool = False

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
