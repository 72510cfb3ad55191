"""What a behaviour is: some options, controls and answers to the mouse that many widgets can list."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any, ClassVar, Self

from teachkit.engine.inputs.checks import one_of
from teachkit.scene.controls import Control
from teachkit.scene.pointer import Pointer
from teachkit.scene.state import Changes
from teachkit.widgets.options import Option, Store


def members(kind: type) -> dict[str, Any]:
    """Return a class's attributes in the order of their declaration, inherited ones first."""
    return {name: value for base in reversed(kind.__mro__) for name, value in vars(base).items()}


class Behaviour:
    """A widget lists one as an attribute of its class, as in ``areas = Areas(data="columbus")``.

    Its options become the widget's, and its ``controls``, ``on_pointer``, ``hover`` and ``adjust`` are
    used as a ``Demonstration``'s are. In its methods, ``self.widget`` is the widget that lists it.

    Parameters
    ----------
    without : list of str
        Options that this widget does not offer.
    **defaults
        Other defaults for its options.
    """

    positional: ClassVar[tuple[str, ...]] = ()
    """The options that may be given without their names."""
    exposes: ClassVar[tuple[str, ...]] = ()
    """Attributes that the user can read on the widget itself."""
    _listed_as: ClassVar[str] = ""
    """The name under which other behaviours look for it."""
    _needs: ClassVar[str] = ""
    widget: Any
    _store: Store

    def __init__(self, *, without: Collection[str] = (), **defaults: Any) -> None:
        own = {name: one for name, one in members(type(self)).items() if isinstance(one, Option)}
        own |= {
            name: replace(own[one_of(type(self).__name__, name, own)], default=value)
            for name, value in defaults.items()
        }
        self._declared = {name: one for name, one in own.items() if name not in without}

    def __get__(self, widget: Any, _kind: type | None = None) -> Self:
        if widget is None:
            return self
        bound = object.__new__(type(self))  # made afresh, so that no cycle keeps an old result in memory
        vars(bound).update(vars(self), widget=widget, _store=widget._store)
        return bound

    def controls(self) -> Sequence[Control]:
        return ()

    def on_pointer(self, pointer: Pointer) -> Changes | None:
        return None

    def hover(self, pointer: Pointer) -> str:
        return ""

    def adjust(self, before: Any, given: set[str]) -> Changes | None:
        return None
