"""What the local statistics' explanations share: class names, the rule for significance, the verdict."""

import numpy as np

from teachkit.engine.local.results import LocalResult, PermutedResult
from teachkit.explain import colors
from teachkit.explain.explanation import Explanation, Step
from teachkit.explain.formula import Formula, apart, bold, eq, frac, row
from teachkit.explain.permutation import alternatives
from teachkit.language import _, ngettext, number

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


def _share(rate: float) -> str:
    return f"{number(100 * rate)}%"


def rule_step(r: LocalResult) -> Step:
    """Return the rule that turns p-values into significant areas."""
    found, limit = int(r.significant.sum()), bold(r.threshold)
    twice = "2 · " if r.alternative == "folded" else ""
    n, tests = row(twice, "n"), row(twice, r.tests)
    rule: Formula = row("p ≤ ", eq("α", limit))
    sentence: str = _(
        "Each area is judged on its own, so chance alone marks up to {share} of them.",
        share=_share(r.false_alarm_rate),
    )
    if r.correction == "bonferroni":
        rule = row("p ≤ ", eq(frac("α", n), frac(r.alpha, tests), limit))
        sentence = _("Bonferroni shares α among all the tests, to guard against even one false alarm.")
    elif r.correction == "fdr":
        rule = row("p ≤ ", eq(frac("r · α", n), frac(row(max(found, 1), " · ", r.alpha), tests), limit))
        sentence = _(
            "The false discovery rate (FDR) sorts the p-values and stops at the last rank r within its limit."
        )
    if twice and r.correction != "none":
        sentence += " " + _("The 2 is for the two tails: an area can pass in either.")
    return Step(
        _("Significance ({side})", side=alternatives()[r.alternative]),
        apart(rule, _("{count} of {n} areas", count=found, n=r.tests)),
        sentence,
    )


def shortage(r: LocalResult) -> str:
    """Say that the limit is below any p that so few permutations can give, or else nothing."""
    return r._shortage() if isinstance(r, PermutedResult) else ""


def evidence(r: LocalResult) -> str:
    """Say what a map shows beyond chance. Without a correction, that is left to FDR, which holds α."""
    if not r.significant.any():
        if shortage(r):
            return _("Too few draws to tell whether any area is significant.")
        return _("No area is significant: chance could have given each of these neighbourhoods.")
    if r.correction != "none":
        return ""
    if kept := int(r._under("fdr").significant.sum()):
        return ngettext(
            "With the FDR correction {n} remains, so the map shows more than chance.",
            "With the FDR correction {n} remain, so the map shows more than chance.",
            kept,
        )
    if isinstance(r, PermutedResult) and np.nanmin(r.p_value) <= r.smallest_p and shortage(r._under("fdr")):
        return _("It would take more draws to tell which of them pass the FDR correction.")
    return _("But none passes the FDR correction, so any of them may be a false alarm.")


def verdict(r: LocalResult) -> str:
    """Say how many areas are significant, in which classes, and whether that is more than chance."""
    if isinstance(r, PermutedResult) and not r.permutations:
        return _("No shuffles were made, so there is no permutation test.")
    found, names = int(r.significant.sum()), class_names()
    if not found:
        return evidence(r)
    counted = ngettext(
        "{n} of {total} areas is significant. {classes}.",
        "{n} of {total} areas are significant. {classes}.",
        found,
        total=r.tests,
        classes="; ".join(f"{names[kind]}: {number(r.counts[kind])}" for kind in r.CLASSES if r.counts[kind]),
    )
    return f"{counted} {evidence(r)}".strip()


def chance_caveat(r: LocalResult, *, shuffled: bool = False) -> str:
    """Warn of false alarms, or of a limit that so few permutations cannot reach."""
    if isinstance(r, PermutedResult) and r._unreachable:  # its note gives the numbers
        return _("A blank map does not show that there is nothing.")
    if shortage(r):
        return shortage(r)
    if r.correction == "bonferroni":
        return _(
            "At most {share} of shuffled maps have any area that passes. Some real clusters are lost.",
            share=_share(r.alpha),
        )
    if r.correction == "fdr":
        return _("The correction removes false alarms, and some real clusters with them.")
    values = {
        "count": number(r.expected_false_alarms, 0 if r.expected_false_alarms >= 10 else 1),
        "share": _share(r.false_alarm_rate),
    }
    if not isinstance(r, PermutedResult):
        return _("Chance alone can mark up to {count} areas ({share}).", **values)
    if shuffled:
        return _("On average, a shuffled map has about {count} significant areas ({share}).", **values)
    return _(
        "Chance alone marks about {count} areas ({share}), so treat these as leads, not as proof.", **values
    )


def area_caveat(r: LocalResult) -> str:
    """Warn that one area's test is one of many."""
    if shortage(r):
        return shortage(r)
    if r.correction != "none":
        return _("This is one of {n} tests on the same map.", n=r.tests)
    return _(
        "This is one of {n} tests on the same map, and about {share} of them pass by chance alone.",
        n=r.tests,
        share=_share(r.false_alarm_rate),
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
    if isinstance(r, PermutedResult) and r.alternative == "folded" and r.correction == "none":
        steps["two-sided"] = Step(
            _("Significance ({side})", side=alternatives()["two-sided"]),
            row(_("{count} of {n} areas", count=r.significant_two_sided, n=r.tests)),
        )
    return Explanation(title, steps, verdict(r), f"{chance_caveat(r)} {caveat}".strip())
