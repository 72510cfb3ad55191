"""Choosing places, trend surfaces, and the comparison of Gerardi and Sanchez."""

import math

import numpy as np

from teachkit.engine.inference.least_squares import Fit
from teachkit.engine.surfaces.choosing import ChosenPlaces
from teachkit.engine.surfaces.comparison import ChoiceComparison
from teachkit.engine.surfaces.trend import TrendSurfaceResult
from teachkit.explain import explains
from teachkit.explain.colors import CHANCE, FOCUS, PINK
from teachkit.explain.explanation import SIGNIFICANCE, Explanation, Step
from teachkit.explain.formula import Formula, Piece, apart, eq, frac, lit, row
from teachkit.explain.permutation import p_step
from teachkit.language import _, number, p_number, percent

_POWERS = ("", "", "²", "³", "⁴")
_TERMS_SHOWN = 6


def criteria() -> dict[str, str]:
    """Name each way of choosing places."""
    return {"random": _("random draw"), "share": _("share threshold"), "top": _("the largest")}


def linear(coefficients: np.ndarray, names: list[str]) -> Formula:
    """Write a + b·x + …, given a name for every coefficient after the first."""
    terms = [
        f" {'−' if b < 0 else '+'} {number(abs(b))}·{x}"
        for b, x in zip(coefficients[1:], names, strict=False)
    ]
    return row(coefficients[0], *terms, " + …" if len(terms) < len(coefficients) - 1 else "")


def r_squared_step(r: Fit) -> Step:
    return Step(
        _("Fit"),
        eq(
            "R²",
            row("1 − ", frac(row("Σ ", _("residual"), "²"), row("Σ (", _("value"), " − ", _("mean"), ")²"))),
            row("1 − ", frac(r.residual_sum_of_squares, r.total_sum_of_squares)),
            lit(percent(r.r_squared), PINK),
        ),
        _("R² is the share of the variation that the fit reproduces: 0% is no better than the mean."),
    )


@explains(ChosenPlaces)
def explain_choice(r: ChosenPlaces) -> Explanation:
    count = eq("N", lit(r.n, FOCUS))
    if r.by == "random":
        rule = Step(
            _("Random draw (seed {seed})", seed=str(r.seed)),
            apart(
                count,
                eq(_("chance of being drawn"), frac(r.n, r.n_candidates), percent(r.n / r.n_candidates)),
            ),
            _(
                "{n} of the {count} places are drawn by lot, the small as readily as the large.",
                n=r.n,
                count=r.n_candidates,
            ),
        )
    elif r.by == "share":
        share = f"{number(100 * r.share)}%"
        rule = Step(
            _("Share threshold"),
            apart(row(_("value"), " ≥ ", eq(row(share, " · ", r.total), r.share * r.total)), count),
            _(
                "Every place with at least {share} of the total is taken: {n} of the {count}.",
                share=share,
                n=r.n,
                count=r.n_candidates,
            ),
        )
    else:
        rule = Step(
            _("The largest"),
            apart(count, row(_("value"), " ≥ ", r.values[-1])),
            _(
                "The {count} places are ranked by value, and the first {n} are taken.",
                n=r.n,
                count=r.n_candidates,
            ),
        )
    candidates = _("{count} of the {n} places have a value", count=r.n_candidates, n=r.n_places)
    steps = {"candidates": Step(_("Candidates"), apart(candidates, eq(_("total"), r.total))), "rule": rule}
    if 0 <= r.covered <= 1 + 1e-9:
        steps["covered"] = Step(
            _("Share of the total that they hold"), eq(frac(r.values.sum(), r.total), percent(r.covered))
        )
    caveat = (
        _("Another draw gives other places, and other results.")
        if r.by == "random"
        else _("Places chosen for their size tell nothing about the small ones.")
    )
    return Explanation(_("Choosing the places"), steps, rule.sentence, caveat)


def shapes() -> dict[int, str]:
    """Say what a surface of each degree can look like."""
    return {
        1: _("a tilted plane"),
        2: _("one hill, hollow or saddle"),
        3: _("up to a hill and a hollow"),
        4: _("a few hills and hollows"),
    }


def surface_step(r: TrendSurfaceResult) -> Step:
    terms = ["u" * (i > 0) + _POWERS[i] + "v" * (j > 0) + _POWERS[j] for i, j in r.powers[1:_TERMS_SHOWN]]
    rounded = np.where(np.abs(r.coefficients) > 1e-12 * np.abs(r.coefficients).max(), r.coefficients, 0)
    return Step(
        _("Surface"),
        eq(_("trend"), linear(rounded, terms)),
        _(
            "Degree {degree} allows {shape}. This one comes closest to the values; u runs east and v north.",
            degree=r.degree,
            shape=shapes()[r.degree],
        ),
    )


