"""Moran's I, worked out."""

import math

from teachkit.engine.areas.moran import MoranResult
from teachkit.explain import explains
from teachkit.explain.colors import OBSERVED
from teachkit.explain.explanation import Explanation, Step
from teachkit.explain.formula import apart, eq, frac, lit, row, sqrt, sub
from teachkit.explain.permutation import autocorrelation_conclusion, p_step
from teachkit.language import _, number


@explains(MoranResult)
def explain_moran(r: MoranResult) -> Explanation:
    z_i, z_j = sub("z", "i"), sub("z", "j")
    steps = {
        "mean": Step(
            _("Mean and deviations"),
            apart(eq(_("mean"), r.mean), eq(z_i, row(sub("x", "i"), " − ", _("mean")))),
            _("Each value becomes a deviation: how far it is above or below the mean."),
        ),
        "statistic": Step(
            _("Moran's I"),
            eq(
                "I",
                row(
                    frac("n", sub("S", "0")),
                    " · ",
                    frac(row("ΣΣ ", sub("w", "ij"), " ", z_i, " ", z_j), row("Σ ", z_i, "²")),
                ),
                row(frac(r.n, r.weight_sum), " · ", frac(r.cross_product, r.sum_of_squares)),
                lit(number(r.statistic, 4), OBSERVED),
            ),
            _(
                "I grows when neighbours are on the same side of the mean, and falls when they are on "
                "opposite sides."
            ),
        ),
        "expected": Step(
            _("Expected by chance"),
            eq("E(I)", frac("−1", "n − 1"), frac("−1", r.n - 1), number(r.expected, 4)),
            _("With no spatial pattern, I is on average slightly below zero."),
        ),
    }
    if not math.isnan(r.z):
        steps["z"] = Step(
            _("Distance from chance"),
            eq(
                "z(I)",
                frac("I − E(I)", sqrt("Var(I)")),
                frac(r.statistic - r.expected, sqrt(r.variance_randomization)),
                number(r.z, 2),
            ),
        )
    if r.permutations:
        steps["p"] = p_step(r)
    return Explanation(
        _("Moran's I"),
        steps,
        autocorrelation_conclusion(r),
        _("The test does not say where or why, and it depends on the areas and on the rule for neighbours."),
    )
