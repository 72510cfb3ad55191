"""The bivariate Moran's I, worked out."""

from teachkit.engine.autocorrelation.bivariate import BivariateMoranResult
from teachkit.explain import explains
from teachkit.explain.colors import OBSERVED
from teachkit.explain.explanation import Explanation, Step
from teachkit.explain.formula import eq, frac, lit, row, sub
from teachkit.explain.permutation import chance_steps, no_verdict, significant, verdict_p
from teachkit.language import _, number


@explains(BivariateMoranResult)
def explain_moran_bivariate(r: BivariateMoranResult) -> Explanation:
    total = row("ΣΣ ", sub("w", "ij"), " z(", sub("x", "i"), ") z(", sub("y", "j"), ")")
    steps = {
        "statistic": Step(
            _("Bivariate Moran's I"),
            eq(
                "I",
                frac(total, sub("S", "0")),
                frac(r.cross_product, r.weight_sum),
                lit(number(r.statistic, 4), OBSERVED),
            ),
            _("Both variables are standardised; then x in each area is multiplied by y in its neighbours."),
        ),
        "correlation": Step(_("Correlation within the same area"), eq("r", number(r.correlation, 4))),
        "expected": Step(_("Expected by chance"), eq("E(I)", 0)),
    }
    return Explanation(
        _("Bivariate Moran's I"),
        steps | chance_steps(r, "I"),
        no_verdict(r) or _conclusion(r),
        _(
            "This does not show that neighbours influence each other: it also arises when x and y go "
            "together within each area and y is autocorrelated."
        ),
    )


def _conclusion(r: BivariateMoranResult) -> str:
    p = verdict_p(r)
    if not significant(r):
        return _("No evidence that x in an area goes with y in its neighbours (p = {p}).", p=p)
    if r.tail == "greater":
        found = _("High x lies beside high y more than it does when y is shuffled (p = {p}).", p=p)
    else:
        found = _("High x lies beside low y more than it does when y is shuffled (p = {p}).", p=p)
    doubt = _("That alone shows no relation: two unrelated maps often give it when each has a pattern.")
    return f"{found} {doubt}"
