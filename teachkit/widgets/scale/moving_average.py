"""The spatial moving average, one area at a time."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from teachkit.engine.classify import SCHEMES, classify
from teachkit.engine.inference.permutation import shuffle_order
from teachkit.engine.scale import moving_average
from teachkit.explain import explain
from teachkit.explain.colors import FOCUS, GREY, NEIGHBOR, SKY
from teachkit.explain.scale.moving_average import area_step
from teachkit.language import _, number
from teachkit.scene.axis import Axis
from teachkit.scene.controls import Choice, Control, Toggle
from teachkit.scene.frame import Frame, Map, Plot
from teachkit.scene.marks import Dots, Fill, Lines, Mark, boxes, curve, segments
from teachkit.scene.paint import choropleth, schemes
from teachkit.scene.pointer import Pointer
from teachkit.widgets.behaviours.areas import AreaWidget
from teachkit.widgets.options import setting, view
from teachkit.widgets.weights.focus_marks import MOST_LABELLED, captions, outlines, row_of

_MOST_DOTS = 400


class MovingAverage(AreaWidget):
    """Give each area the average of its neighbours, and compare the two maps on one scale.

    ``data``, ``column`` and ``weights`` are as in ``MoranPermutation``. ``shuffled`` first deals the values
    out at random, to show what smoothing makes of noise. ``area`` (an id or a name) picks one to work out.
    """

    include_self = setting(False, (False, True))
    shuffled = setting(False, (False, True))
    scheme = view("quantile", SCHEMES)
    area = view(None, follows=["data", "step"])

    def _title(self) -> str:
        return _("Spatial moving average")

    def _uses_seed(self) -> bool:
        return bool(self.shuffled)

    def _compute(self) -> Any:
        values, n = self._values.copy(), len(self._atlas)
        if self.shuffled:
            known = np.flatnonzero(~np.isnan(values))
            values[known] = values[known[shuffle_order(max(len(known), 1), self.seed, 0)[: len(known)]]]
        north_to_south = np.argsort(-self._atlas.ground.centres[:, 1], kind="stable")
        self._order = np.arange(n) if n <= MOST_LABELLED else north_to_south
        return moving_average(values, self._w, include_self=self.include_self, missing=self.missing)

    def _count_steps(self) -> int:
        return len(self._atlas) + 2

    def _repeats(self) -> range:
        return range(1, len(self._atlas) + 1)

    def _controls(self) -> Sequence[Control]:
        return [
            *super()._controls(),
            Choice("scheme", _("Classes"), schemes()),
            Toggle("include_self", _("Include the area")),
            Toggle("shuffled", _("Shuffle first")),
        ]

    def _frame(self) -> Frame:
        r, ground = self.result, self._atlas.ground
        focus = [row_of(self._atlas, self.area)] if self.area is not None else []
        focus = focus or self._order[max(self.step - 1, 0) : self.step].tolist()
        done = np.zeros(len(self._atlas), dtype=bool)
        done[[*self._order[: self.step], *focus]] = True
        others = r.terms(focus[0])[0] if focus else np.empty(0, dtype=int)

        classes = classify(r.values, self.scheme)
        before = (f"{name}: {number(value)}" for name, value in zip(r.names, r.values, strict=True))
        after = (number(value) if shown else "?" for value, shown in zip(r.smoothed, done, strict=True))
        panels = [
            Map(
                "raw",
                _("{variable}, shuffled", variable=self._variable) if self.shuffled else self._variable,
                ground=ground,
                paint=choropleth(r.values, classes),
                marks=[*outlines(ground, focus, others), captions(ground, before)],
                pointer="click",
            ),
            Map(
                "smoothed",
                _("Moving average, on the same scale"),
                ground=ground,
                paint=choropleth(r.smoothed, classes).only(done),
                marks=[*outlines(ground, focus), captions(ground, after)],
                pointer="click",
            ),
            self._ranges(done, focus, others),
        ]
        if focus:
            step = area_step(r, focus[0])
            return Frame(panels, step.formula, step.sentence)
        worked = explain(r)
        if not self.step:
            return Frame(panels, worked.steps["formula"].formula, worked.steps["formula"].sentence)
        return Frame(panels, worked.steps["range"].formula, worked.conclusion, worked.caveat)

    def _ranges(self, done: np.ndarray, focus: list[int], others: np.ndarray) -> Plot:
        r, used = self.result, ~np.isnan(self.result.smoothed)
        marks: list[Mark] = []
        for x, values in enumerate((r.values[used], r.smoothed[done & used])):
            values = np.sort(values)
            spaced = np.unique(np.linspace(0, len(values) - 1, min(len(values), _MOST_DOTS)).astype(int))
            extent = boxes(x - 0.2, values[:1], x + 0.2, values[-1:])
            marks += [
                Fill(extent, color=SKY, opacity=0.35),
                Dots(curve(x, values[spaced]), color=GREY, size=5),
            ]
        average = curve(1, r.smoothed[focus])
        starts = curve(0, r.values[others])
        marks += [
            Lines(segments(starts, average), color=NEIGHBOR, width=1.2),
            Dots(starts, color=NEIGHBOR, label=_("neighbours")),
            Dots(np.vstack([curve(0, r.values[focus]), average]), color=FOCUS, size=10, label=_("the area")),
        ]
        return Plot(
            "range",
            _("Range of the values"),
            x=Axis("", -0.5, 1.5, ticks={0: _("before"), 1: _("after")}),
            y=Axis.around(self._variable, r.values),
            marks=marks,
            pointer="click",
            weight=0.6,
        )

    def _pointed_at(self, pointer: Pointer) -> int | None:
        if pointer.panel != "range":
            return self._area_under(pointer)
        side = int(pointer.x > 0.5)
        return pointer.nearest(curve(side, self.result.smoothed if side else self.result.values), within=25)

    def _on_pointer(self, pointer: Pointer) -> None:
        row = self._pointed_at(pointer)
        area = None if row is None else self._atlas.ids[row]
        self.update(area=None if area == self.area else area, playing=False)

    def _hover(self, pointer: Pointer) -> str:
        row = self._pointed_at(pointer)
        if row is None:
            return ""
        return f"{self._describe(row, self.result.values[row])} → {number(self.result.smoothed[row])}"
