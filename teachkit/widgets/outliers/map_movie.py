"""The map movie: areas light up in order of value."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from teachkit.engine.outliers.ranking import ranking
from teachkit.explain import explain
from teachkit.explain.colors import CHANCE, FOCUS, GREY, INK, OBSERVED, SEQUENTIAL
from teachkit.explain.outliers.global_outliers import first_quarter, joins_formula
from teachkit.explain.wording import when_alone
from teachkit.language import _
from teachkit.scene.axis import Axis
from teachkit.scene.controls import Action, Control, Toggle
from teachkit.scene.frame import Column, Frame, Map, Plot
from teachkit.scene.marks import Dots, Lines, curve
from teachkit.scene.pointer import Pointer
from teachkit.scene.stages import Repeat, Stage
from teachkit.scene.state import Changes
from teachkit.widgets.base import Demonstration
from teachkit.widgets.behaviours.areas import Areas
from teachkit.widgets.behaviours.selecting import Selecting
from teachkit.widgets.options import option
from teachkit.widgets.registry import register


@register(_("Map movie"), takes="areas", lesson=14, place=2)
class MapMovie(Demonstration):
    """Light the areas from the lowest value to the highest, and see whether they come in blocks.

    Step k shows the first k areas. Click an area, or drag along a plot, to go to its moment.
    ``selection`` holds the areas picked, ready for ``regime_dummy``: press "Select the lit areas", or click
    or drag on the map; hold Shift to add.
    """

    areas = Areas(data="minas_gerais_microregions")
    selecting = Selecting()
    descending = option(False, (False, True), about="Whether to start from the highest value.")
    cumulative = option(True, (False, True), about="Whether earlier areas stay lit.")

    def compute(self) -> Any:
        return ranking(
            self.areas.values,
            self.areas.w,
            descending=self.descending,
            missing=self.areas.missing,
            seed=self.seed,
        )

    @property
    def uses_seed(self) -> bool:
        """The seed only orders equal values."""
        return bool((np.diff(self.areas.values[self.result.order]) == 0).any())

    def stages(self) -> Iterable[Stage | str]:
        return ["start", Repeat("area", self.result.n)]

    @property
    def _lit(self) -> slice:
        """The stretch of the order that is lit."""
        k = self.done("area")
        return slice(0 if self.cumulative else max(k - 1, 0), k)

    def _mask(self, stretch: slice) -> np.ndarray:
        return np.isin(np.arange(self.areas.n), self.result.order[stretch])

    def controls(self) -> Sequence[Control]:
        lit = self._mask(self._lit)
        return [
            *(replace(menu, more=menu.option == "weights") for menu in self.areas.controls()),
            Toggle("descending", _("Highest first")),
            Toggle("cumulative", _("Cumulative"), more=True),
            Action(
                "select-lit", _("Select the lit areas"), self.selecting.select(lit), disabled=not lit.any()
            ),
            *self.selecting.controls(),
        ]

    def frame(self) -> Frame:
        movie, k, geometry = self.result, self.done("area"), self.areas.geometry
        closing = self.at_end
        marked = first_quarter(movie) if closing else k
        now = movie.order[max(k - 1, 0) : k]
        paint, selected = self.areas.paint.only(self._mask(self._lit)), self.selecting.mask
        count, ordered = np.arange(movie.n + 1), self.areas.values[movie.order]
        dots, size = curve(count[1:], ordered), 6 if movie.n <= 200 else 3
        across = Axis(_("Areas, in order of value"), 0, movie.n * 1.02, whole=True)
        shown = Map(
            "map",
            self.areas.variable,
            geometry=geometry,
            paint=paint if self.selecting.outlined else paint.stressing(selected),
            marks=[
                self.selecting.outline(),
                Lines(
                    geometry.outline(movie.order[:marked] if closing else now),
                    color=OBSERVED if closing else FOCUS,
                    width=3 if movie.n <= 200 or not closing else 0.7,
                    label=when_alone("", _("the first {k} areas", k=marked) * closing),
                    cursor=not closing,
                ),
            ],
            pointer="brush",
            weight=1.3,
        )
        values = Plot(
            "values",
            when_alone(self.areas.variable, _("The values, in order")),
            x=Axis(when_alone("", across.title), across.low, across.high, whole=True),
            y=Axis.around(_("Value"), ordered, pad=0.1),
            marks=[
                Dots(dots[selected[movie.order]], color=INK, size=size + 3),
                Dots(dots, color=GREY, size=size, opacity=0.45),
                Dots(dots[self._lit], color=SEQUENTIAL[3], size=size),
                Dots(dots[max(k - 1, 0) : k], color=FOCUS, size=12, cursor=True),
            ],
            pointer="drag",
        )
        joins = Plot(
            "joins",
            when_alone(
                _("Do they light up side by side?"),
                _("Pairs of neighbours among the first areas, in order of value"),
            ),
            x=across,
            y=Axis(_("Pairs"), 0, movie.joins[-1] * 1.05 or 1, whole=True),
            marks=[
                Lines(curve(count, movie.expected_joins), color=CHANCE, dashed=True, label=_("by chance")),
                Lines(
                    curve(count, movie.joins)[: k + 1],
                    color=OBSERVED,
                    width=2.5,
                    label=_("neighbouring pairs lit"),
                ),
                Dots(curve(marked, movie.expected_joins[marked]), color=CHANCE, size=9),
                Dots(curve(marked, movie.joins[marked]), color=OBSERVED, size=9),
            ],
            pointer="drag",
            weight=1.25,
        )
        panels: list[Map | Column] = [shown, Column([values, joins])]
        if closing:
            worked = explain(movie)
            return Frame(panels, worked.steps["joins"].formula, worked.conclusion, worked.caveat)
        if k:
            sentence = _(
                "Area {k} of {n} is {area}. Neighbours that came before it: {joins}.",
                k=k,
                n=movie.n,
                area=self.areas.describe(now[0]),
                joins=int(movie.joins[k] - movie.joins[k - 1]),
            )
        else:
            sentence = _("The areas will light up in order of value. Will they come scattered, or in blocks?")
        return Frame(panels, joins_formula(movie, k), sentence)

    def _place_in_order(self, pointer: Pointer) -> int:
        return int(np.clip(round(pointer.x), 0, self.result.n))

    def on_pointer(self, pointer: Pointer) -> Changes | None:
        if pointer.panel != "map":
            return {"step": [0, *self.steps["area"]][self._place_in_order(pointer)], "playing": False}
        changes, found = super().on_pointer(pointer) or {}, np.flatnonzero(self.result.order == pointer.row)
        if pointer.kind == "click" and not pointer.shift and len(found):
            changes |= {"step": self.steps["area"][found[0]], "playing": False}
        return changes

    def hover(self, pointer: Pointer) -> str:
        if pointer.panel == "map":
            return super().hover(pointer)
        return self.areas.describe(self.result.order[max(self._place_in_order(pointer), 1) - 1])
