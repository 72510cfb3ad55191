"""The classes of a map as colours, on a histogram, and as shares."""

from collections.abc import Mapping

import numpy as np

from teachkit.engine.mapping.classes import MapClassesResult
from teachkit.explain.colors import CLUSTERS, DIVERGING, FOCUS, GREY, INK, ON_WHITE, PAPER, SEQUENTIAL
from teachkit.explain.mapping.classes import BREAK, edge_texts
from teachkit.language import _, number, percent
from teachkit.scene.axis import Axis
from teachkit.scene.color_scale import ramp
from teachkit.scene.frame import Plot
from teachkit.scene.marks import Dots, Fill, Labels, Lines, Mark, boxes, curve, segments
from teachkit.scene.paint import Paint
from teachkit.scene.pointer import Pointer

_BINS = 30
_GRIP = 14  # pixels
_LEAST_WRITTEN = 0.08  # a smaller share has no room for its figure


def class_colors(r: MapClassesResult) -> tuple[str, ...]:
    first, count = r._cuts.first_deviation, len(r.counts)
    return ramp(SEQUENTIAL, count) if first is None else DIVERGING[first:][:count]


def class_paint(r: MapClassesResult) -> Paint:
    """Colour the areas. The legend gives each class's upper limit, and its number of areas."""
    labels = [f"≤ {top} ({number(count)})" for top, count in zip(edge_texts(r)[1:], r.counts, strict=True)]
    lacking = r.classes < 0
    return Paint(
        np.where(lacking, len(labels), r.classes),
        [*class_colors(r), CLUSTERS["missing"]],
        [*labels, _("no value") if lacking.any() else ""],
    )


class ClassHistogram:
    """The values in bars of one width, each coloured by its areas' classes, with a handle on each break."""

    def __init__(self, found: MapClassesResult) -> None:
        self.found = found
        span = Axis("", *found.edges[[0, -1]])
        self.edges = np.linspace(span.low, span.high, _BINS + 1)
        self.bars = np.where(found.classes < 0, -1, np.searchsorted(self.edges[1:-1], found.values))
        """The bar of each area, or −1."""
        self.heights = np.bincount(self.bars[self.bars >= 0], minlength=_BINS)
        self.top = 1.5 * self.heights.max()
        # At different heights, so that each can be taken hold of where the breaks crowd together.
        self.handles = curve(found.breaks, self.top * (0.92 - 0.07 * (np.arange(len(found.breaks)) % 4)))

    def break_under(self, pointer: Pointer) -> int | None:
        """Return the break whose handle, or else whose line, is under the mouse."""
        handle = pointer.nearest(self.handles, _GRIP)
        return pointer.nearest(curve(self.found.breaks, pointer.y), _GRIP / 2) if handle is None else handle

    def bar_under(self, pointer: Pointer) -> int | None:
        bar = int(np.searchsorted(self.edges, pointer.x)) - 1
        return bar if 0 <= bar < _BINS and self.heights[bar] else None

    def plot(self, title: str, variable: str, selected: np.ndarray, *, classed: bool, held: int) -> Plot:
        found, marks = self.found, self._bars(classed)
        if classed:
            marks += [
                Lines(segments(curve(found.breaks, 0), self.handles), color=BREAK, label=_("breaks")),
                Dots(self.handles[held : held + 1], color=INK, size=21, cursor=True),
                Dots(self.handles, color=BREAK, size=17),
                Labels(
                    self.handles,
                    texts=[str(k + 1) for k in range(len(self.handles))],
                    color=ON_WHITE[INK],
                    size=11,
                ),
            ]
        picked = curve(found.values[selected & (self.bars >= 0)], self.top / 60)
        return Plot(
            "histogram",
            title,
            x=Axis.around(variable, self.edges, pad=0.04),
            y=Axis(_("Areas"), 0, self.top, whole=True),
            marks=[*marks, Dots(picked, color=FOCUS, size=9, label=_("selected") if len(picked) else "")],
            pointer="drag",
        )

    def _bars(self, classed: bool) -> list[Mark]:
        left, right, known = self.edges[:-1], self.edges[1:], self.bars >= 0
        lift = np.maximum(1, self.top / 100 / np.maximum(self.heights, 1))  # a lone area stays visible
        marks: list[Mark] = []
        base = np.zeros(_BINS)
        for k, color in enumerate(class_colors(self.found) if classed else [GREY]):
            part = lift * np.bincount(
                self.bars[self.found.classes == k if classed else known], minlength=_BINS
            )
            marks.append(
                Fill(boxes(*(side[part > 0] for side in (left, base, right, base + part))), color=color)
            )
            base = base + part
        return [
            *marks,
            Lines(boxes(left[base > 0], 0, right[base > 0], base[base > 0]), color=GREY, width=0.8),
        ]


def share_bars(found: MapClassesResult, shares: Mapping[str, np.ndarray], shown: int, note: str) -> Plot:
    """One bar for each kind of share, cut into the classes. The first ``shown`` are drawn."""
    colors = class_colors(found)
    marks: list[Mark] = []
    for place, share in enumerate(list(shares.values())[:shown]):
        ends = 100 * np.cumsum([0, *share])
        for k in np.flatnonzero(share):
            box = boxes(ends[k], -place - 0.35, ends[k + 1], -place + 0.35)
            marks += [Fill(box, color=colors[k]), Lines(box, color=GREY, width=0.8)]
            if share[k] >= _LEAST_WRITTEN:
                middle, pen = curve(ends[k : k + 2].mean(), -place), _legible_on(colors[k])
                marks.append(Labels(middle, texts=[percent(share[k], 0)], color=pen, size=11))
    return Plot(
        "shares",
        _("Each class's share"),
        x=Axis("%", 0, 100),
        y=Axis("", 0.5 - len(shares), 0.5, ticks={-place: name for place, name in enumerate(shares)}),
        marks=marks,
        note=note,
    )


def _legible_on(color: str) -> str:
    lightness = np.dot(list(bytes.fromhex(color[1:7])), (0.3, 0.59, 0.11))
    return ON_WHITE[INK if lightness > 130 else PAPER]
