"""The histogram of a simulation as it builds, with the observed value and the tail that is counted."""

from collections.abc import Sequence

import numpy as np

from teachkit.engine.inference.permutation import PermutationTest
from teachkit.explain.colors import CHANCE, FOCUS, INK, OBSERVED
from teachkit.language import _, number
from teachkit.scene.axis import Axis, round_up
from teachkit.scene.frame import Plot
from teachkit.scene.marks import Dots, Fill, Labels, Lines, Mark, boxes, vertical

_BINS = 36


def histogram(
    key: str,
    title: str,
    test: PermutationTest,
    shown: int,
    *,
    symbol: str,
    counted: str = "",
    newest: bool = True,
    marks: Sequence[Mark] = (),
    weight: float = 1,
) -> Plot:
    """Plot the first ``shown`` simulations of a test, on bins that suit all of them and so stay still."""
    x = Axis.around(symbol, test.simulated, test.statistic, pad=0.08)
    width, edge = x.span / _BINS, test.statistic  # an edge there makes the tail of whole bars
    whole = test.statistic % 1 == 0 and bool((test.simulated % 1 == 0).all())
    if whole:  # counts: no empty bars between
        x = Axis(symbol, x.low - 0.5, x.high + 0.5, whole=True)
        width, edge = np.ceil(x.span / _BINS), edge + (0.5 if test.tail == "less" else -0.5)
    first = np.floor((x.low - edge) / width)
    edges = edge + width * (first + np.arange(_BINS + 2))
    so_far = test.after(shown) if shown else test
    values, extreme, upper = test.simulated[:shown], so_far.extreme[:shown], so_far.tail == "greater"
    middle = -first + (0.5 if upper else -0.5)  # where ties belong
    tied = (np.abs(values - test.statistic) <= 1e-9 * width) & (not whole)
    places = np.where(tied, middle, (values - edges[0]) / width)
    bins = places.astype(int)
    total, tail = (np.bincount(some, minlength=_BINS + 1) for some in (bins, bins[extreme]))
    top = 1.18 * max(
        5, min(round_up(max(total.max(), 1)), 1.25 ** np.ceil(np.log(max(total.max(), 1)) / np.log(1.25)))
    )

    def bars(heights: np.ndarray) -> np.ndarray:
        some = heights > 0
        lifted = np.maximum(heights[some], top / 120)  # a lone value stays visible beside thousands
        return boxes(edges[:-1][some] + 0.05 * width, 0, edges[1:][some] - 0.05 * width, lifted)

    on_left = test.statistic > x.low + 0.6 * x.span
    last = bins[-1:] if newest else bins[:0]
    return Plot(
        key,
        title,
        weight=weight,
        note=_("Only the first {k} of {n} random draws are shown.", k=shown, n=len(test.simulated))
        if shown < len(test.simulated)
        else "",
        x=x,
        y=Axis(counted or _("Shuffles"), 0, top, whole=True),
        marks=[
            Fill(
                boxes(test.statistic, 0, x.high if upper else x.low, top * bool(shown)),
                color=FOCUS,
                opacity=0.12,
            ),
            Fill(bars(total - tail), color=CHANCE, label=_("by chance")),
            Fill(bars(tail), color=FOCUS, label=_("as far or farther")),
            Lines(vertical(test.statistic), color=OBSERVED, width=2.5, label=_("observed")),
            Dots(np.column_stack([edges[last] + width / 2, total[last] + top / 35]), color=INK, size=8),
            *marks,
            Labels(
                np.array([test.statistic, 0.96 * top]),
                texts=[number(test.statistic)],
                color=OBSERVED,
                bold=True,
                align="end" if on_left else "start",
                offset=(-6 if on_left else 6, 0),
            ),
        ],
    )
