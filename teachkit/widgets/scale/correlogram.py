"""The correlogram: rings of neighbours beside Moran's I of each order."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from teachkit.engine.inference.permutation import ALTERNATIVES, MOST_PERMUTATIONS
from teachkit.engine.inputs.checks import whole_number
from teachkit.engine.scale.correlogram import MOST_ORDERS, correlogram
from teachkit.engine.weights.orders import orders_from
from teachkit.explain import explain
from teachkit.explain.colors import CHANCE, FOCUS, GREY, NEIGHBOR, OBSERVED
from teachkit.explain.formula import row
from teachkit.explain.permutation import significant, verdict_p
from teachkit.explain.scale.correlogram import order_step, overall_step
from teachkit.explain.wording import on_paper
from teachkit.language import _
from teachkit.scene.axis import Axis
from teachkit.scene.controls import Control, Slider, Toggle
from teachkit.scene.frame import Frame, Map, Plot
from teachkit.scene.marks import Dots, Fill, Labels, Lines, boxes, curve, horizontal
from teachkit.scene.paint import Paint
from teachkit.scene.pointer import Pointer
from teachkit.scene.stages import Stage
from teachkit.scene.state import Changes
from teachkit.widgets.base import Demonstration
from teachkit.widgets.behaviours.areas import Areas
from teachkit.widgets.options import cached, option
from teachkit.widgets.registry import register
from teachkit.widgets.weights.focus_marks import outlines

_MOST_NUMBERED = 70


@register(_("Correlogram: how far does resemblance reach?"), takes="areas", lesson=10)
class Correlogram(Demonstration):
    """See the rings of neighbours spread from one area, and Moran's I change from one order to the next.

    Step k shows order k. The rings drawn are one area's, but I always uses those of every area.
    """

    areas = Areas(data="minas_gerais_microregions")
    orders = option(
        6, partial(whole_number, least=1, most=MOST_ORDERS), about="The highest order of neighbours."
    )
    cumulative = option(False, (False, True), about="Whether each order includes the lower ones.")
    permutations = option(
        999,
        partial(whole_number, least=1, most=MOST_PERMUTATIONS),
        about="How many shuffles test each order.",
    )
    alternative = option(
        "two-sided",
        ALTERNATIVES,
        about="Which shuffles count: the nearer tail, both, or one fixed beforehand.",
    )  # the test that agrees with the 95% band
    area = option(None, follows=["data"], about="The id or name at the centre of the rings that are drawn.")

    def compute(self) -> Any:
        return correlogram(
            self.areas.values,
            self.areas.w,
            orders=self.orders,
            cumulative=self.cumulative,
            permutations=self.permutations,
            alternative=self.alternative,
            missing=self.areas.missing,
            seed=self.seed,
        )

    def stages(self) -> Iterable[Stage | str]:
        return ["start", Stage("order", len(self.result.tests)), "conclusion"]

    @cached
    def _steps_away(self) -> np.ndarray:
        return orders_from(self.areas.w.sparse, self.areas.table.row_of(self.area))

    def controls(self) -> Sequence[Control]:
        return [
            *self.areas.controls(),
            Slider("orders", _("Orders"), 1, 12, live=False),
            Toggle("cumulative", _("Include lower orders"), more=True),
        ]

    def frame(self) -> Frame:
        r, geometry, area = self.result, self.areas.geometry, self.areas.table.row_of(self.area)
        values = Map(
            "values",
            self.areas.variable,
            geometry=geometry,
            paint=self.areas.paint,
            marks=outlines(geometry, area),
            pointer="click",
        )
        panels = [values, self._rings(area), self._plot()]
        if self.stage == "order":
            step = order_step(r, self.done("order"))
            return Frame(panels, step.formula, step.sentence)
        worked = explain(r)
        formula = worked.steps["formula"]
        if self.stage == "start":
            return Frame(panels, formula.formula, formula.sentence)
        overall = overall_step(r)
        return Frame(panels, row(overall.label, ": ", overall.formula), worked.conclusion, worked.caveat)

    def _rings(self, area: int) -> Map:
        away, geometry, k = self._steps_away, self.areas.geometry, self.done("order")
        reached = (away > 0) & (away <= k)
        name, labels = self.areas.names[area], ["", ""]
        if self.at_end:
            classes, labels = 2 - away % 2, [_("odd orders"), _("even orders")]
        else:
            classes = np.where((away == k) | self.cumulative, 1, 2)
            if k:
                labels[0] = _("up to order {k}", k=k) if self.cumulative else _("order {k}", k=k)
                labels[1] = _("lower orders") if k > 1 and not self.cumulative else ""
        classes = np.where(away == 0, 0, np.where(reached, classes, -1))
        numbered = reached & (len(away) <= _MOST_NUMBERED)
        return Map(
            "rings",
            on_paper(
                _("One area's rings (click another)"), _("Orders of neighbours around {name}", name=name)
            ),
            geometry=geometry,
            paint=Paint(classes, [FOCUS, NEIGHBOR + "c0", NEIGHBOR + "48"], [name, *labels]),
            marks=[Labels(geometry.centres[numbered], texts=away[numbered].tolist(), size=12)],
            pointer="click",
        )

    def _plot(self) -> Plot:
        r = self.result
        points, shown = curve(r.orders, r.statistic), r.orders <= self.done("order")
        now, passing = self.current("order"), np.array([significant(test) for test in r.tests])
        lower, upper = r.lower, r.upper
        chance = boxes(r.orders - 0.3, lower, r.orders + 0.3, upper).reshape(len(shown), -1, 2)
        return Plot(
            "correlogram",
            _("Moran's I over the whole map, by order"),
            x=Axis(_("order"), 0.4, len(shown) + 0.6, whole=True),
            y=Axis.around(_("Moran's I"), r.statistic, lower, upper, 0, pad=0.1),
            marks=[
                Fill(chance[shown], color=CHANCE, opacity=0.25, label=_("95% of shuffles")),
                Lines(horizontal(0), color=GREY, width=1),
                Lines(points[shown], color=OBSERVED),
                Dots(points[[] if now is None else [now]], color=NEIGHBOR, size=22, shape="ring"),
                Dots(points[shown & passing], color=OBSERVED, size=11, label=_("p ≤ 0.05")),
                Dots(points[shown & ~passing], color=OBSERVED, size=11, shape="ring", label=_("p > 0.05")),
            ],
            pointer="click",
            weight=1.2,
        )

    def _order_under(self, pointer: Pointer) -> int:
        return int(np.clip(round(pointer.x), 1, len(self.result.tests)))

    def on_pointer(self, pointer: Pointer) -> Changes | None:
        if pointer.panel == "correlogram":
            return {"step": self.steps["order"][self._order_under(pointer) - 1], "playing": False}
        return None if pointer.row is None else {"area": self.areas.ids[pointer.row]}

    def hover(self, pointer: Pointer) -> str:
        if pointer.panel == "correlogram":
            k = self._order_under(pointer)
            test = self.result.tests[k - 1]
            said = _(
                "Order {k}: I = {i:.3f}, p = {p}, {n} areas",
                k=k,
                i=test.statistic,
                p=verdict_p(test),
                n=test.n,
            )
            return said if k <= self.done("order") else ""
        area = pointer.row
        if area is None or self._steps_away[area] < 1:
            return super().hover(pointer)
        return f"{self.areas.describe(area)} ({_('order {k}', k=self._steps_away[area])})"
