"""How spatial weights describe themselves."""

import numpy as np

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
    sizes = [len(group) for group in w.components]
    if len(sizes) > 1:
        steps["components"] = Step(
            _("Separate groups"),
            row(
                _("{count} (areas in each: {sizes})", count=len(sizes), sizes=listing(map(number, sizes), 8))
            ),
        )
    if w.one_way_links:
        steps["one_way"] = Step(_("One-way links"), row(w.one_way_links))
    table: list[list[Piece]] = []
    if w.n <= _LARGEST_MATRIX_SHOWN:
        table = [["W", *w.names]]
        table += [[name, *cells.round(3)] for name, cells in zip(w.names, w.sparse.toarray(), strict=True)]
    title = (
        _("Spatial weights, each row summing to 1")
        if w.standardized
        else _("Spatial weights, not standardised")
    )
    return Explanation(title, steps, caveat=_caveat(w, sizes), table=table)


def _caveat(w: Weights, sizes: list[int]) -> str:
    if w.islands:
        return _("Areas without neighbours are left out of every statistic. The k nearest rule leaves none.")
    if len(sizes) > 1:
        return _("No chain of neighbours joins the separate groups, so they are never compared directly.")
    if w.n > 2 and (w.counts == w.n - 1).all() and np.ptp(w.sparse.data) < 1e-12:
        return _("Every area is a neighbour of every other, so these weights cannot tell near from far.")
    return ""
