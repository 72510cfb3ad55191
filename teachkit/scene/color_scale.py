"""Values as colours, for areas, dots and surfaces, with what a colour bar needs."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from teachkit.explain.colors import CLUSTERS, DIVERGING, GREY, SEQUENTIAL
from teachkit.language import number
from teachkit.scene.axis import Axis, round_up
from teachkit.scene.marks import Dots, Mark, Raster
from teachkit.scene.paint import Paint, ramp

_SMOOTH = 32  # classes that the eye takes for a continuous ramp
_MOST_TICKS = 5


def _span(values: tuple[Any, ...]) -> Axis:
    """Span the values. A lone value gets some room, but a zero none below it."""
    span = Axis.around("", *values, pad=0)
    negative = any((np.asarray(part, dtype=float) < 0).any() for part in values)
    return span if negative else Axis("", max(span.low, 0), span.high)


@dataclass(frozen=True)
class ColorScale:
    """Colour k is for the values from ``edges[k]`` up to ``edges[k + 1]``; the end colours run on beyond.

    Make one with ``smooth`` or ``banded``, and give it to a panel as ``color_bar``.
    """

    title: str
    edges: tuple[float, ...]
    colors: tuple[str, ...]

    @classmethod
    def smooth(cls, title: str, *values: Any, middle: float | None = None) -> Self:
        """Span some values from light to dark or, around a ``middle`` such as 0, from blue to red.

        Around a positive middle, values that are never negative get a scale that stops at zero.
        """
        span, start = _span(values), 0.0
        low, high = span.low, span.high
        if middle is not None:
            reach = max(high - middle, middle - low)
            low, high = middle - reach, middle + reach
            if low < 0 <= span.low and middle > 0:
                low, start = 0, -low / (high - low)
        edges = tuple(np.linspace(low, high, _SMOOTH + 1).tolist())
        return cls(title, edges, ramp(SEQUENTIAL if middle is None else DIVERGING, _SMOOTH, start))

    @classmethod
    def banded(cls, title: str, *values: Any, bands: int = 7, amounts: bool = False) -> Self:
        """Span some values with about so many bands, between round numbers.

        With ``amounts``, whatever is below zero is impossible, and has a colour that stands out.
        """
        known = _span(values)
        span = Axis(title, max(known.low, 0) if amounts else known.low, known.high)
        step = round_up(max(span.span / bands, 1e-9 * abs(span.high)))
        first = max(math.floor(span.low / step), 0) if amounts else math.floor(span.low / step)
        edges = (step * np.arange(first, max(math.ceil(span.high / step), first + 2) + 1)).tolist()
        colors = ramp(SEQUENTIAL[:4], len(edges) - 1)
        if amounts:
            return cls(title, (-step, 0.0, *edges[1:]), (DIVERGING[-2], *colors))
        return cls(title, tuple(edges), colors)

    def classes(self, values: Any) -> np.ndarray:
        """Return the number of each value's colour, and −1 where there is no value."""
        values = np.asarray(values, dtype=float)
        return np.where(np.isnan(values), -1, np.searchsorted(self.edges[1:-1], values, side="right"))

    def ticks(self) -> dict[float, str]:
        """Return the colour bar's labels, by their share of its length. Its colours are equally wide."""
        shares = np.linspace(0, 1, len(self.edges))
        if len(self.colors) < _SMOOTH:
            inner = range(1, len(self.colors), math.ceil(len(self.colors) / (_MOST_TICKS + 1)))
            return {float(shares[k]): number(self.edges[k]) for k in inner}
        labels = Axis("", self.edges[0], self.edges[-1]).labels(_MOST_TICKS)
        return {float(np.interp(at, self.edges, shares)): text for at, text in labels.items()}

    def paint(self, values: Any) -> Paint:
        """Colour the areas of a map."""
        return Paint(self.classes(values), self.colors)

    def dots(self, xy: Any, values: Any, *, size: float = 9) -> list[Mark]:
        """Colour points by value, each with a rim. Those with no value are grey."""
        xy, classes = np.reshape(xy, (-1, 2)), self.classes(values)
        colors = (*self.colors, CLUSTERS["missing"])
        dots = [Dots(xy[classes == k], color=colors[k], size=size) for k in np.unique(classes)]
        return [Dots(xy, color=GREY, size=size + 2.5), *dots]

    def raster(self, values: Any, bounds: Any, *, opacity: float = 1) -> Raster:
        """Colour rows of cells, the first in the south, that fill (west, south, east, north)."""
        cells = (self.classes(values) + 1).astype(np.uint8)
        return Raster(
            bounds, cells=cells.tobytes(), columns=cells.shape[1], colors=self.colors, opacity=opacity
        )
