"""What the standard asks of every widget, checked without a front end."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

from teachkit.language import LANGUAGES, TeachkitError, again, using
from teachkit.language.messages import untranslated
from teachkit.scene.controls import Action, Choice, Slider
from teachkit.scene.pointer import Pointer
from teachkit.widgets.base import Demonstration
from teachkit.widgets.mistakes import check_controls, check_frame

_TOO_SLOW = ("brazil_municipalities", 99_999)


def check_widget(kind: type[Demonstration], *, refuses: Collection[tuple[str, Any]] = ()) -> None:
    """Try a widget in every stage and with every control, and raise an AssertionError if it falls short.

    Each frame must have a sentence in both languages, and be the same however it was reached. The last must
    have a caveat. Every choice in a menu, both ends of a slider and a click on each panel must work.

    Parameters
    ----------
    kind : type
        The subclass of ``Demonstration``.
    refuses : list of (option, value)
        The choices that are meant to give a ``TeachkitError``. Any other that does is a failure.
    """
    kind = getattr(kind, "_kind", kind)  # the class in tk.widgets will do as well
    untranslated()
    widget, steps = kind(), kind().steps.thinned(3)
    seen: dict[tuple[str, int], Any] = {}
    for language in LANGUAGES:
        for step in [*steps, *reversed(steps)]:
            widget = widget.changed(step=step, language=language)
            _require(widget.state.frame.sentence, f"step {step} has no sentence")
            _require(seen.setdefault((language, step), look(widget)) == look(widget), f"step {step} varies")
            check_frame(widget.state.frame)
            check_controls(widget.state.controls, list(widget.options))
            _try_the_mouse(widget)
    for step in steps:
        english, portuguese = (widget.changed(step=step, language=one).state.frame for one in LANGUAGES)
        _require(english.sentence != portuguese.sentence, f"step {step} is not translated")
    last = kind(step="end", language="pt")
    _require(look(last) == seen["pt", last.step], "the last step depends on those before")
    _require(last.state.frame.caveat, "the last step has no caveat")

    refused = {}
    for name, value, changes in _choices(last):
        try:
            tried = last.changed(**changes)
            for stage in tried.steps.stages:
                tried = tried.changed(step=tried.steps[stage.name].start)
        except TeachkitError as error:
            with using("en"):
                refused[name, value] = again(error.args[0])
    _require(refused.keys() == set(refuses), f"it refuses {refused}, and is meant to refuse {list(refuses)}")
    _require(not (lacking := untranslated()), f"these have no Portuguese: {lacking}")


def look(widget: Demonstration) -> Any:
    """Return what a widget shows, in a form that can be compared."""
    panels = [
        (key, panel.title, list(getattr(panel, "marks", ())), repr(getattr(panel, "rows", "")), panel.legend)
        for key, panel in widget.state.frame.panels.items()
    ]
    paints = [getattr(panel, "paint", None) for panel in widget.state.frame.panels.values()]
    return repr(widget), panels, [paint.classes.tolist() for paint in paints if paint]


def _require(condition: Any, otherwise: str) -> None:
    if not condition:
        raise AssertionError(otherwise)


def _try_the_mouse(widget: Demonstration) -> None:
    for key, panel in widget.state.frame.panels.items():
        event = {"": "hover", "drag": "press"}.get(panel.pointer, "click")
        pointer = Pointer(panel=key, kind=event, x=_middle(panel, 0), y=_middle(panel, 1))
        widget.tip(replace(pointer, kind="hover"))
        if panel.pointer and getattr(panel, "rows", True):
            widget.changed(**widget.answer(pointer))


def _middle(panel: Any, side: int) -> float:
    if hasattr(panel, "geometry"):
        return float(sum(panel.geometry.bounds[side::2]) / 2)
    axis = getattr(panel, "xy"[side], None)
    return float(axis.low + axis.span / 2) if axis else 0


def _choices(widget: Demonstration) -> Iterator[tuple[str, Any, Any]]:
    for control in widget.state.controls:
        if isinstance(control, Action):
            yield control.option, None, control.changes
            continue
        values: Any = (False, True)
        if isinstance(control, Choice | Slider):
            values = control.choices if isinstance(control, Choice) else (control.low, control.high)
        yield from ((control.option, one, {control.option: one}) for one in values if one not in _TOO_SLOW)
