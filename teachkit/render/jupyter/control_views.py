"""The ipywidgets behind each kind of control."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import ipywidgets as ui

from teachkit.language import _, get_language, number
from teachkit.render.jupyter.closing import close_all
from teachkit.scene.controls import Action, Choice, Control, Slider, Toggle
from teachkit.widgets.options import same

if TYPE_CHECKING:
    from teachkit.render.jupyter.screen import Screen


def styled(widget: Any, *classes: str) -> Any:
    widget._dom_classes = (*widget._dom_classes, *classes)
    return widget


def assign(widget: Any, **traits: Any) -> None:
    """Set, in order, the traits that differ. Few change in a frame, and looking is quicker than setting."""
    for name, value in traits.items():
        if getattr(widget, name) != value:
            setattr(widget, name, value)


def button(name: str, run: Callable[[], Any], *classes: str) -> Any:
    made = styled(ui.Button(), f"tk-do-{name}", *classes)
    made.on_click(lambda _button: run())
    return made


class _View:
    box: Any

    def __init__(self, screen: Screen, control: Any) -> None:
        self._screen, self.control = screen, control
        self.box = styled(self._build(), "tk-control", f"tk-option-{control.option}")

    def _build(self) -> Any:
        raise NotImplementedError

    def show(self, control: Any) -> None:
        self.control = control
        assign(self.box, description=control.label, disabled=control.disabled)

    def _set(self, value: Any) -> None:
        self._screen.set(**{self.control.option: value})

    @property
    def _value(self) -> Any:
        value = getattr(self._screen.widget, self.control.option)
        return getattr(self.control, "shown", None) if value is None else value


class ChoiceView(_View):
    def _build(self) -> Any:
        self._values: list[Any] = []
        self._own: list[Any] = []
        self._drawn: Any = None
        menu = ui.ToggleButtons() if self.control.buttons else ui.Dropdown()
        menu.observe(self._on_pick, "index")
        return menu

    def _on_pick(self, change: Any) -> None:
        self._drawn = None  # if the pick is refused, the menu must go back
        if change.new is not None:
            self._set(self._values[change.new])

    def show(self, control: Any) -> None:
        self.control = control
        value, look = self._value, (get_language(), control.label, control.disabled, dict(control.choices))
        if self._drawn is None or look != self._drawn[0] or not same(value, self._drawn[1]):
            self._draw(control)
            self._drawn = look, value

    def _draw(self, control: Any) -> None:
        super().show(control)
        value, values, labels = self._value, list(control.choices), list(map(str, control.choices.values()))
        if not any(same(value, listed) for listed in values):
            if isinstance(value, str | int | float):
                values.append(value)
                labels.append(value if isinstance(value, str) else number(value))
            else:
                self._own = [value]  # stays on the menu, so that the user can come back to it
        self._values = values + self._own
        options = tuple((label, k) for k, label in enumerate(labels + [str(_("Your own"))] * len(self._own)))
        with self.box.hold_sync():
            if options != self.box.options:
                self.box.options = options
            self.box.index = next(k for k, listed in enumerate(self._values) if same(value, listed))


class SliderView(_View):
    """The handle counts whole steps. Given a fraction, the browser would round it and send that back."""

    def _build(self) -> Any:
        self._slider = ui.IntSlider(readout=False, continuous_update=self.control.live)
        self._slider.observe(self._on_move, "value")
        self._readout = ui.Label()
        return styled(ui.HBox([self._slider, self._readout]), "tk-slider")

    def _on_move(self, change: Any) -> None:
        low, step = self.control.low, self.control.step
        self._set(round(low + change.new * step, 9 - math.floor(math.log10(step))))

    def show(self, control: Any) -> None:
        self.control = control
        value = control.low if self._value is None else self._value
        assign(
            self._slider,
            max=int((control.high - control.low) / control.step + 1e-9),
            value=round((value - control.low) / control.step),  # after its limit
            description=control.label,
            disabled=control.disabled,
        )
        assign(self._readout, value=(control.readout or number)(value))


class ToggleView(_View):
    def _build(self) -> Any:
        box = ui.Checkbox(indent=False)
        box.observe(lambda change: self._set(change.new), "value")
        return box

    def show(self, control: Any) -> None:
        super().show(control)
        assign(self.box, value=bool(self._value))


class ActionView(_View):
    def _build(self) -> Any:
        return button(self.control.option, lambda: self._screen.act(self.control.run))


_VIEWS: dict[type, type[_View]] = {
    Choice: ChoiceView,
    Slider: SliderView,
    Toggle: ToggleView,
    Action: ActionView,
}


class ControlRow:
    """A widget's own controls. Those that stay from one frame to the next keep their views."""

    def __init__(self, screen: Screen) -> None:
        self._screen = screen
        self._views: dict[tuple[type, str], _View] = {}
        self.box = styled(ui.HBox(), "tk-controls")

    def show(self, controls: Sequence[Control]) -> None:
        old, self._views = self._views, {}
        for control in controls:
            key = (type(control), control.option)
            self._views[key] = old.pop(key) if key in old else _VIEWS[type(control)](self._screen, control)
            self._views[key].show(control)
        assign(self.box, children=tuple(view.box for view in self._views.values()))
        close_all([view.box for view in old.values()])
