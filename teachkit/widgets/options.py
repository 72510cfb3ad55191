"""A widget's options: its keyword arguments, which are also attributes that can be set and observed."""

from collections.abc import Callable, Collection
from typing import Any

import numpy as np
from traitlets import TraitType

from teachkit.engine.inputs.checks import one_of

Check = Callable[[str, Any], Any]


class Option(TraitType[Any, Any]):
    """Values live in the widget's ``_options`` and change only through its ``update``."""

    def __init__(
        self, initial: Any, computes: bool, check: Check | Collection[Any] | None, follows: Collection[str]
    ) -> None:
        super().__init__(initial, allow_none=True)
        self.initial, self.computes, self.check, self.follows = initial, computes, check, follows

    def get(self, obj: Any, cls: Any = None) -> Any:
        return obj._options[self.name]

    def set(self, obj: Any, value: Any) -> None:
        obj.update(**{str(self.name): value})

    def checked(self, value: Any) -> Any:
        value = value.item() if isinstance(value, np.generic) else value
        if self.check is None or (value is None and self.initial is None):
            return value
        name = str(self.name)
        return self.check(name, value) if callable(self.check) else one_of(name, value, self.check)


def setting(
    initial: Any, check: Check | Collection[Any] | None = None, *, follows: Collection[str] = ()
) -> Any:
    """Declare an option that the result depends on.

    ``check`` lists the values allowed, or is a function of (name, value) like those in ``engine.checks``.
    The option goes back to ``initial`` whenever one of those that it ``follows`` changes.
    """
    return Option(initial, True, check, follows)


def view(initial: Any, check: Check | Collection[Any] | None = None, *, follows: Collection[str] = ()) -> Any:
    """Declare an option that changes only what is shown, such as a selection."""
    return Option(initial, False, check, follows)


def is_literal(value: Any) -> bool:
    """Tell whether ``repr`` writes a value as code."""
    if isinstance(value, dict):
        return all(map(is_literal, value.items()))
    if isinstance(value, list | tuple):
        return all(map(is_literal, value))
    return value is None or isinstance(value, str | int) or (isinstance(value, float) and np.isfinite(value))


def same(first: Any, second: Any) -> bool:
    """Compare plain values by value, and tables or patterns by identity."""
    return first is second or (is_literal(first) and is_literal(second) and first == second)
