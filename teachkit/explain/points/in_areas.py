"""How the counts of points in areas describe themselves."""

import numpy as np

from teachkit.engine.points.in_areas import PointCounts
from teachkit.explain import explains
from teachkit.explain.explanation import Explanation, Step
from teachkit.explain.formula import eq, frac, row
from teachkit.language import _

_SHOWN = 5


@explains(PointCounts)
def explain_counts(found: PointCounts) -> Explanation:
    counts, total = found.counts, int(found.counts.sum())
    steps = {
        "points": Step(_("Points given"), row(found.n_points)),
        "outside": Step(_("In no area"), row(len(found.outside))),
    }
    if len(found.on_borders):
        steps["borders"] = Step(_("On a shared border, counted once"), row(len(found.on_borders)))
    steps["mean"] = Step(_("Mean count"), eq(frac(total, len(counts)), total / len(counts)))
    steps["empty"] = Step(_("Areas with no point"), row(int((counts == 0).sum())))
    largest = np.argsort(-counts, kind="stable")[:_SHOWN]
    return Explanation(
        _("Points counted in areas"),
        steps,
        caveat=_(
            "A large or populous area tends to hold more points. Before comparing areas, divide the counts "
            "by their population or size."
        ),
        table=[
            [_("Areas with most points"), _("Points counted")],
            *([found.names[k], int(counts[k])] for k in largest if counts[k]),
        ],
    )
