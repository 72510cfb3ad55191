"""Join counts: paint a map black and white, and count its borders against chance."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from teachkit.engine.autocorrelation import join_counts
from teachkit.engine.inputs.checks import number_between
from teachkit.explain import explain
from teachkit.explain.autocorrelation.join_counts import free_step, join_names
from teachkit.explain.colors import CHANCE, CLUSTERS, FOCUS, GREEN, GREY, INK, OBSERVED, SKY
from teachkit.explain.formula import Formula, apart, eq, lit
from teachkit.explain.permutation import p_text, z_step
from teachkit.language import _, number, percent
from teachkit.scene.axis import Axis
from teachkit.scene.controls import Choice, Control, Slider
from teachkit.scene.frame import Frame, Map, Plot
from teachkit.scene.histogram import histogram
from teachkit.scene.marks import Dots, Fill, Labels, Lines, Mark, boxes, curve, segments
from teachkit.scene.paint import categories
from teachkit.scene.pointer import Pointer
from teachkit.widgets.behaviours.painting import PaintableWidget
from teachkit.widgets.options import setting, view

_AFTER = ("joins", "expected", "z", "p", "conclusion")
_COLORS = {"bb": SKY, "ww": GREEN, "bw": OBSERVED}
_AREAS = {1: "#2b3440", 0: "#f4f5f7", 2: CLUSTERS["missing"]}


class JoinCounts(PaintableWidget):
    """Count the black-black, white-white and mixed joins. Click or drag on the map to change colours.

    ``data`` is a bundled map's name, a GeoDataFrame, a list of rows of 0 and 1, or one of the grids
    "halves", "scattered" and "checkerboard". Any other variable is black above its quantile ``cut``.
    ``sampling`` chooses the expected counts that are shown: "nonfree" or "free".
    """

    data = setting("halves")
    cut = setting(0.5, partial(number_between, least=0, most=1), follows=["data", "column"])
    sampling = view("nonfree", ("nonfree", "free"))

    _ink: float | None = None

    def _title(self) -> str:
        return _("Join counts")

    def _grids(self) -> Mapping[str, tuple[str, Any]]:
        cell = np.arange(20).reshape(4, 5)
        return {
            "halves": (_("Grid: two halves"), cell < 10),
            "scattered": (_("Grid: scattered"), np.isin(cell, (0, 1, 3, 7, 8, 10, 14, 16, 17, 19))),
            "checkerboard": (_("Grid: a checkerboard"), cell % 2 == 0),
        }

    def _unpainted(self) -> np.ndarray:
        known = self._source[~np.isnan(self._source)]
        self._limit = None if np.isin(known, (0, 1)).all() else float(np.quantile(known, self.cut))
        return (
            self._source
            if self._limit is None
            else np.where(np.isnan(self._source), np.nan, self._source > self._limit)
        )

    def _compute(self) -> Any:
        r = join_counts(self._values, self._w, missing=self.missing, seed=self.seed)
        first, second, self._kinds, self._worth = r.pairs()
        self._links = self._link(r.rows, first, second)
        return r

    def _count_steps(self) -> int:
        return 1 + len(self._links) + len(_AFTER)

    def _repeats(self) -> range:
        return range(1, len(self._links) + 1)

    def _controls(self) -> Sequence[Control]:
        cut = Slider("cut", _("White share"), 0.05, 0.95, 0.05, readout=partial(percent, decimals=0))
        sampling = Choice(
            "sampling", _("Sampling"), {"nonfree": _("non-free (shuffle)"), "free": _("free (coin)")}
        )
        return [*super()._controls(), *[cut] * (self._limit is not None), sampling, self._undo_button()]

    def _on_pointer(self, pointer: Pointer) -> None:
        """The first area touched changes colour, and the rest of the stroke takes that same colour."""
        area = self._area_under(pointer)
        if pointer.kind == "press":
            self._ink = None
        if area is not None:
            self._ink = float(self._values[area] != 1) if self._ink is None else self._ink
            self._paint_area(area, self._ink)

    def _reached(self, stage: str) -> bool:
        return bool(self.step > len(self._links) + _AFTER.index(stage))

    def _frame(self) -> Frame:
        r, mixed, names = self.result, self.result.tests["bw"], join_names()
        done = min(self.step, len(self._links))
        current = done - 1 if self.step in self._repeats() else None
        counts = {kind: self._worth[:done][self._kinds[:done] == kind].sum() for kind in _COLORS}
        if self._reached("p"):
            chance = histogram(
                "chance",
                _("What chance gives"),
                mixed,
                mixed.permutations,
                symbol=_("black-white joins"),
                newest=False,
            )
        else:
            chance = Plot(
                "chance",
                _("What chance gives"),
                x=Axis(_("black-white joins"), 0, r.joins, whole=True),
                y=Axis(_("Shuffles"), 0, 100, ticks={}),
                marks=[Labels(np.array([r.joins / 2, 50]), texts=[_("Not shuffled yet")], color=GREY)],
            )
        panels = [self._map(done, current), self._bars(counts), chance]
        tally = apart(*(eq(names[kind], lit(counts[kind], color)) for kind, color in _COLORS.items()))
        if not self.step:
            sentence = _(
                "A join is a link between two neighbours. Press Next to count them, or click the map to "
                "change its colours."
            )
            return Frame(panels, explain(r).steps["areas"].formula, sentence)
        if current is not None:
            first, second = (
                self._atlas.names[rows[current]] for rows in (self._links.first, self._links.second)
            )
            return Frame(
                panels,
                tally,
                _(
                    "{first} and {second} make a {kind} join.",
                    first=first,
                    second=second,
                    kind=names[self._kinds[current]],
                ),
            )
        return Frame(panels, *self._words(_AFTER[self.step - done - 1], tally))

    def _words(self, stage: str, tally: Formula) -> tuple[Any, ...]:
        r, mixed, free = self.result, self.result.tests["bw"], self.sampling == "free"
        worked = explain(r)
        if stage == "joins":
            return worked.steps["joins"].formula, _(
                "Few mixed joins mean that the colours keep together. But how few is few?"
            )
        if stage == "expected":
            step = free_step(r) if free else worked.steps["expected"]
            return step.formula, step.sentence
        if stage == "z":
            step = z_step(mixed.statistic, *self._moments("bw"), _("mixed"))
            return step.formula, _(
                "z is the distance from the expected count, in standard deviations. Chance seldom goes "
                "beyond 2 either way."
            )
        if stage == "p":
            return worked.steps["p"].formula, _(
                "Shuffling keeps the number of black areas, so it is non-free sampling. The test counts "
                "shuffles as extreme as the real map."
            )
        return apart(tally, eq(_("two-sided p"), p_text(mixed.p_two_sided))), worked.conclusion, worked.caveat

    def _moments(self, kind: str) -> tuple[float, float]:
        test = self.result.tests[kind]
        return (
            (test.expected_free, test.variance_free)
            if self.sampling == "free"
            else (test.expected, test.variance)
        )

    def _map(self, done: int, current: int | None) -> Map:
        links, ground, limit = self._links, self._atlas.ground, self._limit
        labels = {2: _("no value") if np.isnan(self._values).any() else ""}
        if limit is not None:
            labels |= {1: f"> {number(limit)}", 0: f"≤ {number(limit)}"}
        so_far = np.arange(len(links)) < done
        marks = [
            links.lines(so_far & (self._kinds == kind), _COLORS[kind], name)
            for kind, name in join_names().items()
        ]
        if current is not None:
            marks.append(
                Lines(ground.outline([links.first[current], links.second[current]]), color=FOCUS, width=4)
            )
        paint = categories(np.nan_to_num(self._values, nan=2), _AREAS, labels)
        title = _("Click or drag to paint") if self._is_grid else self._variable
        return Map("map", title, ground=ground, paint=paint, marks=marks, pointer="drag", weight=1.15)

    def _bars(self, counts: dict[str, float]) -> Plot:
        at, heights = np.arange(3), np.array(list(counts.values()))
        expected, variance = np.array([self._moments(kind) for kind in _COLORS]).T
        low, high = (expected - 2 * np.sqrt(variance)).clip(0), expected + 2 * np.sqrt(variance)
        marks: list[Mark] = [
            Fill(boxes(k - 0.35, 0, k + 0.1, heights[k]), color=color)
            for k, color in enumerate(_COLORS.values())
        ]
        marks.append(
            Labels(
                curve(at - 0.125, heights),
                texts=[number(count) for count in heights],
                color=INK,
                offset=(0, 10),
                bold=True,
            )
        )
        if self._reached("expected"):
            marks.append(Dots(curve(at + 0.26, expected), color=CHANCE, size=11, label=_("expected")))
        if self._reached("z"):
            marks.append(
                Lines(
                    segments(curve(at + 0.26, low), curve(at + 0.26, high)),
                    color=CHANCE,
                    width=3,
                    label=_("± 2 standard deviations"),
                )
            )
        top = 1.12 * max(high.max(), self.result.bb, self.result.ww, self.result.bw)
        x = Axis(_("Kind of join"), -0.55, 2.55, ticks=dict(enumerate(join_names().values())))
        return Plot(
            "counts",
            _("Counted and expected"),
            x=x,
            y=Axis(_("Joins"), 0, top, whole=True),
            marks=marks,
            weight=1.2,
        )

    def _describe(self, row: int, value: Any = None) -> str:
        return super()._describe(row, self._values[row] if self._limit is None else self._source[row])
