"""The global G, worked out."""

from teachkit.engine.autocorrelation.getis_ord import GetisOrdResult
from teachkit.explain import explains
from teachkit.explain.colors import OBSERVED
from teachkit.explain.explanation import Explanation, Step
from teachkit.explain.formula import eq, frac, lit, row, sub
from teachkit.explain.permutation import chance_steps, no_verdict, significant, verdict_p
from teachkit.language import _


@explains(GetisOrdResult)
def explain_getis_ord(r: GetisOrdResult) -> Explanation:
    product = row(sub("x", "i"), " ", sub("x", "j"))
    steps = {
        "statistic": Step(
            _("Getis-Ord G"),
            eq(
                "G",
                frac(row("ΣΣ ", sub("w", "ij"), " ", product), row("ΣΣ ", product, " (i ≠ j)")),
                frac(r.neighbor_products, r.all_products),
                lit(r.statistic, OBSERVED),
            ),
            _("G multiplies the values themselves, so it is large when high values are next to each other."),
        ),
        "expected": Step(
            _("Expected by chance"),
            eq(
                "E(G)",
                frac(sub("S", "0"), "n (n − 1)"),
                frac(r.weight_sum, row(r.n, " · ", r.n - 1)),
                r.expected,
            ),
            _("With no spatial pattern, a pair of neighbours has on average the same product as any pair."),
        ),
    }
    return Explanation(
        _("Getis-Ord G"),
        steps | chance_steps(r, "G"),
        no_verdict(r) or _conclusion(r),
        _("G does not say where. It also grows when high values fall in areas that have many neighbours."),
    )


def _conclusion(r: GetisOrdResult) -> str:
    p = verdict_p(r)
    if not significant(r):
        return _("No evidence of concentration: shuffled maps often give a G as far out (p = {p}).", p=p)
    if r.tail == "greater":
        return _("High values are concentrated: G is larger than in almost all shuffled maps (p = {p}).", p=p)
    return _(
        "G is smaller than in almost all shuffled maps (p = {p}): the high values are kept apart, or it is "
        "the low values that cluster.",
        p=p,
    )
