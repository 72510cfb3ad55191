"""Moran's I, worked out."""

from teachkit.engine.autocorrelation.geary import GearyResult
from teachkit.engine.autocorrelation.moran import MoranResult
from teachkit.explain import explains
from teachkit.explain.colors import OBSERVED
from teachkit.explain.explanation import Explanation, Step
from teachkit.explain.formula import apart, eq, frac, lit, row, sub
from teachkit.explain.permutation import autocorrelation_conclusion, chance_steps, global_caveat
from teachkit.language import _, number


def mean_step(r: MoranResult | GearyResult) -> Step:
    return Step(
        _("Mean and deviations"),
        apart(eq(_("mean"), r.mean), eq(sub("z", "i"), row(sub("x", "i"), " − ", _("mean")))),
        _("Each value becomes a deviation: how far it is above or below the mean."),
    )


@explains(MoranResult)
def explain_moran(r: MoranResult) -> Explanation:
    z_i, z_j = sub("z", "i"), sub("z", "j")
    steps = {
        "mean": mean_step(r),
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
    steps |= chance_steps(r, "I")
    return Explanation(
        _("Moran's I"),
        steps,
        autocorrelation_conclusion(r),
        global_caveat(),
    )
