"""The G function: discs grow until each has reached a neighbour."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from teachkit.engine.points.curve import Curve
from teachkit.engine.points.g_function import g_function, usual_distance
from teachkit.explain.colors import CHANCE, FOCUS, GREY, INK, OBSERVED
from teachkit.explain.formula import apart, eq, lit, row, with_unit
from teachkit.explain.points import curves
from teachkit.explain.wording import with_hint
from teachkit.language import _, number
from teachkit.scene.axis import Axis
from teachkit.scene.controls import Choice, Control
from teachkit.scene.frame import Frame, Map, Plot, Table, some_rows
from teachkit.scene.marks import Dots, Lines, curve, segments, vertical
from teachkit.scene.pointer import Pointer
from teachkit.scene.stages import Repeat, Stage
from teachkit.widgets.base import Demonstration
from teachkit.widgets.options import option
from teachkit.widgets.points.curve_test import MAP, SIDE, CurveTest, EnvelopeAxes
from teachkit.widgets.points.graded_points import GradedPoints
from teachkit.widgets.registry import register

_MOST_ROWS = 120


@register(_("G function (nearest neighbour)"), takes="points", lesson=4)
class GFunction(Demonstration):
    """Grow a disc around every event to build G, then test it against random patterns.

    The simulated patterns are "clustered", "random", "regular" and "gradient".
    """

    points = GradedPoints()
    test = CurveTest(usual_distance, lambda widget, r: widget._axes(r))
    against = option(
        "distance",
        ("distance", "mean"),
        about="What runs along the envelope's plot: the distance, or the simulated mean.",
    )

    def compute(self) -> Any:
        return self.test.with_simulations(g_function)

    def stages(self) -> Iterable[Stage | str]:
        return ["start", Repeat("discs", self.test.intervals), "compared", *self.test.stages()]

    def controls(self) -> Sequence[Control]:
        choices = {"distance": _("distance"), "mean": _("simulated mean")}
        waiting = not self.reached("envelope")
        return [
            *super().controls(),
            Choice("against", _("G against"), choices, buttons=True, disabled=waiting),
        ]

    def frame(self) -> Frame:
        if self.reached("envelope"):
            return self.test.frame(self._real_map())
        r, at = self.result, self.test.at
        compared = self.stage == "compared"
        panels = [self._real_map(), self._table(), self._growing_plot(compared)]
        if self.stage == "start":
            sentence = with_hint(
                _("How soon does each event find a neighbour?"),
                _("Press Next to grow a disc around each one."),
            )
            return Frame(panels, apart(eq("n", r.n), eq("A", with_unit(r.area, r.unit, "²"))), sentence)
        if compared:
            observed = eq("G(h)", lit(number(r.observed[at], 3), OBSERVED))
            sentence = with_hint(
                _(
                    "Above the dashed curve, neighbours come sooner than by chance; below it, later. "
                    "Is the gap large?"
                ),
                _("Press +1 to simulate."),
            )
            chance = row(_("by chance"), ": ", curves.chance_g(r, at))
            return Frame(panels, apart(eq("h", self.test.h(at)), observed, chance), sentence)
        sentence = _(
            "With a radius of {h}, {share:.0%} of the discs hold another event. That share is G.",
            h=self.test.h(at),
            share=r.observed[at],
        )
        return Frame(panels, curves.g_step(r, at).formula, sentence)

    def _real_map(self) -> Map:
        r, xy = self.result, self.points.pattern.xy
        found = (r.reached_at <= self.test.at) & self.reached("discs")
        waiting, met = ~found & self.test.circled, found & self.test.circled
        under = [
            self.test.discs(xy[waiting], GREY, self.test.at, self.test.sample_label),
            self.test.discs(xy[met], OBSERVED, self.test.at),
            Lines(segments(xy[met], xy[r.neighbors[met]]), color=OBSERVED, width=2),
        ]
        over = [
            Dots(
                xy[found], color=OBSERVED, size=self.points.dot_size + 1, label=_("has a neighbour within h")
            )
        ]
        shown = self.points.map(under=under, over=over, weight=MAP)
        return replace(shown, note=_("The circles have a radius of {h}.", h=self.test.h(self.test.at)))

    def _table(self) -> Table:
        r, at = self.result, self.test.at
        count = int(r.counts[at]) if self.reached("discs") else 0
        first = max(0, count - _MOST_ROWS // 2)
        events = np.argsort(r.nearest, kind="stable")[first : first + _MOST_ROWS]
        decimals = self.test.decimals(r.distances)
        return Table(
            "distances",
            _("Nearest neighbour, in order"),
            header=(_("Point"), self.test.titled("d"), "d ≤ h"),
            rows=[
                (self.points.names[i], number(r.nearest[i], decimals), "✓" * (k < count))
                for k, i in enumerate(events, first)
            ],
            footer=(f"n = {number(r.n)}", f"h = {number(r.distances[at])}", lit(count, OBSERVED)),
            focus=count - first - 1 if count else None,
            note=some_rows(len(events), r.n),
            weight=SIDE,
        )

    def _growing_plot(self, compared: bool) -> Plot:
        r, at = self.result, self.test.at
        points = curve(r.distances, r.observed)
        chance = Lines(curve(r.distances, r.theoretical), color=CHANCE, dashed=True, label=_("by chance"))
        marks = [
            *[chance] * compared,
            Lines(vertical(r.distances[at]), color=INK, width=1, opacity=0.4),
            Lines(points if compared else points[: at + 1], color=OBSERVED, width=2.6, label=_("observed")),
            Dots(points[at], color=FOCUS, size=10),
        ]
        return self.test.plot(
            _("G at h = {h}", h=self.test.h(at)), self.test.distance_axis(), _share_axis("G(h)"), marks
        )

    def _axes(self, r: Curve) -> EnvelopeAxes:
        if self.against == "distance":
            return EnvelopeAxes(r.distances, self.test.distance_axis(), _share_axis("G(h)"), [])
        diagonal = Lines(segments((0, 0), (1, 1)), color=GREY, width=1, label="45°")
        return EnvelopeAxes(
            r.mean, _share_axis(_("mean G of the simulations")), _share_axis("G(h)"), [diagonal]
        )

    def hover(self, pointer: Pointer) -> str:
        point, r = pointer.row, self.result
        if point is None:
            return super().hover(pointer)
        names = self.points.names
        return f"{names[point]} → {names[r.neighbors[point]]}: {curves.length(r, r.nearest[point])}"


def _share_axis(title: str) -> Axis:
    return Axis(title, -0.02, 1.03)
