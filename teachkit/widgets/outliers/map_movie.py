"""The map movie: areas light up in order of value."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from teachkit.engine.outliers.ranking import ranking
from teachkit.explain import explain
from teachkit.explain.colors import CHANCE, FOCUS, GREY, OBSERVED, SEQUENTIAL
from teachkit.explain.outliers.global_outliers import first_quarter, joins_formula
from teachkit.language import _
from teachkit.scene.axis import Axis
from teachkit.scene.controls import Control, Toggle
from teachkit.scene.frame import Column, Frame, Map, Plot
from teachkit.scene.marks import Dots, Lines, curve
from teachkit.scene.paint import choropleth
from teachkit.scene.pointer import Pointer
from teachkit.widgets.behaviours.areas import AreaWidget
from teachkit.widgets.options import setting, view


class MapMovie(AreaWidget):
    """Light the areas from the lowest value to the highest, and see whether they come in blocks.

    Step k shows the first k areas, or the k-th alone with ``cumulative=False``. ``descending=True`` starts
    from the highest. Click an area, or drag along a plot, to go to its moment.
    """

    data = setting("minas_gerais_microregions")
    descending = setting(False, (False, True))
    cumulative = view(True, (False, True))

    def _title(self) -> str:
        return _("Map movie")

    def _compute(self) -> Any:
        return ranking(
            self._values, self._w, descending=self.descending, missing=self.missing, seed=self.seed
        )

    def _uses_seed(self) -> bool:
        """The seed only orders equal values."""
        return bool((np.diff(self._values[self.result.order]) == 0).any())

    def _count_steps(self) -> int:
        return int(self.result.n) + 1

    def _repeats(self) -> range:
        return range(1, self.result.n + 1)

    def _controls(self) -> Sequence[Control]:
        return [
            *super()._controls(),
            Toggle("descending", _("Highest first")),
            Toggle("cumulative", _("Cumulative")),
        ]

    def _frame(self) -> Frame:
        movie, k, ground = self.result, self.step, self._atlas.ground
        closing = k == movie.n
        marked = first_quarter(movie) if closing else k
        first = 0 if self.cumulative else max(k - 1, 0)
        now = movie.order[max(k - 1, 0) : k]
        lit = np.isin(np.arange(len(self._atlas)), movie.order[first:k])
        count, ordered = np.arange(movie.n + 1), self._values[movie.order]
        dots, size = curve(count[1:], ordered), 6 if movie.n <= 200 else 3
        across = Axis(_("Areas, in order of value"), 0, movie.n * 1.02, whole=True)
        shown = Map(
            "map",
            self._variable,
            ground=ground,
            paint=choropleth(self._values).only(lit),
            marks=[
                Lines(
                    ground.outline(movie.order[:marked] if closing else now),
                    color=OBSERVED if closing else FOCUS,
                    width=3 if movie.n <= 200 or not closing else 0.7,
                )
            ],
            pointer="click",
            weight=1.3,
        )
        values = Plot(
            "values",
            self._variable,
            x=Axis("", across.low, across.high, whole=True),
            y=Axis.around(_("Value"), ordered, pad=0.1),
            marks=[
                Dots(dots, color=GREY, size=size, opacity=0.45),
                Dots(dots[first:k], color=SEQUENTIAL[3], size=size),
                Dots(dots[max(k - 1, 0) : k], color=FOCUS, size=12),
            ],
            pointer="drag",
        )
        joins = Plot(
            "joins",
            _("Do they light up side by side?"),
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
                area=self._describe(now[0]),
                joins=int(movie.joins[k] - movie.joins[k - 1]),
            )
        else:
            sentence = _("The areas will light up in order of value. Will they come scattered, or in blocks?")
        return Frame(panels, joins_formula(movie, k), sentence)

    def _place_in_order(self, pointer: Pointer) -> int:
        return int(np.clip(round(pointer.x), 0, self.result.n))

    def _area_under(self, pointer: Pointer) -> int | None:
        if pointer.panel == "map":
            return super()._area_under(pointer)
        return int(self.result.order[max(self._place_in_order(pointer), 1) - 1])

    def _on_pointer(self, pointer: Pointer) -> None:
        if pointer.panel != "map":
            self.update(step=self._place_in_order(pointer), playing=False)
        elif len(found := np.flatnonzero(self.result.order == self._area_under(pointer))):
            self.update(step=int(found[0]) + 1, playing=False)
