"""The colour of each area of a map, as a class for each area and a colour for each class."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from teachkit.engine.classify import ALL_SCHEMES, Classes, classify
from teachkit.explain.colors import CLUSTERS, DIVERGING, FAINT, SEQUENTIAL
from teachkit.explain.wording import alone
from teachkit.language import _, number
from teachkit.scene.ranges import range_labels


@dataclass(frozen=True, eq=False)
class Paint:
    classes: np.ndarray
    """For each area, an index into ``colors``, or −1 to leave it blank."""
    colors: Sequence[str]
    labels: Sequence[str] = ()
    """The legend. A class without a label is left out of it."""
    cut: tuple[np.ndarray, Classes] | None = None
    """The values and their classes, from ``choropleth``: a printed legend writes its limits from them."""

    @property
    def palette(self) -> tuple[str, ...]:
        """The colours with blank at the end, where class −1 finds it."""
        return (*self.colors, FAINT)

    @property
    def printed_labels(self) -> list[str]:
        """The legend of a figure, with limits that do not overlap."""
        ranges: list[str] = []
        if self.cut:
            values, classes = self.cut
            ranges = range_labels(values, classes.of(values), classes.edges[1:-1])
        return [*ranges, *map(alone, self.labels[len(ranges) :])]

    def only(self, shown: np.ndarray) -> "Paint":
        """Leave blank the areas that are not in a boolean mask."""
        return replace(self, classes=np.where(shown, self.classes, -1))

    def stressing(self, chosen: np.ndarray) -> "Paint":
        """Fade the areas that are not in a boolean mask, unless it is empty."""
        if not np.any(chosen):
            return self
        faded = [color[:7] + "38" if color.startswith("#") else color for color in self.colors]
        classes = np.where(chosen | (self.classes < 0), self.classes, self.classes + len(faded))
        return replace(self, classes=classes, colors=(*self.colors, *faded))


def ramp(anchors: tuple[str, ...], count: int, start: float = 0) -> tuple[str, ...]:
    """Mix so many colours from the anchors, leaving out the share ``start`` at the beginning."""
    channels = np.array([list(bytes.fromhex(color[1:])) for color in anchors]).T
    at = np.linspace(start * (len(anchors) - 1), len(anchors) - 1, count)
    mixed = np.array([np.interp(at, range(len(anchors)), channel) for channel in channels])
    return tuple(f"#{bytes(rgb).hex()}" for rgb in mixed.T.round().astype(int).tolist())


def schemes() -> dict[str, str]:
    """Name each way of cutting values into classes, for a menu."""
    return {"quantile": _("quantiles"), "equal": _("equal intervals"), "deviation": _("standard deviations")}


def scheme_names() -> dict[str, str]:
    """As ``schemes``, with natural breaks, which take longer to find."""
    names = schemes() | {"natural": _("natural breaks (Jenks)")}
    return {scheme: names[scheme] for scheme in ALL_SCHEMES}


def _written(edges: np.ndarray) -> list[str]:
    """Write the limits of classes with the same decimals: enough for two digits of the narrowest class."""
    finite = edges[np.isfinite(edges)]
    widths = np.diff(finite)[np.diff(finite) > 1e-9 * np.ptp(finite)]
    most = max(0, 1 - int(np.floor(np.log10(widths.min())))) if len(widths) else 99
    if most > 6 or np.abs(finite).max() >= 1e13:
        return [number(edge if abs(edge) > 1e-12 * np.ptp(finite) else 0) for edge in edges]
    decimals = next((k for k in range(most) if np.abs(finite.round(k) - finite).max() < 1e-9), most)
    return [number(edge, decimals) for edge in edges]


def choropleth(values: np.ndarray, scheme: str | Classes = "quantile") -> Paint:
    """Colour values from light to dark. Give ``Classes`` to put several maps on one scale."""
    cuts = classify(values, scheme) if isinstance(scheme, str) else scheme
    edges = _written(cuts.edges)
    labels = [f"{low} – {high}" if low != high else low for low, high in pairwise(edges)]
    if cuts.first_deviation is not None:
        colors = list(DIVERGING[cuts.first_deviation :][: len(cuts)])
    elif np.isinf(cuts.edges[0]):
        colors = list(DIVERGING)
        labels[0], labels[-1] = f"≤ {edges[1]}", f"> {edges[-2]}"
    elif len(cuts) > len(SEQUENTIAL):
        colors = list(ramp(SEQUENTIAL, len(cuts)))
    else:
        colors = [SEQUENTIAL[k] for k in np.linspace(0, len(SEQUENTIAL) - 1, len(cuts)).round().astype(int)]
    classes = cuts.of(values)
    if (classes < 0).any():
        classes = np.where(classes < 0, len(colors), classes)
        return Paint(classes, [*colors, CLUSTERS["missing"]], [*labels, _("no value")], (values, cuts))
    return Paint(classes, colors, labels, (values, cuts))


def categories(kinds: Any, colors: Mapping[Any, str], labels: Mapping[Any, str]) -> Paint:
    """Colour each area by its kind. A kind keeps its colour whether or not the others occur."""
    kinds, classes = np.asarray(kinds), np.full(len(kinds), -1)
    for index, kind in enumerate(colors):
        classes[kinds == kind] = index
    return Paint(classes, list(colors.values()), [labels.get(kind, "") for kind in colors])
