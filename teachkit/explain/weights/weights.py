"""How spatial weights describe themselves."""

import numpy as np

from teachkit.engine.weights import Weights
from teachkit.explain import explains
from teachkit.explain.colors import NEIGHBOR
from teachkit.explain.explanation import Explanation, Step
from teachkit.explain.formula import Piece, apart, eq, frac, lit, row, sub
from teachkit.language import _, listing, ngettext, number

_LARGEST_MATRIX_SHOWN = 10


def row_step(w: Weights, area: int, *, standardized: bool) -> Step:
    """Return one row of W as it is first written, or as it is divided by its sum."""
    name, (others, raw, final) = w.names[area], w._row(area)
    total = row("Σ ", sub("w", "ij"))
    if not len(others):
        return Step(
            name,
            eq(total, 0),
            _("{name} is an island: it has no neighbour, and its row is all zeros.", name=name),
        )
    terms = [lit(weight, NEIGHBOR) for weight in (final if standardized else raw)[:6]]
    added = row(*terms, *["…"] * (len(others) > 6), between=" + ")
    if not standardized:
        sentence = ngettext(
            "{name} has {n} neighbour: {names}. Every other area, and {name} itself, weighs 0 in this row.",
            "{name} has {n} neighbours: {names}. Every other area, and {name} itself, weighs 0 in this row.",
            len(others),
            name=name,
            names=listing((w.names[j] for j in others), 4),
        )
        return Step(name, eq(total, added, raw.sum()), sentence)
    first = eq(sub("w*", "ij"), frac(sub("w", "ij"), total), frac(raw[0], raw.sum()), terms[0])
    return Step(
        name,
        apart(first, eq(added, 1)),
        _(
            "Divide the row of {name} by its sum. It now adds up to 1: each weight is that neighbour's "
            "share.",
            name=name,
        ),
    )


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
