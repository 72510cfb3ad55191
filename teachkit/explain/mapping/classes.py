"""The classes of a map, worked out."""

from collections.abc import Sequence

import numpy as np

from teachkit.engine.mapping.classes import MapClassesResult
from teachkit.explain import explains
from teachkit.explain.colors import PINK
from teachkit.explain.explanation import Explanation, Step
from teachkit.explain.formula import Formula, Piece, apart, eq, frac, lit, row, signed
from teachkit.language import _, number, percent

BREAK = PINK


def rule_names() -> dict[str, str]:
    return {
        "quantile": _("Quantiles"),
        "equal": _("Equal intervals"),
        "natural": _("Natural breaks"),
        "deviation": _("Standard deviations"),
        "own": _("Your own breaks"),
    }


def edge_texts(r: MapClassesResult) -> list[str]:
    """Write the limits with four digits, or with as many decimals as it takes to tell them apart."""
    tried = ([number(edge, decimals) for edge in r.edges] for decimals in (None, *range(1, 13)))
    return next(
        (texts for texts in tried if len(set(texts)) >= len(set(r.edges))), list(map(number, r.edges))
    )


def share_rows(r: MapClassesResult) -> dict[str, np.ndarray]:
    """Name each kind of share that the result has."""
    shares = {_("Areas"): r.area_shares, _("Ink"): r.map_shares, _("People"): r.people_shares}
    return {name: found for name, found in shares.items() if found is not None}


def _breaks(r: MapClassesResult) -> Formula:
    texts = edge_texts(r)[1:-1] or ["–"]
    return row(_("breaks"), ": ", row(*(lit(text, BREAK) for text in texts), between="; "))


def _rule_step(r: MapClassesResult) -> Step:
    low, high = r.edges[[0, -1]]
    working: list[Piece] = []
    if r.rule == "quantile":
        working = [eq(_("areas in a class"), frac(r.n, r.count), r.n / r.count)]
        sentence = _("Quantiles put the areas in order, and give each class the same number of them.")
        if len(r.counts) < r.count or np.ptp(r.counts) > 1:
            sentence = _(
                "Quantiles aim at the same number of areas in each class, but equal values stay together."
            )
    elif r.rule == "equal":
        working = [eq(_("width"), frac(row(high, " − ", signed(low)), r.count), (high - low) / r.count)]
        sentence = _("Equal intervals give each class the same width, however few areas fall in it.")
    elif r.rule == "natural":
        working = [eq(_("Σ (value − class mean)²"), row(*r.squares, between=" + "), r.squares.sum())]
        sentence = _("Natural breaks keep like values together: no other breaks make this sum smaller.")
    elif r.rule == "deviation":
        working = [eq(_("mean"), r.mean), eq("σ", r.sd)]
        sentence = _(
            "The breaks are the mean, and one and two standard deviations (σ) to each side, as far as the "
            "values reach."
        )
    else:
        sentence = _("These breaks were chosen, not calculated.")
    return Step(_("Breaks"), apart(*working, _breaks(r)), sentence)


def _fit_step(r: MapClassesResult) -> Step:
    words = row("1 − ", frac(_("Σ (value − class mean)²"), _("Σ (value − mean)²")))
    numbers = [row("1 − ", frac(r.squares.sum(), r.total_squares))] if np.ptp(r.edges) else []
    return Step(
        _("Goodness of fit"),
        eq(_("fit"), words, *numbers, percent(r.fit)),
        _("The fit is the share of the variation that the colours still show."),
    )


def _caveat(rule: str) -> str:
    return {
        "quantile": _("Quantiles always fill the highest class, even when the values hardly differ."),
        "equal": _("One extreme value can push nearly all the areas into one class."),
        "natural": _(
            "The breaks suit these values alone, so the colours cannot be compared with another map's."
        ),
        "deviation": _("The mean and the standard deviation describe a skewed variable badly."),
        "own": _("Give the reason for your breaks, and choose them before you look at the map."),
    }[rule]


def _class_table(r: MapClassesResult) -> list[list[Piece]]:
    edges, shares = edge_texts(r), list(share_rows(r).items())[1:]
    lines: list[list[Piece]] = [[_("Class"), _("Values"), _("Areas"), *(name for name, _found in shares)]]
    for k, count in enumerate(r.counts):
        span = _("over {low}, up to {high}", low=edges[k], high=edges[k + 1])
        span = span if k else _("up to {high}", high=edges[1])
        lines.append([k + 1, span, count, *(percent(found[k]) for _name, found in shares)])
    return lines


def share_sentence(r: MapClassesResult, people: bool = True) -> str:
    """Say how much of the map, and of its people, the lowest class and the highest take."""
    assert r.map_shares is not None
    said = []
    for k, name in ((0, _("The lowest class")), (-1, _("The highest class")))[: len(r.counts)]:
        parts = {"name": name, "areas": r.area_shares[k], "ink": r.map_shares[k]}
        said.append(
            _("{name} has {areas:.1%} of the areas and {ink:.1%} of the ink.", **parts)
            if r.people_shares is None or not people
            else _(
                "{name} has {ink:.1%} of the ink and {people:.1%} of the people.",
                **parts,
                people=r.people_shares[k],
            )
        )
    return " ".join(said)


def compared(found: Sequence[MapClassesResult]) -> tuple[str, str]:
    """Return the conclusion and the caveat of several classings of one variable."""
    tops = [int(r.counts[-1]) for r in found]
    said = {"least": min(tops), "most": max(tops), "n": found[0].n}
    return (
        _(
            "The same numbers put from {least} to {most} of the {n} areas in the highest class, by the rule "
            "alone.",
            **said,
        )
        if min(tops) < max(tops)
        else _("Here every rule puts {most} of the {n} areas in the highest class.", **said),
        _("No rule is the true one, not even that with the best fit. Say which you used, and try another."),
    )


@explains(MapClassesResult)
def explain_map_classes(r: MapClassesResult) -> Explanation:
    conclusion = _("Areas in the highest class: {top} of {n}.", top=r.counts[-1], n=r.n)
    return Explanation(
        rule_names()[r.rule],
        {"breaks": _rule_step(r), "fit": _fit_step(r)},
        conclusion if r.map_shares is None else f"{conclusion} {share_sentence(r)}",
        _caveat(r.rule),
        _class_table(r),
    )
