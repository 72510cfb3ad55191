"""Global outliers, the cartogram and the order of the areas, worked out."""

from itertools import pairwise

import numpy as np

from teachkit.engine.classify import can_occur
from teachkit.engine.outliers.box_plot import BoxPlotResult
from teachkit.engine.outliers.cartogram import CartogramResult
from teachkit.engine.outliers.column import SixClasses
from teachkit.engine.outliers.ranking import RankingResult
from teachkit.engine.outliers.tails import PERCENTILES, DeviationResult, PercentileResult
from teachkit.explain import explains
from teachkit.explain.colors import CHANCE, FOCUS, GREEN, OBSERVED, PINK
from teachkit.explain.explanation import Explanation, Step
from teachkit.explain.formula import Formula, Piece, apart, eq, frac, lit, row, sqrt, sub
from teachkit.language import _, listing, ngettext, number

BOX = GREEN
BREAK = PINK


def class_names(r: SixClasses) -> list[str]:
    if isinstance(r, BoxPlotResult):
        return [_("low outlier"), "≤ 25%", "25–50%", "50–75%", "> 75%", _("high outlier")]
    if isinstance(r, PercentileResult):
        return ["< 1%", "1–10%", "10–50%", "50–90%", "90–99%", "> 99%"]
    return ["< −2σ", "−2σ … −σ", "−σ … 0", "0 … +σ", "+σ … +2σ", "> +2σ"]


def _class_table(r: SixClasses) -> list[list[Piece]]:
    """List the classes, each cut down to the range of the values. One that lies beyond it has no limits."""
    edges = np.clip([-np.inf, *r.breaks, np.inf], np.nanmin(r.values), np.nanmax(r.values))
    spans = [
        f"{number(low)} … {number(high)}" if low < high else number(low) if count else "–"
        for (low, high), count in zip(pairwise(edges), r.counts, strict=True)
    ]
    lines = zip(class_names(r), spans, map(number, r.counts), strict=True)
    body: list[list[Piece]] = [list(line) for line in lines]
    return [[_("Class"), _("Values"), _("Areas")], *body]


def below_zero(r: SixClasses) -> str:
    """Say so if the rule's lower limit is negative, for a variable that never is."""
    if can_occur(r.breaks, r.values).all():
        return ""
    return _("The lower limit is below zero and no value is, so this rule can only find high outliers here.")


def _extremes(r: SixClasses) -> str:
    """Name the areas of the outer classes, the furthest from the middle first."""
    rows = np.flatnonzero(r.is_outlier)
    rows = rows[np.argsort(-np.abs(r.values[rows] - r.breaks[2]), kind="stable")]
    return listing((r.names[i] for i in rows), most=4)


@explains(BoxPlotResult)
def explain_box_plot(r: BoxPlotResult) -> Explanation:
    q1, q3, iqr = sub("Q", "1"), sub("Q", "3"), _("IQR")

    def fence(quartile: Formula, sign: str, start: float, end: float) -> Formula:
        numbers = row(start, sign, r.hinge, " × ", r.iqr)
        return eq(row(quartile, sign, r.hinge, " × ", iqr), numbers, lit(end, BREAK))

    steps = {
        "quartiles": Step(
            _("Quartiles"),
            apart(
                eq(q1, lit(r.lower_quartile, BOX)),
                eq(_("median"), lit(r.median, BOX)),
                eq(q3, lit(r.upper_quartile, BOX)),
            ),
            _("The median cuts the ordered values in half, and the quartiles cut each half in half again."),
        ),
        "iqr": Step(
            _("Interquartile range"),
            eq(iqr, row(q3, " − ", q1), lit(r.iqr, BOX)),
            _("The box holds the middle half of the areas. Its length is the interquartile range."),
        ),
        "fences": Step(
            _("Fences"),
            apart(
                fence(q1, " − ", r.lower_quartile, r.lower_fence),
                fence(q3, " + ", r.upper_quartile, r.upper_fence),
            ),
            _(
                "A fence stands {hinge} box lengths beyond each end of the box. What lies past it is an "
                "outlier.",
                hinge=r.hinge,
            ),
        ),
    }
    caveat = _(
        "The rule ignores where the areas are, and a skewed variable gives many outliers that are not errors."
    )
    count = int(r.is_outlier.sum())
    conclusion = ngettext(
        "{n} global outlier ({low} low, {high} high): {names}.",
        "{n} global outliers ({low} low, {high} high): {names}.",
        count,
        low=int(r.counts[0]),
        high=int(r.counts[5]),
        names=_extremes(r),
    )
    return Explanation(
        _("Box plot"),
        steps,
        conclusion if count else _("No value lies beyond the fences: there is no global outlier."),
        f"{caveat} {below_zero(r)}".strip(),
        _class_table(r),
    )


