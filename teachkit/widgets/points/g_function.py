"""The G function: discs grow until each has reached a neighbour."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from teachkit.engine.points.curve import Curve
from teachkit.engine.points.g_function import g_function, usual_distance
from teachkit.explain.colors import CHANCE, FOCUS, GREY, INK, OBSERVED
from teachkit.explain.formula import apart, eq, lit, row, with_unit
from teachkit.explain.points import curves
from teachkit.language import _, number
from teachkit.scene.axis import Axis
from teachkit.scene.controls import Choice, Control
from teachkit.scene.frame import Frame, Map, Plot, Table
from teachkit.scene.marks import Dots, Lines, Mark, curve, segments, vertical
from teachkit.scene.pointer import Pointer
from teachkit.widgets.options import view
from teachkit.widgets.points.curve_test import MAP, SIDE, CurveWidget

_MOST_ROWS = 120


class GFunction(CurveWidget):
    """Grow a disc around every event to build G, then test it against random patterns.

    ``data`` is a ``Pattern``, a bundled pattern's name, or "clustered", "random", "regular" or "gradient"
    with ``n`` points and a ``strength``. ``against="mean"`` plots the envelope against the simulated mean,
    and ``distance`` picks the distance whose numbers it shows.
    """

    against = view("distance", ("distance", "mean"))

    def _title(self) -> str:
        return _("G function (nearest neighbour)")

    def _compute(self) -> Any:
        return self._with_simulations(g_function)

    def _usual_distance(self) -> float:
        return usual_distance(self.pattern)

    def _growth(self) -> Sequence[range]:
        return [range(1, self.intervals + 1)]

    def _first_simulation(self) -> int:
        return int(self.intervals) + 2

    def _controls(self) -> Sequence[Control]:
        choices = {"distance": _("distance"), "mean": _("simulated mean")}
        waiting = self.step < self._first_simulation()
        return [
            *super()._controls(),
            Choice("against", _("G against"), choices, buttons=True, disabled=waiting),
        ]

    def _building_frame(self) -> Frame:
        r, at = self.result, self._at
        compared = self.step > self.intervals
        panels = [self._real_map(), self._table(), self._growing_plot(compared)]
        if not self.step:
            sentence = _(
                "How soon does each event find a neighbour? Press Next to grow a disc around each one."
            )
            return Frame(panels, apart(eq("n", r.n), eq("A", with_unit(r.area, r.unit, "²"))), sentence)
        if compared:
            observed = eq("G(h)", lit(number(r.observed[at], 3), OBSERVED))
            sentence = _(
                "Above the dashed curve, neighbours come sooner than by chance; below it, later. Is the gap "
                "large? Press +1 to simulate."
            )
            chance = row(_("by chance"), ": ", curves.chance_g(r, at))
            return Frame(panels, apart(eq("h", self._h(at)), observed, chance), sentence)
        sentence = _(
            "With a radius of {h}, {share:.0%} of the discs hold another event. That share is G.",
            h=self._h(at),
            share=r.observed[at],
        )
        return Frame(panels, curves.g_step(r, at).formula, sentence)

    def _real_map(self) -> Map:
        r, xy = self.result, self.pattern.xy
        found = (r.reached_at <= self._at) & bool(self.step)
        under = [
            self._discs(xy[~found], GREY),
            self._discs(xy[found], OBSERVED),
            Lines(segments(xy[found], xy[r.neighbors[found]]), color=OBSERVED, width=2),
        ]
        over = [Dots(xy[found], color=OBSERVED, size=self._dot + 1, label=_("has a neighbour within h"))]
        return self._canvas(self._hint(), under=under, over=over, weight=MAP)

    def _table(self) -> Table:
        r, at = self.result, self._at
        count = int(r.counts[at]) if self.step else 0
        first = max(0, count - _MOST_ROWS // 2)
        events = np.argsort(r.nearest, kind="stable")[first : first + _MOST_ROWS]
        decimals = self._decimals(r.distances)
        return Table(
            "distances",
            _("Nearest neighbour, in order"),
            header=(_("Point"), self._titled("d"), "d ≤ h"),
            rows=[
                (self._names[i], number(r.nearest[i], decimals), "✓" * (k < count))
                for k, i in enumerate(events, first)
            ],
            footer=(f"n = {number(r.n)}", f"h = {number(r.distances[at])}", lit(count, OBSERVED)),
            focus=count - first - 1 if count else None,
            weight=SIDE,
        )

    def _growing_plot(self, compared: bool) -> Plot:
        r, at = self.result, self._at
        points = curve(r.distances, r.observed)
        chance = Lines(curve(r.distances, r.theoretical), color=CHANCE, dashed=True, label=_("by chance"))
        marks = [
            *[chance] * compared,
            Lines(vertical(r.distances[at]), color=INK, width=1, opacity=0.4),
            Lines(points if compared else points[: at + 1], color=OBSERVED, width=2.6, label=_("observed")),
            Dots(points[at], color=FOCUS, size=10),
        ]
        return self._plot(_("G at h = {h}", h=self._h(at)), self._distance_axis(), _share_axis("G(h)"), marks)

    def _axes(self, r: Curve) -> tuple[np.ndarray, Axis, Axis]:
        if self.against == "mean":
            return r.mean, _share_axis(_("mean G of the simulations")), _share_axis("G(h)")
        return r.distances, self._distance_axis(), _share_axis("G(h)")

    def _guides(self, r: Curve) -> Sequence[Mark]:
        return [Lines(segments((0, 0), (1, 1)), color=GREY, width=1, label="45°")] * (self.against == "mean")

    def _hover(self, pointer: Pointer) -> str:
        point, r = self._point_under(pointer), self.result
        if point is None:
            return super()._hover(pointer)
        return (
            f"{self._names[point]} → {self._names[r.neighbors[point]]}: {curves.length(r, r.nearest[point])}"
        )


def _share_axis(title: str) -> Axis:
    return Axis(title, -0.02, 1.03)
