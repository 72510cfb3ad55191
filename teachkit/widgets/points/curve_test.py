"""The base of the G and K widgets: a curve is built distance by distance, and then tested by simulation."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import shapely

from teachkit.engine.inference.permutation import PermutationTest
from teachkit.engine.inputs.checks import number_between, positive_number, whole_number
from teachkit.engine.points import Pattern, clustered_points, gradient_points, inhibited_points, random_points
from teachkit.engine.points.curve import MOST_SIMULATIONS, Curve
from teachkit.engine.points.random_points import Simulator
from teachkit.explain.colors import CHANCE, FAINT, FOCUS, GREY, INK, OBSERVED, PINK
from teachkit.explain.points import curves
from teachkit.language import _, number, percent
from teachkit.scene.axis import Axis, round_up
from teachkit.scene.controls import Choice, Control, Slider
from teachkit.scene.frame import Frame, Map, Panel, Plot
from teachkit.scene.histogram import histogram
from teachkit.scene.marks import Dots, Fill, Lines, Mark, band, circles, curve, segments, strokes
from teachkit.scene.pointer import Pointer
from teachkit.widgets.behaviours.points import PointWidget
from teachkit.widgets.options import setting, view

SQUARE = shapely.box(0, 0, 100, 100)
SIDE = 0.85
"""The width of the middle panel, and below, of the map and the plot."""
MAP, PLOT = 1.15, 1.45
_GENERATORS = {"clustered": clustered_points, "regular": inhibited_points, "gradient": gradient_points}
_MOST_CURVES = 60


class CurveWidget(PointWidget):
    """The steps are a subclass's own, then one for each simulation, the false alarms and the global test."""

    data = setting("clustered")
    n = setting(50, partial(whole_number, least=2, most=10_000))
    strength = setting(0.5, partial(number_between, least=0, most=1))
    min_distance = setting(None, partial(number_between, least=0), follows=["data"])
    max_distance = setting(None, positive_number, follows=["data"])
    intervals = setting(20, partial(whole_number, least=1, most=200))
    simulations = setting(99, partial(whole_number, least=1, most=MOST_SIMULATIONS))
    distance = view(None, partial(number_between, least=0), follows=["data"])

    _simulation = True
    _trials = "simulations"
    _kept: tuple[Any, Any] = (None, None)

    def _growth(self) -> Sequence[range]:
        """The runs of steps in which the distance grows."""
        raise NotImplementedError

    def _first_simulation(self) -> int:
        raise NotImplementedError

    def _building_frame(self) -> Frame:
        """Return the frame of a step before the simulations."""
        raise NotImplementedError

    def _real_map(self) -> Map:
        raise NotImplementedError

    def _usual_distance(self) -> float:
        raise NotImplementedError

    def _presets(self) -> dict[str, str]:
        return {
            "clustered": _("Clustered (simulated)"),
            "random": _("Random (simulated)"),
            "regular": _("Regular (simulated)"),
            "gradient": _("Varying density (simulated)"),
        }

    def _simulate(self, preset: str) -> Pattern:
        if preset == "random":
            return random_points(SQUARE, self.n, seed=self.seed, unit="km")
        return _GENERATORS[preset](SQUARE, self.n, strength=self.strength, seed=self.seed, unit="km")

    def _uses_seed(self) -> bool:
        return True

    @property
    def _range(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("min_distance", "max_distance", "intervals")}

    def _with_simulations(self, function: Callable[..., Any], **options: Any) -> Any:
        """Call the engine. Random patterns ignore where the real points are, so a drag keeps them."""
        options |= self._range | {"seed": self.seed}
        key = (self.pattern.n, self.pattern.region, self.simulations, options)
        if key == self._kept[0]:
            return replace(function(self.pattern, **options), simulated=self._kept[1])
        result = function(self.pattern, simulations=self.simulations, **options)
        self._kept = key, result.simulated
        return result

    @property
    def _simulating(self) -> range:
        return range(self._first_simulation(), self._first_simulation() + self.simulations)

    def _count_steps(self) -> int:
        return self._simulating.stop + 2

    def _repeats(self) -> range:
        return next((steps for steps in self._growth() if self.step in steps), self._simulating)

    def _advance(self, count: int) -> None:
        if self.step < self._simulating.start - 1:
            self.update(step=self._simulating.start - 1)
        super()._advance(count)

    @property
    def _at(self) -> int:
        """The position of the distance on show."""
        h, growing = self.result.distances, self._repeats()
        if not self.step:
            return 0
        if growing != self._simulating:
            return int(self.step - growing.start + 1)
        if self.distance is not None:
            return int(np.abs(h - self.distance).argmin())
        return curves.telling_distance(self.result)

    def _controls(self) -> Sequence[Control]:
        shared = {control.option: control for control in super()._controls()}
        shown = float(self.result.distances[-1])
        notch = round_up(self._usual_distance() / 30)
        least = notch * (int((self.min_distance or 0) / notch) + 1)
        strength = Slider("strength", _("Strength"), 0, 1, 0.05, readout=partial(percent, decimals=0))
        return [
            shared["data"],
            *[Choice("n", "N", {n: str(n) for n in (10, 30, 50, 100, 300)})] * self._simulated,
            *[strength] * (self._simulated and self.data != "random"),
            shared["tool"],
            shared["restore"],
            Slider(
                "max_distance",
                _("Up to"),
                least,
                max(shown, notch * round(2 * self._usual_distance() / notch)),
                notch,
                readout=partial(curves.length, self.result),
                live=False,
                shown=shown,
            ),
            Choice("intervals", _("Intervals"), {n: str(n) for n in (5, 10, 20, 50)}),
            Choice("simulations", _("Simulations"), {n: number(n) for n in (19, 39, 99, 999)}),
        ]

    def _frame(self) -> Frame:
        r, steps = self.result, self._simulating
        if self.step < steps.start:
            return self._building_frame()
        done = min(self.step - steps.start + 1, r.simulations)
        so_far = r.after(done)
        stage = {steps.stop: "alarms", steps.stop + 1: "global"}.get(self.step, "envelope")
        middle = self._deviations() if stage == "global" else self._simulated_map(done)
        panels = [self._real_map(), middle, self._envelope_plot(so_far, stage)]
        if stage == "global":
            return Frame(panels, curves.global_step(r).formula, curves.conclusion(r), curves.caveat(r))
        if stage == "alarms":
            sentence = _(
                "The pink curves are pure chance, yet each leaves the envelope of the others somewhere. So "
                "we need one test for the whole curve."
            )
            if not r.escapes.any():
                sentence = _(
                    "Here no simulation leaves the envelope of the others. Next, one test for the whole "
                    "curve."
                )
            return Frame(panels, curves.pointwise_step(r).formula, sentence)
        before = r.after(done - 1)
        if done == 1:
            sentence = _("The blue curve is what one simulation gives. Press +1 or +10 for more.")
        elif (so_far.upper > before.upper).any() or (so_far.lower < before.lower).any():
            sentence = _(
                "This simulation went beyond all the earlier ones somewhere, so the envelope widens."
            )
        else:
            sentence = _("This simulation stayed within the earlier ones, so the envelope does not change.")
        return Frame(panels, curves.envelope_step(so_far, self._at).formula, sentence)

    def _simulated_marks(self, k: int) -> Sequence[Mark]:
        return [Dots(Simulator(self.pattern, self.seed).xy(k), color=CHANCE, size=0.8 * self._dot)]

    def _simulated_map(self, done: int) -> Map:
        region = [Fill(self._outline, color=FAINT, opacity=0.55), Lines(self._outline, color=GREY, width=1.2)]
        marks = [*region, *self._simulated_marks(done - 1)]
        return Map("simulated", _("Simulation {k}", k=done), ground=self._ground, marks=marks, weight=SIDE)

    def _deviations(self) -> Panel:
        r = self.result
        test = PermutationTest(
            statistic=r.deviation, simulated=r.simulated_deviations, alternative="greater", seed=r.seed
        )
        return histogram(
            "deviations",
            _("What chance gives"),
            test,
            r.simulations,
            symbol=_("greatest deviation, T"),
            counted=_("Simulations"),
            newest=False,
            weight=SIDE,
        )

    @property
    def _dot(self) -> float:
        """The size at which ``_canvas`` draws the points."""
        return float(np.clip(50 / np.sqrt(self.pattern.n), 3.5, 9))

    def _discs(self, xy: np.ndarray, color: str) -> Mark:
        """Circles with the radius on show; the more there are, the coarser and fainter."""
        sides, opacity = (32, 0.5) if len(xy) <= 100 else (20, 0.3) if len(xy) <= 1000 else (8, 0.15)
        rings = circles(xy, self.result.distances[self._at], sides)
        return Lines(rings, color=color, width=1, opacity=opacity)

    @staticmethod
    def _decimals(values: np.ndarray) -> int:
        """The decimals that give the largest of a column's values four digits."""
        return max(0, 3 - int(np.floor(np.log10(values.max() or 1))))

    def _hint(self) -> str:
        return {
            "move": _("Drag any point"),
            "add": _("Click to add a point"),
            "delete": _("Click a point to delete it"),
            "boundary": _("Drag to draw the study region"),
        }[self.tool]

    def _titled(self, name: str, power: str = "") -> str:
        return f"{name} ({self.pattern.unit}{power})" if self.pattern.unit else name

    def _distance_axis(self) -> Axis:
        return Axis(self._titled(_("distance h")), *self.result.distances[[0, -1]])

    def _plot(self, title: str, x: Axis, y: Axis, marks: Sequence[Mark]) -> Plot:
        return Plot("curve", title, x=x, y=y, marks=marks, pointer="drag", weight=PLOT)

    def _axes(self, r: Curve) -> tuple[np.ndarray, Axis, Axis]:
        """Return where each distance falls along the envelope plot, and the plot's axes."""
        raise NotImplementedError

    def _guides(self, r: Curve) -> Sequence[Mark]:
        """Return the lines of reference to draw under the envelope plot's curves."""
        return ()

    def _envelope_plot(self, r: Curve, stage: str) -> Plot:
        (x, x_axis, y_axis), at = self._axes(r), self._at
        if stage == "alarms":
            rows = r.simulated[r.escapes][:_MOST_CURVES]
            paths = strokes(np.stack(np.broadcast_arrays(x, rows), axis=2))
            newest = Lines(paths, color=PINK, width=1, label=_("false alarms"))
        elif stage == "global":
            top = curves.telling_distance(r)
            gap = segments((x[top], r.mean[top]), (x[top], r.observed[top]))
            newest = Lines(gap, color=FOCUS, width=5, label=_("greatest deviation"))
        else:
            newest = Lines(curve(x, r.simulated[-1]), color=CHANCE, width=1.6, label=_("this simulation"))
        marks = [
            Fill(band(x, r.lower, r.upper), color=CHANCE, opacity=0.22, label=_("envelope")),
            *self._guides(r),
            Lines(curve(x, r.mean), color=CHANCE, width=1.4, dashed=True, label=_("mean")),
            newest,
            Lines(curve(x, r.observed), color=OBSERVED, width=2.6, label=_("observed")),
            Dots(curve(x, r.observed)[r.side != 0], color=OBSERVED, size=7),
            Lines(segments((x[at], -np.inf), (x[at], np.inf)), color=INK, width=1, opacity=0.4),
        ]
        title = _("{name} and its envelope (h = {h})", name=curves.symbol(r), h=self._h(at))
        return self._plot(title, x_axis, y_axis, marks)

    def _h(self, at: int) -> str:
        return curves.length(self.result, self.result.distances[at])

    def _position_under(self, pointer: Pointer) -> int:
        """Return the position of the distance under the mouse, in the plot."""
        done = self.step - self._simulating.start + 1
        x = self._axes(self.result.after(done))[0] if done > 0 else self.result.distances
        return int(np.abs(x - pointer.x).argmin())

    def _on_pointer(self, pointer: Pointer) -> None:
        if pointer.panel != "curve":
            super()._on_pointer(pointer)
        elif pointer.kind in ("press", "drag"):
            at = self._position_under(pointer)
            growing = self._repeats() if self.step else self._growth()[0]
            if growing == self._simulating:
                self.update(distance=float(self.result.distances[at]))
            else:
                self.update(step=growing.start + max(at, 1) - 1, playing=False)

    def _hover(self, pointer: Pointer) -> str:
        if pointer.panel == "curve":
            return _("Click to go to h = {h}", h=self._h(self._position_under(pointer)))
        return super()._hover(pointer)
