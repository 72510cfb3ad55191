"""Values as a printed map shows them: a class for each area, and a look and a label for each class."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, repeat
from typing import Any

import numpy as np

from teachkit.engine.classify import ALL_SCHEMES, classify
from teachkit.engine.inputs.checks import float_array, one_of, whole_number
from teachkit.explain.local.clusters import class_names
from teachkit.language import TeachkitError, _, listing, number, warn
from teachkit.render.printing import palettes
from teachkit.render.printing.palettes import Look, Palette
from teachkit.scene.paint import scheme_names
from teachkit.scene.ranges import range_labels, tidy

MOST_CLASSES = 12
_MANY_ZEROS = 0.1
_DEVIATIONS = ["≤ −2σ", "−2σ … −σ", "−σ … 0", "0 … +σ", "+σ … +2σ", "> +2σ"]


@dataclass(frozen=True)
class Shading:
    classes: np.ndarray
    """For each area, an index into ``looks`` and ``labels``."""
    looks: Sequence[Look]
    labels: Sequence[str]
    """A class without a label is left out of the legend."""
    method: str = ""
    """How the classes were made, for a note under the map."""
    remarks: Sequence[str] = ()
    """What the first classes are called, beside their ranges."""

    @classmethod
    def with_missing(
        cls, classes: np.ndarray, looks: Sequence[Look], labels: Sequence[str], palette: Palette
    ) -> "Shading":
        """Add a class for the areas whose class is −1."""
        label = class_names()["missing"] if (classes < 0).any() else ""
        looks = [*looks, palettes.fixed_look("missing", palette)]
        return cls(np.where(classes < 0, len(labels), classes), looks, [*labels, label])

    def of_rows(self, rows: np.ndarray) -> "Shading":
        return replace(self, classes=self.classes[rows])

    def rows(self) -> list[tuple[str, Look, str]]:
        """Return the legend's labels, with the number of areas in each class, their looks and remarks."""
        counts = np.bincount(self.classes, minlength=len(self.labels))
        listed = zip(self.labels, self.looks, counts, chain(self.remarks, repeat("")), strict=False)
        return [
            (f"{label} ({number(count)})", look, remark) for label, look, count, remark in listed if label
        ]


@dataclass(frozen=True)
class Classing:
    """The user's choices for a map of values. Make it with ``read``."""

    scheme: str | tuple[float, ...]
    count: int
    zero_class: bool | None
    palette: Palette

    @classmethod
    def read(cls, classes: Any, count: Any, zero_class: Any, palette: Any) -> "Classing":
        scheme: str | tuple[float, ...]
        if isinstance(classes, str):
            scheme = one_of("classes", "natural" if classes.lower() == "jenks" else classes, ALL_SCHEMES)
        elif not np.iterable(classes):
            raise TeachkitError(
                _(
                    'classes takes a method, such as "quantile", or a list of limits, such as [10, 50, 100]. '
                    "For the number of classes, use count."
                )
            )
        else:
            limits = float_array("classes", list(classes))
            if limits.ndim != 1 or np.isnan(limits).any() or not np.isfinite(limits).any():
                raise TeachkitError(
                    _("Give the limits of the classes as a list of numbers, such as [10, 50, 100].")
                )
            scheme = tuple(np.unique(tidy(limits[np.isfinite(limits)])))
            whole_number(_("the number of limits"), len(scheme), 1, MOST_CLASSES)
        count = whole_number("count", count, 1, MOST_CLASSES)
        zero_class = one_of("zero_class", zero_class, (None, True, False))
        return cls(scheme, count, zero_class, palettes.read_palette(palette))

    def _zero_apart(self, known: np.ndarray) -> bool:
        if self.zero_class and known.min() < 0:
            warn(_("Zero has no class of its own, because some values are negative and it lies among them."))
        if self.zero_class is None:
            helps = self.scheme in ("quantile", "equal", "natural") and (known == 0).sum() >= max(
                2, _MANY_ZEROS * len(known)
            )
            helps &= self.palette not in list(palettes.DIVERGING)  # white would pass for their middle
            return bool(helps and known.min() == 0 < known.max())
        if isinstance(self.scheme, str):
            return bool(self.zero_class and known.min() == 0 < known.max())
        return bool(self.zero_class and known.min() >= 0 and self.scheme[0] >= 0)

    def shade(self, values: np.ndarray, *, signed: bool = False) -> Shading:
        """Class and colour some numbers. ``signed`` ones, such as residuals, get a diverging palette."""
        values = tidy(values)
        known = values[~np.isnan(values)]
        if not len(known):
            raise TeachkitError(_("No area has a value, so there is nothing to map. Choose another column."))
        zero, middle = self._zero_apart(known), 0.0
        method: str
        remarks: list[str] = []
        if isinstance(self.scheme, str):
            made = classify(values, self.scheme, self.count, zero)
            cuts = _useful(np.unique(tidy(made.edges[1:-1])), known, self.scheme)
            method = _("Classes: {scheme}.", scheme=scheme_names()[self.scheme])
        else:
            cuts, method = (
                np.unique([*self.scheme, *[0.0] * zero]),
                _("Classes: limits chosen by the author."),
            )
        classes = np.where(np.isnan(values), -1, np.searchsorted(cuts, values))
        labels = range_labels(values, classes, cuts, typed=not isinstance(self.scheme, str))
        if self.scheme == "deviation" and np.ptp(used := known[known > 0] if zero else known) > 0:
            middle = tidy(used.mean(keepdims=True))[0]
            remarks = ([""] * zero + _DEVIATIONS[made.first_deviation :])[: len(labels)]
            method = _(
                "Classes: standard deviations (σ = {sd}) from the mean ({mean}).", sd=used.std(), mean=middle
            )
        elif not isinstance(self.scheme, str):  # the open ends are there only for values that need them
            for end in (0, len(cuts)):
                labels[end] = labels[end] if (classes == end).any() else ""
        if zero and isinstance(self.scheme, str):
            method += " " + _("Zeros are set apart, and the method applies to the other values.")
        edges = np.array([min(known.min(), *cuts[:1], np.inf), *cuts, max(known.max(), *cuts[-1:], -np.inf)])
        looks = self._looks(edges, zero, middle, signed or self.scheme == "deviation")
        return replace(
            Shading.with_missing(classes, looks, labels, self.palette), method=method, remarks=remarks
        )

    def _looks(self, edges: np.ndarray, zero: bool, middle: float, two_sided: bool) -> list[Look]:
        palette, count = self.palette or ("blue-red" if two_sided else "yellow-blue"), len(edges) - 1
        if isinstance(palette, dict):
            raise TeachkitError(_("For a map of numbers, give the colours as a list, from low to high."))
        if isinstance(palette, tuple) and len(palette) == count:
            return palettes.graded(palette, count)
        edges = edges[int(zero) :]
        below, above = int((edges[1:] <= middle).sum()), int((edges[:-1] >= middle).sum())
        if isinstance(palette, str) and palette in palettes.DIVERGING and edges[0] < middle < edges[-1]:
            looks = palettes.two_sided(palette, below, count - zero - below - above, above)
        else:
            looks = palettes.graded(palette, count - zero)
        return [palettes.ZERO] * zero + looks


