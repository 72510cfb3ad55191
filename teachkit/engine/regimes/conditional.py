"""The conditional plot: one regression line for each ninth of the map."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from teachkit.engine.inference.least_squares import check_varies
from teachkit.engine.inference.permutation import PermutationTest, check_test, simulate
from teachkit.engine.inputs.checks import float_array
from teachkit.engine.inputs.ids import rows_of_places
from teachkit.engine.inputs.places import positions
from teachkit.engine.inputs.types import Locations, Missing, Variable
from teachkit.engine.inputs.values import find_missing, read_beside_places, title
from teachkit.engine.result import result, table
from teachkit.language import TeachkitError, _

if TYPE_CHECKING:
    import pandas as pd

CELLS = ("NW", "N", "NE", "W", "C", "E", "SW", "S", "SE")
THIRDS = (1 / 3, 2 / 3)
LEAST_IN_CELL = 3


@result
class ConditionalSlopes(PermutationTest):
    """A regression line for each ninth of the map, and a test that their slopes differ.

    Arrays of nine run as a page is read, from north-west to south-east, with NaN where there is no line.

    Attributes
    ----------
    x_name : str
        The name of the explanatory variable.
    y_name : str
        The name of the variable explained.
    x : ndarray
        Each area's x.
    y : ndarray
        Each area's y.
    xy : ndarray
        Each area's planar coordinates.
    n : int
        The number of areas with both values.
    cell : ndarray of int
        Each area's cell, from 0 to 8, or −1 if it lacks a value.
    east_lines : ndarray
        The two eastings at which the map is cut.
    north_lines : ndarray
        The two northings.
    counts : ndarray of int
        The number of areas in each cell.
    cross_products : ndarray
        Σ(x − x̄)(y − ȳ) in each cell, about the cell's own means.
    sums_of_squares : ndarray
        Σ(x − x̄)² in each cell.
    slopes : ndarray
        The slope in each cell.
    intercepts : ndarray
        The intercept in each cell.
    standard_errors : ndarray
        The standard error of each slope.
    overall_slope : float
        The slope of one line for the whole map.
    overall_intercept : float
        The intercept of that line.
    statistic : float
        The F ratio of a slope for each cell against a common slope, with an intercept for each cell in both.
        NaN with under two lines.
    simulated : ndarray
        That ratio for each shuffle of the (x, y) pairs.
    permutations : int
        The number of simulated values.
    alternative : str
        The tail or tails that ``p_value`` counts.
    tail : str
        The side that is counted: "greater" or "less".
    extreme : ndarray of bool
        For each simulated value, whether it is at least as far into that tail as ``statistic``.
    count : int
        How many are.
    p_value : float
        (count + 1) / (permutations + 1), doubled if two-sided. NaN with no simulated value.
    p_two_sided : float
        Twice the smaller tail's p, and at most 1.
    seed : int
        The seed that repeats the random draws.
    notes : tuple of str
        The warnings given during the calculation.
    """

    x_name: str
    y_name: str
    x: np.ndarray
    y: np.ndarray
    xy: np.ndarray
    cell: np.ndarray
    east_lines: np.ndarray
    north_lines: np.ndarray
    counts: np.ndarray
    cross_products: np.ndarray
    sums_of_squares: np.ndarray
    slopes: np.ndarray
    intercepts: np.ndarray
    standard_errors: np.ndarray
    overall_slope: float
    overall_intercept: float

    @property
    def n(self) -> int:
        return int(self.counts.sum())

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each cell."""
        lines = {"slope": self.slopes, "standard_error": self.standard_errors, "intercept": self.intercepts}
        return table({"n": self.counts, **lines}, CELLS)


def check_breaks(name: str, breaks: Any) -> tuple[float, float]:
    """Return two shares, the smaller first."""
    shares = float_array(name, breaks)
    if shares.shape != (2,) or not ((shares >= 0) & (shares <= 1)).all():
        raise TeachkitError(
            _("{name} must be two shares of the areas, from 0 to 1, such as (0.25, 0.75).", name=name)
        )
    return float(shares.min()), float(shares.max())


