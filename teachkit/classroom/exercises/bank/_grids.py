"""A small grid of values as an exercise's figure."""

from typing import Any

import numpy as np

from teachkit.scene.axis import Axis
from teachkit.scene.frame import Plot
from teachkit.scene.marks import Fill, Labels, Lines, Mark, boxes, curve

_SHADES = ("#ffffff", "#d1e5f0", "#92c5de", "#4393c3", "#16324f")


def grid_figure(cells: Any, title: str = "", *, numbers: bool = True) -> Plot:
    """Draw rows of values, the higher the darker. Without ``numbers``, the extremes are white and black."""
    cells = np.asarray(cells)
    (height, width), values = cells.shape, cells.ravel()
    y, x = np.divmod(np.arange(cells.size), width)
    shade = np.round((values - values.min()) / np.ptp(values) * (2 if numbers else 4))
    marks: list[Mark] = [
        Fill(boxes(x[some], -y[some] - 1, x[some] + 1, -y[some]), color=color)
        for level, color in enumerate(_SHADES)
        for some in [shade == level]
    ]
    marks.append(Lines(boxes(x, -y - 1, x + 1, -y), color="#8d96a0", width=1))
    if numbers:
        marks.append(Labels(curve(x + 0.5, -y - 0.5), texts=values, color="#1d2733", size=18, bold=True))
    across, up = Axis("", -0.1, width + 0.1, ticks={}), Axis("", -height - 0.1, 0.1, ticks={})
    return Plot(f"grid{title}", title, x=across, y=up, marks=marks, equal=True)
