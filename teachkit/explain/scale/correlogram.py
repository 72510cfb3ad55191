"""The correlogram and the choice of k, worked out."""

from teachkit.engine.scale.choose_k import ChooseKResult
from teachkit.engine.scale.correlogram import CorrelogramResult
from teachkit.explain import explains
from teachkit.explain.colors import OBSERVED
from teachkit.explain.explanation import SIGNIFICANCE, Explanation, Step
from teachkit.explain.formula import Piece, apart, bold, eq, frac, lit, row, sub, sup
from teachkit.explain.permutation import alternatives, p_text, too_few_to_tell
from teachkit.language import _, number


def order_step(r: CorrelogramResult, order: int) -> Step:
    """Return Moran's I of one order, with its numbers."""
    test = r.tests[order - 1]
    formula = eq(
        f"I({order})",
        row(frac(test.n, test.weight_sum), " · ", frac(test.cross_product, test.sum_of_squares)),
        lit(number(test.statistic, 4), OBSERVED),
    )
    if not r.permutations or too_few_to_tell(test):
        return Step(_("Order {order}", order=order), formula)
    if test.p_value > SIGNIFICANCE:
        sentence = _("At order {order}, areas are no more alike than in shuffled maps.", order=order)
    elif test.tail == "greater":
        sentence = _("At order {order}, areas are more alike than in shuffled maps.", order=order)
    else:
        sentence = _("At order {order}, areas differ more than in shuffled maps.", order=order)
    p = eq("p", f"{p_text(test.p_value)} ({alternatives()[r.alternative]})")
    return Step(_("Order {order}", order=order), apart(formula, p), sentence)


def _reach(r: CorrelogramResult) -> str:
    if not r.permutations:
        return _("No shuffles were made, so there is no permutation test.")
    if too_few_to_tell(r.tests[0]):
        return _("Too few shuffles to tell: with so few, p cannot get down to 0.05 whatever the map.")
    alike = [test.p_value <= SIGNIFICANCE and test.tail == "greater" for test in r.tests]
    if all(alike):
        return _("Areas are still alike at order {order}, the last one measured.", order=len(alike))
    if alike[0]:
        return _(
            "Resemblance reaches order {order}, and is no longer seen at the next.", order=alike.index(False)
        )
    if r.tests[0].p_value <= SIGNIFICANCE:
        return _("Direct neighbours differ more than by chance, as on a chessboard.")
    return _("There is no evidence that even direct neighbours are alike.")


@explains(CorrelogramResult)
def explain_correlogram(r: CorrelogramResult) -> Explanation:
    z_i, z_j = sub("z", "i"), sub("z", "j")
    products = row("ΣΣ ", sup(sub("w", "ij"), "(k)"), " ", z_i, " ", z_j)
    steps = {
        "formula": Step(
            _("Moran's I up to order k") if r.cumulative else _("Moran's I of order k"),
            eq("I(k)", row(frac("n", sub("S", "0")), " · ", frac(products, row("Σ ", z_i, "²")))),
            _(
                "Neighbours are of order 1, their other neighbours of order 2, and so on. Each order has "
                "its I."
            ),
        )
    }
    if r.permutations:
        steps["test"] = Step(
            _("Permutation test ({side}, seed {seed})", side=alternatives()[r.alternative], seed=str(r.seed)),
            eq("B", r.permutations),
        )
    folded = r.alternative == "folded" and r.permutations
    table: list[list[Piece]] = [
        [
            _("order"),
            _("areas"),
            _("links"),
            "I",
            *["p"] * bool(r.permutations),
            *[_("two-sided")] * bool(folded),
        ]
    ]
    for order, links, test in zip(r.orders, r.links, r.tests, strict=True):
        tests = [p_text(test.p_value), p_text(test.p_two_sided)] if r.permutations else []
        table.append([order, test.n, links, number(test.statistic, 4), *tests][: len(table[0])])
    return Explanation(
        _("Correlogram"),
        steps,
        _reach(r),
        _(
            "Orders count steps, not kilometres; each has its own test; and a broad trend also gives a slow "
            "fall."
        ),
        table,
    )


@explains(ChooseKResult)
def explain_choose_k(r: ChooseKResult) -> Explanation:
    table: list[list[Piece]] = [["k", "I", "p"]]
    for k, test in zip(r.candidates, r.tests, strict=True):
        cells = [number(k), number(test.statistic, 4), p_text(test.p_value)]
        table.append([bold(cell) if k == r.k else cell for cell in cells])
    steps = {
        "test": Step(
            _("Permutation test ({side}, seed {seed})", side=alternatives()[r.alternative], seed=str(r.seed)),
            eq("B", r.permutations),
        ),
        "search": Step(_("Highest I, allowing for the search"), eq("p", p_text(r.p_search))),
    }
    return Explanation(
        _("Choosing the number of nearest neighbours"),
        steps,
        _("No k gives a significant positive I, so this rule chooses none.")
        if r.k is None
        else _("k = {k} gives the highest significant I.", k=r.k),
        _("The best of many tries flatters the pattern. Say which values of k you tried."),
        table,
    )
