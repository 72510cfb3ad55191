"""Linear regression, for its residuals: what the explanatory variables leave unexplained."""

from __future__ import annotations

import math
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np

from teachkit.engine.inference.least_squares import Fit, Solution, check_varies, f_test, solve
from teachkit.engine.inputs.ids import Rows, rows_of
from teachkit.engine.inputs.values import find_missing, read_entries, read_values, spread, title
from teachkit.engine.result import result, table
from teachkit.language import TeachkitError, _, listing

if TYPE_CHECKING:
    import pandas as pd


@result
class RegressionResult(Fit):
    """One equation or, with regimes, one for each of them."""

    y: str
    x: tuple[str, ...]
    ids: tuple[Hashable, ...]
    coefficients: np.ndarray
    """The intercept, then a slope for each x. With regimes, one such row for each."""
    standard_errors: np.ndarray
    regimes: tuple[Any, ...]
    regime_sizes: tuple[int, ...]
    pooled_sum_of_squares: float
    """The squared residuals of a single equation for the whole map."""
    chow_f: float
    chow_p_value: float
    """Chow's test that the regimes share one equation; NaN without regimes."""

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each area."""
        return table({"value": self.values, "fitted": self.fitted, "residual": self.residuals}, self.ids)


def regression(data: Any, *, y: Any, x: Any, regimes: Any = None, missing: str = "raise") -> RegressionResult:
    """Fit y = a + b₁x₁ + b₂x₂ + … by least squares. ``x`` is a column's name, or a list of names.

    ``residuals`` has one entry for each row, ready to be mapped or given to ``moran``. A dummy among the x
    shifts the intercept alone; ``regimes`` (a column of labels) gives each regime its own intercept and
    slopes. Standard errors and p-values assume independent residuals, and are too small where neighbours
    are alike.
    """
    if not hasattr(data, "columns"):
        raise TeachkitError(_('Give the table first, as in tk.regression(areas, y="crime", x="inc").'))
    several = isinstance(x, list | tuple) and len(x) > 0 and all(map(np.iterable, x))
    given = list(x) if several else [x]
    names = tuple(title(item, f"x{k + 1}") for k, item in enumerate(given))
    rows = rows_of(data, len(data))
    response = read_values(y, rows, "y")
    columns = [read_values(item, rows, "x") for item in given]
    labels, group = _groups(rows, regimes)
    lacking, notes = find_missing([response, *columns, group], rows, missing, most_noted=3)
    used = ~lacking

    predictors, outcome, group = np.column_stack(columns)[used], response[used], group[used]
    pooled = _solved(predictors, outcome, names, _("the table"))
    check_varies(title(y, "y"), outcome)
    present = np.unique(group).astype(int)
    fitted, solutions, chow = pooled.fitted.copy(), [pooled], (math.nan, math.nan)
    k = len(names) + 1
    if regimes is not None:
        if len(present) < 2:
            raise TeachkitError(
                _("All the areas are in one regime. Give at least two, or leave regimes out.")
            )
        solutions = []
        for code in present:
            here, where = group == code, _("regime {name}", name=labels[code])
            solutions.append(_solved(predictors[here], outcome[here], names, where))
            fitted[here] = solutions[-1].fitted
        apart = sum(solution.residual_sum_of_squares for solution in solutions)
        chow = (0.0, 1.0)
        if pooled.residual_sum_of_squares > 1e-20 * outcome.var():
            extra, free = k * (len(present) - 1), len(outcome) - k * len(present)
            chow = f_test(pooled.residual_sum_of_squares, apart, extra, free)

    shape = (k,) if regimes is None else (len(present), k)
    return RegressionResult(
        n=len(outcome),
        n_coefficients=k * len(solutions),
        values=response,
        fitted=spread(fitted, used),
        residuals=spread(outcome - fitted, used),
        y=title(y, "y"),
        x=names,
        ids=tuple(data.index),
        coefficients=np.reshape([solution.coefficients for solution in solutions], shape),
        standard_errors=np.reshape([solution.standard_errors for solution in solutions], shape),
        regimes=() if regimes is None else tuple(labels[code] for code in present),
        regime_sizes=() if regimes is None else tuple(int((group == code).sum()) for code in present),
        pooled_sum_of_squares=pooled.residual_sum_of_squares,
        chow_f=chow[0],
        chow_p_value=chow[1],
        notes=notes,
    )


def _groups(rows: Rows, regimes: Any) -> tuple[list[Any], np.ndarray]:
    """Return the regimes' labels, and each row's number among them (NaN where it has none)."""
    if regimes is None:
        return [None], np.zeros(rows.n)
    labels = table({"regime": read_entries(regimes, rows, "regimes")})["regime"]
    codes, found = labels.factorize(sort=True)
    return found.tolist(), np.where(codes < 0, np.nan, codes)


def _solved(predictors: np.ndarray, outcome: np.ndarray, names: tuple[str, ...], where: str) -> Solution:
    if len(outcome) < len(names) + 2:
        raise TeachkitError(
            _(
                "The equation needs at least {least} areas with values, and {where} has {n}. Use more areas "
                "or fewer variables.",
                least=len(names) + 2,
                where=where,
                n=len(outcome),
            )
        )
    solution = solve(predictors, outcome)
    if solution is None:
        raise TeachkitError(
            _(
                "Within {where}, one of these variables is constant or follows exactly from the others: "
                "{names}. Leave it out.",
                where=where,
                names=listing(names),
            )
        )
    return solution
