"""Means and medians by row and column: is the variable alike all over the map?"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from teachkit.engine.autocorrelation.sums import mean_of
from teachkit.engine.inputs.checks import whole_number
from teachkit.engine.inputs.ids import rows_of_places
from teachkit.engine.inputs.places import places_of
from teachkit.engine.inputs.values import find_missing, read_values
from teachkit.engine.result import Result, read_only, result, table
from teachkit.language import TeachkitError, _

if TYPE_CHECKING:
    import pandas as pd

MOST_STRIPS = 100


@dataclass(frozen=True, eq=False)
class Profile:
    """The strips of one direction. An empty strip has NaN for its mean and median."""

    edges: np.ndarray
    """The strips' limits, in the map's coordinates."""
    strip: np.ndarray
    """For each area, the strip (from 0) that holds its centroid; −1 if it has no value."""
    count: np.ndarray
    mean: np.ndarray
    median: np.ndarray
    sd: np.ndarray
    explained: float
    """The share of the total sum of squares that lies between the strips' means."""
    explained_by_chance: float
    """The mean of that share over all shuffles of the values: (strips − 1) / (n − 1)."""


@result
class ProfilesResult(Result):
    """Rows run from north to south, and columns from west to east."""

    rows: Profile
    columns: Profile
    xy: np.ndarray
    values: np.ndarray
    n: int
    mean: float
    median: float
    sd: float

    def to_frame(self) -> pd.DataFrame:
        """Return one line for each row and each column of the grid, numbered from 1."""
        both = (self.rows, self.columns)
        return table(
            {
                "direction": ["row"] * len(self.rows.count) + ["column"] * len(self.columns.count),
                "strip": np.concatenate([np.arange(len(one.count)) + 1 for one in both]),
                "center": np.concatenate([(one.edges[:-1] + one.edges[1:]) / 2 for one in both]),
                **{
                    name: np.concatenate([getattr(one, name) for one in both])
                    for name in ("count", "mean", "median", "sd")
                },
            }
        )


def row_column_profiles(
    values: Any, x: Any, *, rows: int = 8, columns: int = 8, missing: str = "raise"
) -> ProfilesResult:
    """Lay a regular grid over the centroids, and take the mean and median of each row and column.

    ``x`` is a map, or one pair (x, y) for each value. Means that drift from one side to the other show a
    trend; a mean far from its median shows extreme values. Either makes one global index hard to read.

    >>> row_column_profiles([1, 3, 5, 7], [(0, 1), (1, 1), (0, 0), (1, 0)], rows=2).rows.mean.tolist()
    [2.0, 6.0]
    """
    rows, columns = (
        whole_number("rows", rows, 1, MOST_STRIPS),
        whole_number("columns", columns, 1, MOST_STRIPS),
    )
    xy = places_of(x).xy
    areas = rows_of_places(x, len(xy))
    column = read_values(values, areas)
    lacking, notes = find_missing([column], areas, missing)
    known = column[~lacking]
    if len(known) < 2:
        raise TeachkitError(_("Rows and columns need at least two areas with a value."))
    (west, south), (east, north) = xy.min(axis=0), xy.max(axis=0)
    return ProfilesResult(
        rows=_profile(column, xy[:, 1], north, south, rows),
        columns=_profile(column, xy[:, 0], west, east, columns),
        xy=xy,
        values=column,
        n=len(known),
        mean=mean_of(known),
        median=np.median(known),
        sd=known.std(),
        notes=notes,
    )


def _profile(values: np.ndarray, position: np.ndarray, first: float, last: float, strips: int) -> Profile:
    along = (position - first) / ((last - first) or 1)
    strip = np.where(np.isnan(values), -1, np.minimum((along * strips + 1e-9).astype(int), strips - 1))
    groups = [values[strip == k] for k in range(strips)]
    count = np.array([len(group) for group in groups])
    mean, median, sd = (
        np.array([summary(group) if len(group) else np.nan for group in groups])
        for summary in (np.mean, np.median, np.std)
    )
    known = values[strip >= 0]
    total, between = ((known - known.mean()) ** 2).sum(), np.nansum(count * (mean - known.mean()) ** 2)
    return Profile(
        edges=read_only(np.linspace(first, last, strips + 1)),
        strip=read_only(strip),
        count=read_only(count),
        mean=read_only(mean),
        median=read_only(median),
        sd=read_only(sd),
        explained=float(between / total) if np.ptp(known) > 1e-14 * np.abs(known).max() else 0.0,
        explained_by_chance=float((np.count_nonzero(count) - 1) / (len(known) - 1)),
    )
