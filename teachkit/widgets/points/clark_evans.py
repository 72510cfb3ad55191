"""The nearest-neighbour index, link by link."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, Self

import numpy as np

from teachkit.engine.inputs.checks import whole_number
from teachkit.engine.points.clark_evans import HEXAGONAL_INDEX, clark_evans
from teachkit.engine.points.curve import MOST_SIMULATIONS
from teachkit.engine.points.mean_distances import usual_simulations
from teachkit.explain.colors import CHANCE, FOCUS, GREEN, GREY, INK, OBSERVED, PINK
from teachkit.explain.formula import apart, eq, lit, row, with_unit
from teachkit.explain.points.clark_evans import STEPS, caveat, conclusion, false_alarm_step
from teachkit.explain.points.edge_tests import simulated_p_step
from teachkit.explain.wording import when_alone, with_hint
from teachkit.language import _, number
from teachkit.scene.axis import NO_AXIS, Axis
from teachkit.scene.controls import Choice, Control
from teachkit.scene.frame import Column, Frame, Plot, Table, some_rows
from teachkit.scene.marks import (
    Dots,
    Fill,
    Labels,
    Lines,
    Mark,
    boxes,
    circles,
    segments,
    vertical,
)
from teachkit.scene.pointer import Pointer
from teachkit.scene.stages import Repeat, Stage
from teachkit.scene.state import Changes
from teachkit.widgets.base import Demonstration
from teachkit.widgets.behaviours.points import EditingPoints
from teachkit.widgets.options import cached, option
from teachkit.widgets.points.z_plot import z_plot
from teachkit.widgets.registry import register

_MOST_ROWS = 120
_SIMULATIONS = (39, 199, 999, 9999)


@register(_("Nearest-neighbour index (Clark and Evans)"), takes="points", lesson=2)
class ClarkEvans(Demonstration):
    """Link each point to its nearest neighbour, then work out Dobs, Dale, the index and z.

    The verdict comes from random patterns in the same region, which also show how often z errs.

    The simulated patterns are "clustered", "random", "square" and "hexagonal". ``pattern`` gives the points
    as they stand.
    """

    points = EditingPoints(data="clustered")
    simulations = option(
        None,
        partial(whole_number, least=1, most=MOST_SIMULATIONS),
        about="How many random patterns the verdict rests on. By default 999, or fewer for many points.",
    )

    def compute(self) -> Any:
        pattern = self.points.pattern
        return clark_evans(
            pattern, simulations=self.simulations or usual_simulations(pattern), seed=self.seed
        )

    def controls(self) -> Sequence[Control]:
        counts: dict[int | None, str] = {None: _("to suit the size")}
        counts |= {count: number(count) for count in _SIMULATIONS}
        return [*self.points.controls(), Choice("simulations", _("Simulations"), counts, more=True)]

    @cached
    def _decimals(self) -> int:
        return max(0, 2 - int(np.floor(np.log10(self.result.d_expected))))

    def stages(self) -> Iterable[Stage | str]:
        return ["start", Repeat("link", self.result.n), *STEPS, "false_alarms", "p", "conclusion"]

    def adjust(self, before: Self, given: set[str]) -> Changes | None:
        """An edit at the start, where nothing is measured yet, goes to the end to show the verdict follow."""
        return (
            {"step": "end"} if given & {"edits", "margin", "boundary"} and before.stage == "start" else None
        )

    def frame(self) -> Frame:
        r, unit = self.result, self.points.pattern.unit
        linked, current, stage = self.done("link"), self.current("link"), self.stage
        panels = [
            self._map(linked, current, stage),
            self._table(linked, current),
            Column([self._scale(), z_plot(r, self.reached, self.stage)], 1.3),
        ]
        if stage == "start":
            sentence = with_hint(
                _("Are these points closer together than chance would leave them?"),
                _("Press Next to measure."),
            )
            return Frame(panels, apart(eq("N", r.n), eq("A", with_unit(r.area, unit, "²"))), sentence)
        if current is not None:
            distance, before = r.distances[current], r.distances[:current].sum()
            total = with_unit(lit(self._length(before + distance), OBSERVED), unit)
            formula = eq(
                lit("Σd", OBSERVED),
                row(self._length(before), " + ", lit(self._length(distance), FOCUS)),
                total,
            )
            names = {"point": self.points.names[current], "other": self.points.names[r.neighbors[current]]}
            if r.neighbors[r.neighbors[current]] == current > r.neighbors[current]:
                sentence = _(
                    "{point} and {other} are each other's nearest, so their distance counts twice.", **names
                )
            else:
                sentence = _(
                    "The nearest neighbour of {point} is {other}: no point is inside the circle.", **names
                )
            return Frame(panels, formula, sentence)
        if self.at_end:
            summary = apart(STEPS["index"](r).formula, eq("z", lit(number(r.z, 2), PINK)))
            return Frame(panels, summary, conclusion(r), caveat(r))
        writers = STEPS | {"false_alarms": false_alarm_step, "p": lambda r: simulated_p_step(r.simulation)}
        worked = writers[stage](r)
        return Frame(panels, worked.formula, worked.sentence)

    def _length(self, value: float) -> str:
        """Write a distance with the decimals that suit the pattern, the same for all."""
        return number(value, self._decimals)

    def _map(self, linked: int, current: int | None, stage: str) -> Any:
        r, xy = self.result, self.points.pattern.xy
        now = [] if current is None else [current]
        disc = circles(xy[now], r.distances[now]) if now else xy[:0]
        under: list[Mark] = [
            Fill(disc, color=FOCUS, opacity=0.2),
            Lines(
                segments(xy[:linked], xy[r.neighbors[:linked]]),
                color=OBSERVED,
                width=min(2.2, 0.65 * self.points.dot_size),
                label=_("link to the nearest neighbour"),
            ),
            Lines(segments(xy[now], xy[r.neighbors[now]]), color=FOCUS, width=4),
        ]
        over = [Dots(xy[now], color=FOCUS, size=12, cursor=True)]
        return self.points.map(under=under, over=over, edge=GREEN if stage == "density" else GREY, weight=1.5)

    def _table(self, linked: int, current: int | None) -> Table:
        r, unit = self.result, self.points.pattern.unit
        first = max(0, linked - _MOST_ROWS)
        names, decimals = self.points.names, self._decimals
        links = zip(r.neighbors[first:linked].tolist(), r.distances[first:linked].tolist(), strict=True)
        rows = [(names[i], names[near], number(d, decimals)) for i, (near, d) in enumerate(links, first)]
        return Table(
            "distances",
            when_alone(_("Distances"), _("Distance from each point to its nearest neighbour")),
            header=(_("Point"), _("Nearest"), f"d ({unit})" if unit else "d"),
            rows=rows,
            footer=(f"N = {number(linked)}", "Σd", lit(self._length(r.distances[:linked].sum()), OBSERVED)),
            focus=None if current is None else current - first,
            text_columns=2,
            note=some_rows(len(rows), linked),
            weight=0.95,
        )

    def _scale(self) -> Plot:
        """Dobs and Dale as bars, on a ruler whose unit is Dale: so the first ends at the index."""
        r, unit = self.result, self.points.pattern.unit
        marks: list[Mark] = []
        bars = (("d_obs", "Dobs", r.d_obs, 0.72, OBSERVED), ("d_expected", "Dale", r.d_expected, 0.3, CHANCE))
        for stage, name, length, level, color in bars:
            if self.reached(stage):
                end = length / r.d_expected
                outside = max(r.index, 1) < 1.3
                text = Labels(
                    np.array([max(r.index, 1) if outside else 0, level]),
                    texts=[f"{name} = {number(length)}" + f" {unit}" * outside],
                    color=INK if outside else "#ffffff",
                    align="start",
                    offset=(6, 0),
                    size=12,
                )
                marks += [Fill(boxes(0, level - 0.15, end, level + 0.15), color=color), text]
        title: str = _("Index")
        if self.reached("index"):
            label = when_alone("", f"IV = {number(r.index, 4)}")
            marks.append(Lines(vertical(r.index), color=PINK, width=3, label=label))
            title = _("Index: IV = {index:.4f}", index=r.index)
        ticks = {0: "0", 1: "1", HEXAGONAL_INDEX: number(HEXAGONAL_INDEX, 2)}
        x = Axis(_("clustered ← random → dispersed"), 0, max(2.2, 1.03 * r.index), ticks=ticks)
        title = when_alone(title, _("Nearest-neighbour index (Clark and Evans)"))
        return Plot("scale", title, x=x, y=NO_AXIS, marks=marks, weight=0.7)

    def hover(self, pointer: Pointer) -> str:
        point, r = pointer.row, self.result
        if point is None:
            return ""
        link = f"{self.points.names[point]} → {self.points.names[r.neighbors[point]]}"
        return f"{link}: {self._length(r.distances[point])} {r.unit}"
