"""Means and medians by row and column: is the variable alike all over the map?"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import scipy.sparse as sp

from teachkit.engine.autocorrelation.sums import mean_of
from teachkit.engine.inference.overall import overall_p
from teachkit.engine.inference.permutation import PermutationTest, check_test, simulate
from teachkit.engine.inputs.checks import whole_number
from teachkit.engine.inputs.ids import rows_of_places
from teachkit.engine.inputs.places import places_of
from teachkit.engine.inputs.types import Locations, Missing, Variable
from teachkit.engine.inputs.values import find_missing, read_values
from teachkit.engine.result import Result, read_only, result, table
from teachkit.language import TeachkitError, _

if TYPE_CHECKING:
    import pandas as pd

MOST_STRIPS = 100


@dataclass(frozen=True, eq=False)
class Profile:
    """The strips of one direction. An empty strip has NaN for its mean, median and deviation.

    Attributes
    ----------
    edges : ndarray
        The strips' limits, in the map's coordinates.
    strip : ndarray of int
        For each area, the strip (from 0) that holds its centroid; −1 if it has no value.
    count : ndarray of int
        The number of areas in each strip.
    mean : ndarray
        The mean of each strip.
    median : ndarray
        The median of each strip.
    sd : ndarray
        The standard deviation of each strip, over its count.
    explained : float
        The share of the total sum of squares that lies between the strips' means.
    explained_by_chance : float
        The mean of that share over all shuffles of the values: (strips that hold an area − 1)/(n − 1).
    """

    edges: np.ndarray
    strip: np.ndarray
    count: np.ndarray
    mean: np.ndarray
    median: np.ndarray
    sd: np.ndarray
    explained: float
    explained_by_chance: float


@result
class ProfilesResult(Result):
    """A variable summed up by rows and by columns of the map.

    Attributes
    ----------
    rows : Profile
        The strips from north to south.
    columns : Profile
        The strips from west to east.
    xy : ndarray
        The centroid of each area, in the map's coordinates.
    values : ndarray
        The value of each area; NaN where it has none.
    n : int
        The number of areas with a value.
    mean : float
        The mean of the whole map.
    median : float
        Its median.
    sd : float
        Its standard deviation, over n.
    tests : tuple of PermutationTest
        For the rows and then the columns, ``explained`` against its values in shuffled maps.
    p_overall : float
        The p of the two directions together.
    notes : tuple of str
        The warnings given during the calculation.
    """

    rows: Profile
    columns: Profile
    xy: np.ndarray
    values: np.ndarray
    n: int
    mean: float
    median: float
    sd: float
    tests: tuple[PermutationTest, ...]

    @cached_property
    def p_overall(self) -> float:
        return overall_p(self.tests)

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
    values: Variable,
    x: Locations,
    *,
    rows: int = 8,
    columns: int = 8,
    permutations: int = 999,
    missing: Missing = "raise",
    seed: int | None = 1,
) -> ProfilesResult:
    """Lay a regular grid over the centroids, and take the mean and median of each row and column.

    Means that drift from one side to the other show a trend; a mean far from its median shows extreme values.
    Either makes one global index hard to read. The strips are equal, and follow parallels and meridians on a
    map in longitude and latitude. Each area counts once. The conclusion speaks of a trend if the strips hold
    over 10% of the variation, and more than in shuffled maps, allowing for the two directions.

    Parameters
    ----------
    values : str, array_like, Series or dict
        The name of a column of the map or of the Pattern's values, or one number for each place. A Series or
        a dict is matched by id, and anything else by position.
    x : GeoDataFrame, Pattern, list of shapes or array_like
        The places: a map, or one row of x and y for each. Polygons stand at their centroids.
    rows : int, default 8
        The number of strips from north to south, up to 100.
    columns : int, default 8
        The number from west to east, up to 100.
    permutations : int, default 999
        The number of shuffles; 0 for no test.
    missing : {"raise", "drop"}, default "raise"
        Whether a missing value is refused, or its row is left out.
    seed : int or None, default 1
        Fixes the shuffles, so that a map always gets the same words. With None, one is drawn.

    Returns
    -------
    ProfilesResult
        ``rows`` and ``columns``, each with ``count``, ``mean``, ``median``, ``sd`` and ``explained``.

    References
    ----------
    .. [1] Paiva, C. *Dependência espacial*.

    Examples
    --------
    >>> r = tk.row_column_profiles([1, 3, 5, 7], [(0, 1), (1, 1), (0, 0), (1, 0)], rows=2, columns=2)
    >>> r.rows.mean.tolist(), r.columns.mean.tolist()
    ([2.0, 6.0], [3.0, 5.0])
    """
    rows, columns = (
        whole_number("rows", rows, 1, MOST_STRIPS),
        whole_number("columns", columns, 1, MOST_STRIPS),
    )
    permutations, _side, seed = check_test(permutations, "greater", seed)
    xy = places_of(x).xy
    areas = rows_of_places(x, len(xy))
    column = read_values(values, areas)
    lacking, notes = find_missing([column], areas, missing)
    known = column[~lacking]
    if len(known) < 2:
        raise TeachkitError(_("Rows and columns need at least two areas with a value."))
    (west, south), (east, north) = xy.min(axis=0), xy.max(axis=0)
    both = _profile(column, xy[:, 1], north, south, rows), _profile(column, xy[:, 0], west, east, columns)
    return ProfilesResult(
        rows=both[0],
        columns=both[1],
        tests=_tests(known, both, permutations, seed),
        xy=xy,
        values=column,
        n=len(known),
        mean=mean_of(known),
        median=np.median(known),
        sd=known.std(),
        notes=notes,
    )


def _tests(
    known: np.ndarray, profiles: tuple[Profile, Profile], permutations: int, seed: int
) -> tuple[PermutationTest, ...]:
    """Shuffle the values. The share between strips is Σ (a strip's sum of z)² / its count, over Σ z²."""
    z, sums = known - known.mean(), []
    for profile in profiles:
        strip = profile.strip[profile.strip >= 0]
        sums.append(sp.csr_array((profile.count[strip] ** -0.5, (strip, np.arange(len(z))))))

    def shares(maps: np.ndarray) -> np.ndarray:
        return np.column_stack([((one @ maps.T) ** 2).sum(axis=0) for one in sums]) / (z @ z or 1)

    simulated = simulate(shares, z, permutations, seed).reshape(-1, 2)
    return tuple(
        PermutationTest(statistic=profile.explained, simulated=values, alternative="greater", seed=seed)
        for profile, values in zip(profiles, simulated.T, strict=True)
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
