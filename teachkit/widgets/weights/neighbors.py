"""Who is whose neighbour: the matrix W, written row by row and then standardised."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import scipy.sparse as sp

from teachkit.engine.inputs.checks import positive_number, whole_number
from teachkit.engine.inputs.places import places_of
from teachkit.engine.weights.distance import nearest_distances
from teachkit.explain import explain
from teachkit.explain.colors import BLUE, FOCUS, INK, NEIGHBOR, PINK, SKY
from teachkit.explain.formula import Piece, apart, row
from teachkit.explain.weights.weights import row_step
from teachkit.language import _, listing, ngettext, number
from teachkit.scene.axis import Axis, round_up
from teachkit.scene.controls import Choice, Control, Slider, Toggle
from teachkit.scene.frame import Column, Frame, Map, Plot, Table
from teachkit.scene.marks import Dots, Fill, Lines, Mark, boxes, circles, segments
from teachkit.scene.paint import Paint
from teachkit.scene.pointer import Pointer
from teachkit.widgets.behaviours.area_table import open_atlas, titles
from teachkit.widgets.behaviours.areas import AreaWidget
from teachkit.widgets.behaviours.neighbor_rules import build, nearest_count, rules
from teachkit.widgets.options import setting, view
from teachkit.widgets.weights.focus_marks import captions, row_of, spokes

_LARGEST_MATRIX = 10
_MOST_LINKS_DRAWN = 20_000
_MOST_ROWS = 100
_MOST_BARS = 40


class Neighbors(AreaWidget):
    """Click an area to see its neighbours and its row of W, and watch the row being standardised.

    ``weights`` is "queen", "rook", "knn" (with ``k``), "distance" or "inverse" (with ``distance``), or a
    ``Weights``. ``area`` is an id or a name. The result is the standardised ``Weights``.
    """

    data = setting("five_zones")
    k = setting(None, partial(whole_number, least=1), follows=["data"])
    distance = setting(None, positive_number, follows=["data"])
    area = view(None, follows=["data"])
    links = view(False, (False, True))
    column = missing = None

    _positional = ("data", "weights")

    def _title(self) -> str:
        return _("Neighbours and the matrix W")

    def _uses_seed(self) -> bool:
        return False

    @property
    def _rule(self) -> str:
        return self.weights if isinstance(self.weights, str) else ""

    @property
    def _small(self) -> bool:
        return len(self._atlas) <= _LARGEST_MATRIX

    @property
    def _k(self) -> int:
        return int(self.k or (min(2, len(self._atlas) - 1) if self._small else 4))

    def _prepare(self, changed: set[str]) -> None:
        if "data" in changed:
            self._atlas = open_atlas(self.data)
            self._places = places_of(self._atlas.table)
            shortest = float(nearest_distances(self._places).max()) or 1.0
            self._notch = round_up(shortest / 60)
            # Rounded up to a notch of the slider, which can hold nothing in between.
            self._no_island = float(f"{self._notch * np.ceil(shortest / self._notch - 1e-12):.10g}")

    def _compute(self) -> Any:
        if self._rule == "knn":
            w = build(f"knn{self._k}", self._atlas.table)
        elif self._rule in ("distance", "inverse"):
            w = build(self._rule, self._atlas.table, distance=self.distance or self._no_island)
        else:
            w = self._w.standardize()
        pairs = sp.triu(w.sparse + w.sparse.T) if w.counts.sum() <= 2 * _MOST_LINKS_DRAWN else None
        centres = self._atlas.ground.centres
        self._web = None if pairs is None else segments(centres[pairs.row], centres[pairs.col])
        return w

    @property
    def _rows(self) -> int:
        """How many rows are worked in turn: all of a small matrix, or else that of the chosen area."""
        return len(self._atlas) if self._small else 1

    def _count_steps(self) -> int:
        return 2 * self._rows + 1

    @property
    def _focus(self) -> int:
        chosen = row_of(self._atlas, self.area)
        return int(self.step % self._rows) if self._small and self.step < 2 * self._rows else chosen

    def _controls(self) -> Sequence[Control]:
        named = {
            rule: name for rule, name in rules().items() if rule == self._rule or not nearest_count(rule)
        }
        controls: list[Control] = [
            Choice("data", _("Map"), titles("areas")),
            Choice("weights", _("Neighbours"), {**named, "knn": _("k nearest")}),
        ]
        if self._rule == "knn":
            controls.append(Slider("k", "k", 1, min(12, len(self._atlas) - 1), shown=self._k))
        if self._rule in ("distance", "inverse"):
            step, unit = self._notch, self._places.unit
            controls.append(
                Slider(
                    "distance",
                    _("Distance"),
                    step,
                    step * np.ceil((3 if self._small else 1.5) * self._no_island / step),
                    step,
                    readout=lambda value: f"{number(value)} {unit}",
                    shown=self._no_island,
                )
            )
        return [*controls, Toggle("links", _("All links"), disabled=self.step == self.n_steps - 1)]

    def _frame(self) -> Frame:
        w, phase = self.result, self.step // self._rows
        table = self._matrix() if self._small else self._one_row(standardized=phase > 0)
        panels: list[Map | Column] = [
            self._map(all_links=self.links or phase == 2),
            Column([table, self._histogram()]),
        ]
        if phase < 2:
            step = row_step(w, self._focus, standardized=phase == 1)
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
        caveat = worked.caveat or _(
            "The rule is your choice, and every statistic depends on it. Try another."
        )
        return Frame(
            panels, apart(*(row(step.label, ": ", step.formula) for step in shown)), sentence, caveat
        )

    def _map(self, all_links: bool) -> Map:
        w, ground, area = self.result, self._atlas.ground, self._focus
        others, islands = w._row(area)[0], w.counts == 0
        classes = np.where(islands, 2, -1)
        classes[others], classes[area] = 1, 0
        labels = [w.names[area], _("its neighbours"), _("islands") if islands.any() else ""]
        nothing = np.empty(0)
        reach = self._rule in ("distance", "inverse") and (ground.unit or not self._places.on_globe)
        marks: list[Mark] = [
            Lines(
                self._web if all_links and self._web is not None else nothing,
                color=BLUE,
                width=1.4 if w.n < 200 else 0.6,
            ),
            spokes(ground, area, others),
            Lines(
                circles(ground.centres[area], self.distance or self._no_island, 96) if reach else nothing,
                dashed=True,
            ),
            Dots(ground.centres if w.n < 200 else nothing, color=INK, size=7 if self._small else 3),
            Dots(
                ground.centres[islands] if islands.sum() < 50 else nothing, color=PINK, shape="ring", size=16
            ),
            captions(ground, w.names, offset=(0, 18)),
        ]
        crowded = all_links and self._web is None
        title = _("Too many links to draw them all") if crowded else _("Click an area")
        paint = Paint(classes, [FOCUS + "b0", NEIGHBOR + "90", PINK], labels)
        return Map("map", title, ground=ground, paint=paint, marks=marks, pointer="click", weight=1.25)

    def _matrix(self) -> Table:
        w, area = self.result, self._focus
        lines: list[list[Piece]] = []
        for i, name in enumerate(w.names):
            others, raw, final = w._row(i)
            cells = np.zeros(w.n)
            cells[others] = final if self.step >= w.n + i else raw
            written = [
                float(f"{cell:.2g}" if cell < 0.1 else f"{cell:.2f}") for cell in (*cells, cells.sum())
            ]
            lines.append([name, *(written if self.step >= i else [""] * (w.n + 1))])
        title = _("W, as the rule gives it") if self.step < w.n else _("W, with each row divided by its sum")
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
        heights = np.bincount(bars[: self.step + 1] if self._small else bars, minlength=bars.max() + 1)
        left = np.arange(len(heights)) * width - 0.5
        drawn = boxes(left + 0.08 * width, 0, left + 0.92 * width, heights).reshape(len(heights), -1, 2)
        return Plot(
            "counts",
            _("How many neighbours each area has"),
            x=Axis(_("neighbours"), -0.6, left[-1] + 2 * width, whole=True),
            y=Axis(_("areas"), 0, 1.1 * np.bincount(bars).max(), whole=True),
            marks=[Fill(drawn[heights > 0], color=SKY), Fill(drawn[bars[self._focus]], color=FOCUS)],
            pointer="click",
        )

    def _in_bar(self, pointer: Pointer) -> np.ndarray:
        return np.flatnonzero(self.result.counts // self._bar_width == (pointer.x + 0.5) // self._bar_width)

    def _on_pointer(self, pointer: Pointer) -> None:
        if pointer.panel == "counts":  # each click goes on to the next area of that bar
            found = self._in_bar(pointer)
            found = np.roll(found, -np.searchsorted(found, self._focus, side="right"))[:1]
        elif pointer.panel == "map":
            found = np.array([area for area in [self._area_under(pointer)] if area is not None])
        else:
            listed = (
                np.arange(len(self._atlas)) if self._small else self.result._row(self._focus)[0][:_MOST_ROWS]
            )
            found = listed[int(pointer.y) : int(pointer.y) + 1]
        for area in found.tolist():
            phase = self.step // self._rows
            step = phase * self._rows + area if self._small and phase < 2 else self.step
            self.update(area=self._atlas.ids[area], step=step, playing=False)

    def _hover(self, pointer: Pointer) -> str:
        w = self.result
        if pointer.panel == "counts":
            return listing((w.names[area] for area in self._in_bar(pointer)), 3)
        area = self._area_under(pointer)
        if area is None:
            return ""
        return ngettext(
            "{name}: {n} neighbour", "{name}: {n} neighbours", int(w.counts[area]), name=w.names[area]
        )
