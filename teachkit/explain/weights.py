"""How spatial weights describe themselves."""

from teachkit.engine.weights import Weights
from teachkit.explain import explains
from teachkit.explain.explanation import Explanation, Step
from teachkit.explain.formula import Piece, eq, frac, row
from teachkit.language import _, listing, number

_LARGEST_MATRIX_SHOWN = 10


@explains(Weights)
def explain_weights(w: Weights) -> Explanation:
    links = int(w.counts.sum())
    steps = {
        "mean": Step(
            _("Neighbours per area"),
            eq(frac(_("links"), _("areas")), frac(links, w.n), number(links / w.n, 2)),
        ),
        "range": Step(_("Fewest and most"), row(int(w.counts.min()), " – ", int(w.counts.max()))),
    }
    if w.islands:
        names = listing(name for name, count in zip(w.names, w.counts, strict=True) if not count)
        steps["islands"] = Step(_("Without neighbours"), row(names))
    table: list[list[Piece]] = []
    if w.n <= _LARGEST_MATRIX_SHOWN:
        table = [["W", *w.names]]
        table += [[name, *cells.round(3)] for name, cells in zip(w.names, w.sparse.toarray(), strict=True)]
    title = (
        _("Spatial weights, each row summing to 1")
        if w.standardized
        else _("Spatial weights, not standardised")
    )
    return Explanation(title, steps, table=table)