@explains(PercentileResult)
def explain_percentiles(r: PercentileResult) -> Explanation:
    cuts = apart(*(eq(sub("P", p), lit(at, BREAK)) for p, at in zip(PERCENTILES, r.breaks, strict=True)))
    sentence = _(
        "The percentile map gives the lowest 1% and the highest 1% classes of their own, unusual or not."
    )
    return Explanation(
        _("Percentile map"),
        {"breaks": Step(_("Percentiles"), cuts, sentence)},
        _("Below percentile 1 or above percentile 99: {names}.", names=_extremes(r))
        if r.is_outlier.any()
        else _("No value is below percentile 1 or above percentile 99. That takes more than 50 areas."),
        _("Some areas are always the most extreme. That does not make them unusual."),
        _class_table(r),
    )


@explains(DeviationResult)
def explain_deviations(r: DeviationResult) -> Explanation:
    limits = apart(
        eq(_("mean"), r.mean),
        eq("σ", r.sd),
        eq(row(_("mean"), " − 2σ"), lit(r.breaks[0], BREAK)),
        eq(row(_("mean"), " + 2σ"), lit(r.breaks[-1], BREAK)),
    )
    sentence = _("This map cuts at the mean, and at one and two standard deviations (σ) to each side of it.")
    caveat = _("One huge value inflates the standard deviation, and can hide the other outliers.")
    return Explanation(
        _("Standard-deviation map"),
        {"breaks": Step(_("Limits"), limits, sentence)},
        _("More than two standard deviations from the mean: {names}.", names=_extremes(r))
        if r.is_outlier.any()
        else _("No value is more than two standard deviations from the mean."),
        f"{caveat} {below_zero(r)}".strip(),
        _class_table(r),
    )


@explains(CartogramResult)
def explain_cartogram(r: CartogramResult) -> Explanation:
    largest = int(np.nanargmax(r.radii))
    size = abs(r.values[largest])
    radius = apart(
        eq(_("radius"), row("k · ", sqrt(_("value")))),
        row(r.names[largest], ": ", eq(row(r.scale, " · ", sqrt(size)), lit(r.radii[largest], FOCUS))),
    )
    sentence = _("Each area becomes a circle, and the circle's area is proportional to the value.")
    return Explanation(
        _("Cartogram"),
        {"radius": Step(_("Size of the circles"), radius, sentence)},
        _("The largest circle is {name}. No two circles overlap.", name=r.names[largest]),
        _("The circles were pushed apart, so two that touch need not be neighbours on the map."),
    )


def joins_formula(r: RankingResult, k: int) -> Formula:
    """The pairs of neighbours among the first k areas, beside the number expected by chance."""
    chance = row(number(r.joins[-1]), " × ", frac(k, r.n), " × ", frac(max(k - 1, 0), r.n - 1))
    return apart(
        eq(_("neighbouring pairs lit"), lit(number(r.joins[k]), OBSERVED)),
        eq(_("by chance"), chance, lit(number(r.expected_joins[k], 1), CHANCE)),
    )


def first_quarter(r: RankingResult) -> int:
    """How many areas the conclusion speaks of."""
    return max(r.n // 4, 2)


@explains(RankingResult)
def explain_ranking(r: RankingResult) -> Explanation:
    k = first_quarter(r)
    said = {"k": k, "joins": int(r.joins[k]), "expected": number(r.expected_joins[k], 1)}
    return Explanation(
        _("Map movie"),
        {"joins": Step(_("The first {k} areas", k=k), joins_formula(r, k))},
        _("Pairs of neighbours among the {k} highest areas: {joins}, against {expected} by chance.", **said)
        if r.descending
        else _(
            "Pairs of neighbours among the {k} lowest areas: {joins}, against {expected} by chance.", **said
        ),
        _("Areas that light up in blocks suggest spatial regimes. It is a hint to follow up, not a test."),
    )