def _trend_conclusion(r: TrendSurfaceResult) -> str:
    facts = {"fit": r.r_squared, "chance": r.chance_r_squared, "p": r.shuffle_test.p_value}
    if r.shuffle_test.p_value > SIGNIFICANCE:
        return _(
            "No evidence of a trend: the surface reproduces {fit:.1%} of the variation, and chance gives "
            "about {chance:.1%} (p {p:p}).",
            **facts,
        )
    if r.may_be_patches:
        return _(
            "A trend, or only patches: the surface reproduces {fit:.1%} of the variation, where chance gives "
            "about {chance:.1%} (p {p:p}). But the residuals do not rule out patches of like values, "
            "which can give such a fit too.",
            **facts,
        )
    return _(
        "There is a trend: the surface reproduces {fit:.1%} of the variation, where chance gives about "
        "{chance:.1%} (p {p:p}).",
        **facts,
    )


@explains(TrendSurfaceResult)
def explain_trend_surface(r: TrendSurfaceResult) -> Explanation:
    u, v = (
        eq(new, frac(row(old, " + " if centre < 0 else " − ", abs(centre)), scale))
        for new, old, centre, scale in zip("uv", "xy", r.centre, r.scale, strict=True)
    )
    shuffles = p_step(r.shuffle_test)
    steps = {
        "coordinates": Step(_("Position, from −1 to 1"), apart(u, v)),
        "surface": surface_step(r),
        "r_squared": r_squared_step(r),
        "chance": Step(
            _("R² of shuffled values, on average"),
            eq(
                frac("k − 1", "N − 1"),
                frac(r.n_coefficients - 1, r.n - 1),
                lit(percent(r.chance_r_squared), CHANCE),
            ),
            _("With k coefficients to adjust, a surface fits even shuffled values a little."),
        ),
        "f": Step(_("The textbook's F test"), apart(eq("F", number(r.f, 2)), f"p {p_number(r.p_value)}")),
        "p": Step(_("Shuffles that fit as well"), shuffles.formula, shuffles.sentence),
    }
    if r.shuffle_test.p_value <= SIGNIFICANCE and (test := r.residual_test) is not None:
        steps["residuals"] = Step(
            _("Likeness of neighbouring residuals"),
            apart(eq("I", number(test.statistic, 2)), f"p {p_number(test.p_value)}"),
        )
    return Explanation(
        _("Trend surface of degree {degree}", degree=r.degree),
        steps,
        _trend_conclusion(r),
        _(
            "The verdict rests on shuffles and on the residuals, since the F test takes patches for a trend. "
            "The surface means little away from the places."
        ),
    )


def comparison_table(r: ChoiceComparison) -> list[list[Piece]]:
    rows: list[list[Piece]] = [["", *(criteria()[by] for by in r.chosen)]]
    rows.append(["N", *(r.chosen[by].n for by in r.chosen)])
    rows.append([_("Share of the total"), *(percent(r.chosen[by].covered) for by in r.chosen)])
    rows.append(["IV", *(number(r.indices[by].index, 3) for by in r.chosen)])
    rows.append(["R²", *(percent(r.surfaces[by].r_squared) for by in r.chosen)])
    rows.append([_("R² by chance"), *(percent(r.surfaces[by].chance_r_squared) for by in r.chosen)])
    return rows


def _comparison_conclusion(r: ChoiceComparison) -> str:
    if math.isnan(r.correlation):
        return _("The same map gives different answers: the way of choosing is part of the result.")
    facts = {
        "n": r.simulations,
        "r": r.correlation,
        "p": r.p_value,
        "low": np.nanmin(r.simulated_r_squared),
        "high": np.nanmax(r.simulated_r_squared),
    }
    if r.p_value > SIGNIFICANCE:
        return _(
            "No evidence of a link in {n} draws (r = {r:.2f}, p {p:p}). Luck alone moves R² from {low:.0%} "
            "to {high:.0%}.",
            **facts,
        )
    return _(
        "There is a link in {n} draws (r = {r:.2f}, p {p:p}): the index accounts for {part:.0%} of the "
        "variation in R².",
        part=r.correlation**2,
        **facts,
    )


@explains(ChoiceComparison)
def explain_comparison(r: ChoiceComparison) -> Explanation:
    return Explanation(
        _("Three ways of choosing, with surfaces of degree {degree}", degree=r.surfaces["top"].degree),
        conclusion=_comparison_conclusion(r),
        caveat=_("Three samples cannot show that index and fit go together: repeat the random draw.")
        if r.simulations < 3
        else _("Random draws cover only a narrow range of the index, and other data may behave otherwise."),
        table=comparison_table(r),
    )
