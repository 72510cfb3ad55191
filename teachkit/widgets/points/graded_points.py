"""The points of the G and K widgets: simulated with a strength, and of one kind or two."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from teachkit.engine.inference.randomness import stream
from teachkit.engine.inputs.checks import number_between, one_of, whole_number
from teachkit.engine.points import Pattern, clustered_points, gradient_points, inhibited_points, random_points
from teachkit.engine.points.cross_k import pooled
from teachkit.language import _, percent
from teachkit.scene.controls import Control, Slider
from teachkit.scene.map_geometry import MapGeometry
from teachkit.scene.state import Changes
from teachkit.widgets.behaviours.area_table import titles
from teachkit.widgets.behaviours.points import SQUARE, EditingPoints, bundled_pattern
from teachkit.widgets.options import cached, option

_GENERATORS = {"clustered": clustered_points, "regular": inhibited_points, "gradient": gradient_points}
_MOST_REMEMBERED = 8


class GradedPoints(EditingPoints):
    """Simulated patterns whose departure from randomness has a ``strength``.

    Going back to real points brings back what was set for them: distances, edits and any second kind.
    """

    data = option("clustered", about="A ``Pattern``, or the name of a bundled or a simulated one.")
    n = option(50, partial(whole_number, least=2, most=10_000), about="How many points to simulate.")
    strength = option(
        0.5,
        partial(number_between, least=0, most=1),
        about="How far a simulated pattern is from random, from 0 to 1.",
    )

    _SIZES = (10, 30, 50, 100, 300)

    def presets(self) -> dict[str, str]:
        return {
            "clustered": _("Clustered (simulated)"),
            "random": _("Random (simulated)"),
            "regular": _("Regular (simulated)"),
            "gradient": _("Varying density (simulated)"),
        }

    def simulate(self, preset: str) -> Pattern:
        if preset == "random":
            return random_points(SQUARE, self.n, seed=self.widget.seed, unit="km")
        return _GENERATORS[preset](SQUARE, self.n, strength=self.strength, seed=self.widget.seed, unit="km")

    def controls(self) -> Sequence[Control]:
        own = {one.option: one for one in super().controls() if one.option != "margin"}
        strength = Slider("strength", _("Strength"), 0, 1, 0.05, readout=partial(percent, decimals=0))
        return [
            own.pop("data"),
            *[strength] * (self.simulated and self.data != "random"),
            *(replace(one, more=name != "restore") for name, one in own.items()),
        ]

    @property
    def _identity(self) -> Any:
        """What tells real points from others, whether they came by name or as a Pattern."""
        if self.simulated:
            return None
        chosen = super().source
        return chosen.xy.tobytes(), chosen.region

    def adjust(self, before: Any, given: set[str]) -> Changes | None:
        changes, widget = super().adjust(before, given) or {}, self.widget
        if "data" not in given or (old := before.points._identity) == (new := self._identity):
            return changes
        left: dict[Any, Changes] = widget.reuse("points that were left", None, dict)
        earlier = left.get(new, {})
        if old is not None:
            left.pop(old, None)
            names = [name for name, one in widget._declared.items() if "data" in one.follows]
            left[old] = {name: before.options[name] for name in names}
        for stale in list(left)[:-_MOST_REMEMBERED]:
            del left[stale]
        return changes | {name: value for name, value in earlier.items() if name not in given}


class OneOrTwoKinds(GradedPoints):
    """The points of ``other``, if any, follow the first kind's in one pattern."""

    other = option(
        None,
        follows=["data"],
        about="A second pattern in the same region, or a bundled one's name, for cross-K.",
    )

    positional = ("data", "other")

    def presets(self) -> dict[str, str]:
        return super().presets() | {"two_kinds": _("Two kinds (simulated)")}

    def simulate(self, preset: str) -> Pattern:
        if preset != "two_kinds":
            return super().simulate(preset)
        xy = random_points(SQUARE, self.n, seed=self.widget.seed).xy
        luck = stream(self.widget.seed, 0).uniform(0, 100, self.n)
        west_first = np.argsort(self.strength * xy[:, 0] + (1 - self.strength) * luck)
        return Pattern(xy[west_first], SQUARE, unit="km")

    @cached
    def source(self) -> Pattern:
        first, other = super().source, self.other
        if other is None:
            return first
        named = isinstance(other, str)
        return pooled(first, bundled_pattern(one_of("other", other, titles("points"))) if named else other)

    @cached
    def second_rows(self) -> range:
        """The rows of the data that are of the second kind."""
        first = super().source.n
        halved = self.other is None and self.simulated and self.data == "two_kinds"
        return range(first // 2 if halved else first, self.source.n)

    @cached
    def geometry(self) -> MapGeometry:
        """With room around the region, for the arcs that fall outside it."""
        tight = super().geometry
        room = 0.13 * np.ptp(np.reshape(tight.bounds, (2, 2)), axis=0).min()
        return MapGeometry(np.add(tight.bounds, (-room, -room, room, room)), unit=tight.unit, crs=tight.crs)

    def are_second(self, rows: np.ndarray) -> np.ndarray:
        return (rows >= self.second_rows.start) & (rows < self.second_rows.stop)
