"""The box plot: quartiles, fences and the global outliers beyond them."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from teachkit.engine.inputs.checks import positive_number
from teachkit.engine.inputs.types import Missing, Values
from teachkit.engine.outliers.column import SixClasses, cut, read_column
from teachkit.engine.result import result
from teachkit.language import _, warn


@result
class BoxPlotResult(SixClasses):
    """A box plot and the six classes of its map, from ``box_plot``.

    The classes are the low outliers, the four quarters and the high outliers.

    Attributes
    ----------
    lower_quartile, median, upper_quartile : float
        Q1, the median and Q3.
    iqr : float
        The interquartile range, Q3 − Q1.
    hinge : float
        How many of those ranges lie between a quartile and its fence.
    lower_fence, upper_fence : float
        The limits beyond which a value is an outlier.
    whiskers : tuple of float
        The lowest and highest values inside the fences.
    breaks : ndarray
        The lower fence, Q1, the median, Q3 and the upper fence. A value on a break goes to the class below,
        except on the lowest: no value on a limit is an outlier.
    classes : ndarray of int
        Each area's class, from 0 (lowest) to 5, or −1 if it has no value.
    counts : ndarray of int
        The number of areas in each class.
    is_outlier : ndarray of bool
        Whether each area is in class 0 or 5.
    outliers : list
        The ids of those areas.
    n : int
        The number of areas that have a value.
    ids, names : tuple
        The areas' ids and names.
    values : ndarray
        Their values.
    notes : tuple of str
        The warnings given during the calculation.
    """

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


def box_plot(
    values: Values, *, hinge: float = 1.5, names: Iterable[str] | None = None, missing: Missing = "raise"
) -> BoxPlotResult:
    """Find the values that lie far beyond the quartiles, and class the areas for a box map.

        lower fence = Q1 − hinge · (Q3 − Q1),  upper fence = Q3 + hinge · (Q3 − Q1)

    The quartiles Q1 and Q3 are Tukey's hinges, as in GeoDa: the medians of the lower and upper halves, which
    share the middle value when n is odd.

    Parameters
    ----------
    values : array_like, Series or dict
        One number for each area; at least two. The index of a Series, or the keys of a dict, are the areas'
        ids.
    hinge : float, default 1.5
        How many interquartile ranges beyond the quartiles the fences stand. 3 is the strict rule.
    names : sequence of str, optional
        What to call the areas, such as ``areas["name"]``.
    missing : {"raise", "drop"}, default "raise"
        Whether areas without a value are refused or left out.

    Returns
    -------
    BoxPlotResult
        The quartiles and fences, each area's ``classes``, and the ids of the ``outliers``.

    Notes
    -----
    A value on a fence is no outlier. A skewed variable has many high outliers by this rule, and none of them
    need be an error.

    References
    ----------
    .. [1] Almeida, E. Econometria espacial aplicada, chapter 4.

    Examples
    --------
    The halves 1, 2, 3 and 4, 5, 9 have the medians 2 and 5, so the upper fence is 5 + 1.5 · 3.

    >>> box = tk.box_plot([1, 2, 3, 4, 5, 9])
    >>> box.lower_quartile, box.upper_quartile, box.upper_fence, box.outliers
    (2.0, 5.0, 9.5, [])
    >>> tk.box_plot({"A": 1, "B": 2, "C": 3, "D": 4, "E": 5, "F": 10}).outliers
    ['F']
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
