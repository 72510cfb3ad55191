"""Points of the Moran scatterplot that lie far out, and what I would be without them."""

from __future__ import annotations

import math
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np

from teachkit.engine.inputs.checks import positive_number
from teachkit.engine.inputs.selection import read_selection
from teachkit.engine.outliers.scatter import ROUNDING, MoranScatterResult, fit_line, moran_scatter
from teachkit.engine.result import Result, result
from teachkit.engine.weights import Weights
from teachkit.language import TeachkitError, _, collecting_warnings, listing, warn

if TYPE_CHECKING:
    import pandas as pd


@result
class SpatialOutliersResult(Result):
    scatter: MoranScatterResult
    sigmas: float
    lag_limit: float
    """The limit on the vertical axis: ``sigmas`` times the mean sum of a row of weights."""
    positive: bool
    """Whether the line rises. A flat line counts as rising."""
    kind: np.ndarray
    """For each area: "outlier", "leverage", "ordinary", "isolated" or "missing"."""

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
    values: Any, w: Weights, *, other: Any = None, sigmas: float = 2, missing: str = "raise"
) -> SpatialOutliersResult:
    """Find the points of the Moran scatterplot with |z| or |Wz| above ``sigmas``.

    Such a point is a leverage point in the two quadrants that the line runs through, and a spatial outlier
    in the other two. So High-Low and Low-High hold the outliers when I is positive, and the leverage points
    when it is negative. It is a rule of thumb, not a test.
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
    """Two answers to "what if these areas were not there?", which can be far apart."""

    scatter: MoranScatterResult
    """The whole map."""
    left_out: np.ndarray
    """Whether each area was left out."""
    slope: float
    """Of the line through the other points, which stay where they are."""
    intercept: float
    statistic: float
    """Moran's I of the map without the areas: a new mean, new neighbours and new lags."""
    n: int
    """The areas that take part in ``statistic``."""

    @property
    def slope_before(self) -> float:
        return self.scatter.slope

    @property
    def statistic_before(self) -> float:
        return self.scatter.statistic


def moran_without(
    values: Any, w: Weights, areas: Any, *, other: Any = None, missing: str = "raise"
) -> MoranWithoutResult:
    """Leave out some ``areas``, given by id, by name or as one True or False for each area.

    ``slope`` only takes their points off the plot: their values still count in the mean and in their
    neighbours' lags. ``statistic`` takes them off the map and works I out again.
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
        if (stranded := np.flatnonzero(kept & ~rest.used)).size:
            names = listing(scatter.weights.names[row] for row in stranded)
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