def conditional_slopes(
    areas: Locations,
    *,
    x: Variable,
    y: Variable,
    east_breaks: ArrayLike = THIRDS,
    north_breaks: ArrayLike = THIRDS,
    permutations: int = 999,
    missing: Missing = "raise",
    seed: int | None = None,
) -> ConditionalSlopes:
    """Cut the map into 3 × 3 cells and fit the line of y on x in each.

    A cell with under 3 areas, or with constant x, has no line. Slopes from a few areas differ a great deal by
    chance, so the test shuffles the (x, y) pairs over the map and counts the upper tail of an F ratio. It is
    teachkit's addition to Almeida's plot, and needs no normality. It holds only for breaks chosen before
    looking, and assumes that pairs could have fallen anywhere: autocorrelation, unequal spread, or a curved
    relation where x differs by region, can make it reject too. With one slope everywhere and smoothed values,
    p is 0.05 or less on about 28% of maps of 66 areas, and 63% of maps of 645.

    Parameters
    ----------
    areas : GeoDataFrame, Pattern, list of shapes or array_like
        The places. An area stands at its centroid, moved inside the area where it falls outside. One on a cut
        goes west or south.
    x : str, array_like, Series or dict
        The explanatory variable: a column's name, or one number for each area. A Series or a dict is matched
        by id, and anything else by position.
    y : str, array_like, Series or dict
        The variable to explain, given as ``x`` is.
    east_breaks : pair of float, default (1/3, 2/3)
        The shares of the areas that lie west of each cut: (0.25, 0.75) leaves a quarter of them west of the
        first and a quarter east of the second.
    north_breaks : pair of float, default (1/3, 2/3)
        The shares that lie south of each cut.
    permutations : int, default 999
        The number of shuffles; 0 for no test.
    missing : {"raise", "drop"}, default "raise"
        Whether a missing value is refused, or its row is left out.
    seed : int, optional
        Fixes the random draws. Without it one is drawn, and the result keeps it.

    Returns
    -------
    ConditionalSlopes
        Each area's ``cell``; the nine ``counts``, ``slopes`` and ``standard_errors``; the test's
        ``statistic`` and ``p_value``.

    References
    ----------
    .. [1] Almeida, E. *Econometria espacial aplicada*, chapter 4.

    Examples
    --------
    On a 6 × 6 grid, y is x in the western third, 2x in the middle and 3x in the east.

    >>> xy = np.array([(east, north) for east in range(6) for north in range(6)])
    >>> x = xy[:, 1]
    >>> r = tk.conditional_slopes(xy, x=x, y=x * (1 + xy[:, 0] // 2), permutations=0)
    >>> r.slopes.round(6).reshape(3, 3).tolist()
    [[1.0, 2.0, 3.0], [1.0, 2.0, 3.0], [1.0, 2.0, 3.0]]
    """
    permutations, alternative, seed = check_test(permutations, "greater", seed)
    xy = positions(areas)
    rows = rows_of_places(areas, len(xy))
    (across, x_notes), (up, y_notes) = read_beside_places(x, rows, "x"), read_beside_places(y, rows, "y")
    lacking, left_out = find_missing([across, up], rows, missing, most_noted=3)
    used = ~lacking
    if used.sum() < LEAST_IN_CELL:
        raise TeachkitError(_("A line needs at least 3 areas with both values. Use a larger map."))
    check_varies(title(x, "x"), across[used])
    check_varies(title(y, "y"), up[used])

    east_lines = np.quantile(xy[used, 0], check_breaks("east_breaks", east_breaks))
    north_lines = np.quantile(xy[used, 1], check_breaks("north_breaks", north_breaks))
    cell = 3 * (2 - np.searchsorted(north_lines, xy[:, 1])) + np.searchsorted(east_lines, xy[:, 0])
    member = (cell[used, None] == np.arange(9)).astype(float)

    mean_x, mean_y = across[used].mean(), up[used].mean()
    dx, dy = across[used] - mean_x, up[used] - mean_y
    sxx, sxy, syy = _sums(dx, dy, member)
    counts = member.sum(axis=0).astype(int)
    slopes, overall = sxy / sxx, (dx * dy).sum() / (dx * dx).sum()
    size = np.maximum(counts, LEAST_IN_CELL)
    statistic = _f_ratio(sxx, sxy, syy, counts) if np.isfinite(slopes).sum() > 1 else math.nan

    def shuffled(orders: np.ndarray) -> np.ndarray:
        return _f_ratio(*_sums(dx[orders], dy[orders], member), counts)

    return ConditionalSlopes(
        statistic=float(statistic),
        simulated=simulate(shuffled, np.arange(len(dx)), 0 if np.isnan(statistic) else permutations, seed),
        alternative=alternative,
        seed=seed,
        x_name=title(x, "x"),
        y_name=title(y, "y"),
        x=across,
        y=up,
        xy=xy,
        cell=np.where(used, cell, -1),
        east_lines=east_lines,
        north_lines=north_lines,
        counts=counts,
        cross_products=sxy,
        sums_of_squares=sxx,
        slopes=slopes,
        intercepts=mean_y + dy @ member / size - slopes * (mean_x + dx @ member / size),
        standard_errors=np.sqrt(np.maximum(syy - slopes * sxy, 0) / (size - 2) / sxx),
        overall_slope=overall,
        overall_intercept=mean_y - overall * mean_x,
        notes=x_notes + y_notes + left_out,
    )


def _sums(x: np.ndarray, y: np.ndarray, member: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return Sxx, Sxy and Syy about each cell's means, for one map or for one in each row."""
    counts = member.sum(axis=0)
    size, sum_x, sum_y, squares = np.maximum(counts, 1), x @ member, y @ member, (x * x) @ member
    sxx = squares - sum_x**2 / size
    no_line = np.where((counts >= LEAST_IN_CELL) & (sxx > 1e-12 * squares), 0, np.nan)
    sxy, syy = (x * y) @ member - sum_x * sum_y / size, (y * y) @ member - sum_y**2 / size
    return sxx + no_line, sxy + no_line, syy + no_line


def _f_ratio(sxx: np.ndarray, sxy: np.ndarray, syy: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """F = (what separate slopes gain over a common one, per extra slope) / (the variance that is left)."""
    lines, tiny = np.isfinite(sxx), np.finfo(float).tiny
    total = np.nansum(syy, axis=-1)
    separate = np.nansum(sxy**2 / sxx, axis=-1)
    common = np.nansum(sxy, axis=-1) ** 2 / np.maximum(np.nansum(sxx, axis=-1), tiny)
    rounding = 1e-12 * total + tiny
    gain = np.where(separate - common > rounding, separate - common, 0)
    free = (lines * (counts - 2)).sum(axis=-1)
    return np.asarray(
        gain / np.maximum(lines.sum(axis=-1) - 1, 1) * free / np.maximum(total - separate, rounding)
    )
