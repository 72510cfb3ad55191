"""All that a widget shows at one moment, and what a renderer may ask of the widget behind it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol, Self

from teachkit.scene.controls import Control
from teachkit.scene.frame import Frame
from teachkit.scene.pointer import Pointer
from teachkit.scene.stages import Steps
from teachkit.scene.subject import Subject

Changes = dict[str, Any]
"""New values for some options."""


@dataclass(frozen=True, kw_only=True)
class WidgetState:
    name: str
    heading: str
    frame: Frame
    controls: Sequence[Control]
    """Each with the value that it shows."""
    notes: Sequence[str]
    steps: Steps
    step: int
    playing: bool
    speed: float
    language: str
    seed: int
    uses_seed: bool
    tiles: bool
    hide_answer: bool = False
    narrow: bool = False

    @property
    def text(self) -> str:
        """The heading and the words under the picture."""
        frame = self.frame
        lines = [self.heading, frame.formula and frame.formula.text, frame.sentence, frame.caveat]
        return "\n".join(str(line) for line in lines if line)


class StateSource(Protocol):
    """A widget with given options. None of these methods alters it."""

    @property
    def state(self) -> WidgetState: ...

    @property
    def result(self) -> Any: ...

    @property
    def _subject(self) -> Subject: ...

    def changed(self, **options: Any) -> Self: ...

    def more_trials(self, count: int) -> Changes: ...

    def answer(self, pointer: Pointer) -> Changes: ...

    def tip(self, pointer: Pointer) -> str: ...

    def code(self, **instead: Any) -> str: ...
