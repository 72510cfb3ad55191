"""The Moran scatterplot: each area's standardised value against the mean of its neighbours'."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from teachkit.engine.autocorrelation.sums import mean_of
from teachkit.engine.result import Result, result, table
from teachkit.engine.sample import prepare
from teachkit.engine.weights import Weights

if TYPE_CHECKING:
    import pandas as pd

QUADRANTS = ("HH", "LL", "HL", "LH")
ROUNDING = 1e-10
"""Standardised values that are closer than this count as equal."""


@result
class MoranScatterResult(Result):
    """Arrays have one entry for each area of the weights, and NaN for the areas left out."""

    weights: Weights
    n: int
    bivariate: bool
    values: np.ndarray
    mean: float
    sd: float
    z: np.ndarray
    other_values: np.ndarray
    """The variable that is looked at in the neighbours. With one variable, the same as ``values``."""
    other_mean: float
    other_sd: float
    other_z: np.ndarray
    lag: np.ndarray
    quadrant: np.ndarray
    """"HH", "LL", "HL" or "LH" (the area first, its neighbours second), "isolated" or "missing"."""
    cross_product: float
    weight_sum: float
    slope: float
    intercept: float
    statistic: float
    """Moran's I. With row-standardised weights it is the slope."""
    cooks_distance: np.ndarray

    @property
    def used(self) -> np.ndarray:
        """Whether each area has a point in the plot."""
        return ~np.isnan(self.z)

    @property
    def counts(self) -> dict[str, int]:
        return {name: int((self.quadrant == name).sum()) for name in QUADRANTS}

    @property
    def shares(self) -> dict[str, float]:
        return {name: count / self.n for name, count in self.counts.items()}

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each area."""
        columns = {"name": self.weights.names, "value": self.values}
        if self.bivariate:
            columns["other"] = self.other_values
        columns |= {name: getattr(self, name) for name in ("z", "lag", "quadrant", "cooks_distance")}
        return table(columns, self.weights.ids)


def moran_scatter(
    values: Any, w: Weights, *, other: Any = None, missing: str = "raise"
) -> MoranScatterResult:
    """Place each area at (z, Wz), and fit the least-squares line, whose slope is Moran's I.

    z = (x − mean) / sd, with the variance divided by n. Given ``other``, the vertical axis holds that
    variable's lag, and the slope is the bivariate I. "High" means above the mean, so a value that equals
    the mean is Low. Every area falls in some quadrant, even on a random map: nothing is tested here.

    >>> plot = moran_scatter(range(1, 10), Weights.lattice(3, 3))
    >>> round(plot.slope, 4), str(plot.quadrant[0])
    (0.5556, 'LL')
    """
    sample = prepare(w, *([values] if other is None else [values, other]), missing=missing)
    x, y = sample.columns[0], sample.columns[-1]
    matrix, n = sample.weights.sparse, sample.weights.n

    z = (x - x.mean()) / x.std()
    other_z = (y - y.mean()) / y.std()
    lag = matrix @ other_z
    slope, intercept = fit_line(z, lag)

    high, high_around = z > ROUNDING, lag > ROUNDING * matrix.sum(axis=1)
    quadrant = np.where(high, np.where(high_around, "HH", "HL"), np.where(high_around, "LH", "LL"))

    return MoranScatterResult(
        weights=w,
        n=n,
        bivariate=other is not None,
        values=sample.spread(x),
        mean=mean_of(x),
        sd=x.std(),
        z=sample.spread(z),
        other_values=sample.spread(y),
        other_mean=mean_of(y),
        other_sd=y.std(),
        other_z=sample.spread(other_z),
        lag=sample.spread(lag),
        quadrant=np.where(sample.missing, "missing", sample.spread(quadrant, "isolated")),
        cross_product=z @ lag,
        weight_sum=matrix.sum(),
        slope=slope,
        intercept=intercept,
        statistic=slope * n / matrix.sum(),
        cooks_distance=sample.spread(_cooks_distance(z, lag, intercept + slope * z)),
        notes=sample.notes,
    )


def fit_line(x: np.ndarray, y: np.ndarray) -> tuple[float, float]:
    """Return the slope and intercept of the least-squares line."""
    dx = x - x.mean()
    slope = float(dx @ (y - y.mean()) / (dx @ dx))
    return slope, float(y.mean() - slope * x.mean())


def _cooks_distance(z: np.ndarray, lag: np.ndarray, fitted: np.ndarray) -> np.ndarray:
    """How far the line moves when each point alone is left out: D = e² h / (2 s² (1 − h)²).

    It is 0 if all the points are on the line, and infinite for a point without which there is no line.
    """
    n, residuals = len(z), lag - fitted
    hat = (1 + z**2) / n
    variance = residuals @ residuals / (n - 2)
    distance = np.full(n, np.inf)
    movable = hat < 1 - ROUNDING
    if np.sqrt(variance) <= ROUNDING * np.abs(lag).max():
        distance[movable] = 0
    else:
        distance[movable] = (residuals**2 * hat)[movable] / (2 * variance * (1 - hat[movable]) ** 2)
    return distance
