"""Nine scatterplots on the same scales, set out as the cells lie on the map, in one panel."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from teachkit.scene.axis import Axis
from teachkit.scene.frame import Plot
from teachkit.scene.marks import Mark, boxes, curve, segments

_GAP = 0.03
_HEADROOM = 0.24  # of each cell, kept clear for its labels


def _few_ticks(axis: Axis) -> dict[float, str]:
    """Return the fewest round ticks that still give the scale."""
    return next(ticks for room in (3, 4, 6, 12) if len(ticks := axis.labels(room)) > 1)


class NinePlots:
    """Cell k is the unit square at column k % 3 and row k // 3, counted from the top left."""

    def __init__(self, x: Axis, y: Axis) -> None:
        self.x, self.y = x, y
        cells = np.arange(9)
        self.corners = curve(cells % 3, 2 - cells // 3).astype(float)
        self._size = np.array([1 - 2 * _GAP, 1 - 2 * _GAP - _HEADROOM])

    def place(self, cell: np.ndarray, xy: np.ndarray) -> np.ndarray:
        """Return where values are drawn; NaN for those in cell −1."""
        within = (xy - (self.x.low, self.y.low)) / (self.x.span, self.y.span)
        return np.where(cell[:, None] < 0, np.nan, self.corners[cell] + _GAP + within * self._size)

    def frames(self, cells: np.ndarray) -> np.ndarray:
        (left, bottom), edge = self.corners[cells].T, _GAP / 2
        return boxes(left + edge, bottom + edge, left + 1 - edge, bottom + 1 - edge)

    def lines(
        self, cells: np.ndarray, intercepts: np.ndarray, slopes: np.ndarray, spans: np.ndarray
    ) -> np.ndarray:
        """Draw y = a + b·x in some cells, each between two x, and cut where it leaves its cell."""
        a, b = intercepts[cells, None], slopes[cells, None]
        with np.errstate(divide="ignore", invalid="ignore"):
            limits = np.sort((np.array([self.y.low, self.y.high]) - a) / b, axis=1)
        x = np.clip(spans[cells], limits[:, :1], limits[:, 1:])
        return segments(*(self.place(cells, curve(x[:, end], (a + b * x)[:, end])) for end in (0, 1)))

    def plot(self, key: str, title: str, marks: Sequence[Mark], weight: float, narrow: bool = False) -> Plot:
        axes = []
        for axis, size in zip((self.x, self.y), self._size, strict=True):
            ticks = {
                cell + _GAP + size * (at - axis.low) / axis.span: text
                for cell in range(3)
                for at, text in _few_ticks(axis).items()
                if axis is self.y or at < axis.high - 0.1 * axis.span
            }
            axes.append(Axis(axis.title, 0, 3, ticks=ticks))
        room: dict[str, Any] = {"weight": weight, "whole_row": True, "least_height": 420 if narrow else None}
        return Plot(key, title, x=axes[0], y=axes[1], marks=marks, pointer="brush", **room)
