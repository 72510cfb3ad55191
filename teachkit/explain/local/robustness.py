"""The robustness table, read aloud."""

from teachkit.engine.local.robustness import RobustnessResult
from teachkit.explain import explains
from teachkit.explain.colors import NEIGHBOR
from teachkit.explain.explanation import Explanation, Step
from teachkit.explain.formula import Piece, bold, eq, frac, lit
from teachkit.explain.local.clusters import chance_caveat, class_names, evidence, shortage
from teachkit.language import _, number, percent


@explains(RobustnessResult)
def explain_robustness(r: RobustnessResult) -> Explanation:
    names, total = class_names(), int(r.counts.sum())
    table: list[list[Piece]] = [[_("first ↓   second →"), *(names[kind] for kind in r.classes)]]
    for i, kind in enumerate(r.classes):
        cells = [
            f"{number(count)} ({number(share, 0)}%)" if count else "0"
            for count, share in zip(r.counts[i], r.percent[i], strict=True)
        ]
        table.append([names[kind], *(bold(cell) if j == i else cell for j, cell in enumerate(cells))])
    stable = Step(
        _("Areas that keep their class"),
        eq(
            frac(lit(_("diagonal"), NEIGHBOR), _("all areas")),
            frac(lit(int(r.counts.trace()), NEIGHBOR), total),
            percent(r.stable),
        ),
        _("The diagonal holds the areas that have the same class in both maps."),
    )
    found = int(r.first.significant.sum())
    conclusion: str = _("The first map has no significant area, so it has no cluster to keep.")
    caveat: str = _(
        "Areas that are never significant swell the diagonal: read it row by row. False alarms can keep "
        "their class too, and areas near the limit move by luck."
    )
    if shortage(r.first):
        conclusion, caveat = evidence(r.first), chance_caveat(r.first)
    elif found:
        conclusion = _(
            "Significant areas of the first map that keep their class in the second: {kept} of {found}.",
            kept=int((r.first.significant & ~r.moved).sum()),
            found=found,
        )
        if r.first.correction == "none" and not r.first._under("fdr").significant.any():
            conclusion += " " + evidence(r.first)
    return Explanation(
        _("Robustness of the cluster map"),
        {"stable": stable},
        conclusion,
        caveat,
        table,
    )
