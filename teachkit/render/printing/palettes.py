"""The colours of a printed map. The ramps are ColorBrewer's colour-blind safe ones, and viridis."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from teachkit.engine.inputs.checks import one_of
from teachkit.explain import colors
from teachkit.explain.local.clusters import CLASS_COLORS
from teachkit.language import TeachkitError, _
from teachkit.scene.paint import ramp


class Look(NamedTuple):
    """A colour, and Matplotlib's signs for any hatching over it."""

    color: str
    hatch: str = ""


GREY = "grey"
SEQUENTIAL = {
    "yellow-blue": colors.SEQUENTIAL,
    "yellow-red": ("#ffffb2", "#fecc5c", "#fd8d3c", "#f03b20", "#bd0026"),
    "blues": ("#deebf7", "#9ecae1", "#4292c6", "#08519c", "#08306b"),
    "greens": ("#e5f5e0", "#a1d99b", "#41ab5d", "#006d2c", "#00441b"),
    "reds": ("#fee0d2", "#fc9272", "#ef3b2c", "#a50f15", "#67000d"),
    "viridis": ("#fde725", "#5ec962", "#21918c", "#3b528b", "#440154"),
    GREY: ("#e4e4e4", "#b8b8b8", "#8a8a8a", "#5a5a5a", "#262626"),
}
DIVERGING = {
    "blue-red": colors.DIVERGING,
    "brown-green": ("#8c510a", "#d8b365", "#f6e8c3", "#c7eae5", "#5ab4ac", "#01665e"),
    "purple-orange": ("#542788", "#998ec3", "#d8daeb", "#fee0b6", "#f1a340", "#b35806"),
}
ZERO = Look("#ffffff")
MIDDLE = "#f2f2f2"
_PLAIN = colors.ON_WHITE[colors.FAINT]
_MISSING, _ISOLATED = "xxxxxx", "...."
_KINDS = {kind: Look(colors.ON_WHITE.get(color, color)) for kind, color in CLASS_COLORS.items()} | {
    "missing": Look(CLASS_COLORS["missing"], _MISSING),
    "isolated": Look(CLASS_COLORS["isolated"], _ISOLATED),
    "moved": Look(colors.YELLOW, "/////"),
    "outlier": Look(colors.PINK),
    "leverage": Look(colors.GREEN),
    "ordinary": Look(_PLAIN),
}
# Classes of one map differ in tone, since a small area shows no hatching.
_GREY_KINDS = {
    **dict.fromkeys(("HH", "hot", "outlier"), Look("#1c1c1c")),
    **dict.fromkeys(("HL", "unlike"), Look("#585858", "/////")),
    **dict.fromkeys(("LL", "cold", "leverage"), Look("#8e8e8e")),
    **dict.fromkeys(("LH", "alike", "mixed"), Look("#c4c4c4", "\\\\\\\\\\")),
    **dict.fromkeys(("NS", "ordinary"), Look("#f2f2f2")),
    "moved": Look("#dadada", "-----"),
    "isolated": Look("#ffffff", _ISOLATED),
    "missing": Look("#ffffff", _MISSING),
}
_HUES = (colors.ORANGE, colors.SKY, colors.GREEN, colors.YELLOW, "#0072b2", colors.RED, colors.PINK)
_HATCHES = ("", "/////", "....", "\\\\\\\\\\", "-----", "|||||")
MOST_CATEGORIES = 30

Palette = str | tuple[str, ...] | dict[str, str] | None


def palette_names() -> dict[str, str]:
    """Name each palette, for a menu."""
    return {
        "yellow-blue": _("yellow to blue"),
        "yellow-red": _("yellow to red"),
        "blues": _("blues"),
        "greens": _("greens"),
        "reds": _("reds"),
        "viridis": "viridis",
        "blue-red": _("blue and red (diverging)"),
        "brown-green": _("brown and green (diverging)"),
        "purple-orange": _("purple and orange (diverging)"),
        GREY: _("greys, for black and white"),
    }


def read_palette(given: Any) -> Palette:
    """Check a palette's name, a list of colours, or a colour for each class by name."""
    if given is None:
        return None
    if isinstance(given, str) or not np.iterable(given):
        name = str(given).lower()
        name = GREY if name in ("gray", "greys", "grays", "cinza") else name
        return str(one_of("palette", name, palette_names()))
    if isinstance(given, Mapping):
        return {str(kind): _color(color) for kind, color in given.items()}
    own = tuple(map(_color, given))
    if len(own) < 2:
        raise TeachkitError(_('Give at least two colours, as in palette=["white", "darkred"].'))
    return own


def _color(given: Any) -> str:
    from matplotlib.colors import is_color_like, to_hex

    if not is_color_like(given) or str(given).lower() == "none":
        raise TeachkitError(
            _('{color!r} is no colour. Give an English name or a code: "darkred", "#8b0000".', color=given)
        )
    return to_hex(given)


def graded(palette: str | tuple[str, ...], count: int) -> list[Look]:
    """Colour classes from low to high. The user's colours are mixed if there is not one for each."""
    anchors = (SEQUENTIAL | DIVERGING)[palette] if isinstance(palette, str) else palette
    return [Look(color) for color in (ramp(anchors, count) if count != 1 else [anchors[len(anchors) // 2]])]


def two_sided(palette: str, below: int, across: int, above: int) -> list[Look]:
    """Colour the classes below a middle value, any that lies across it, and those above."""
    anchors, steps = DIVERGING[palette], max(below, above, 2)
    start = 0.8 / (steps + 1) * across  # the palest colours would pass for the middle's
    cold, warm = ramp(anchors[2::-1], steps, start)[:below], ramp(anchors[3:], steps, start)[:above]
    return [Look(color) for color in (*cold[::-1], *[MIDDLE] * across, *warm)]


def fixed_look(kind: str, palette: Palette) -> Look:
    """Return the look that a class such as "HH" or "missing" has on every map."""
    return (_GREY_KINDS if palette == GREY else _KINDS)[kind]


def unordered(palette: Palette, count: int) -> list[Look]:
    """Colour categories. When the colours run out they come again, hatched."""
    if isinstance(palette, str) and palette != GREY:
        return graded(palette, count)
    hues = ramp(SEQUENTIAL[GREY], int(np.clip(count, 2, 5))) if palette == GREY else _HUES
    return [Look(hues[k % len(hues)], _HATCHES[k // len(hues)]) for k in range(count)]


def with_own_colors(
    looks: Sequence[Look], palette: Palette, kinds: Sequence[str], labels: Sequence[str], least: int
) -> list[Look]:
    """Put the user's colours on named classes: a list on the first ones, or a dict on those it names."""
    if isinstance(palette, tuple):
        if len(palette) < least:
            raise TeachkitError(
                _(
                    "This map needs {count} colours, in this order: {names}.",
                    count=least,
                    names=", ".join(labels[:least]),
                )
            )
        return [*map(Look, palette), *looks[len(palette) :]][: len(looks)]
    if isinstance(palette, dict):
        rows = {name: row for names in (labels, kinds) for row, name in enumerate(names)}
        own = {rows[one_of("palette", name, rows)]: Look(color) for name, color in palette.items()}
        return [own.get(row, look) for row, look in enumerate(looks)]
    return list(looks)
