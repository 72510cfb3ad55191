"""The Moran scatterplot: each area's standardised value against the mean of its neighbours'."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from teachkit.engine.autocorrelation.sums import mean_of
from teachkit.engine.inputs.types import Missing, Values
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
    """The points and the line of a Moran scatterplot, from ``moran_scatter``.

    Arrays have one entry for each area, in the order of the weights. Areas that were left out have NaN for
    every number.

    Attributes
    ----------
    z, lag : ndarray
        Each area's place in the plot: its standardised value, and Σⱼ wᵢⱼ zⱼ.
    quadrant : ndarray of str
        "HH", "LL", "HL" or "LH" (the area first, its neighbours second), "isolated" or "missing".
    counts, shares : dict
        The number and the share of the areas in each quadrant.
    slope, intercept : float
        The least-squares line.
    statistic : float
        Moran's I. With row-standardised weights it is the slope.
    cooks_distance : ndarray
        How far the line moves when each point alone is left out, as R's ``cooks.distance`` for the regression
        of the lag on z. It is 0 if all points are on the line, and infinite for a point without which there
        is no line.
    used : ndarray of bool
        Whether each area has a point in the plot.
    n : int
        How many have.
    values, mean, sd : ndarray, float, float
        The variable, with its mean and standard deviation.
    bivariate : bool
        Whether a second variable was given.
    other_values, other_mean, other_sd, other_z : ndarray, float, float, ndarray
        The same, and z, for the variable that is read in the neighbours. With one variable, they repeat it.
    cross_product : float
        Σᵢ zᵢ · lagᵢ.
    weights : Weights
        The weights that were given.
    weight_sum : float
        S₀, the sum of the weights among the areas used.
    notes : tuple of str
        The warnings given during the calculation.
    """

    weights: Weights
    n: int
    bivariate: bool
    values: np.ndarray
    mean: float
    sd: float
    z: np.ndarray
    other_values: np.ndarray
    other_mean: float
    other_sd: float
    other_z: np.ndarray
    lag: np.ndarray
    quadrant: np.ndarray
    cross_product: float
    weight_sum: float
    slope: float
    intercept: float
    statistic: float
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
    values: Values, w: Weights, *, other: Values | None = None, missing: Missing = "raise"
) -> MoranScatterResult:
    """Set each area's value against its neighbours', and fit the line whose slope is Moran's I.

    An area stands at (z, Wz). z is its standardised value, and the lag Wz is the weighted sum of its
    neighbours' z, which is not standardised again. The line is fitted by least squares.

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
    missing : {"raise", "drop"}, default "raise"
        Whether areas without a value are refused or left out.

    Returns
    -------
    MoranScatterResult
        ``z``, ``lag`` and ``quadrant`` for each area, the line's ``slope`` and ``intercept``, and Moran's I
        as ``statistic``.

    Notes
    -----
    Every area falls in some quadrant, even on a random map: nothing is tested here, and ``local_moran`` does
    that. "High" means above the mean, so a value on the mean is Low.

    The variance divides by n; n − 1 would change neither slope nor quadrants. If the rows of the weights do
    not sum to 1, the slope is not I: ``statistic`` is slope · n / S₀.

    References
    ----------
    .. [1] Anselin, L. (1996). The Moran scatterplot as an ESDA tool to assess local instability in spatial
       association. In Spatial analytical perspectives on GIS, 111–125. London: Taylor & Francis.
    .. [2] Almeida, E. Econometria espacial aplicada, chapter 4.

    Examples
    --------
    In this row the deviations are −1.5, −0.5, 0.5 and 1.5, and the neighbours' average −0.5, −0.5, 0.5 and
    0.5.

    >>> plot = tk.moran_scatter([1, 2, 3, 4], tk.Weights.lattice(1, 4))
    >>> round(plot.slope, 4), plot.quadrant.tolist()
    (0.4, ['LL', 'LL', 'HH', 'HH'])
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
