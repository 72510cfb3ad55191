"""A widget's own controls, as plain data. Each names the option that it shows and sets."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any


@dataclass(frozen=True)
class Control:
    option: str
    label: str
    _: KW_ONLY
    disabled: bool = False


@dataclass(frozen=True)
class Choice(Control):
    """A menu of ``{value: label}``. A value that was given in code and is not listed is added to it."""

    choices: Mapping[Any, str]
    _: KW_ONLY
    buttons: bool = False
    """Show every choice at once, as a row of buttons."""
    shown: Any = None
    """The value to show while the option is None."""


@dataclass(frozen=True)
class Slider(Control):
    low: float
    high: float
    step: float = 1
    _: KW_ONLY
    readout: Callable[[Any], str] | None = field(default=None, compare=False)
    """Writes the value beside the slider, such as ``percent``."""
    live: bool = True
    """Follow the handle as it moves, rather than when it is let go."""
    shown: float | None = None


@dataclass(frozen=True)
class Toggle(Control):
    """A tick box."""


@dataclass(frozen=True)
class Action(Control):
    """A button. Here ``option`` is only a name to tell it by."""

    run: Callable[[], Any] = field(compare=False)
