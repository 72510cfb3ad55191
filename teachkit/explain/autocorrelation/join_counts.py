"""Join counts, worked out."""

from teachkit.engine.autocorrelation.join_counts import JoinCountsResult, JoinTest
from teachkit.explain import explains
from teachkit.explain.colors import CHANCE, OBSERVED
from teachkit.explain.explanation import Explanation, Step
from teachkit.explain.formula import Piece, apart, eq, frac, lit, row
from teachkit.explain.permutation import (
    alternatives,
    chance_steps,
    no_verdict,
    p_step,
    p_text,
    significant,
    verdict_p,
)
from teachkit.language import _, number


def join_names() -> dict[str, str]:
    """Name the kinds in full: "BB" is black-black in English and white-white in Portuguese."""
    return {"bb": _("black-black"), "ww": _("white-white"), "bw": _("black-white")}


def free_step(r: JoinCountsResult) -> Step:
    """Return the expected mixed joins under free sampling."""
    return Step(
        _("Expected by chance"),
        eq(
            row("E(", join_names()["bw"], ")"),
            "J · 2 · q · (1 − q)",
            row(r.joins, 2, r.probability, 1 - r.probability, between=" · "),
            lit(number(r.tests["bw"].expected_free, 2), CHANCE),
        ),
        _(
            "Toss a coin for each area, black with chance q: a join is mixed if it gets black then white, "
            "or the reverse."
        ),
    )


@explains(JoinCountsResult)
def explain_join_counts(r: JoinCountsResult) -> Explanation:
    names, mixed, white = join_names(), r.tests["bw"], r.n - r.n_black
    steps = {
        "areas": Step(_("Areas"), apart(eq(_("black"), r.n_black), eq(_("white"), white))),
        "joins": Step(_("Joins"), eq("J", row(r.bb, " + ", r.ww, " + ", lit(r.bw, OBSERVED)), r.joins)),
        "expected": Step(
            _("Expected by chance"),
            eq(
                row("E(", names["bw"], ")"),
                row("J · ", frac(row("2 · ", _("black"), " · ", _("white")), "n (n − 1)")),
                row(r.joins, " · ", frac(row(2, r.n_black, white, between=" · "), row(r.n, " · ", r.n - 1))),
                lit(number(mixed.expected, 2), CHANCE),
            ),
            _(
                "Deal the same colours out at random: the fraction is the chance that a join gets one of "
                "each."
            ),
        ),
    }
    if mixed.permutations:
        steps["p"] = p_step(mixed)
    p = f"p ({alternatives()[mixed.alternative]})"
    table: list[list[Piece]] = [
        [_("Joins"), _("counted"), _("expected"), "z", p, _("expected (free)"), _("z (free)")]
    ]
    for kind, t in r.tests.items():
        table.append(
            [
                names[kind],
                t.statistic,
                number(t.expected, 2),
                number(t.z, 2),
                p_text(t.p_value),
                number(t.expected_free, 2),
                number(t.z_free, 2),
            ]
        )
    return Explanation(
        _("Join counts"),
        steps,
        no_verdict(mixed) or conclusion(mixed),
        _("Two colours hide how high or low each value is, and another cut-off may give another answer."),
        table,
    )


@explains(JoinTest)
def explain_join_test(t: JoinTest) -> Explanation:
    steps = {
        "joins": Step(_("Joins"), eq("J", lit(t.statistic, OBSERVED))),
        "expected": Step(_("Expected by chance"), eq("E(J)", number(t.expected, 2))),
    }
    title = _("Join counts: {kind}", kind=join_names()[t.kind])
    return Explanation(title, steps | chance_steps(t, "J"), no_verdict(t) or conclusion(t))


def conclusion(t: JoinTest, *, free: bool = False) -> str:
    """Conclude a test by shuffles or, if ``free``, by coin tosses."""
    p, kind = verdict_p(t), join_names()[t.kind]
    if free and not significant(t):
        return _(
            "No evidence of a pattern: coin tosses often go as far as {count} {kind} joins, against "
            "{expected} expected (p = {p}).",
            count=t.statistic,
            kind=kind,
            expected=number(t.expected, 1),
            p=p,
        )
    if not significant(t):
        return _(
            "No evidence of a pattern: shuffled maps often go as far in {kind} joins (p = {p}).",
            kind=kind,
            p=p,
        )
    if (t.tail == "less") == (t.kind == "bw"):
        return _(
            "The colours cluster: chance rarely gives {count} {kind} joins, against {expected} expected (p "
            "= {p}).",
            count=t.statistic,
            kind=kind,
            expected=number(t.expected, 1),
            p=p,
        )
    return _(
        "The colours alternate: chance rarely gives {count} {kind} joins, against {expected} expected (p = "
        "{p}).",
        count=t.statistic,
        kind=kind,
        expected=number(t.expected, 1),
        p=p,
    )
