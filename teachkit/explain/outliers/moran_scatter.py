"""The Moran scatterplot, its far points, and I without some areas, worked out."""

import math

import numpy as np

from teachkit.engine.outliers.influence import MoranWithoutResult, SpatialOutliersResult
from teachkit.engine.outliers.scatter import QUADRANTS, MoranScatterResult
from teachkit.explain import explains
from teachkit.explain.colors import CLUSTERS, FOCUS, GREEN, NEIGHBOR, OBSERVED, PINK
from teachkit.explain.explanation import Explanation, Step
from teachkit.explain.formula import Formula, Piece, apart, eq, frac, lit, row, signed, sub
from teachkit.explain.wording import on_paper, with_hint
from teachkit.language import _, listing, number, percent

WITHOUT = GREEN
LIMIT = PINK
_MOST_ROWS = 10
_MOST_TERMS = 8


def quadrant_names() -> dict[str, str]:
    return {"HH": _("High-High"), "LL": _("Low-Low"), "HL": _("High-Low"), "LH": _("Low-High")}


def kind_names() -> dict[str, str]:
    return {"outlier": _("spatial outlier"), "leverage": _("leverage point")}


def lag_symbol(r: MoranScatterResult) -> Formula:
    return sub("Wz", "y") if r.bivariate else row("Wz")


def _standardised(symbol: Piece, letter: str, mean: float, sd: float) -> Formula:
    centred = row(letter, " − " if mean >= 0 else " + ", abs(mean))
    return eq(symbol, frac(row(letter, " − ", _("mean")), _("standard deviation")), frac(centred, sd))


def neighbors_of(r: MoranScatterResult, area: int) -> np.ndarray:
    """The rows of the areas that make up one area's lag."""
    rows = r.weights.sparse[[area]].indices
    return np.asarray(rows[r.used[rows]])


def point_formula(r: MoranScatterResult, area: int) -> Formula:
    """Work out one area's two coordinates."""
    own = eq("z", frac(row(r.values[area], " − ", signed(r.mean)), r.sd), lit(number(r.z[area], 2), FOCUS))
    around = neighbors_of(r, area)
    terms = [signed(value, 2) for value in r.other_z[around]]
    if len(terms) > _MOST_TERMS:
        terms = [*terms[: _MOST_TERMS - 2], row("…"), terms[-1]]
    if math.isclose(r.other_z[around].mean(), r.lag[area], abs_tol=1e-9):
        total = frac(row(*terms, between=" + "), len(around))
    else:
        total = row("Σ ", sub("w", "ij"), " ", sub("z", "yj" if r.bivariate else "j"))
    return apart(own, eq(lag_symbol(r), total, lit(number(r.lag[area], 2), NEIGHBOR)))


def shares_step(r: MoranScatterResult) -> Step:
    shares = [
        eq(lit(name, CLUSTERS[key]), frac(r.counts[key], r.n), percent(r.shares[key], 0))
        for key, name in quadrant_names().items()
    ]
    sentence = with_hint(
        _("The first word is the area and the second its neighbours."),
        _("Drag a rectangle on the plot or the map to find the same areas in the other."),
    )
    return Step(_("Quadrant"), apart(*shares), sentence)


def most_influential(r: MoranScatterResult) -> np.ndarray:
    """The rows of the three largest Cook's distances."""
    return np.argsort(-r.cooks_distance, kind="stable")[:3]


def cook_step(r: MoranScatterResult) -> Step:
    rows = most_influential(r)
    largest = [row(r.weights.names[i], ": ", eq("D", number(r.cooks_distance[i], 2))) for i in rows]
    sentence = on_paper(
        _("Cook's distance D says how far the line moves without a point: select one and see."),
        _("Cook's distance D says how far the line moves without a point."),
    )
    return Step(_("Cook's distance"), apart(*largest), sentence)


