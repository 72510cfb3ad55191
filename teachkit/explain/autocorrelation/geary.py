"""Geary's c, worked out."""

from teachkit.engine.autocorrelation.geary import GearyResult
from teachkit.explain import explains
from teachkit.explain.autocorrelation.moran import mean_step
from teachkit.explain.colors import OBSERVED
from teachkit.explain.explanation import Explanation, Step
from teachkit.explain.formula import eq, frac, lit, row, sub
from teachkit.explain.permutation import autocorrelation_conclusion, chance_steps, global_caveat
from teachkit.language import _, number


@explains(GearyResult)
def explain_geary(r: GearyResult) -> Explanation:
    difference = row("ΣΣ ", sub("w", "ij"), " (", sub("x", "i"), " − ", sub("x", "j"), ")²")
    steps = {
        "mean": mean_step(r),
        "statistic": Step(
            _("Geary's c"),
            eq(
                "c",
                row(frac("n − 1", sub("2S", "0")), " · ", frac(difference, row("Σ ", sub("z", "i"), "²"))),
                row(frac(r.n - 1, 2 * r.weight_sum), " · ", frac(r.squared_differences, r.sum_of_squares)),
                lit(number(r.statistic, 4), OBSERVED),
            ),
            _("c adds up the squared differences between neighbours, so it is small when they are alike."),
        ),
        "expected": Step(
            _("Expected by chance"),
            eq("E(c)", 1),
            _("With no spatial pattern, neighbours differ as much as any two areas, and c is 1 on average."),
        ),
    }
    return Explanation(
        _("Geary's c"),
        steps | chance_steps(r, "c"),
        autocorrelation_conclusion(r, alike="less"),
        global_caveat(),
    )
