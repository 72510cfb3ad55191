"""Who is whose neighbour: the matrix W, written row by row and then standardised."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, Self

import numpy as np
import scipy.sparse as sp

from teachkit.engine.inputs.checks import positive_number, whole_number
from teachkit.engine.inputs.places import places_of
from teachkit.engine.weights.distance import nearest_distances
from teachkit.explain import explain
from teachkit.explain.colors import BLUE, FOCUS, INK, NEIGHBOR, PINK, SKY
from teachkit.explain.formula import Piece, apart, row
from teachkit.explain.weights.weights import row_step
from teachkit.explain.wording import on_paper
from teachkit.language import _, listing, ngettext, number
from teachkit.scene.axis import Axis, round_up
from teachkit.scene.controls import Choice, Control, Slider, Toggle
from teachkit.scene.frame import Column, Frame, Map, Plot, Table
from teachkit.scene.marks import Dots, Fill, Lines, Mark, boxes, circles, segments
from teachkit.scene.paint import Paint
from teachkit.scene.pointer import Pointer
from teachkit.scene.stages import Stage
from teachkit.scene.state import Changes
from teachkit.widgets.base import Demonstration
from teachkit.widgets.behaviours.area_table import titles
from teachkit.widgets.behaviours.areas import Areas
from teachkit.widgets.behaviours.neighbor_rules import build, nearest_count, rules
from teachkit.widgets.options import cached, option
from teachkit.widgets.registry import register
from teachkit.widgets.weights.focus_marks import captions, spokes

_LARGEST_MATRIX = 10
_MOST_LINKS_DRAWN = 20_000
_MOST_ROWS = 100
_MOST_BARS = 40


@register(_("Neighbours and the matrix W"), takes="areas", lesson=6)
class Neighbors(Demonstration):
    """Click an area to see its neighbours and its row of W, and watch the row being standardised.

    ``weights`` may also be "knn", with ``k``. The result is the standardised ``Weights``.
    """

    areas = Areas(data="five_zones", without=["column", "missing"])
    k = option(
        None, partial(whole_number, least=1), follows=["data"], about='How many neighbours "knn" takes.'
    )
    distance = option(
        None, positive_number, follows=["data"], about='How far "distance" and "inverse" reach.'
    )
    area = option(None, follows=["data"], about="The id or name in focus.")
    links = option(False, (False, True), about="Whether to draw every link.")

    @property
    def _rule(self) -> str:
        return self.areas.weights if isinstance(self.areas.weights, str) else ""

    @property
    def _small(self) -> bool:
        return self.areas.n <= _LARGEST_MATRIX

    @property
    def _k(self) -> int:
        return int(self.k or (min(2, self.areas.n - 1) if self._small else 4))

    @cached
    def _places(self) -> Any:
        return places_of(self.areas.table.layer)

    @cached
    def _distances(self) -> tuple[float, float]:
        """The slider's notch, and the least distance that it can hold which leaves no island."""
        shortest = float(nearest_distances(self._places).max()) or 1.0
        notch = round_up(shortest / 60)
        return notch, float(f"{notch * np.ceil(shortest / notch - 1e-12):.10g}")

    @property
    def _reach(self) -> float:
        return float(self.distance or self._distances[1])

    def compute(self) -> Any:
        if self._rule == "knn":
            return build(f"knn{self._k}", self.areas.table.layer)
        if self._rule in ("distance", "inverse"):
            return build(self._rule, self.areas.table.layer, distance=self._reach)
        return self.areas.w.standardize()

    @cached
    def _web(self) -> np.ndarray | None:
        """Every link, unless there are too many to draw."""
        w, centres = self.result, self.areas.geometry.centres
        pairs = sp.triu(w.sparse + w.sparse.T) if w.counts.sum() <= 2 * _MOST_LINKS_DRAWN else None
        return None if pairs is None else segments(centres[pairs.row], centres[pairs.col])

    def stages(self) -> Iterable[Stage | str]:
        """Every row of a small matrix is worked in turn, and of a large one only the chosen area's."""
        rows = self.areas.n if self._small else 1
        return [Stage("rule", rows), Stage("standardized", rows), "conclusion"]

    @property
    def _focus(self) -> int:
        chosen = self.areas.table.row_of(self.area)
        return self.done(self.stage) - 1 if self._small and not self.at_end else chosen

    def adjust(self, before: Self, given: set[str]) -> Changes | None:
        keeps_k = "data" in given and "k" not in given and before.k and before.k < self.areas.n
        return {"k": before.k} if keeps_k else None

    def controls(self) -> Sequence[Control]:
        named = {
            rule: name for rule, name in rules().items() if rule == self._rule or not nearest_count(rule)
        }
        controls: list[Control] = [
            Choice("data", _("Map"), titles("areas")),
            Choice("weights", _("Neighbours"), {**named, "knn": _("k nearest")}),
        ]
        if self._rule == "knn":
            controls.append(Slider("k", "k", 1, min(12, self.areas.n - 1), shown=self._k))
        if self._rule in ("distance", "inverse"):
            (step, no_island), unit = self._distances, self._places.unit
            controls.append(
                Slider(
                    "distance",
                    _("Distance"),
                    step,
                    step * np.ceil((3 if self._small else 1.5) * no_island / step),
                    step,
                    readout=lambda value: f"{number(value)} {unit}",
                    shown=no_island,
                )
            )
        return [*controls, Toggle("links", _("All links"), disabled=self.at_end)]

    def frame(self) -> Frame:
        w, standardized = self.result, self.reached("standardized")
        table = self._matrix() if self._small else self._one_row(standardized)
        panels: list[Map | Column] = [
            self._map(all_links=self.links or self.at_end),
            Column([table, self._histogram()]),
        ]
        if not self.at_end:
            step = row_step(w, self._focus, standardized=standardized)
            return Frame(panels, step.formula, step.sentence)
        worked = explain(w)
        shown = [worked.steps[key] for key in ("mean", "one_way") if key in worked.steps]
        if w.islands:
            names = listing((w.names[area] for area in np.flatnonzero(w.counts == 0)), 3)
            sentence = ngettext(
                "{n} area is an island: {names}.",
                "{n} areas are islands: {names}.",
                len(w.islands),
                names=names,
            )
        elif (groups := len(w.components)) > 1:
            sentence = _("There is no island, but the map falls into {count} separate groups.", count=groups)
        else:
            sentence = _("Every area has a neighbour, and the links join the whole map.")
        caveat = worked.caveat or on_paper(
            _("The rule is your choice, and every statistic depends on it. Try another."),
            _("The rule is your choice, and every statistic depends on it."),
        )
        return Frame(
            panels, apart(*(row(step.label, ": ", step.formula) for step in shown)), sentence, caveat
        )

    def _map(self, all_links: bool) -> Map:
        w, geometry, area = self.result, self.areas.geometry, self._focus
        others, islands = w._row(area)[0], w.counts == 0
        classes = np.where(islands, 2, -1)
        classes[others], classes[area] = 1, 0
        labels = [w.names[area], _("its neighbours"), _("islands") if islands.any() else ""]
        nothing = np.empty(0)
        reach = self._rule in ("distance", "inverse") and (geometry.unit or not self._places.on_globe)
        marks: list[Mark] = [
            Lines(
                self._web if all_links and self._web is not None else nothing,
                color=BLUE,
                width=1.4 if w.n < 200 else 0.6,
            ),
            spokes(geometry, area, others),
            Lines(
                circles(geometry.centres[area], self._reach, 96) if reach else nothing,
                dashed=True,
            ),
            Dots(geometry.centres if w.n < 200 else nothing, color=INK, size=7 if self._small else 3),
            Dots(
                geometry.centres[islands] if islands.sum() < 50 else nothing,
                color=PINK,
                shape="ring",
                size=16,
            ),
            captions(geometry, w.names, offset=(0, 18)),
        ]
        crowded = all_links and self._web is None
        shown = (
            _("Links between neighbours") if all_links else _("The neighbours of {name}", name=w.names[area])
        )
        title = _("Too many links to draw them all") if crowded else on_paper(_("Click an area"), shown)
        paint = Paint(classes, [FOCUS + "b0", NEIGHBOR + "90", PINK], labels)
        return Map("map", title, geometry=geometry, paint=paint, marks=marks, pointer="click", weight=1.25)

    def _matrix(self) -> Table:
        w, area = self.result, self._focus
        lines: list[list[Piece]] = []
        for i, name in enumerate(w.names):
            others, raw, final = w._row(i)
            cells = np.zeros(w.n)
            cells[others] = final if i < self.done("standardized") else raw
            written = [
                float(f"{cell:.2g}" if cell < 0.1 else f"{cell:.2f}") for cell in (*cells, cells.sum())
            ]
            lines.append([name, *(written if i < self.done("rule") else [""] * (w.n + 1))])
        title = (
            _("W, as the rule gives it") if self.stage == "rule" else _("W, with each row divided by its sum")
        )
        tints = {(area, 0): FOCUS} | {(area, int(j) + 1): NEIGHBOR for j in w._row(area)[0]}
        return Table(
            "matrix",
            title,
            header=["", *w.names, _("sum")],
            rows=lines,
            focus=area,
            text_columns=0,
            tints=tints,
            pointer="click",
            weight=1.4,
        )

    def _one_row(self, standardized: bool) -> Table:
        w, area = self.result, self._focus
        others, raw, final = (part[:_MOST_ROWS] for part in w._row(area))
        lines: list[list[Piece]] = [
            [w.names[j], before, after if standardized else ""]
            for j, before, after in zip(others, raw, final, strict=True)
        ]
        if w.counts[area] > _MOST_ROWS:
            lines.append([_("and {count} more", count=w.counts[area] - _MOST_ROWS), "…", "…"])
        totals = [part.sum() for part in w._row(area)[1:]]
        return Table(
            "row",
            _("The row of {name} in W, without its zeros", name=w.names[area]),
            header=[_("neighbour"), _("weight"), _("standardised")],
            rows=lines,
            footer=[_("sum"), totals[0], totals[1] if standardized else ""],
            tints={(line, 2 if standardized else 1): NEIGHBOR for line in range(len(others))},
            pointer="click",
            weight=1.4,
        )

    @property
    def _bar_width(self) -> int:
        return int(1 + self.result.counts.max() // _MOST_BARS)

    def _histogram(self) -> Plot:
        width = self._bar_width
        bars = self.result.counts // width
        heights = np.bincount(bars[: self.done("rule")] if self._small else bars, minlength=bars.max() + 1)
        left = np.arange(len(heights)) * width - 0.5
        drawn = boxes(left + 0.08 * width, 0, left + 0.92 * width, heights).reshape(len(heights), -1, 2)
        return Plot(
            "counts",
            _("How many neighbours each area has"),
            x=Axis(_("neighbours"), -0.6, left[-1] + 2 * width, whole=True),
            y=Axis(_("areas"), 0, 1.1 * np.bincount(bars).max(), whole=True),
            marks=[
                Fill(drawn[heights > 0], color=SKY),
                Fill(drawn[bars[self._focus]], color=FOCUS, cursor=True),
            ],
            pointer="click",
        )

    def _in_bar(self, pointer: Pointer) -> np.ndarray:
        return np.flatnonzero(self.result.counts // self._bar_width == (pointer.x + 0.5) // self._bar_width)

    def on_pointer(self, pointer: Pointer) -> Changes | None:
        if pointer.panel == "counts":  # each click goes on to the next area of that bar
            found = self._in_bar(pointer)
            found = np.roll(found, -np.searchsorted(found, self._focus, side="right"))[:1]
        elif pointer.panel == "map":
            found = np.array([area for area in [pointer.row] if area is not None])
        else:
            listed = np.arange(self.areas.n) if self._small else self.result._row(self._focus)[0][:_MOST_ROWS]
            found = listed[int(pointer.y) : int(pointer.y) + 1]
        if not len(found):
            return None
        step = self.steps[self.stage][found[0]] if self._small and not self.at_end else self.step
        return {"area": self.areas.ids[found[0]], "step": step, "playing": False}

    def hover(self, pointer: Pointer) -> str:
        w = self.result
        if pointer.panel == "counts":
            return listing((w.names[area] for area in self._in_bar(pointer)), 3)
        area = pointer.row
        if area is None:
            return ""
        return ngettext(
            "{name}: {n} neighbour", "{name}: {n} neighbours", int(w.counts[area]), name=w.names[area]
        )
