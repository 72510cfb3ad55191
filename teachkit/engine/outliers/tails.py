"""Two more ways to class a map so that its extremes show: by percentiles and by standard deviations."""

from typing import Any

import numpy as np

from teachkit.engine.autocorrelation.sums import mean_of
from teachkit.engine.outliers.column import SixClasses, cut, read_column
from teachkit.engine.result import result
from teachkit.language import _, warn

PERCENTILES = (1, 10, 50, 90, 99)


@result
class PercentileResult(SixClasses):
    """The breaks are the percentiles 1, 10, 50, 90 and 99."""


@result
class DeviationResult(SixClasses):
    """The breaks are the mean, and one and two standard deviations to each side of it."""

    mean: float
    sd: float


def percentile_classes(values: Any, *, names: Any = None, missing: str = "raise") -> PercentileResult:
    """Cut at the percentiles 1, 10, 50, 90 and 99.

    The k-th of n ordered values stands at percentile 100 (k − ½) / n, with straight lines in between. So
    the outer classes are empty with 50 areas or fewer. With more they hold the extremes, unusual or not.

    >>> percentile_classes(range(100)).counts.tolist()
    [1, 9, 40, 40, 9, 1]
    """
    column = read_column(values, names, missing)
    breaks, notes = np.percentile(column.known, PERCENTILES, method="hazen"), column.notes
    if (np.diff(breaks[1:4]) == 0).any():
        message = _(
            "Many areas have the same value, {value}. They stay in one class, so the classes do not hold "
            "the shares in their names.",
            value=breaks[2],
        )
        notes += (warn(message),)
    return PercentileResult(**cut(column, breaks), notes=notes)


def deviation_classes(values: Any, *, names: Any = None, missing: str = "raise") -> DeviationResult:
    """Cut at the mean, and at one and two standard deviations from it. The variance divides by n.

    One huge value inflates the standard deviation, and can hide the other outliers.

    >>> deviation_classes([2, 4, 4, 4, 5, 5, 7, 9]).breaks.tolist()
    [1.0, 3.0, 5.0, 7.0, 9.0]
    """
    column = read_column(values, names, missing)
    mean, sd = mean_of(column.known), column.known.std()
    return DeviationResult(**cut(column, mean + sd * np.arange(-2, 3)), mean=mean, sd=sd, notes=column.notes)
