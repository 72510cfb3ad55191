"""K and L: one event's circle and its edge weight, then every event's, and then the envelope."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
import shapely

from teachkit.data import datasets
from teachkit.engine.inference.randomness import stream
from teachkit.engine.inputs.checks import one_of, whole_number
from teachkit.engine.points import Pattern, cross_k_function, k_function, random_points
from teachkit.engine.points.cross_k import pooled, shuffled_labels
from teachkit.engine.points.curve import Curve
from teachkit.engine.points.edge import Boundary
from teachkit.engine.points.k_function import CORRECTIONS, Neighborhood, as_l, neighborhood, usual_distance
from teachkit.explain.colors import CHANCE, FOCUS, GREY, INK, NEIGHBOR, OBSERVED, PINK, SKY
from teachkit.explain.formula import apart, eq, frac, lit, row, sqrt, with_unit
from teachkit.explain.points import curves
from teachkit.language import _, collecting_warnings, number
from teachkit.scene.axis import Axis
from teachkit.scene.controls import Choice, Control
from teachkit.scene.frame import Frame, Map, Plot, Table
from teachkit.scene.map_geometry import Ground
from teachkit.scene.marks import (
    Dots,
    Fill,
    Lines,
    Mark,
    circles,
    curve,
    horizontal,
    segments,
    vertical,
)
from teachkit.scene.pointer import Pointer
from teachkit.widgets.behaviours.area_table import titles
from teachkit.widgets.options import setting, view
from teachkit.widgets.points.curve_test import MAP, SIDE, SQUARE, CurveWidget

_MOST_ROWS = 120
_SECOND = SKY
_bundled = cache(datasets.load)


class KFunction(CurveWidget):
    """Count and weigh the events in one circle, add up all the circles to get K, turn K into L and test it.

    ``data`` is as in ``GFunction``, or "two_kinds". ``other`` is a second ``Pattern`` in the same region (or
    a bundled one's name), which gives cross-K with shuffled labels. ``event`` is the row, from 0, of the
    event whose circle grows; clicking one picks it.
    """

    other = setting(None, follows=["data"])
    correction = setting("isotropic", CORRECTIONS)
    function = setting("L", ("K", "L"))
    event = view(None, whole_number, follows=["data", "other", "n"])

    _positional = ("data", "other")

    def _title(self) -> str:
        return _("K and L functions, and the edge")

    def _presets(self) -> dict[str, str]:
        return super()._presets() | {"two_kinds": _("Two kinds (simulated)")}

    def _simulate(self, preset: str) -> Pattern:
        if preset != "two_kinds":
            return super()._simulate(preset)
        xy = random_points(SQUARE, self.n, seed=self.seed).xy
        luck = stream(self.seed, 0).uniform(0, 100, self.n)
        west_first = np.argsort(self.strength * xy[:, 0] + (1 - self.strength) * luck)
        return Pattern(xy[west_first], SQUARE, unit="km")

    def _load(self) -> Pattern:
        first, other = super()._load(), self.other
        if other is None:
            split = first.n // 2 if self._simulated and self.data == "two_kinds" else first.n
            self._second_rows = range(split, first.n)
            return first
        second = _bundled(one_of("other", other, titles("points"))) if isinstance(other, str) else other
        both = pooled(first, second)
        self._second_rows = range(first.n, both.n)
        return both

    def _lay_region(self) -> None:
        """Leave room around the region, for the arcs that fall outside it."""
        before = getattr(self, "_ground", None)
        super()._lay_region()
        if (ground := self._ground) is not before:
            room = 0.13 * np.ptp(np.reshape(ground.bounds, (2, 2)), axis=0).min()
            bounds = np.add(ground.bounds, (-room, -room, room, room))
            self._ground = Ground(bounds, unit=ground.unit, crs=ground.crs)

    def _prepare(self, changed: set[str]) -> None:
        super()._prepare(changed)
        self._is_second = (self._rows >= self._second_rows.start) & (self._rows < self._second_rows.stop)
        if self.pattern.region is not getattr(getattr(self, "_edge", None), "region", None):
            self._edge = Boundary(self.pattern.region)
        if changed - {"edits", "correction", "function", "simulations", "step", "playing"}:
            self._suggested: int | None = None

    def _compute(self) -> Any:
        p, second = self.pattern, self._is_second
        opposite = "none" if self._corrected else "isotropic"
        if self._second_rows:
            kinds = [Pattern(p.xy[rows], p.region, unit=p.unit) for rows in (~second, second)]
            tested = {"correction": self.correction, "simulations": self.simulations, "seed": self.seed}
            self._k = cross_k_function(kinds[0], kinds[1], **self._range, **tested)
        else:
            kinds, self._k = [p], self._with_simulations(k_function, correction=self.correction)
        with collecting_warnings():
            function: Any = cross_k_function if self._second_rows else k_function
            self._opposite = function(*kinds, correction=opposite, **self._range)
        self._l = as_l(self._k)
        if self._suggested not in self._rows:
            self._suggested = self._telling_event()
        return self._l if self.function == "L" else self._k

    @property
    def _corrected(self) -> bool:
        return bool(self.correction == "isotropic")

    def _telling_event(self) -> int:
        """Of the events nearest the edge, pick the one whose circles lose most to it."""
        firsts = np.flatnonzero(~self._is_second)
        inland = shapely.distance(self.pattern.region.boundary, shapely.points(self.pattern.xy[firsts[:300]]))
        best = max(
            firsts[np.argsort(inland)[:10]],
            key=lambda point: np.log(self._around(point, -1, self._edge).weights).sum(),
        )
        return int(self._rows[best])

    @property
    def _picked(self) -> int:
        """The row, in ``pattern``, of the event whose circle is shown."""
        chosen = self.event if self.event in self._rows[~self._is_second] else self._suggested
        return int(np.flatnonzero(self._rows == chosen)[0])

    def _around(self, point: int, at: int, edge: Boundary | None) -> Neighborhood:
        near = neighborhood(self.pattern, point, self._k.distances[at], edge)
        counted = self._is_second[near.rows] if self._second_rows else slice(None)
        return Neighborhood(*(column[counted] for column in near))

    def _usual_distance(self) -> float:
        return usual_distance(self.pattern)

    def _growth(self) -> Sequence[range]:
        return [range(1, self.intervals + 1), range(self.intervals + 2, 2 * self.intervals + 2)]

    def _first_simulation(self) -> int:
        return 2 * int(self.intervals) + 5

    @property
    def _at(self) -> int:
        straightening = 0 < self._first_simulation() - self.step <= 3 and self.distance is None
        return self.intervals if straightening or self.step == self.intervals + 1 else super()._at

    def _controls(self) -> Sequence[Control]:
        waiting = self.step < self._first_simulation()
        return [
            *super()._controls(),
            Choice(
                "correction", _("Edge correction"), {"isotropic": _("on"), "none": _("off")}, buttons=True
            ),
            Choice("function", "", {"K": "K", "L": "L"}, buttons=True, disabled=waiting),
        ]

    def _building_frame(self) -> Frame:
        if self.step <= self.intervals + 1:
            return self._one_event_frame()
        k, at = self._k, self._at
        stage = dict(enumerate(("whole", "root", "L"), self._first_simulation() - 3)).get(self.step, "K")
        panels = [self._real_map(), self._sums_table(), self._k_plot(stage)]
        name, formula = curves.symbol(k), curves.k_step(k, at).formula
        if stage == "K":
            sentence = _("Now every event has its circle. K is their mean count, divided by the density.")
        elif stage == "whole" and self._second_rows:
            sentence = _("If the kinds were dealt at random, the curve would follow the dashed one.")
        elif stage == "whole":
            sentence = _(
                "Chance gives the circle's area, πh². Without the correction K is lower: neighbours beyond "
                "the "
                "edge are never counted."
            )
        elif stage == "root":
            formula = eq(sqrt(f"{name}/π"), sqrt(row(k.k[at], "/π")), lit(self._h_of_k(), OBSERVED))
            sentence = _(
                "Divide by π and take the square root: the parabola πh² becomes the straight line h."
            )
        else:
            formula = curves.l_step(self._l, at).formula
            sentence = _("Subtract h, and that line lies flat at zero. This is L. Press +1 to simulate.")
        if stage in ("root", "L") and self._second_rows:
            sentence = _(
                "The square root, less h, flattens the curves into L. Press +1 to shuffle the kinds."
            )
        return Frame(panels, formula, sentence)

    def _h_of_k(self) -> str:
        return curves.length(self._k, self._l.observed[self._at] + self._l.distances[self._at])

    def _one_event_frame(self) -> Frame:
        k, name = self._k, self._names[self._picked]
        near = self._around(self._picked, self._at, self._edge if self._corrected else None)
        near = near if self.step else Neighborhood(*(column[:0] for column in near))
        panels = [self._circle_map(near), self._neighbors_table(near), self._count_plot()]
        count = eq(_("events in the circle"), lit(len(near.rows), NEIGHBOR))
        if not self.step:
            sentence = _(
                "How many events lie around {point}? Click any event to pick it, and press Next.", point=name
            )
            return Frame(panels, apart(eq("n", k.n), eq("A", with_unit(k.area, k.unit, "²"))), sentence)
        h, total = eq("h", lit(self._h(self._at), FOCUS)), eq("Σ 1/w", lit(near.weights.sum(), NEIGHBOR))
        if self.step > self.intervals:
            sentence = _("That was one event. K does the same around every event, and adds the results.")
            return Frame(panels, apart(h, count, total), sentence)
        if not len(near.rows):
            return Frame(panels, apart(h, count), _("The circle around {point} is still empty.", point=name))
        if not self._corrected:
            sentence = _(
                "With no correction each event counts as 1, and nothing makes up for the part outside."
            )
            return Frame(panels, apart(h, count), sentence)
        weight, last = near.weights[-1], self._names[near.rows[-1]]
        formula = apart(h, count, eq(frac(1, "w"), frac(1, number(1 / weight, 3)), number(weight, 2)), total)
        if weight < 1.0005:
            sentence = _(
                "The circle through {point} is wholly inside the region, so it counts as 1.", point=last
            )
        else:
            sentence = _(
                "Only {share:.1%} of the circumference through {point} is inside the region, so it counts as "
                "{weight:.2f} events.",
                share=1 / weight,
                point=last,
                weight=weight,
            )
        return Frame(panels, formula, sentence)

    def _kinds(self, is_second: np.ndarray, size: float) -> list[Mark]:
        xy = self.pattern.xy
        return [
            Dots(xy[is_second], color=_SECOND, size=size, label=_("second kind")),
            Dots(xy[~is_second], color=INK, size=size, label=_("first kind")),
        ] * bool(self._second_rows)

    def _circle_map(self, near: Neighborhood) -> Map:
        xy = self.pattern.xy
        centre = xy[self._picked]
        ring = circles(np.tile(centre, (len(near.rows[-1:]), 1)), near.distances[-1:], 720)
        inside = shapely.intersects_xy(self.pattern.region, *ring.T)[:, None]
        under = [
            Fill(circles(centre, self._k.distances[self._at]), color=FOCUS, opacity=0.2),
            Lines(np.where(inside, ring, np.nan), color=NEIGHBOR, width=2.5, label=_("arc inside (w)")),
            Lines(np.where(inside, np.nan, ring), color=PINK, width=3.5, label=_("arc outside")),
            Lines(segments(centre, xy[near.rows[-1:]]), color=NEIGHBOR, width=1.4),
        ]
        over = [
            *self._kinds(self._is_second, self._dot + 1),
            Dots(xy[near.rows], color=NEIGHBOR, size=self._dot + 2),
            Dots(centre, color=FOCUS, size=13),
        ]
        title = _("Click or drag any point") if self.tool == "move" else self._hint()
        return self._canvas(title, under=under, over=over, weight=MAP)

    def _real_map(self) -> Map:
        centres = self.pattern.xy[~self._is_second]
        growing = self.step in self._growth()[1]
        under = self._discs(centres if growing else self.pattern.xy[[self._picked]], FOCUS)
        return self._canvas(
            self._hint(), under=[under], over=self._kinds(self._is_second, self._dot + 1), weight=MAP
        )

    def _simulated_marks(self, k: int) -> Sequence[Mark]:
        if not self._second_rows:
            return super()._simulated_marks(k)
        is_second = np.empty_like(self._is_second)
        pooled_order = np.argsort(self._is_second, kind="stable")
        is_second[pooled_order] = ~shuffled_labels(self._k.n_first, self._k.n, self.seed, k)
        return self._kinds(is_second, 0.8 * self._dot)

    def _neighbors_table(self, near: Neighborhood) -> Table:
        decimals = self._decimals(self._k.distances)
        rows = [
            (self._names[other], number(distance, decimals), number(1 / weight, 2), number(weight, 2))
            for other, distance, weight in zip(*(column[-_MOST_ROWS:] for column in near), strict=True)
        ]
        return Table(
            "terms",
            _("Around {point}", point=self._names[self._picked]),
            header=(_("Point"), self._titled("d"), "w", "1/w"),
            rows=rows,
            footer=(number(len(near.rows)), "", "Σ", lit(number(near.weights.sum(), 2), NEIGHBOR)),
            focus=len(rows) - 1 if rows else None,
            weight=SIDE,
        )

    def _column(self, values: np.ndarray) -> list[str]:
        decimals = self._decimals(values)
        return [number(value, decimals) for value in values]

    def _sums_table(self) -> Table:
        k, at = self._k, self._at
        shown = at + 1 if self.step in self._growth()[1] else None
        columns = self._column(k.distances), k.pairs, self._column(k.weighted_pairs), self._column(k.observed)
        rows = list(zip(*columns, strict=True))[:shown]
        header = (self._titled("h"), _("pairs"), "Σ 1/w", curves.symbol(k))
        return Table(
            "terms", _("All the events"), header=header, rows=rows, focus=at, text_columns=0, weight=SIDE
        )

    def _count_plot(self) -> Plot:
        h, at, near = self._k.distances, self._at, self._around(self._picked, -1, self._edge)

        def stairs(weights: np.ndarray) -> np.ndarray:
            count = len(self._around(self._picked, at, None).rows)
            x = np.concatenate([[0], np.repeat(near.distances[:count], 2), [h[at]]])
            return curve(x.clip(h[0], h[at]), np.repeat(np.append(0, weights[:count].cumsum()), 2))

        plain = stairs(np.ones(len(near.rows)))
        weighted = Lines(stairs(near.weights), color=NEIGHBOR, width=2.6, label=_("weighted count"))
        marks = [
            Lines(vertical(h[at]), color=FOCUS, width=2),
            Lines(plain, color=GREY if self._corrected else NEIGHBOR, width=2, label=_("plain count")),
            *[weighted] * self._corrected,
        ]
        y = Axis(_("events in the circle"), 0, 1.08 * max(near.weights.sum(), 4), whole=True)
        return self._plot(_("One event's count"), self._distance_axis(), y, marks)

    def _k_plot(self, stage: str) -> Plot:
        """Plot K as it builds, and as it is straightened into L."""
        h, at, name = self._k.distances, self._at, curves.symbol(self._k)
        if stage in ("K", "whole"):
            main, opposite, lift, title = self._k, self._opposite, 0, self._titled(f"{name}(h)", "²")
        else:
            main, opposite, lift = self._l, as_l(self._opposite), h * (stage == "root")
            title = self._titled(f"√({name}/π)" if stage == "root" else f"{curves.symbol(main)}(h)")
        values = [item + lift for item in (main.observed, opposite.observed, main.theoretical)]
        observed, other, chance = (curve(h, item) for item in values)
        shown = at + 1 if stage == "K" else None
        labels = [_("corrected"), _("not corrected")][:: 1 if self._corrected else -1]
        marks = [
            Lines(vertical(h[at]), color=INK, width=1, opacity=0.4),
            Lines(chance, color=CHANCE, dashed=True, label=_("by chance")),
            Lines(other[:shown], color=GREY, width=1.6, label=labels[1]),
            Lines(observed[:shown], color=OBSERVED, width=2.6, label=labels[0]),
            Dots(observed[at], color=FOCUS, size=10),
        ]
        heading = _("From K to L") if stage == "root" else f"{curves.symbol(main)}(h), h = {self._h(at)}"
        return self._plot(heading, self._distance_axis(), Axis.around(title, *values), marks)

    def _axes(self, r: Curve) -> tuple[np.ndarray, Axis, Axis]:
        whole, title = self.result, self._titled(f"{curves.symbol(r)}(h)", "²" * (self.function == "K"))
        return (
            r.distances,
            self._distance_axis(),
            Axis.around(title, whole.observed, whole.lower, whole.upper, 0),
        )

    def _guides(self, r: Curve) -> Sequence[Mark]:
        if self._second_rows:
            return ()
        return [
            Lines(
                horizontal(0) if self.function == "L" else curve(r.distances, r.theoretical),
                color=GREY,
                width=1,
            )
        ]

    def _on_pointer(self, pointer: Pointer) -> None:
        point = self._point_under(pointer)
        super()._on_pointer(pointer)
        if pointer.kind == "press" and point is not None and not self._is_second[point]:
            self.update(event=int(self._rows[point]))
