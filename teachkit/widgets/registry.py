"""Every widget, declared once. The gallery, the Explorer's menu, the reference and the tests read this."""

import importlib
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Literal, TypeVar

from teachkit.engine.inputs.checks import one_of, whole_number
from teachkit.language import TeachkitError, _
from teachkit.widgets.base import Demonstration
from teachkit.widgets.mistakes import expect

D = TypeVar("D", bound=type[Demonstration])
Input = Literal["areas", "points"]
_OUT_OF_TURN: dict[float, float] = {17: 5.5}


@dataclass
class Registration:
    demonstration: type[Demonstration]
    takes: tuple[Input, ...]
    lesson: int | None
    place: int
    live: str

    @property
    def built_in(self) -> bool:
        return self.demonstration._built_in

    @cached_property
    def widget(self) -> Any:
        """The class that ``tk.widgets`` offers. This is what first loads the widget libraries."""
        if self.live:
            return pkgutil.resolve_name(self.live)
        from teachkit.widgets.live import live_class

        return live_class(self.demonstration)


_registered: dict[str, Registration] = {}


def register(
    title: str,
    *,
    takes: Input | tuple[Input, ...] = (),
    lesson: int | None = None,
    place: int = 1,
) -> Callable[[D], D]:
    """Decorate a ``Demonstration``, so that it is in ``tk.widgets``, the gallery and the Explorer's menu.

    Parameters
    ----------
    title : str
        Its name in words. Give it as ``_("…")`` to have it in both languages.
    takes : {"areas", "points"} or a tuple of both, optional
        What its option ``data`` may hold. The Explorer offers it for that kind of data.
    lesson : int, optional
        The lesson that teaches it, which sets its place in the gallery and the menu.
    place : int
        Its order among the widgets of one lesson.
    """
    expect("@register(title)", title, str)
    kinds = tuple(one_of("takes", kind, ("areas", "points")) for kind in _as_tuple(takes))
    lesson = None if lesson is None else whole_number("lesson", lesson)

    def decorate(demonstration: D) -> D:
        if not (isinstance(demonstration, type) and issubclass(demonstration, Demonstration)):
            raise TeachkitError(_("Only a subclass of Demonstration can be registered."))
        name, entry = demonstration._widget_name, Registration(demonstration, kinds, lesson, place, "")
        if not entry.built_in and name in widgets() and _registered[name].built_in:
            raise TeachkitError(
                _("The course already has a widget {name!r}. Choose another name.", name=name)
            )
        listed = demonstration._behaviours.keys() & {"areas", "points"}
        for kind in kinds if listed else ():
            one_of("takes", kind, listed)
        if kinds and "data" not in demonstration._declared:
            raise TeachkitError(_("A widget that takes areas or points needs an option named data."))
        demonstration.title = title
        _registered[name] = entry
        return demonstration

    return decorate


def _as_tuple(value: Any) -> tuple[Any, ...]:
    return tuple(value) if isinstance(value, tuple | list) else (value,)


def opened_by(name: str, live: str) -> None:
    """Let a widget be shown by a class of its own, named as "module:Class", and not by the usual one."""
    _registered[name].live = live


@cache
def _load() -> None:
    package = importlib.import_module("teachkit.widgets")
    for topic in pkgutil.iter_modules(package.__path__):
        for module in pkgutil.iter_modules([f"{package.__path__[0]}/{topic.name}"] * topic.ispkg):
            importlib.import_module(f"{package.__name__}.{topic.name}.{module.name}")
    importlib.import_module("teachkit.apps.explorer.data_page")


def course_place(lesson: float) -> float:
    """Return where a lesson stands in the recommended order. A released lesson keeps its number."""
    return _OUT_OF_TURN.get(lesson, lesson)


def widgets(takes: Input | None = None) -> dict[str, Registration]:
    """Return the widgets by name, in the course's order: all, or those that take one kind of data."""
    _load()
    ordered = sorted(
        _registered.items(),
        key=lambda item: (item[1].lesson is None, course_place(item[1].lesson or 0), item[1].place),
    )
    return {name: entry for name, entry in ordered if takes is None or takes in entry.takes}
