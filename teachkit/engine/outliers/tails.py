"""Two more ways to class a map so that its extremes show: by percentiles and by standard deviations."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from teachkit.engine.autocorrelation.sums import mean_of
from teachkit.engine.inputs.types import Missing, Values
from teachkit.engine.outliers.column import SixClasses, cut, read_column
from teachkit.engine.result import result
from teachkit.language import _, warn

PERCENTILES = (1, 10, 50, 90, 99)


@result
class PercentileResult(SixClasses):
    """The six classes of a percentile map, from ``percentile_classes``.

    Attributes
    ----------
    breaks : ndarray
        The percentiles 1, 10, 50, 90 and 99. A value on a break goes to the class below, except on the
        lowest: no value on a limit is an outlier.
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


@result
class DeviationResult(SixClasses):
    """The six classes of a standard-deviation map, from ``deviation_classes``.

    Attributes
    ----------
    mean, sd : float
        The mean and standard deviation of the values.
    breaks : ndarray
        The mean, and one and two standard deviations to each side of it. A value on a break goes to the class
        below, except on the lowest: no value on a limit is an outlier.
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

    mean: float
    sd: float


def percentile_classes(
    values: Values, *, names: Iterable[str] | None = None, missing: Missing = "raise"
) -> PercentileResult:
    """Class the areas at the percentiles 1, 10, 50, 90 and 99, so that the extremes show on a map.

    The k-th of n ordered values stands at percentile 100 (k − ½) / n, with straight lines in between, as in
    NumPy's ``method="hazen"``.

    Parameters
    ----------
    values : array_like, Series or dict
        One number for each area; at least two. The index of a Series, or the keys of a dict, are the areas'
        ids.
    names : sequence of str, optional
        What to call the areas, such as ``areas["name"]``.
    missing : {"raise", "drop"}, default "raise"
        Whether areas without a value are refused or left out.

    Returns
    -------
    PercentileResult
        The five ``breaks``, each area's ``classes``, and the ids of the ``outliers`` in the outer two.

    Notes
    -----
    The outer classes are empty with 50 areas or fewer. With more they hold the extremes, unusual or not.

    References
    ----------
    .. [1] Almeida, E. Econometria espacial aplicada, chapter 4.

    Examples
    --------
    >>> tk.percentile_classes(range(100)).counts.tolist()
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


def deviation_classes(
    values: Values, *, names: Iterable[str] | None = None, missing: Missing = "raise"
) -> DeviationResult:
    """Class the areas at the mean, and at one and two standard deviations to each side of it.

    The variance divides by n.

    Parameters
    ----------
    values : array_like, Series or dict
        One number for each area; at least two. The index of a Series, or the keys of a dict, are the areas'
        ids.
    names : sequence of str, optional
        What to call the areas, such as ``areas["name"]``.
    missing : {"raise", "drop"}, default "raise"
        Whether areas without a value are refused or left out.

    Returns
    -------
    DeviationResult
        The ``mean`` and ``sd``, the five ``breaks``, each area's ``classes``, and the ids of the ``outliers``
        beyond two standard deviations.

    Notes
    -----
    One huge value inflates the standard deviation, and can hide the other outliers.

    References
    ----------
    .. [1] Almeida, E. Econometria espacial aplicada, chapter 4.

    Examples
    --------
    These values have mean 5 and standard deviation 2.

    >>> tk.deviation_classes([2, 4, 4, 4, 5, 5, 7, 9]).breaks.tolist()
    [1.0, 3.0, 5.0, 7.0, 9.0]
    """
    column = read_column(values, names, missing)
    mean, sd = mean_of(column.known), column.known.std()
    return DeviationResult(**cut(column, mean + sd * np.arange(-2, 3)), mean=mean, sd=sd, notes=column.notes)
