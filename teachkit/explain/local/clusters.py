"""What the local statistics' explanations share: class names, the rule for significance, the verdict."""

from teachkit.engine.local.results import LocalResult, PermutedResult
from teachkit.explain import colors
from teachkit.explain.explanation import Explanation, Step
from teachkit.explain.formula import Formula, apart, bold, eq, frac, row
from teachkit.explain.permutation import alternatives
from teachkit.language import _, ngettext, number, percent

CLASS_COLORS = {
    **colors.CLUSTERS,
    "hot": colors.CLUSTERS["HH"],
    "cold": colors.CLUSTERS["LL"],
    "mixed": colors.PINK,
    "alike": colors.YELLOW,
    "unlike": "#7b3294",
}


def class_names() -> dict[str, str]:
    """Name every class that a local statistic can give."""
    return {
        "HH": _("High-High"),
        "LL": _("Low-Low"),
        "HL": _("High-Low"),
        "LH": _("Low-High"),
        "hot": _("Hot spot"),
        "cold": _("Cold spot"),
        "mixed": _("Mixed"),
        "alike": _("Alike, near the mean"),
        "unlike": _("Unlike"),
        "NS": _("Not significant"),
        "isolated": _("No neighbours"),
        "missing": _("No value"),
    }


def corrections() -> dict[str, str]:
    """Name each ``correction`` for a menu or a label."""
    return {"none": _("no correction"), "fdr": _("FDR"), "bonferroni": "Bonferroni"}


def rule_step(r: LocalResult) -> Step:
    """Return the rule that turns p-values into significant areas."""
    found, limit = int(r.significant.sum()), bold(r.threshold)
    rule: Formula = row("p ≤ ", eq("α", limit))
    sentence = _("Each area is judged on its own, so some pass by chance alone.")
    if r.correction == "bonferroni":
        rule = row("p ≤ ", eq(frac("α", "n"), frac(r.alpha, r.tests), limit))
        sentence = _("Bonferroni shares α among all the tests, to guard against even one false alarm.")
    elif r.correction == "fdr":
        rule = row("p ≤ ", eq(frac("r · α", "n"), frac(row(max(found, 1), " · ", r.alpha), r.tests), limit))
        sentence = _(
            "The false discovery rate (FDR) sorts the p-values and stops at the last rank r within r · α / n."
        )
    return Step(
        _("Significance ({side})", side=alternatives()[r.alternative]),
        apart(rule, _("{count} of {n} areas", count=found, n=r.tests)),
        sentence,
    )


def verdict(r: LocalResult) -> str:
    """Say how many areas are significant, and in which classes."""
    if isinstance(r, PermutedResult) and not r.permutations:
        return _("No shuffles were made, so there is no permutation test.")
    found, names = int(r.significant.sum()), class_names()
    if not found:
        return _("No area is significant: chance could have given each of these neighbourhoods.")
    return ngettext(
        "{n} of {total} areas is significant. {classes}.",
        "{n} of {total} areas are significant. {classes}.",
        found,
        total=r.tests,
        classes="; ".join(f"{names[kind]}: {number(r.counts[kind])}" for kind in r.CLASSES if r.counts[kind]),
    )


def chance_caveat(r: LocalResult) -> str:
    """Warn of false alarms, or of a limit that so few permutations cannot reach."""
    if isinstance(r, PermutedResult) and r.permutations and r.smallest_p > r.threshold * (1 + 1e-9):
        return _(
            "With {count} permutations p cannot go below {least}, and the limit is {limit}: use more "
            "permutations before concluding that there is nothing.",
            count=r.permutations,
            least=r.smallest_p,
            limit=r.threshold,
        )
    if r.correction != "none":
        return _("The correction removes false alarms, and some real clusters with them.")
    return _(
        "Chance alone marks about {count} areas ({share}), so treat these as leads, not as proof.",
        count=number(r.expected_false_alarms, 0 if r.expected_false_alarms >= 10 else 1),
        share=percent(r.false_alarm_rate, 0 if r.false_alarm_rate >= 0.02 else 1),
    )


def whole_map(title: str, r: LocalResult, steps: dict[str, Step], caveat: str = "") -> Explanation:
    """Finish the explanation of a local statistic with its test and its verdict."""
    if isinstance(r, PermutedResult):
        if not r.permutations:
            return Explanation(title, steps, verdict(r), caveat)
        steps["permutation"] = Step(
            _("Conditional permutation (seed {seed})", seed=str(r.seed)),
            apart(eq("p", frac(row(_("count"), " + 1"), "B + 1")), eq("B", r.permutations)),
            _("Each area keeps its value while its neighbours are drawn again from the rest of the map."),
        )
    steps["rule"] = rule_step(r)
    if isinstance(r, PermutedResult) and r.alternative == "folded":
        steps["two-sided"] = Step(
            _("Significance ({side})", side=alternatives()["two-sided"]),
            row(_("{count} of {n} areas", count=r.significant_two_sided, n=r.tests)),
        )
    return Explanation(title, steps, verdict(r), f"{chance_caveat(r)} {caveat}".strip())