@explains(MoranScatterResult)
def explain_scatter(r: MoranScatterResult) -> Explanation:
    scores = [_standardised("z", "x", r.mean, r.sd)]
    if r.bivariate:
        scores.append(_standardised(sub("z", "y"), "y", r.other_mean, r.other_sd))
    is_mean = math.isclose(r.weight_sum, r.n)
    steps = {
        "z": Step(
            _("Standardise"),
            apart(*scores),
            _("Each value becomes z: how many standard deviations it is above or below the mean."),
        ),
        "lag": Step(
            _("Spatial lag"),
            eq(lag_symbol(r), row("Σ ", sub("w", "ij"), " ", sub("z", "yj" if r.bivariate else "j"))),
            _("An area's spatial lag is the mean of its neighbours' z.")
            if is_mean
            else _("An area's spatial lag is the weighted sum of its neighbours' z."),
        ),
        "slope": Step(
            _("Slope of the line"),
            eq(
                "I" if is_mean else "b",
                frac(row("Σ z · ", lag_symbol(r)), "Σ z²"),
                frac(r.cross_product, r.n),
                lit(number(r.slope, 4), OBSERVED),
            ),
            _("The line that fits the points best has Moran's I as its slope.")
            if is_mean
            else _("The rows of these weights do not add up to 1, so the slope must be rescaled to give I."),
        ),
    }
    if not is_mean:
        scaled = row(number(r.slope, 4), " · ", frac(r.n, r.weight_sum))
        steps["statistic"] = Step(
            _("Moran's I"), eq("I", row("b · ", frac("n", sub("S", "0"))), scaled, number(r.statistic, 4))
        )
    names, shares = quadrant_names(), r.shares
    alike = percent(shares["HH"] + shares["LL"], 0)
    index = number(r.statistic, 3)
    if r.bivariate:
        conclusion = _(
            "Bivariate I = {index}. In {share} of the areas, x there and y in the neighbours are on the same "
            "side of their means.",
            index=index,
            share=alike,
        )
        caveat = _(
            "This shows no cause: x and y may simply go together inside each area. Nothing was tested."
        )
    else:
        conclusion = _(
            "I = {index}, and {share} of the areas are on the same side of the mean as their neighbours.",
            index=index,
            share=alike,
        )
        caveat = _(
            "A quadrant is not a cluster: every area falls in one, even on a random map. Nothing was tested."
        )
    return Explanation(
        _("Bivariate Moran scatterplot") if r.bivariate else _("Moran scatterplot"),
        steps,
        conclusion,
        caveat,
        [[_("Quadrant"), _("Areas"), "%"]]
        + [[names[key], number(r.counts[key]), percent(shares[key])] for key in QUADRANTS],
    )


@explains(SpatialOutliersResult)
def explain_spatial_outliers(r: SpatialOutliersResult) -> Explanation:
    plot, kinds, quadrants = r.scatter, kind_names(), quadrant_names()
    far = np.flatnonzero(np.isin(r.kind, list(kinds)))
    far = far[np.argsort(-r.cooks_distance[far], kind="stable")]
    rule = row(
        lit(row("|z| > ", r.sigmas), LIMIT),
        "\u2003",
        _("or"),
        "\u2003",
        lit(row("|", lag_symbol(plot), "| > ", r.lag_limit), LIMIT),
    )
    steps = {
        "slope": explain_scatter(plot).steps["slope"],
        "rule": Step(
            _("Far from the centre"),
            rule,
            _(
                "The line rises: far points are leverage points in High-High and Low-Low, and spatial "
                "outliers in the other two."
            )
            if r.positive
            else _(
                "The line falls: far points are leverage points in High-Low and Low-High, and spatial "
                "outliers in the other two."
            ),
        ),
    }
    lines: list[list[Piece]] = [
        [
            plot.weights.names[i],
            number(plot.z[i], 2),
            number(plot.lag[i], 2),
            quadrants[plot.quadrant[i]],
            kinds[r.kind[i]],
            number(r.cooks_distance[i], 3),
        ]
        for i in far[:_MOST_ROWS]
    ]
    if len(far) > _MOST_ROWS:
        lines.append([_("{n} more in to_frame()", n=len(far) - _MOST_ROWS), *[""] * 5])
    header: list[Piece] = [_("Name"), "z", lag_symbol(plot), _("Quadrant"), "", _("Cook's distance")]
    return Explanation(
        _("Spatial outliers and leverage points"),
        steps,
        _(
            "Spatial outliers, against the pattern: {outliers}. Leverage points, with the pattern: "
            "{leverage}.",
            outliers=len(r.outliers),
            leverage=len(r.leverage_points),
        ),
        _(
            "This is a rule of thumb, not a test. Check these areas' data; do not delete them for being "
            "unusual."
        ),
        [header, *lines] if lines else (),
    )


@explains(MoranWithoutResult)
def explain_without(r: MoranWithoutResult) -> Explanation:
    names = [r.scatter.weights.names[i] for i in np.flatnonzero(r.left_out)]
    before, after = number(r.statistic_before, 3), number(r.statistic, 3)
    slopes = row(lit(number(r.slope_before, 3), OBSERVED), " → ", lit(number(r.slope, 3), WITHOUT))
    steps = {
        "slope": Step(_("Slope without their points"), slopes),
        "statistic": Step(_("I without them on the map"), row(before, " → ", after)),
    }
    return Explanation(
        _("Moran's I without some areas"),
        steps,
        _(
            "Without {names}, I goes from {before} to {after}.",
            names=listing(names, most=3),
            before=before,
            after=after,
        )
        if names
        else _("No area was left out."),
        _(
            "Taking a point off the plot leaves its value in its neighbours' lags. Taking the area off the "
            "map does not."
        ),
    )
