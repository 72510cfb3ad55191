"""An author's usual mistakes, each refused where it is made, before it can draw something wrong."""

from collections.abc import Mapping, Sequence
from typing import Any

from teachkit.engine.inputs.checks import one_of
from teachkit.explain.formula import Formula
from teachkit.language import TeachkitError, _
from teachkit.scene.axis import Axis
from teachkit.scene.controls import Action, Choice, Control
from teachkit.scene.frame import Frame, Map, Panel, Plot, Row
from teachkit.scene.marks import Mark
from teachkit.scene.paint import Paint
from teachkit.widgets.behaviours.base import Behaviour, members
from teachkit.widgets.options import Option


def expect(where: str, value: Any, *kinds: type) -> None:
    if not isinstance(value, kinds):
        wanted, found = " / ".join(kind.__name__ for kind in kinds), type(value).__name__
        raise TeachkitError(
            _("{where} must be of type {wanted}, not {found}.", where=where, wanted=wanted, found=found)
        )


def _expect_each(where: str, values: Any, *kinds: type) -> None:
    expect(where, values, list, tuple)
    for value in values:
        expect(f"{where}[…]", value, *kinds)


def check_declarations(kind: Any, base: type) -> None:
    """Check the options and behaviours of a subclass of ``base``, as it is defined."""
    taken = {*dir(base), *(name for one in kind._behaviours.values() for name in one._declared)}
    for name, one in members(kind).items():
        if isinstance(one, type) and issubclass(one, Behaviour):
            raise TeachkitError(_("Add brackets: {code}.", code=f"{name} = {one.__name__}()"))
        if isinstance(one, Behaviour):
            one_of(type(one).__name__, name, [one._listed_as or name])
            if one._needs and one._needs not in kind._behaviours:
                raise TeachkitError(
                    _("{name} needs the widget to list {other} too.", name=name, other=one._needs)
                )
        if isinstance(one, Option) and one is not vars(base).get(name):
            if name in taken and not isinstance(vars(base).get(name), Option):
                raise TeachkitError(
                    _("The widget already uses the name {name!r}. Rename that option.", name=name)
                )
            _expect_each("follows", one.follows, str)
            for other in one.follows:
                one_of("follows", other, kind._declared)
            one.checked(name, one.default)


def check_frame(frame: Any) -> None:
    expect("frame()", frame, Frame)
    expect("Frame.formula", frame.formula, Formula, type(None))
    expect("Frame.sentence", frame.sentence, str)
    keys = _check_panels("Frame.items", frame.items)
    if len(set(keys)) < len(keys):
        raise TeachkitError(
            _("Each needs a name of its own, and these repeat: {names}.", names=", ".join(keys))
        )


def _check_panels(where: str, items: Any) -> list[str]:
    _expect_each(where, items, Panel, Row)
    keys = []
    for item in items:
        if isinstance(item, Row):
            keys += _check_panels("Row.items", item.items)
            continue
        keys.append(item.key)
        one_of("pointer", item.pointer, ("", "click", "drag", "brush", "lasso"))
        _expect_each("marks", getattr(item, "marks", ()), Mark)
        for mark in getattr(item, "marks", ()):
            expect("color", mark.color, str)
        if isinstance(item, Plot):
            _expect_each("Plot.x, Plot.y", (item.x, item.y), Axis)
        if isinstance(item, Map):
            expect("Map.paint", item.paint, Paint, type(None))
            if item.paint and (count := len(item.paint.classes)) != (n := len(item.geometry.shapes)):
                raise TeachkitError(_("The map has {n} areas, and its paint has {count}.", n=n, count=count))
    return keys


def check_controls(controls: Any, options: Sequence[str]) -> None:
    _expect_each("controls()", controls, Control)
    for control in controls:
        if isinstance(control, Action | Choice):
            expect(
                control.option, control.changes if isinstance(control, Action) else control.choices, Mapping
            )
        for name in control.changes if isinstance(control, Action) else [control.option]:
            one_of(type(control).__name__, name, options)
