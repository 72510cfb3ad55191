"""I, c and G side by side, and why they may disagree."""

from teachkit.engine.autocorrelation.comparison import SYMBOLS, GlobalIndicesResult
from teachkit.explain import explains
from teachkit.explain.explanation import SIGNIFICANCE, Explanation, Step
from teachkit.explain.formula import Piece, eq
from teachkit.explain.permutation import no_verdict, p_text, significant
from teachkit.language import _, number


def index_names() -> dict[str, str]:
    return {"moran": _("Moran's I"), "geary": _("Geary's c"), "getis_ord": _("Getis-Ord G")}


def finding(r: GlobalIndicesResult, name: str) -> int:
    """Return 1 for significant clustering, −1 for the opposite and 0 for neither."""
    test = getattr(r, name)
    if not (r.p_overall <= SIGNIFICANCE and significant(test)):
        return 0
    return 1 if (test.tail == "less") == (name == "geary") else -1


def verdict(r: GlobalIndicesResult, name: str) -> str:
    """Say in two or three words what an index found."""
    if name == "getis_ord":
        words = {1: _("highs together"), -1: _("highs apart")}
    else:
        words = {1: _("neighbours alike"), -1: _("neighbours unlike")}
    return "—" if no_verdict(r.moran) else words.get(finding(r, name), _("no evidence"))


def overall_step(r: GlobalIndicesResult) -> Step:
    return Step(_("The three together"), eq("p", p_text(r.p_overall)))


@explains(GlobalIndicesResult)
def explain_global_indices(r: GlobalIndicesResult) -> Explanation:
    table: list[list[Piece]] = [
        [
            _("Index"),
            _("observed"),
            _("expected"),
            "z",
            _("p (nearer tail)"),
            _("p (two-sided)"),
            _("Reading"),
        ]
    ]
    for name, title in index_names().items():
        t = getattr(r, name)
        numbers = [number(t.statistic, 4), number(t.expected, 4), number(t.z, 2)]
        table.append([title, *numbers, p_text(t.p_value), p_text(t.p_two_sided), verdict(r, name)])
    return Explanation(
        _("Three indices of one map"),
        {"overall": overall_step(r)} if r.moran.permutations else {},
        conclusion=no_verdict(r.moran) or _conclusion(r),
        caveat=_("Choose the index by your question, before seeing the results, and not by the smallest p."),
        table=table,
    )


def _conclusion(r: GlobalIndicesResult) -> str:
    if r.p_overall > SIGNIFICANCE and any(significant(getattr(r, name)) for name in SYMBOLS):
        return _(
            "No evidence from the three together: with three tries, shuffled maps too often have an index "
            "as far out (p = {p}).",
            p=p_text(r.p_overall),
        )
    i, c, g = (finding(r, name) for name in SYMBOLS)
    if i != c:
        return _(
            "I and c disagree. I weighs distances from the mean and c weighs jumps between neighbours: look "
            "for a few extreme values."
        )
    if i == g:
        return {
            1: _("All three agree: neighbours are alike, and the high values are together."),
            0: _("None of the three tells this map from a shuffled one."),
            -1: _("All three agree: neighbours are unlike, and the high values are kept apart."),
        }[i]
    if i == 1:
        return _(
            "I and c find that neighbours are alike, but G finds no concentration: it only rewards high "
            "values "
            "with high neighbours."
        )
    return _("G disagrees with I and c. It also depends on how many neighbours the high values have.")
