"""Points of the Moran scatterplot that lie far out, and what I would be without them."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

import numpy as np

from teachkit.engine.inputs.checks import positive_number
from teachkit.engine.inputs.selection import read_selection
from teachkit.engine.inputs.types import Missing, Values
from teachkit.engine.outliers.scatter import ROUNDING, MoranScatterResult, fit_line, moran_scatter
from teachkit.engine.result import Result, result
from teachkit.engine.weights import Weights
from teachkit.language import TeachkitError, _, collecting_warnings, listing, warn

if TYPE_CHECKING:
    import pandas as pd


@result
class SpatialOutliersResult(Result):
    """The far points of a Moran scatterplot, from ``spatial_outliers``.

    Attributes
    ----------
    outliers : list
        The ids of the areas that lie far out and go against the map's pattern.
    leverage_points : list
        The ids of the areas that lie far out and follow it.
    kind : ndarray of str
        For each area: "outlier", "leverage", "ordinary", "isolated" or "missing".
    cooks_distance : ndarray
        For each area, how far the line moves when its point alone is left out.
    sigmas : float
        The limit on the horizontal axis.
    lag_limit : float
        The limit on the vertical axis: ``sigmas`` times the mean sum of a row of weights.
    positive : bool
        Whether the line rises. A flat line counts as rising.
    scatter : MoranScatterResult
        The plot.
    notes : tuple of str
        The warnings given during the calculation.
    """

    scatter: MoranScatterResult
    sigmas: float
    lag_limit: float
    positive: bool
    kind: np.ndarray

    @property
    def outliers(self) -> list[Hashable]:
        """The ids of the areas that lie far out and go against the map's pattern."""
        return self._ids("outlier")

    @property
    def leverage_points(self) -> list[Hashable]:
        """The ids of the areas that lie far out and follow the map's pattern."""
        return self._ids("leverage")

    @property
    def cooks_distance(self) -> np.ndarray:
        return self.scatter.cooks_distance

    def _ids(self, kind: str) -> list[Hashable]:
        return [self.scatter.weights.ids[row] for row in np.flatnonzero(self.kind == kind)]

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each area."""
        return self.scatter.to_frame().assign(kind=self.kind)


def spatial_outliers(
    values: Values, w: Weights, *, other: Values | None = None, sigmas: float = 2, missing: Missing = "raise"
) -> SpatialOutliersResult:
    """Find the points that lie far out in the Moran scatterplot.

    A far point is a leverage point in the two quadrants that the line runs through, and a spatial outlier in
    the other two. So High-Low and Low-High hold the outliers when I is positive, and the leverage points when
    it is negative. It is a rule of thumb, not a test.

    Parameters
    ----------
    values : array_like, Series or dict
        One number for each area. A list or array follows the order of the weights; a Series or dict is
        matched to them by id.
    w : Weights
        Who neighbours whom, such as ``tk.Weights.queen(areas)``. Areas without a neighbour are left out, with
        a warning.
    other : array_like, Series or dict, optional
        A second variable, to be read in the neighbours. The plot and I are then bivariate.
    sigmas : float, default 2
        A point is far if |z| > sigmas or |Wz| > sigmas · S₀ / n. So the limit on the lag is in the variable's
        standard deviations, not the lag's own.
    missing : {"raise", "drop"}, default "raise"
        Whether areas without a value are refused or left out.

    Returns
    -------
    SpatialOutliersResult
        ``outliers`` and ``leverage_points`` list ids, and ``kind`` classes every area.

    References
    ----------
    .. [1] Anselin, L. (1996). The Moran scatterplot as an ESDA tool to assess local instability in spatial
       association. In Spatial analytical perspectives on GIS, 111–125. London: Taylor & Francis.
    .. [2] Almeida, E. Econometria espacial aplicada, chapter 4.

    Examples
    --------
    One county of North Carolina has a very high rate of sudden infant deaths amid low ones.

    >>> areas = tk.datasets.load("nc_sids")
    >>> far = tk.spatial_outliers(areas["sid_rate74"], tk.Weights.queen(areas))
    >>> areas.loc[far.outliers, "name"].tolist()
    ['Anson']
    """
    return flag_far_points(moran_scatter(values, w, other=other, missing=missing), sigmas)


def flag_far_points(scatter: MoranScatterResult, sigmas: float) -> SpatialOutliersResult:
    """Apply the rule of ``spatial_outliers`` to a scatterplot that is already made."""
    sigmas = positive_number("sigmas", sigmas)
    lag_limit = sigmas * scatter.weight_sum / scatter.n
    far = np.maximum(np.abs(scatter.z) / sigmas, np.abs(scatter.lag) / lag_limit) > 1 + ROUNDING
    positive = scatter.statistic > -ROUNDING
    follows = np.isin(scatter.quadrant, ("HH", "LL")) == positive
    kind = np.where(far, np.where(follows, "leverage", "outlier"), "ordinary")
    return SpatialOutliersResult(
        scatter=scatter,
        sigmas=sigmas,
        lag_limit=lag_limit,
        positive=positive,
        kind=np.where(scatter.used, kind, scatter.quadrant),
        notes=scatter.notes,
    )


@result
class MoranWithoutResult(Result):
    """Moran's I and its line with and without some areas, from ``moran_without``.

    Attributes
    ----------
    statistic : float
        I of the map without the areas: a new mean, new neighbours and new lags. NaN, with a warning, if it
        cannot be worked out.
    n : int
        The number of areas that take part in ``statistic``.
    slope, intercept : float
        The line through the other points, which stay where they are.
    statistic_before, slope_before : float
        I and the slope of the whole map.
    left_out : ndarray of bool
        Whether each area was left out.
    scatter : MoranScatterResult
        The plot of the whole map.
    notes : tuple of str
        The warnings given during the calculation.
    """

    scatter: MoranScatterResult
    left_out: np.ndarray
    slope: float
    intercept: float
    statistic: float
    n: int

    @property
    def slope_before(self) -> float:
        return self.scatter.slope

    @property
    def statistic_before(self) -> float:
        return self.scatter.statistic


def moran_without(
    values: Values,
    w: Weights,
    areas: Hashable | Iterable[Hashable],
    *,
    other: Values | None = None,
    missing: Missing = "raise",
) -> MoranWithoutResult:
    """Work out what Moran's I would be without some areas.

    There are two answers, which can be far apart. ``slope`` only takes the areas' points off the scatterplot:
    their values still count in the mean and in their neighbours' lags. ``statistic`` takes them off the map
    and works I out again, with rows standardised again and new islands left out. For the population of Belo
    Horizonte's region without the capital, the two are 1.270 and 0.360.

    Parameters
    ----------
    values : array_like, Series or dict
        One number for each area. A list or array follows the order of the weights; a Series or dict is
        matched to them by id.
    w : Weights
        Who neighbours whom, such as ``tk.Weights.queen(areas)``. Areas without a neighbour are left out, with
        a warning.
    areas : id, name or sequence
        The areas to leave out: ids, names, or one True or False for each area. At least three must remain.
    other : array_like, Series or dict, optional
        A second variable, to be read in the neighbours. The plot and I are then bivariate.
    missing : {"raise", "drop"}, default "raise"
        Whether areas without a value are refused or left out.

    Returns
    -------
    MoranWithoutResult
        ``slope`` and ``statistic``, beside ``slope_before`` and ``statistic_before``.

    References
    ----------
    .. [1] Anselin, L. (1996). The Moran scatterplot as an ESDA tool to assess local instability in spatial
       association. In Spatial analytical perspectives on GIS, 111–125. London: Taylor & Francis.
    .. [2] Almeida, E. Econometria espacial aplicada, chapter 4.

    Examples
    --------
    Without its last area this row is 1, 2, 3, 4, whose I is 0.4.

    >>> result = tk.moran_without([1, 2, 3, 4, 0], tk.Weights.lattice(1, 5), [4])
    >>> round(result.statistic_before, 4), round(result.statistic, 4)
    (-0.4, 0.4)
    """
    return leave_out(moran_scatter(values, w, other=other, missing=missing), read_selection(areas, w._rows))


def leave_out(scatter: MoranScatterResult, chosen: np.ndarray) -> MoranWithoutResult:
    """Do the work of ``moran_without`` on a scatterplot that is already made, given a boolean mask."""
    kept = scatter.used & ~chosen
    if kept.sum() < 3 or np.ptp(scatter.z[kept]) < ROUNDING:
        raise TeachkitError(
            _("A line needs at least three areas, with values that differ. Leave fewer areas out.")
        )
    slope, intercept = fit_line(scatter.z[kept], scatter.lag[kept])

    statistic, n, notes = math.nan, 0, list(scatter.notes)
    try:
        with collecting_warnings():
            rest = moran_scatter(
                np.where(kept, scatter.values, np.nan),
                scatter.weights,
                other=scatter.other_values if scatter.bivariate else None,
                missing="drop",
            )
    except TeachkitError as error:
        notes.append(warn(_("I cannot be worked out on what is left. {reason}", reason=error.args[0])))
    else:
        statistic, n = rest.statistic, rest.n
        if (new_islands := np.flatnonzero(kept & ~rest.used)).size:
            names = listing(scatter.weights.names[row] for row in new_islands)
            notes.append(warn(_("Left without neighbours, and so out of the new I: {names}.", names=names)))
    return MoranWithoutResult(
        scatter=scatter,
        left_out=chosen.copy(),
        slope=slope,
        intercept=intercept,
        statistic=statistic,
        n=n,
        notes=tuple(notes),
    )
