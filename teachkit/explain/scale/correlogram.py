"""The correlogram and the choice of k, worked out."""

from teachkit.engine.scale.choose_k import ChooseKResult
from teachkit.engine.scale.correlogram import CorrelogramResult
from teachkit.explain import explains
from teachkit.explain.colors import OBSERVED
from teachkit.explain.explanation import SIGNIFICANCE, Explanation, Step
from teachkit.explain.formula import Piece, apart, bold, eq, frac, lit, row, sub, sup
from teachkit.explain.permutation import alternatives, no_verdict, p_text, significant, verdict_p
from teachkit.language import _, number


def order_step(r: CorrelogramResult, order: int) -> Step:
    """Return Moran's I of one order, with its numbers."""
    test = r.tests[order - 1]
    formula = eq(
        f"I({order})",
        row(frac(test.n, test.weight_sum), " · ", frac(test.cross_product, test.sum_of_squares)),
        lit(number(test.statistic, 4), OBSERVED),
    )
    if no_verdict(test):
        return Step(_("Order {order}", order=order), formula)
    if not significant(test):
        sentence = _("At order {order}, I is within what shuffled maps give.", order=order)
    elif r.p_overall > SIGNIFICANCE:
        sentence = _(
            "Order {order} would be significant alone, but chance has {count} tries here (whole curve: p = "
            "{p}).",
            order=order,
            count=len(r.tests),
            p=p_text(r.p_overall),
        )
    elif test.tail == "greater":
        sentence = _("At order {order}, areas are more alike than in shuffled maps.", order=order)
    else:
        sentence = _("At order {order}, areas differ more than in shuffled maps.", order=order)
    p = eq("p", verdict_p(test))
    return Step(_("Order {order}", order=order), apart(formula, p), sentence)


def overall_step(r: CorrelogramResult) -> Step:
    return Step(_("Whole curve, allowing for the number of orders"), eq("p", p_text(r.p_overall)))


def _reach(r: CorrelogramResult) -> str:
    if reason := no_verdict(r.tests[0]):
        return reason
    passing = [significant(test) for test in r.tests]
    if r.p_overall > SIGNIFICANCE:
        if any(passing):
            return _(
                "No evidence of a pattern in the whole curve: among {count} orders, shuffled maps too often "
                "have one as far out (p = {p}).",
                count=len(r.tests),
                p=p_text(r.p_overall),
            )
        return _("There is no evidence that even direct neighbours are alike.")
    alike = [passes and test.tail == "greater" for passes, test in zip(passing, r.tests, strict=True)]
    if all(alike):
        return _("Areas are still alike at order {order}, the last one measured.", order=len(alike))
    if alike[0]:
        return _(
            "Resemblance reaches order {order}, and is no longer seen at the next.", order=alike.index(False)
        )
    if passing[0]:
        return _("Direct neighbours differ more than by chance, as on a chessboard.")
    return _(
        "Direct neighbours show no pattern, but order {order} departs from chance.",
        order=passing.index(True) + 1,
    )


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
        steps["overall"] = overall_step(r)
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
        _choice(r),
        _("The best of many tries flatters the pattern. Say which values of k you tried."),
        table,
    )


def _choice(r: ChooseKResult) -> str:
    if r.k is not None:
        return _("k = {k} gives the highest significant I.", k=r.k)
    if r.k_uncorrected is None:
        return _("No k gives a significant positive I, so this rule chooses none.")
    return _(
        "No evidence once the search is allowed for, so this rule chooses none. Alone, k = {k} would pass, "
        "but shuffled maps too often have a k as good (p = {p}).",
        k=r.k_uncorrected,
        p=p_text(r.p_search),
    )
