"""The stages that a widget declares, laid end to end as its steps, and the pace at which they play."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from teachkit.engine.inputs.checks import one_of
from teachkit.language import TeachkitError, _

SPEEDS = (0.5, 1, 2, 4, 16)
_READING_TIME = 3.0


@dataclass(frozen=True)
class Stage:
    """A named run of steps, each shown for long enough to be read.

    Parameters
    ----------
    name : str
        What the widget's code calls it. A stage of one step may be given as its name alone.
    count : int
        How many steps it has.
    """

    name: str
    count: int = 1


class Repeat(Stage):
    """A stage that does one thing over and over, and so gathers speed as it plays."""


@dataclass(frozen=True)
class Simulation(Repeat):
    """A stage with one random trial in each step. It gives the widget the buttons +1, +10 and +100.

    Parameters
    ----------
    name, count
        As in ``Stage``.
    option : str
        The option that those buttons raise when they run past the last trial, if there is one.
    """

    option: str = ""


class Steps:
    """``steps["shuffle"]`` is the range of steps in a stage, and ``len(steps)`` counts them all."""

    def __init__(self, stages: Iterable[Stage | str]) -> None:
        self.stages = [Stage(stage) if isinstance(stage, str) else stage for stage in stages]
        self.simulation = next((stage for stage in self.stages if isinstance(stage, Simulation)), None)
        self._ranges: dict[str, range] = {}
        self._count = 0
        for stage in self.stages:
            if stage.name in self._ranges:
                raise TeachkitError(
                    _("Each needs a name of its own, and these repeat: {names}.", names=stage.name)
                )
            self._ranges[stage.name] = range(self._count, self._count + stage.count)
            self._count += int(stage.count)

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, name: str) -> range:
        return self._ranges[name if name in self._ranges else one_of("stage", name, self._ranges)]

    def stage_at(self, step: int) -> Stage:
        return next(stage for stage in self.stages if step in self._ranges[stage.name])

    def matching(self, other: "Steps", step: int) -> int:
        """Return the step here that matches one of another list: the same place in the same stage."""
        if step == len(other) - 1 > 0:
            return len(self) - 1
        name = other.stage_at(step).name
        here = self._ranges.get(name)
        return min(here.start + step - other[name].start, here[-1]) if here else step

    def repeats_at(self, step: int) -> range:
        """Return the repeated steps of which this is one, or none."""
        stage = self.stage_at(step)
        return self[stage.name] if isinstance(stage, Repeat) else range(0)

    def pause(self, step: int, speed: float) -> float:
        """Return the seconds for which to show a step."""
        if not (repeats := self.repeats_at(step)):
            return _READING_TIME / speed
        return max(0.9 * 0.85 ** min(step - repeats.start, 100), 0.06) / speed

    def following(self, step: int, speed: float) -> int:
        """Return the step to play next. Past the first hundred, repeats go by several at a time."""
        repeats = self.repeats_at(step)
        done = step - repeats.start
        if not repeats or done < 100:
            return step + 1
        return max(step + 1, min(step + int(done * min(speed, 2) / 80), repeats[-1]))

    def thinned(self, most: int) -> list[int]:
        """Return the steps, keeping at most so many of each stage: its first few, its last, some between."""
        return [
            steps[place - 1]
            for steps in self._ranges.values()
            for place in (
                np.unique(np.geomspace(1, len(steps), most).round().astype(int))
                if len(steps) > most
                else range(1, len(steps) + 1)
            )
        ]
