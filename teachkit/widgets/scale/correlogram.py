"""The correlogram: rings of neighbours beside Moran's I of each order."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from teachkit.engine.inference.permutation import ALTERNATIVES, MOST_PERMUTATIONS
from teachkit.engine.inputs.checks import whole_number
from teachkit.engine.scale.correlogram import MOST_ORDERS, correlogram
from teachkit.engine.weights.orders import orders_from
from teachkit.explain import explain
from teachkit.explain.colors import CHANCE, FOCUS, GREY, NEIGHBOR, OBSERVED
from teachkit.explain.explanation import SIGNIFICANCE
from teachkit.explain.permutation import p_text
from teachkit.explain.scale.correlogram import order_step
from teachkit.language import _
from teachkit.scene.axis import Axis
from teachkit.scene.controls import Control, Slider, Toggle
from teachkit.scene.frame import Frame, Map, Plot
from teachkit.scene.marks import Dots, Fill, Labels, Lines, boxes, curve, horizontal
from teachkit.scene.paint import Paint, choropleth
from teachkit.scene.pointer import Pointer
from teachkit.widgets.behaviours.areas import AreaWidget
from teachkit.widgets.options import setting, view
from teachkit.widgets.weights.focus_marks import outlines, row_of

_MOST_NUMBERED = 70


class Correlogram(AreaWidget):
    """See the rings of neighbours spread from one area, and Moran's I change from one order to the next.

    ``data``, ``column`` and ``weights`` are as in ``MoranPermutation``. Step k shows order k. ``area`` (an id
    or a name) is the centre of the rings drawn; I always uses the rings of every area.
    """

    data = setting("minas_gerais_microregions")
    orders = setting(6, partial(whole_number, least=1, most=MOST_ORDERS))
    cumulative = setting(False, (False, True))
    permutations = setting(999, partial(whole_number, least=1, most=MOST_PERMUTATIONS))
    alternative = setting("two-sided", ALTERNATIVES)  # the test that agrees with the 95% band
    area = view(None, follows=["data"])

    def _title(self) -> str:
        return _("Correlogram: how far does resemblance reach?")

    def _compute(self) -> Any:
        w = self._w
        self._links = w.sparse
        return correlogram(
            self._values,
            w,
            orders=self.orders,
            cumulative=self.cumulative,
            permutations=self.permutations,
            alternative=self.alternative,
            missing=self.missing,
            seed=self.seed,
        )

    def _count_steps(self) -> int:
        return len(self.result.tests) + 2

    def _controls(self) -> Sequence[Control]:
        return [
            *super()._controls(),
            Slider("orders", _("Orders"), 1, 12, live=False),
            Toggle("cumulative", _("Include lower orders")),
        ]

    def _frame(self) -> Frame:
        r, ground, area = self.result, self._atlas.ground, row_of(self._atlas, self.area)
        self._steps_away = orders_from(self._links, area)
        values = Map(
            "values",
            self._variable,
            ground=ground,
            paint=choropleth(self._values),
            marks=outlines(ground, area),
            pointer="click",
        )
        panels = [values, self._rings(area), self._plot()]
        if 1 <= self.step <= len(r.tests):
            step = order_step(r, self.step)
            return Frame(panels, step.formula, step.sentence)
        worked = explain(r)
        formula = worked.steps["formula"]
        if not self.step:
            return Frame(panels, formula.formula, formula.sentence)
        return Frame(panels, formula.formula, worked.conclusion, worked.caveat)

    def _rings(self, area: int) -> Map:
        away, ground, last = self._steps_away, self._atlas.ground, len(self.result.tests)
        reached = (away > 0) & (away <= min(self.step, last))
        name, labels = self._atlas.names[area], ["", ""]
        if self.step > last:
            classes, labels = 2 - away % 2, [_("odd orders"), _("even orders")]
        else:
            classes = np.where((away == self.step) | self.cumulative, 1, 2)
            if self.step:
                k = self.step
                labels[0] = _("up to order {k}", k=k) if self.cumulative else _("order {k}", k=k)
                labels[1] = _("lower orders") if k > 1 and not self.cumulative else ""
        classes = np.where(away == 0, 0, np.where(reached, classes, -1))
        numbered = reached & (len(away) <= _MOST_NUMBERED)
        return Map(
            "rings",
            _("One area's rings (click another)"),
            ground=ground,
            paint=Paint(classes, [FOCUS, NEIGHBOR + "c0", NEIGHBOR + "48"], [name, *labels]),
            marks=[Labels(ground.centres[numbered], texts=away[numbered].tolist(), size=12)],
            pointer="click",
        )

    def _plot(self) -> Plot:
        r = self.result
        points, shown = curve(r.orders, r.statistic), r.orders <= self.step
        significant = r.p_value <= SIGNIFICANCE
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
                Dots(points[r.orders == self.step], color=NEIGHBOR, size=22, shape="ring"),
                Dots(points[shown & significant], color=OBSERVED, size=11, label=_("p ≤ 0.05")),
                Dots(
                    points[shown & ~significant], color=OBSERVED, size=11, shape="ring", label=_("p > 0.05")
                ),
            ],
            pointer="click",
            weight=1.2,
        )

    def _order_under(self, pointer: Pointer) -> int:
        return int(np.clip(round(pointer.x), 1, len(self.result.tests)))

    def _on_pointer(self, pointer: Pointer) -> None:
        if pointer.panel == "correlogram":
            self.update(step=self._order_under(pointer), playing=False)
        elif (row := self._area_under(pointer)) is not None:
            self.update(area=self._atlas.ids[row])

    def _hover(self, pointer: Pointer) -> str:
        if pointer.panel == "correlogram":
            k = self._order_under(pointer)
            test = self.result.tests[k - 1]
            said = _(
                "Order {k}: I = {i:.3f}, p = {p}, {n} areas",
                k=k,
                i=test.statistic,
                p=p_text(test.p_value),
                n=test.n,
            )
            return said if k <= self.step else ""
        row = self._area_under(pointer)
        if row is None or self._steps_away[row] < 1:
            return super()._hover(pointer)
        return f"{self._describe(row)} ({_('order {k}', k=self._steps_away[row])})"
