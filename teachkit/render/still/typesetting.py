"""Formulas set for print, with fractions, roots and indices, in pieces of real text.

Matplotlib's own mathematics cannot break a line, and would take the dollar sign in a user's word for a
command. Lengths are in points, and y runs down from the baseline.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from teachkit.explain.formula import Formula
from teachkit.render.printing.page import INK, printable

_AXIS = 0.32  # the height of a minus sign, and so of a fraction's bar
_INDEX = 0.72
_WORD = re.compile(r"[^\W\d_]{4}|[à-ü]", re.IGNORECASE)
_SYMBOL = re.compile(r"((?<![A-Za-z])(?<!\d )[A-Za-z](?![A-Za-z\d])\u0304?|ȳ|\b(?:ij|ji|uv)\b)")


class _Style(NamedTuple):
    size: float
    weight: str = "normal"
    symbols: bool = True
    """Whether a lone letter is a symbol, to be set in italics."""


class _Part(NamedTuple):
    """Some text at a place, a tint between two corners, or else a line through some places."""

    xy: np.ndarray
    text: str = ""
    look: Any = None
    tint: str = ""


@dataclass(frozen=True)
class Setting:
    """Type that has been set, and how far it reaches from the left end of its baseline."""

    width: float = 0
    above: float = 0
    below: float = 0
    parts: Sequence[_Part] = ()

    @property
    def height(self) -> float:
        return self.above + self.below

    def moved(self, x: float, y: float = 0) -> "Setting":
        parts = [part._replace(xy=np.add(part.xy, (x, y))) for part in self.parts]
        return Setting(self.width + x, self.above - y, self.below + y, parts)

    def draw(self, figure: Any, transform: Any, x: float, y: float) -> None:
        """Draw it on a Matplotlib figure, with a transform from points."""
        for xy, text, look, tint in self.moved(x, y).parts:
            if text:
                figure.text(*xy, text, transform=transform, color=INK, **look)
            elif tint:
                look = {"fc": tint, "alpha": 0.2, "lw": 0}
                figure.add_artist(Rectangle(xy[0], *(xy[1] - xy[0]), transform=transform, **look))
            else:
                figure.add_artist(Line2D(*xy.T, transform=transform, color=INK, lw=0.6, snap=False))


def has_levels(formula: Formula) -> bool:
    """Tell whether a formula has anything that its plain text cannot show."""
    return formula.shape in ("frac", "sqrt", "sub", "sup") or any(map(has_levels, formula.parts))


def typeset(formula: Formula, size: float, width: float = math.inf, *, plain: bool = False) -> Setting:
    """Set a formula in centred lines within a width. ``plain`` is for words: upright, and flush left."""
    lines = list(_lines(formula, _Style(size, symbols=not plain), width))
    widest = max((line.width for line in lines), default=0)
    if widest > width and size > 4:  # a fraction cannot be broken
        return typeset(formula, 0.98 * size * width / widest, width, plain=plain)
    whole = Setting()
    for line in lines:
        drop = whole.below + 0.35 * size + line.above if whole.parts else 0
        whole = _together(whole, line.moved(0 if plain else (widest - line.width) / 2, drop))
    return whole


def _lines(formula: Formula, style: _Style, width: float) -> Iterator[Setting]:
    """Break between separate formulas if that will do, and else between terms or words."""
    whole = _set(formula, style)
    if whole.width <= width:
        yield whole
    elif formula.shape == "bold":
        yield from _lines(formula.parts[0], style._replace(weight="bold"), width)
    elif formula.shape in ("frac", "sqrt", "sub", "sup") or len(pieces := _pieces(formula)) < 2:
        yield whole
    else:
        line, gap = Setting(), 2 * style.size * (formula.shape == "apart")
        for piece in (one for part in pieces for one in _lines(part, style, width)):
            if line.parts and line.width + gap + piece.width > width:
                yield line
                line = Setting()
            line = _together(line, piece.moved(line.width + gap * bool(line.parts)))
        yield line


def _pieces(formula: Formula) -> Sequence[Formula]:
    if formula.shape == "lit" or len(formula.parts) == 1:
        return _pieces(formula.parts[0])
    return formula.parts or [Formula("", word, "unit") for word in re.findall(r"\s*\S+", formula.text)]


def _together(*settings: Setting) -> Setting:
    width, above, below = (
        max(getattr(one, side) for one in settings) for side in ("width", "above", "below")
    )
    return Setting(width, above, below, [part for one in settings for part in one.parts])


def _in_a_row(settings: Sequence[Setting], gap: float = 0) -> Setting:
    starts = np.cumsum([0, *(one.width + gap for one in settings)])
    return _together(Setting(), *map(Setting.moved, settings, starts))


def _set(formula: Formula, style: _Style) -> Setting:
    shape, parts, size = formula.shape, formula.parts, style.size
    if not parts:
        return _text(formula.text, style._replace(symbols=style.symbols and shape != "unit"))
    if shape in ("row", "apart"):
        return _in_a_row([_set(part, style) for part in parts], 2 * size * (shape == "apart"))
    first = _set(parts[0], style._replace(weight="bold") if shape == "bold" else style)
    if shape in ("sub", "sup"):
        index = _set(parts[1], style._replace(size=_INDEX * size))
        return _together(first, index.moved(first.width, (0.22 if shape == "sub" else -0.4) * size))
    if shape == "frac":
        return _fraction(first, _set(parts[1], style), size)
    if shape == "sqrt":
        return _root(first, size)
    if shape == "lit" and formula.color.startswith("#"):
        corners = np.array([(0, -first.above - 0.5), (first.width + 3, first.below)])
        return _together(
            Setting(first.width + 3, parts=[_Part(corners, tint=formula.color)]), first.moved(1.5)
        )
    return first


def _fraction(over: Setting, under: Setting, size: float) -> Setting:
    width, bar, gap = max(over.width, under.width) + 0.6 * size, -_AXIS * size, 0.16 * size
    return _together(
        over.moved((width - over.width) / 2, bar - gap - over.below),
        under.moved((width - under.width) / 2, bar + gap + under.above),
        Setting(width, parts=[_Part(np.array([(0.1 * size, bar), (width - 0.1 * size, bar)]))]),
    )


def _root(inner: Setting, size: float) -> Setting:
    top, foot, end = -inner.above - 0.12 * size, inner.below, inner.width + 0.85 * size
    hook = foot - 0.5 * size
    sign = [(0.05 * size, hook + 0.08 * size), (0.17 * size, hook), (0.35 * size, foot), (0.6 * size, top)]
    return _together(
        Setting(end, -top, foot, [_Part(np.array([*sign, (end, top)]))]), inner.moved(0.72 * size)
    )


def _text(text: str, style: _Style) -> Setting:
    text, size = printable(text), style.size
    runs = _SYMBOL.split(text) if style.symbols and not _WORD.search(text) else [text]
    settings = []
    for place, run in enumerate(runs):
        look = {"size": size, "weight": style.weight, "style": "oblique" if place % 2 else "normal"}
        indent = size * _advance(run[: len(run) - len(run.lstrip())], style.weight)
        parts = [_Part(np.array([indent, 0]), run.strip(), look)] if run.strip() else []
        settings.append(Setting(size * _advance(run, style.weight), 0.8 * size, 0.24 * size, parts))
    return _in_a_row(settings)


def _advance(text: str, weight: str) -> float:
    """Return the width of text at size 1, with the spaces at its ends, which Matplotlib would not count."""
    return sum(_letter_width(letter, weight) for letter in text)


@lru_cache(2048)
def _letter_width(letter: str, weight: str) -> float:
    font = get_font(findfont(FontProperties(family="DejaVu Sans", weight=weight)))
    font.set_size(100, 72)
    return float(font.load_char(ord(letter)).linearHoriAdvance / 65536 / 100)
