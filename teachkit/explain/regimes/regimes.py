"""Regressions, regimes and the conditional plot."""

import math

import numpy as np

from teachkit.engine.regimes.conditional import ConditionalSlopes
from teachkit.engine.regimes.regression import RegressionResult
from teachkit.explain import explains
from teachkit.explain.colors import OBSERVED
from teachkit.explain.explanation import SIGNIFICANCE, Explanation, Step
from teachkit.explain.formula import Piece, apart, eq, frac, lit, row
from teachkit.explain.permutation import p_step, p_text, too_few_to_tell
from teachkit.explain.surfaces.trend import linear, r_squared_step
from teachkit.language import Text, _, number, p_number


def cell_names() -> list[str]:
    """Name the nine cells, from north-west to south-east."""
    return [
        _("North-west"),
        _("North"),
        _("North-east"),
        _("West"),
        _("Centre"),
        _("East"),
        _("South-west"),
        _("South"),
        _("South-east"),
    ]


@explains(RegressionResult)
def explain_regression(r: RegressionResult) -> Explanation:
    labels = [
        _("Regime {name} ({n} areas)", name=name, n=n)
        for name, n in zip(r.regimes, r.regime_sizes, strict=True)
    ] or [_("Fitted equation ({n} areas)", n=r.n)]
    steps = {
        f"equation_{k}": Step(label, eq(r.y, row(linear(coefficients, list(r.x)), " + ", _("residual"))))
        for k, (label, coefficients) in enumerate(zip(labels, np.atleast_2d(r.coefficients), strict=True))
    }
    steps["r_squared"] = r_squared_step(r)
    conclusion = _(
        "The equation reproduces {fit:.1%} of the variation. The rest is in the residuals: map them.",
        fit=r.r_squared,
    )
    if r.regimes:
        extra = r.n_coefficients - len(r.x) - 1
        gain = row("(", r.pooled_sum_of_squares, " − ", r.residual_sum_of_squares, ") / ", extra)
        left = row(r.residual_sum_of_squares, " / ", r.n - r.n_coefficients)
        steps["chow"] = Step(
            _("Chow test"),
            apart(eq("F", frac(gain, left), number(r.chow_f, 2)), f"p {p_number(r.chow_p_value)}"),
        )
        conclusion = (
            _(
                "The regimes differ: an equation for each fits better than one for all (p {p:p}).",
                p=r.chow_p_value,
            )
            if r.chow_p_value <= SIGNIFICANCE
            else _("No evidence that the regimes need different equations (p {p:p}).", p=r.chow_p_value)
        )
    return Explanation(
        _("Linear regression"),
        steps,
        conclusion,
        _(
            "The test assumes independent residuals of equal variance, and regimes chosen before looking at "
            "them."
        )
        if r.regimes
        else _("A good fit does not show that one variable causes the other."),
    )


def _slopes_conclusion(r: ConditionalSlopes) -> str:
    if math.isnan(r.statistic):
        return _(
            "Fewer than two parts of the map have a line, so there is nothing to compare. Move the cuts."
        )
    low, high = np.nanmin(r.slopes), np.nanmax(r.slopes)
    if too_few_to_tell(r):
        return _("The slopes run from {low} to {high}.", low=low, high=high)
    if r.p_value > SIGNIFICANCE:
        return _(
            "No evidence that the relation changes: slopes from {low} to {high} are within chance (p = {p}).",
            low=low,
            high=high,
            p=p_text(r.p_value),
        )
    return _(
        "The relation changes over the map: the slopes, from {low} to {high}, differ beyond chance (p = "
        "{p}).",
        low=low,
        high=high,
        p=p_text(r.p_value),
    )


@explains(ConditionalSlopes)
def explain_conditional_slopes(r: ConditionalSlopes) -> Explanation:
    x_name, y_name = (name.again() if isinstance(name, Text) else name for name in (r.x_name, r.y_name))
    steps = {
        "overall": Step(
            _("One line for the whole map"),
            eq(y_name, linear(np.array([r.overall_intercept, r.overall_slope]), [x_name])),
        )
    }
    if not math.isnan(r.statistic):
        steps["f"] = Step(
            _("How much the slopes differ"),
            eq(
                "F",
                frac(_("gain from separate slopes"), _("variation left over")),
                lit(number(r.statistic, 2), OBSERVED),
            ),
        )
    if r.permutations:
        steps["p"] = p_step(r)
    cells = [f"{number(slope)} (n = {number(n)})" for slope, n in zip(r.slopes, r.counts, strict=True)]
    names = cell_names()
    rows: list[list[Piece]] = [[_("Slopes"), *names[3:6]]]
    rows += [[names[first + 1], *cells[first : first + 3]] for first in (0, 3, 6)]
    return Explanation(
        _("Slopes in nine parts of the map"),
        steps,
        _slopes_conclusion(r),
        _("Moving the cuts until p is small spoils the test, and so does autocorrelation in the residuals."),
        rows,
    )
