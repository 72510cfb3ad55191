"""The box plot: quartiles, fences and the global outliers beyond them."""

from typing import Any

import numpy as np

from teachkit.engine.inputs.checks import positive_number
from teachkit.engine.outliers.column import SixClasses, cut, read_column
from teachkit.engine.result import result
from teachkit.language import _, warn


@result
class BoxPlotResult(SixClasses):
    """The classes are those of the box map: low outliers, the four quarters, high outliers."""

    hinge: float
    lower_quartile: float
    median: float
    upper_quartile: float
    iqr: float
    lower_fence: float
    upper_fence: float

    @property
    def whiskers(self) -> tuple[float, float]:
        """The lowest and highest values inside the fences."""
        inside = self.values[(self.classes > 0) & (self.classes < 5)]
        return float(inside.min()), float(inside.max())


def box_plot(values: Any, *, hinge: float = 1.5, names: Any = None, missing: str = "raise") -> BoxPlotResult:
    """Find the values more than ``hinge`` interquartile ranges beyond the quartiles; 3 is the strict rule.

    The quartiles are Tukey's hinges: the medians of the lower and upper halves, which share the middle
    value when n is odd. A value on a fence is no outlier. A skewed variable has many high outliers by this
    rule, and none of them need be an error.

    >>> box = box_plot([1, 2, 3, 4, 5, 9])
    >>> box.lower_quartile, box.upper_quartile, box.upper_fence, box.outliers
    (2.0, 5.0, 9.5, [])
    """
    hinge = positive_number("hinge", hinge)
    column = read_column(values, names, missing)
    ordered, notes = np.sort(column.known), column.notes
    half = (len(ordered) + 1) // 2
    q1, median, q3 = np.median(ordered[:half]), np.median(ordered), np.median(ordered[-half:])
    iqr = q3 - q1
    lower_fence, upper_fence = q1 - hinge * iqr, q3 + hinge * iqr
    if iqr == 0:
        message = _(
            "The middle half of the areas all have the value {value}, so the box has no width and any other "
            "value counts as an outlier.",
            value=median,
        )
        notes += (warn(message),)
    return BoxPlotResult(
        **cut(column, np.array([lower_fence, q1, median, q3, upper_fence])),
        hinge=hinge,
        lower_quartile=q1,
        median=median,
        upper_quartile=q3,
        iqr=iqr,
        lower_fence=lower_fence,
        upper_fence=upper_fence,
        notes=notes,
    )
