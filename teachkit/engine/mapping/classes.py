"""A variable cut into the classes of a map, and how much of the map each class takes."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from teachkit.engine.classify import Classes, classify
from teachkit.engine.inputs.checks import whole_number
from teachkit.engine.inputs.types import Floats, Integers, Missing, Values
from teachkit.engine.mapping.amounts import read_amounts
from teachkit.engine.outliers.column import Column, read_column
from teachkit.engine.result import Result, result, table
from teachkit.language import Text, _, listing, number, warn

if TYPE_CHECKING:
    import pandas as pd

MOST_CLASSES = 12


@result
class MapClassesResult(Result):
    """The classes of a map: the result of ``map_classes``.

    Attributes
    ----------
    ids, names : tuple
        Each area's id and name.
    values : ndarray
        Each area's value, or NaN.
    n : int
        How many areas have a value.
    rule : str
        "quantile", "equal", "natural", "deviation", or "own" for breaks that were given.
    count : int
        How many classes were asked for. Equal values can leave fewer.
    edges : ndarray
        The lowest value, the breaks and the highest value.
    breaks : ndarray
        The limits between the classes. A value on a break belongs to the class below it.
    classes : ndarray of int
        Each area's class, from 0, or −1 if it has no value.
    counts : ndarray of int
        How many areas each class has.
    mean, sd : float
        The mean of the values, and their standard deviation with n as the divisor.
    squares : ndarray
        For each class, Σ (value − mean of the class)².
    total_squares : float
        Σ (value − mean)², over all the areas.
    fit : float
        The goodness of variance fit, 1 − Σ squares / total_squares: the share of the variation that the
        colours still show.
    area_shares : ndarray
        Each class's share of the areas that have a value.
    sizes, people : ndarray or None
        Each class's total of these, if they were given.
    map_shares, people_shares : ndarray or None
        The same as shares.
    notes : tuple of str
        The warnings given during the calculation.
    """

    ids: tuple[Hashable, ...]
    names: tuple[str, ...]
    values: Floats
    rule: str
    count: int
    classes: Integers
    counts: Integers
    mean: float
    sd: float
    squares: Floats
    total_squares: float
    sizes: Floats | None
    people: Floats | None
    _cuts: Classes

    @property
    def n(self) -> int:
        return int(self.counts.sum())

    @property
    def edges(self) -> Floats:
        return self._cuts.edges.copy()

    @property
    def breaks(self) -> Floats:
        return self.edges[1:-1]

    @property
    def fit(self) -> float:
        return float(1 - self.squares.sum() / self.total_squares) if np.ptp(self.edges) else 1.0

    @property
    def area_shares(self) -> Floats:
        return self.counts / self.n

    @property
    def map_shares(self) -> Floats | None:
        return None if self.sizes is None else self.sizes / self.sizes.sum()

    @property
    def people_shares(self) -> Floats | None:
        return None if self.people is None else self.people / self.people.sum()

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each area, with its class, from 1 as in a legend, and that class's limits."""
        known = self.classes >= 0
        columns = {
            "name": self.names,
            "value": self.values,
            "class_number": np.where(known, self.classes + 1, np.nan),
            "class_from": np.where(known, self.edges[self.classes], np.nan),
            "class_to": np.where(known, self.edges[self.classes + 1], np.nan),
        }
        return table(columns, self.ids).astype({"class_number": "Int64"})


def map_classes(
    values: Values,
    *,
    classes: str | Sequence[float] = "quantile",
    count: int = 5,
    sizes: Values | None = None,
    people: Values | None = None,
    names: Iterable[str] | None = None,
    missing: Missing = "raise",
) -> MapClassesResult:
    """Cut a variable into the classes of a map, and show the arithmetic.

    Parameters
    ----------
    values : list, Series or dict
        One number for each area.
    classes : {"quantile", "equal", "natural", "deviation"} or list of float, default "quantile"
        The same number of areas in each class; classes of the same width; the classes with the least
        Σ (value − mean of its class)²; breaks at the mean and at 1 and 2 standard deviations to each side;
        or your own breaks. These are the classes that ``thematic_map`` draws, without a class for zero.
    count : int, default 5
        How many classes the first three rules make, from 2 to 12.
    sizes : list, Series or dict, optional
        The surface of each area, to find each class's share of the map.
    people : list, Series or dict, optional
        The people in each area, to find each class's share of them.
    names : list or Series, optional
        The areas' names.
    missing : {"raise", "drop"}, default "raise"
        Whether areas without a value are refused or left out.

    Returns
    -------
    MapClassesResult
        The breaks, each area's class, and how well the classes fit.

    References
    ----------
    Fisher, W. D. (1958). On grouping for maximum homogeneity. Journal of the American Statistical
    Association, 53(284), 789–798.

    Examples
    --------
    >>> found = tk.map_classes([2, 3, 4, 7, 13, 14, 17, 20, 38], classes="equal", count=3)
    >>> found.breaks.tolist(), found.counts.tolist()
    ([14.0, 26.0], [6, 2, 1])
    """
    column = read_column(values, names, missing)
    count = whole_number("count", count, 2, MOST_CLASSES)
    cuts = classify(column.values, classes, count)
    notes = column.notes + (() if isinstance(classes, str) else _unused(classes, cuts))

    member = cuts.of(column.values)
    x, k = column.known, member[member >= 0]
    counts = np.bincount(k, minlength=len(cuts))
    means = np.bincount(k, x, len(cuts)) / np.maximum(counts, 1)
    squares = np.bincount(k, (x - means[k]) ** 2, len(cuts)).astype(float)

    class_sizes, size_notes = _totals("sizes", sizes, column, cuts)
    class_people, people_notes = _totals("people", people, column, cuts)
    return MapClassesResult(
        ids=column.ids,
        names=column.names,
        values=column.values,
        rule=classes if isinstance(classes, str) else "own",
        count=count,
        classes=member,
        counts=counts,
        mean=x.mean(),
        sd=x.std(),
        squares=squares,
        total_squares=((x - x.mean()) ** 2).sum(),
        sizes=class_sizes,
        people=class_people,
        notes=notes + size_notes + people_notes,
        _cuts=cuts,
    )


def _unused(given: Sequence[float], cuts: Classes) -> tuple[Text, ...]:
    limits, (low, high) = np.unique(np.asarray(given, dtype=float)), cuts.edges[[0, -1]]
    outside = limits[(limits < low) | (limits > high)]
    if not len(outside):
        return ()
    message = _(
        "The values run from {low} to {high}, so these breaks were left out: {breaks}.",
        low=low,
        high=high,
        breaks=listing(map(number, outside)),
    )
    return (warn(message),)


def _totals(
    name: str, given: Values | None, column: Column, cuts: Classes
) -> tuple[Floats | None, tuple[Text, ...]]:
    """Add up an amount in each class. One that is nowhere above 0 has no shares, and is left out."""
    if given is None:
        return None, ()
    amounts, rows = read_amounts(name, given, column)
    member = cuts.of(column.values)
    lacking, used = (member >= 0) & np.isnan(amounts), (member >= 0) & ~np.isnan(amounts)
    totals = np.bincount(member[used], amounts[used], len(cuts)).astype(float)
    note = _(
        "The shares count nothing for these areas, which lack the figure: {names}.", names=rows.named(lacking)
    )
    return totals if totals.any() else None, (note,) if lacking.any() else ()
