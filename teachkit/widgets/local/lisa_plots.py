"""Pictures of a local Moran result: its scatterplot, its significance map and its ranked p-values."""

from collections.abc import Sequence

import numpy as np

from teachkit.engine.local.many_tests import at_most, threshold
from teachkit.engine.local.moran import LocalMoranResult
from teachkit.engine.local.results import LocalResult
from teachkit.explain.colors import BLUE, GREY, INK, PINK
from teachkit.explain.local.clusters import CLASS_COLORS, class_names, corrections
from teachkit.explain.wording import when_alone
from teachkit.language import _, number
from teachkit.scene.axis import Axis
from teachkit.scene.frame import Plot
from teachkit.scene.marks import Dots, Lines, Mark, curve
from teachkit.scene.paint import Paint
from teachkit.widgets.outliers.moran_plot import with_quadrants

_GREENS = ("#a1d99b", "#41ab5d", "#006d2c", "#00330f")


def dot_size(n: int) -> float:
    return 8 if n < 200 else 5 if n < 2000 else 3


def scatter(r: LocalMoranResult, marks: Sequence[Mark], *, tested: bool, titles: tuple[str, str]) -> Plot:
    """The Moran scatterplot. Once ``tested``, the significant areas take their quadrant's colour."""
    xy, size, shown = curve(r.standardized, r.lag), dot_size(r.n), r.significant & tested
    x, y = (
        Axis.around(title, values, np.array([-1, 1]) * max(1, 0.3 * np.nanmax(np.abs(values))), pad=0.16)
        for title, values in zip(titles, xy.T, strict=True)
    )
    names = {
        kind: when_alone("", name) for kind, name in class_names().items() if tested and r.counts.get(kind)
    }
    dots = [
        Dots(
            xy[np.isfinite(r.lag) & ~shown], color=GREY, size=size - 1, opacity=0.6, label=names.get("NS", "")
        ),
        Dots(xy[shown], color=INK, size=size + 2, opacity=0.6),
        *(
            Dots(
                xy[shown & (r.cluster == kind)],
                color=CLASS_COLORS[kind],
                size=size,
                label=names.get(kind, ""),
            )
            for kind in r.CLASSES
        ),
    ]
    title = _("Moran scatterplot: I = {i:.3f}", i=r.global_statistic)
    return with_quadrants(Plot("plot", title, x=x, y=y, pointer="brush", places=xy, marks=[*dots, *marks]))


def significance_paint(r: LocalResult) -> Paint:
    """Darker green for a smaller p, from the limit in force down."""
    levels = [r.threshold, *(level for level in (0.01, 0.001, 0.0001) if level < r.threshold * 0.999)]
    depth = np.sum([at_most(r.p_value, level) for level in levels], axis=0)
    names, apart = class_names(), ("isolated", "missing")
    classes = np.select([r.cluster == kind for kind in apart], [len(levels) + 1, len(levels) + 2], depth)
    labels = [names["NS"], *(f"p ≤ {number(level)}" for level in levels), *(names[kind] for kind in apart)]
    return Paint(
        classes,
        [CLASS_COLORS["NS"], *_GREENS[-len(levels) :], *(CLASS_COLORS[kind] for kind in apart)],
        [label if (classes == index).any() else "" for index, label in enumerate(labels)],
    )


def ranked_places(r: LocalResult) -> np.ndarray:
    """Return each area's rank by p-value, from 1, and the logarithm of that p-value."""
    return curve(np.argsort(np.argsort(r.p_value, kind="stable")) + 1, np.log10(r.p_value))


def ranked_p(r: LocalResult, marks: Sequence[Mark]) -> Plot:
    """The p-values from the smallest up, against the limit that each correction sets."""
    xy, n, names = ranked_places(r), r.tests, corrections()
    ranks, lone = np.geomspace(1, n, 60), threshold(r.p_value, r.alpha, "bonferroni", r.alternative)
    limits = {
        "none": (curve([1, n], np.log10(r.alpha)), INK),
        "fdr": (curve(ranks, np.log10(lone * ranks)), BLUE),
        "bonferroni": (curve([1, n], np.log10(lone)), PINK),
    }
    lowest = min(np.nanmin(xy[:, 1]), np.log10(lone))
    return Plot(
        "plot",
        when_alone(_("All the p-values"), _("The p-values of the local tests, in order")),
        x=Axis(_("Rank r, from the smallest p"), -0.03 * n, 1.04 * n, whole=True),
        y=Axis("p", lowest - 0.25, 0.15, ticks={-power: number(10.0**-power) for power in range(9)}),
        pointer="brush",
        places=xy,
        marks=[
            *(
                Lines(line, color=color, dashed=key != r.correction, label=names[key])
                for key, (line, color) in limits.items()
            ),
            Dots(
                xy[np.isfinite(r.p_value) & ~r.significant],
                color=GREY,
                size=dot_size(n) - 2,
                opacity=0.6,
                label=when_alone("", class_names()["NS"]),
            ),
            Dots(
                xy[r.significant],
                color=_GREENS[1],
                size=dot_size(n) - 1,
                label=when_alone("", _("significant")),
            ),
            *marks,
        ],
    )
