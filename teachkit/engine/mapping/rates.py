"""Counts turned into rates, and how that changes the order of the areas."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

import numpy as np

from teachkit.engine.inputs.checks import number_between
from teachkit.engine.inputs.types import Floats, Missing, Values
from teachkit.engine.inputs.values import find_missing
from teachkit.engine.mapping.amounts import read_amounts
from teachkit.engine.outliers.column import read_column
from teachkit.engine.result import Result, result, table
from teachkit.language import TeachkitError, _, warn

if TYPE_CHECKING:
    import pandas as pd


@result
class CrudeRatesResult(Result):
    """Counts beside their rates: the result of ``crude_rates``.

    Attributes
    ----------
    ids, names : tuple
        Each area's id and name.
    cases, population : ndarray
        Each area's count, and what it is divided by.
    times : float
        The multiplier.
    rates : ndarray
        times × cases / population, or NaN where a figure is missing or the population is 0.
    n : int
        How many areas have a rate.
    overall : float
        The rate of all those areas together, which is not the mean of their rates.
    count_ranks, rate_ranks : ndarray
        Each of those areas' place, from 1 for the highest. Equal values share the better place.
    notes : tuple of str
        The warnings given during the calculation.
    """

    ids: tuple[Hashable, ...]
    names: tuple[str, ...]
    cases: Floats
    population: Floats
    times: float
    rates: Floats
    overall: float
    count_ranks: Floats
    rate_ranks: Floats

    @property
    def n(self) -> int:
        return int((~np.isnan(self.rates)).sum())

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each area."""
        columns = {"name": self.names, "cases": self.cases, "population": self.population, "rate": self.rates}
        return table(columns | {"count_rank": self.count_ranks, "rate_rank": self.rate_ranks}, self.ids)


def crude_rates(
    cases: Values,
    population: Values,
    *,
    times: float = 1,
    names: Iterable[str] | None = None,
    missing: Missing = "raise",
) -> CrudeRatesResult:
    """Divide counts by the population at risk, and compare the areas' order by count and by rate.

    Parameters
    ----------
    cases : list, Series or dict
        The count in each area.
    population : list, Series or dict
        Those among whom the cases could occur, in the same period; or the surface, for a density. An area
        where it is 0 has no rate.
    times : float, default 1
        The multiplier: 1000 gives cases per thousand.
    names : list or Series, optional
        The areas' names.
    missing : {"raise", "drop"}, default "raise"
        Whether areas that lack either figure are refused or left out.

    Returns
    -------
    CrudeRatesResult
        The rates, and each area's place by count and by rate.

    References
    ----------
    Waller, L. A. and Gotway, C. A. (2004). Applied Spatial Statistics for Public Health Data, chapter 2.
    Wiley.

    Examples
    --------
    >>> found = tk.crude_rates([60, 12], [30_000, 2_000], times=1000)
    >>> found.rates.tolist(), found.overall
    ([2.0, 6.0], 2.25)
    """
    column = read_column(cases, names, "drop")
    people, rows = read_amounts("population", population, column)
    times = number_between("times", times, 1e-12, 1e12)
    lacking, notes = find_missing([column.values, people], rows, missing)
    used = ~lacking & (people > 0)
    if used.sum() < 2:
        raise TeachkitError(_("Fewer than two areas have a count and a denominator above 0. Choose another."))
    if (empty := ~lacking & ~used).any():
        notes += (
            warn(_("The denominator is 0, so there is no rate, in: {names}.", names=rows.named(empty))),
        )

    counts = np.where(used, column.values, np.nan)
    rates = times * counts / people
    return CrudeRatesResult(
        ids=column.ids,
        names=column.names,
        cases=column.values,
        population=people,
        times=times,
        rates=rates,
        overall=times * counts[used].sum() / people[used].sum(),
        count_ranks=_ranks(counts),
        rate_ranks=_ranks(rates),
        notes=notes,
    )


def _ranks(values: Floats) -> Floats:
    """One more than the number of higher values."""
    return np.where(np.isnan(values), np.nan, np.searchsorted(np.sort(-values), -values) + 1)
