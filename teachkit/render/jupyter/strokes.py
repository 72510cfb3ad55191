"""Dots as strokes of a pen. One path of many strokes draws far faster than an element for each dot."""

import numpy as np

from teachkit.scene.marks import Dots, Lines, Mark, circles, strokes

_CROSS = np.array([[-1, -1], [1, 1], [np.nan, np.nan], [-1, 1], [1, -1]]) * 0.75


def traced(mark: Mark, xy: np.ndarray, pixel: tuple[float, float]) -> tuple[np.ndarray, float, bool]:
    """Return a mark's path, the pen's width (0 for a fill) and whether it is dashed."""
    if isinstance(mark, Lines):
        return xy, mark.width, mark.dashed
    if not isinstance(mark, Dots):
        return xy, 0, False
    if mark.shape == "dot":
        return strokes(xy[:, None]), mark.size, False  # a stroke of no length, with a round cap
    figure = _CROSS if mark.shape == "cross" else circles((0, 0), 1, 20)[:-1]
    return strokes(xy[:, None] + figure * pixel * mark.size / 2), 1.4 if mark.size < 10 else 2.2, False