def _useful(cuts: np.ndarray, known: np.ndarray, scheme: str) -> np.ndarray:
    """Drop the empty quantiles that ties leave, and the equal intervals that hold no whole number."""
    if scheme == "quantile":
        return cuts[np.bincount(np.searchsorted(cuts, known), minlength=len(cuts) + 1)[:-1] > 0]
    return np.unique(np.floor(cuts)) if scheme == "equal" and (known % 1 == 0).all() else cuts


def named_classes(
    kinds: np.ndarray, names: Mapping[str, str], palette: Palette, *, always: Sequence[str] = ()
) -> Shading:
    """Shade classes such as "HH", whose colours are fixed. Those in ``always`` are listed even if empty."""
    order = list(names)
    classes = np.select([kinds == kind for kind in order], range(len(order)))
    looks = [palettes.fixed_look(kind, palette) for kind in order]
    own = [kind for kind in order if kind not in ("NS", "ordinary", "isolated", "missing")]
    looks = palettes.with_own_colors(looks, palette, order, list(names.values()), len(own))
    labels = [names[kind] if kind in always or kind in kinds else "" for kind in order]
    return Shading(classes, looks, labels)


def categories(column: Any, palette: Palette) -> Shading:
    """Shade a pandas Series of names. An ordered Categorical goes from light to dark."""
    import pandas as pd

    kinds = column.array if isinstance(column.dtype, pd.CategoricalDtype) else _categorical(column)
    found = list(kinds.categories)
    if not (kinds.codes >= 0).any():
        raise TeachkitError(_("No area has a value, so there is nothing to map. Choose another column."))
    if set(found) <= set(class_names()) and set(found) & {"HH", "LL", "NS"}:  # a column of a saved result
        names = {kind: name for kind, name in class_names().items() if kind in (*found, "missing")}
        return named_classes(np.array([*found, "missing"])[kinds.codes], names, palette)
    if len(found) > palettes.MOST_CATEGORIES:
        raise TeachkitError(
            _(
                "The column holds {count} different texts ({examples}), and a legend can tell {most} apart. "
                "Group them or, if they are meant as numbers, read the table again with decimal= or "
                "na_values=.",
                count=len(found),
                examples=listing(found, 3),
                most=palettes.MOST_CATEGORIES,
            )
        )
    texts = [kind for kind in found if isinstance(kind, str)]
    numeric = [text for text in texts if re.fullmatch(r"-?\d[\d.,]*", text)]
    if len(numeric) > len(found) / 2 and not all(map(str.isdigit, texts)):  # bare digits may be codes
        warn(
            _(
                "The column is text ({examples}), so each entry became a category. If they are meant as "
                "numbers, read the table again with decimal= or na_values=.",
                examples=listing(found, 3),
            )
        )
    yes_no = {True: _("yes"), False: _("no")}
    labels = [
        yes_no[bool(kind)] if isinstance(kind, bool | np.bool_) else str(kind).strip() or "—"
        for kind in found
    ]
    if kinds.ordered and not isinstance(palette, dict):
        looks = palettes.graded(palette or "yellow-blue", len(found))
    else:
        looks = palettes.unordered(palette, len(found))
        looks = palettes.with_own_colors(looks, palette, list(map(str, found)), labels, len(found))
    return Shading.with_missing(kinds.codes.astype(int), looks, labels, palette)


def _categorical(column: Any) -> Any:
    import pandas as pd

    from teachkit.data.reading.words import fold

    if pd.api.types.infer_dtype(column) == "boolean":
        return pd.Categorical(column.astype(object), categories=[False, True])
    texts = column.astype(object).map(lambda cell: str(cell).strip() or None, na_action="ignore")
    return pd.Categorical(texts, categories=sorted(texts.dropna().unique(), key=fold))
