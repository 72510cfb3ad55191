"""The nearest-neighbour index, in the order and notation of Gerardi and Sanchez."""

from collections.abc import Callable

from teachkit.engine.points.clark_evans import SE_CONSTANT, ClarkEvansResult
from teachkit.explain import explain, explains
from teachkit.explain.colors import CHANCE, OBSERVED, PINK
from teachkit.explain.explanation import SIGNIFICANCE, Explanation, Step
from teachkit.explain.formula import apart, eq, frac, lit, row, sqrt, with_unit
from teachkit.explain.points.pattern import density_step
from teachkit.language import _, number, p_number

_DOBS, _DALE = lit("Dobs", OBSERVED), lit("Dale", CHANCE)


def verdict(result: ClarkEvansResult) -> str:
    """Return the finding in a word or two."""
    if result.p_value > SIGNIFICANCE:
        return _("could be random")
    return _("clustered") if result.index < 1 else _("dispersed")


def conclusion(r: ClarkEvansResult) -> str:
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


def caveat() -> str:
    return _(
        "The verdict depends on the study boundary, and points near the edge push the index up a little."
    )


def _observed_step(r: ClarkEvansResult) -> Step:
    total = number(r.distance_sum, 1 if r.distance_sum >= 100 else None)
    return Step(
        _("Observed mean distance"),
        eq(_DOBS, frac("Σd", "N"), frac(total, r.n), with_unit(lit(r.d_obs, OBSERVED), r.unit)),
        _("Dobs is the mean of those distances: how far a typical point is from its nearest neighbour."),
    )


def _expected_step(r: ClarkEvansResult) -> Step:
    return Step(
        _("Mean distance under randomness"),
        eq(
            _DALE,
            frac(1, row("2 ", sqrt("N/A"))),
            frac(1, row("2 ", sqrt(r.density))),
            with_unit(lit(r.d_expected, CHANCE), r.unit),
        ),
        _(
            "Dale is the mean distance to expect if the same number of points fell at random in the same "
            "area."
        ),
    )


def _index_step(r: ClarkEvansResult) -> Step:
    lengths = frac(lit(r.d_obs, OBSERVED), lit(r.d_expected, CHANCE))
    return Step(
        _("Nearest-neighbour index"),
        eq("IV", frac(_DOBS, _DALE), lengths, lit(number(r.index, 4), PINK)),
        _("The index compares the two: 0 is all in one place, 1 is random, and 2.15 is a perfect honeycomb."),
    )


def _error_step(r: ClarkEvansResult) -> Step:
    return Step(
        _("Standard error"),
        eq(
            "σ",
            frac(number(SE_CONSTANT, 5), sqrt("N · N/A")),
            frac(number(SE_CONSTANT, 5), sqrt(row(r.n, " · ", r.density))),
            with_unit(r.se, r.unit),
        ),
        _("Even random points seldom give exactly Dale. σ is how far their mean distance typically strays."),
    )


def _z_step(r: ClarkEvansResult) -> Step:
    gap = row(lit(r.d_obs, OBSERVED), " − ", lit(r.d_expected, CHANCE))
    z = eq("z", frac(row(_DOBS, " − ", _DALE), "σ"), frac(gap, r.se), lit(number(r.z, 2), PINK))
    return Step(
        _("Test (two-sided)"),
        apart(z, f"p {p_number(r.p_value)}"),
        _(
            "z counts the standard errors between Dobs and Dale. Chance stays within ±1.96 in 95% of "
            "patterns."
        ),
    )


STEPS: dict[str, Callable[[ClarkEvansResult], Step]] = {
    "d_obs": _observed_step,
    "density": lambda r: density_step(r.n, r.area, r.density, r.unit),
    "d_expected": _expected_step,
    "index": _index_step,
    "se": _error_step,
    "z": _z_step,
}
"""In order. A widget that follows the mouse writes only the one on show."""


@explains(ClarkEvansResult)
def explain_clark_evans(r: ClarkEvansResult) -> Explanation:
    steps = {key: write(r) for key, write in STEPS.items()}
    title = _("Nearest-neighbour index (Clark and Evans)")
    at_edge = [explain(test) for test in (r.donnelly, r.monte_carlo) if test is not None]
    if at_edge:
        steps |= {key: step for test in at_edge for key, step in test.steps.items()}
        advice = _("Where the tests disagree, trust this one: the classical z ignores the edge.")
        return Explanation(title, steps, at_edge[-1].conclusion, advice)
    return Explanation(title, steps, conclusion(r), caveat())
