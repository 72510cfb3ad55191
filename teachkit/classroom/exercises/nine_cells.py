"""A 3 × 3 map of small whole numbers, for exercises that work out a local statistic by hand."""

from collections.abc import Sequence

import numpy as np

from teachkit.classroom.exercises.draw import Draw
from teachkit.explain.colors import FOCUS, GREY, NEIGHBOR
from teachkit.scene.axis import Axis
from teachkit.scene.frame import Plot
from teachkit.scene.marks import Fill, Labels, Lines, boxes, curve

CENTRE, SIDES = 4, [1, 3, 5, 7]


def nine_values(draw: Draw) -> np.ndarray:
    """Return nine values whose mean is whole, and is not the centre's value."""
    x = draw.integers(1, 12, 9)
    x[0] += -x.sum() % 9
    draw.require(abs(x[CENTRE] - x.mean()) >= 2)
    return x


def nine_cells(values: Sequence[int] | np.ndarray, title: str = "") -> Plot:
    """Draw the values, with the centre and its four rook neighbours tinted."""
    row, column = np.divmod(np.arange(9), 3)

    def cells(chosen: list[int] | slice) -> np.ndarray:
        return boxes(column[chosen], 2 - row[chosen], column[chosen] + 1, 3 - row[chosen])

    axis = Axis("", -0.1, 3.1, ticks={})
    marks = [
        Fill(cells([CENTRE]), color=FOCUS, opacity=0.45),
        Fill(cells(SIDES), color=NEIGHBOR, opacity=0.25),
        Lines(cells(slice(None)), color=GREY),
        Labels(curve(column + 0.5, 2.5 - row), texts=[str(value) for value in values], size=20),
    ]
    return Plot(f"cells{title}", title, x=axis, y=axis, marks=marks, equal=True)
