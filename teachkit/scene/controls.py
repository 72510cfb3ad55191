"""A widget's own controls, as plain data. Each names the option that it shows and sets."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Self

from teachkit.language import _, number


@dataclass(frozen=True)
class Control:
    option: str
    label: str
    _: KW_ONLY
    disabled: bool = False
    more: bool = False
    """Put it away under "More", since the widget's lesson can do without it."""
    shown: Any = None
    """The value to show while the option is None."""

    def showing(self, value: Any) -> Self:
        """Return the control with its option's value filled in."""
        return self if value is None else replace(self, shown=value)


@dataclass(frozen=True)
class Choice(Control):
    """A menu of ``{value: label}``, or with ``buttons=True`` a row of buttons.

    A value that was given in code and is not listed is added to it.
    """

    choices: Mapping[Any, str]
    _: KW_ONLY
    buttons: bool = False
    given_as: str = ""
    """The variable that holds the value, if that is a table or a pattern given in code."""


@dataclass(frozen=True)
class Slider(Control):
    """A number to drag or type. With ``live=False`` the option is set only when the handle is let go.

    ``readout`` is the text beside it, or a function that writes the value, such as ``percent``.
    """

    low: float
    high: float
    step: float = 1
    _: KW_ONLY
    readout: str | Callable[[Any], str] = number
    live: bool = True

    def showing(self, value: Any) -> Self:
        value = next(one for one in (value, self.shown, self.low) if one is not None)
        text = self.readout if isinstance(self.readout, str) else self.readout(value)
        return replace(self, shown=value, readout=text)


@dataclass(frozen=True)
class Toggle(Control):
    """A tick box."""


@dataclass(frozen=True)
class Action(Control):
    """A button that makes some ``changes`` to the options. Here ``option`` is only a name to tell it by."""

    changes: Mapping[str, Any]


def unlisted_label(value: Any, given_as: str = "") -> str:
    """Name a value that a menu does not list."""
    if isinstance(value, str | int | float):
        return value if isinstance(value, str) else number(value)
    return _("{name} (from the code)", name=given_as) if given_as else _("As given")
