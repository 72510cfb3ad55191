"""The last step of every permutation test."""

import math

from teachkit.engine.autocorrelation.index import NormalTest
from teachkit.engine.autocorrelation.sums import z_score
from teachkit.engine.inference.permutation import PermutationTest
from teachkit.explain.colors import CHANCE, FOCUS
from teachkit.explain.explanation import SIGNIFICANCE, Step
from teachkit.explain.formula import apart, bold, eq, frac, lit, row, sqrt
from teachkit.language import _, number


def alternatives() -> dict[str, str]:
    """Name each ``alternative`` for a menu or a label."""
    return {
        "folded": _("nearer tail"),
        "two-sided": _("two-sided"),
        "greater": _("upper tail"),
        "less": _("lower tail"),
    }


def p_text(p: float) -> str:
    """Write a simulated p-value, which is never zero."""
    return number(p, 4 if p >= 0.0001 else 6)


def p_step(test: PermutationTest) -> Step:
    """Return p = (count + 1) / (B + 1), with the two-sided value beside a folded one."""
    twice = "2 · " if test.alternative == "two-sided" else ""
    formula = eq(
        "p",
        row(twice, frac(row(lit(_("count"), FOCUS), " + 1"), row(lit("B", CHANCE), " + 1"))),
        row(twice, frac(row(lit(test.count, FOCUS), " + 1"), row(lit(test.permutations, CHANCE), " + 1"))),
    )
    capped = bool(twice) and 2 * (test.count + 1) > test.permutations + 1
    formula = row(formula, " → " if capped else " = ", bold(p_text(test.p_value)))
    if test.alternative == "folded":
        formula = apart(formula, _("(two-sided: {p})", p=p_text(test.p_two_sided)))
    return Step(
        _(
            "Permutation test ({side}, seed {seed})",
            side=alternatives()[test.alternative],
            seed=str(test.seed),
        ),
        formula,
        _(
            "The count is how many of the B shuffles went at least as far as the map being tested; the +1 is "
            "that map."
        ),
    )


def z_step(statistic: float, expected: float, variance: float, symbol: str) -> Step:
    return Step(
        _("Distance from chance"),
        eq(
            f"z({symbol})",
            frac(f"{symbol} − E({symbol})", sqrt(f"Var({symbol})")),
            frac(statistic - expected, sqrt(variance)),
            number(z_score(statistic, expected, variance), 2),
        ),
    )


def chance_steps(test: NormalTest, symbol: str) -> dict[str, Step]:
    """Return the steps "z" and "p", each if it could be calculated."""
    steps = {}
    if not math.isnan(test.z):
        steps["z"] = z_step(test.statistic, test.expected, test.variance, symbol)
    if test.permutations:
        steps["p"] = p_step(test)
    return steps


def global_caveat() -> str:
    return _(
        "The test does not say where or why, and it depends on the areas and on the rule for neighbours."
    )


def significant(test: PermutationTest) -> bool:
    """Tell whether a verdict in words may reject chance. Of a folded test it takes the two-sided p."""
    return test._p_verdict <= SIGNIFICANCE


def verdict_p(test: PermutationTest) -> str:
    """Write the p that ``significant`` reads, and its kind, to follow "p = "."""
    return f"{p_text(test._p_verdict)}, {alternatives()[_sides(test)]}"


def _sides(test: PermutationTest) -> str:
    return "two-sided" if test.alternative == "folded" else test.alternative


def no_verdict(test: PermutationTest) -> str:
    """Say why the shuffles allow no conclusion, or nothing if they allow one."""
    if not test.permutations:
        return _("No shuffles were made, so there is no permutation test.")
    if too_few_to_tell(test):
        if _sides(test) == "two-sided":
            return _("Too few shuffles to tell: the two-sided p needs at least 39 to get down to 0.05.")
        return _("Too few shuffles to tell: with so few, p cannot get down to 0.05 whatever the map.")
    return ""


def too_few_to_tell(test: PermutationTest) -> bool:
    """Tell whether even the most extreme map could not be significant with this many shuffles."""
    return (2 if _sides(test) == "two-sided" else 1) / (test.permutations + 1) > SIGNIFICANCE


def autocorrelation_conclusion(test: PermutationTest, *, alike: str = "greater") -> str:
    """Conclude a test of autocorrelation. ``alike`` is the tail in which neighbours resemble each other."""
    if reason := no_verdict(test):
        return reason
    p = verdict_p(test)
    if not significant(test):
        if _sides(test) == "two-sided":
            return _(
                "No evidence of spatial autocorrelation: shuffled maps go as far too often (p = {p}).", p=p
            )
        if test.tail == alike:
            return _("No evidence of positive spatial autocorrelation, the only kind tested (p = {p}).", p=p)
        return _("No evidence of negative spatial autocorrelation, the only kind tested (p = {p}).", p=p)
    if test.tail == alike:
        return _(
            "Positive spatial autocorrelation: neighbours are more alike than in almost all shuffled maps (p "
            "= {p}).",
            p=p,
        )
    return _(
        "Negative spatial autocorrelation: neighbours differ more than in almost all shuffled maps (p = "
        "{p}).",
        p=p,
    )
