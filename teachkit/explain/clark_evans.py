"""The nearest-neighbour index, in the order and notation of Gerardi and Sanchez."""

from teachkit.engine.points.clark_evans import SE_CONSTANT, ClarkEvansResult
from teachkit.explain import explain, explains
from teachkit.explain.colors import CHANCE, OBSERVED, PINK
from teachkit.explain.explanation import SIGNIFICANCE, Explanation, Step
from teachkit.explain.formula import apart, eq, frac, lit, row, sqrt, with_unit
from teachkit.explain.pattern import density_step
from teachkit.language import _, number, p_number


def verdict(result: ClarkEvansResult) -> str:
    """Return the finding in a word or two."""
    if result.p_value > SIGNIFICANCE:
        return _("could be random")
    return _("clustered") if result.index < 1 else _("dispersed")


def _conclusion(r: ClarkEvansResult) -> str:
    if r.p_value > SIGNIFICANCE:
        return _(
            "No evidence against randomness: the mean distance is {index:.0%} of the expected one, a "
            "difference that chance could give (p {p:p}).",
            index=r.index,
            p=r.p_value,
        )
    if r.index < 1:
        return _(
            "Clustered: the mean distance is only {index:.0%} of the expected one, which chance rarely "
            "gives (p {p:p}).",
            index=r.index,
            p=r.p_value,
        )
    return _(
        "Dispersed: the mean distance is {index:.0%} of the expected one, which chance rarely gives (p "
        "{p:p}).",
        index=r.index,
        p=r.p_value,
    )


@explains(ClarkEvansResult)
def explain_clark_evans(r: ClarkEvansResult) -> Explanation:
    d_obs, d_ale = lit("Dobs", OBSERVED), lit("Dale", CHANCE)
    observed, expected = lit(r.d_obs, OBSERVED), lit(r.d_expected, CHANCE)
    total = number(r.distance_sum, 1 if r.distance_sum >= 100 else None)
    steps = {
        "d_obs": Step(
            _("Observed mean distance"),
            eq(d_obs, frac("Σd", "N"), frac(total, r.n), with_unit(observed, r.unit)),
            _("Dobs is the mean of those distances: how far a typical point is from its nearest neighbour."),
        ),
        "density": density_step(r.n, r.area, r.density, r.unit),
        "d_expected": Step(
            _("Mean distance under randomness"),
            eq(
                d_ale,
                frac(1, row("2 ", sqrt("N/A"))),
                frac(1, row("2 ", sqrt(r.density))),
                with_unit(expected, r.unit),
            ),
            _(
                "Dale is the mean distance to expect if the same number of points fell at random in the same "
                "area."
            ),
        ),
        "index": Step(
            _("Nearest-neighbour index"),
            eq("IV", frac(d_obs, d_ale), frac(observed, expected), lit(number(r.index, 4), PINK)),
            _(
                "The index compares the two: 0 is all in one place, 1 is random, and 2.15 is a perfect "
                "honeycomb."
            ),
        ),
        "se": Step(
            _("Standard error"),
            eq(
                "σ",
                frac(number(SE_CONSTANT, 5), sqrt("N · N/A")),
                frac(number(SE_CONSTANT, 5), sqrt(row(r.n, " · ", r.density))),
                with_unit(r.se, r.unit),
            ),
            _(
                "Even random points seldom give exactly Dale. σ is how far their mean distance typically "
                "strays."
            ),
        ),
        "z": Step(
            _("Test (two-sided)"),
            apart(
                eq(
                    "z",
                    frac(row(d_obs, " − ", d_ale), "σ"),
                    frac(row(observed, " − ", expected), r.se),
                    lit(number(r.z, 2), PINK),
                ),
                f"p {p_number(r.p_value)}",
            ),
            _(
                "z counts the standard errors between Dobs and Dale. Chance stays within ±1.96 in 95% of "
                "patterns."
            ),
        ),
    }
    title = _("Nearest-neighbour index (Clark and Evans)")
    at_edge = [explain(test) for test in (r.donnelly, r.monte_carlo) if test is not None]
    if at_edge:
        steps |= {key: step for test in at_edge for key, step in test.steps.items()}
        caveat = _("Where the tests disagree, trust this one: the classical z ignores the edge.")
        return Explanation(title, steps, at_edge[-1].conclusion, caveat)
    return Explanation(
        title,
        steps,
        _conclusion(r),
        _("The verdict depends on the study boundary, and points near the edge push the index up a little."),
    )
