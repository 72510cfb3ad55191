"""Ordinary least squares, as trend surfaces and regressions both use it."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from teachkit.engine.result import Result, result
from teachkit.language import TeachkitError, _

_COLLINEAR = 1e-10


@dataclass(frozen=True)
class Solution:
    coefficients: np.ndarray
    """The intercept, then one for each column."""
    standard_errors: np.ndarray
    fitted: np.ndarray
    residual_sum_of_squares: float


def solve(columns: np.ndarray, y: np.ndarray) -> Solution | None:
    """Fit y = b₀ + b₁·column₁ + …, or return None if some column says nothing that the others do not.

    The columns are centred and scaled and then decomposed (SVD). The normal equations would square the
    condition number, and lose every digit on large coordinates.
    """
    n, k = columns.shape
    if n < k + 2 or is_constant(columns).any():
        return None
    means, spreads = columns.mean(axis=0), columns.std(axis=0)
    u, singular, vt = np.linalg.svd((columns - means) / spreads, full_matrices=False)
    if singular[-1] <= _COLLINEAR * singular[0]:
        return None
    inverse = vt.T / singular / spreads[:, None]
    scores = u.T @ (y - y.mean())
    slopes, fitted = inverse @ scores, y.mean() + u @ scores
    left = float(((y - fitted) ** 2).sum())
    factors = np.r_[1 / n + ((means @ inverse) ** 2).sum(), (inverse**2).sum(axis=1)]
    return Solution(
        np.r_[y.mean() - means @ slopes, slopes], np.sqrt(factors * left / (n - k - 1)), fitted, left
    )


def is_constant(values: np.ndarray) -> np.ndarray:
    """Tell, for each column, whether its values differ by no more than rounding."""
    return np.asarray(np.ptp(values, axis=0) <= 1e-13 * np.abs(values).max(axis=0))


def check_varies(name: str, values: np.ndarray) -> None:
    if is_constant(values):
        raise TeachkitError(
            _(
                "{name} is {value} everywhere, so no line or surface can be fitted. Choose a variable that "
                "varies.",
                name=name,
                value=values[0],
            )
        )


def f_test(simple: float, rich: float, extra: int, free: int) -> tuple[float, float]:
    """Return F and p for a model whose ``extra`` coefficients cut the squared residuals to ``rich``."""
    from scipy.special import fdtrc

    gain = max(simple - rich, 0)
    f = math.inf if rich <= 1e-20 * simple else gain / extra / (rich / free)
    return f, float(fdtrc(extra, free, f))


@result
class Fit(Result):
    """Values split into what a model gives and what is left.

    Attributes
    ----------
    n : int
        The number of rows used.
    n_coefficients : int
        The number k of coefficients fitted.
    values : ndarray
        The value of each row given.
    fitted : ndarray
        What the model gives for each row; NaN in those left out.
    residuals : ndarray
        Value minus fitted value, for each row; NaN in those left out.
    mean : float
        The mean of the values used.
    total_sum_of_squares : float
        Σ(value − mean)².
    residual_sum_of_squares : float
        Σ residual².
    r_squared : float
        The share of the variation that the model reproduces.
    chance_r_squared : float
        (k − 1)/(n − 1), the exact mean of R² over all shuffles of the values.
    adjusted_r_squared : float
        1 − (1 − R²)/(1 − chance R²).
    f : float
        The F ratio of the model against the mean alone.
    p_value : float
        The classical F test. It assumes independent, normal residuals of equal variance; positive
        autocorrelation makes it too small.
    notes : tuple of str
        The warnings given during the calculation.
    """

    n: int
    n_coefficients: int
    values: np.ndarray
    fitted: np.ndarray
    residuals: np.ndarray

    @property
    def mean(self) -> float:
        return float(self.values[~np.isnan(self.fitted)].mean())

    @property
    def total_sum_of_squares(self) -> float:
        return float(((self.values[~np.isnan(self.fitted)] - self.mean) ** 2).sum())

    @property
    def residual_sum_of_squares(self) -> float:
        return float(np.nansum(self.residuals**2))

    @property
    def r_squared(self) -> float:
        """The share of the variation that the model reproduces."""
        return max(0.0, 1 - self.residual_sum_of_squares / self.total_sum_of_squares)

    @property
    def chance_r_squared(self) -> float:
        """The mean R² of the same model over all shuffles of the values: (k − 1) / (n − 1)."""
        return (self.n_coefficients - 1) / (self.n - 1)

    @property
    def adjusted_r_squared(self) -> float:
        return 1 - (1 - self.r_squared) / (1 - self.chance_r_squared)

    @property
    def f(self) -> float:
        return self._f_test()[0]

    @property
    def p_value(self) -> float:
        """The F test against the mean alone. It assumes independent, normal residuals."""
        return self._f_test()[1]

    def _f_test(self) -> tuple[float, float]:
        k = self.n_coefficients
        return f_test(self.total_sum_of_squares, self.residual_sum_of_squares, k - 1, self.n - k)
