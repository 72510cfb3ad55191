"""The ipywidgets behind each kind of control."""

import math
import re
from collections.abc import Sequence
from typing import Any

import ipywidgets as ui

from teachkit.language import TeachkitError, _, get_language
from teachkit.language.typed_numbers import readings
from teachkit.render.jupyter.parts import assign, button, close_all, styled
from teachkit.render.jupyter.requests import Requests
from teachkit.scene.controls import Action, Choice, Control, Slider, Toggle, unlisted_label
from teachkit.scene.state import StateSource


def set_visible(part: Any, visible: bool) -> None:
    assign(part.layout, display=None if visible else "none")


def _same(first: Any, second: Any) -> bool:
    """Compare a menu's plain values by value, and a user's table or pattern by identity."""
    plain = isinstance(first, str | int | float | tuple) and isinstance(second, str | int | float | tuple)
    return first is second or (plain and bool(first == second))


class _View:
    box: Any

    def __init__(self, requests: Requests, control: Any) -> None:
        self._requests, self.control = requests, control
        self.box = styled(self._build(), "tk-control", f"tk-option-{control.option}")

    def _build(self) -> Any:
        raise NotImplementedError

    def show(self, control: Any) -> None:
        self.control = control
        assign(self.box, description=control.label, disabled=control.disabled)

    def _set(self, value: Any) -> None:
        self._requests.set(**{self.control.option: value})


class ChoiceView(_View):
    def _build(self) -> Any:
        self._values: list[Any] = []
        self._own: list[Any] = []
        self._own_name = ""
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
        value, look = control.shown, (get_language(), control.label, control.disabled, dict(control.choices))
        if self._drawn is None or look != self._drawn[0] or not _same(value, self._drawn[1]):
            self._draw(control)
            self._drawn = look, value

    def _draw(self, control: Any) -> None:
        super().show(control)
        value, values, labels = control.shown, list(control.choices), list(map(str, control.choices.values()))
        if not any(_same(value, listed) for listed in values):
            if isinstance(value, str | int | float):
                values.append(value)
                labels.append(unlisted_label(value))
            else:
                # It stays on the menu, so that the user can come back to it.
                self._own, self._own_name = [value], control.given_as
        labels += [str(unlisted_label(own, self._own_name)) for own in self._own]
        self._values = values + self._own
        options = tuple((label, k) for k, label in enumerate(labels))
        with self.box.hold_sync():
            if options != self.box.options:
                self.box.options = options
            self.box.index = next(k for k, listed in enumerate(self._values) if _same(value, listed))


class SliderView(_View):
    """The handle counts whole steps. Given a fraction, the browser would round it and send that back."""

    def _build(self) -> Any:
        self._slider = ui.IntSlider(readout=False, continuous_update=self.control.live)
        self._slider.observe(self._on_move, "value")
        self._readout = ui.Text(continuous_update=False)
        self._readout.observe(self._on_typing, "value")
        return styled(ui.HBox([self._slider, self._readout]), "tk-slider")

    def _on_move(self, change: Any) -> None:
        low, step = self.control.low, self.control.step
        self._set(round(low + change.new * step, 9 - math.floor(math.log10(step))))

    def _on_typing(self, change: Any) -> None:
        self._requests.change(lambda _now: {self.control.option: self._typed(change.new)})

    def _typed(self, text: str) -> float:
        """Read a number in the unit that the readout shows."""
        control = self.control
        unit = re.sub(r"^[^\s%]*\s*", "", control.readout)
        scale, whole = 100 if unit == "%" else 1, all(isinstance(x, int) for x in (control.low, control.step))
        for value in (reading / scale for reading in readings(text, unit)):
            if control.low <= value <= control.high and not (whole and value % 1):
                return int(value) if whole else float(f"{value:.12g}")
        words = {"name": control.label, "low": scale * control.low, "high": scale * control.high}
        if whole:
            raise TeachkitError(_("In {name}, type a whole number from {low} to {high}.", **words))
        raise TeachkitError(_("In {name}, type a number from {low} to {high}.", **words))

    def show(self, control: Any) -> None:
        self.control = control
        assign(self._slider, max=int((control.high - control.low) / control.step + 1e-9))  # before the value
        notch = round((control.shown - control.low) / control.step)
        assign(self._slider, value=notch, description=control.label, disabled=control.disabled)
        assign(self._readout, value=control.readout, disabled=control.disabled)


class ToggleView(_View):
    def _build(self) -> Any:
        box = ui.Checkbox(indent=False)
        box.observe(lambda change: self._set(change.new), "value")
        return box

    def show(self, control: Any) -> None:
        super().show(control)
        assign(self.box, value=bool(control.shown))


class ActionView(_View):
    def _build(self) -> Any:
        return button(self.control.option, lambda: self._requests.change(self._changes))

    def _changes(self, now: StateSource) -> Any:
        """Those of the button as it stands when its turn comes, so that two quick presses count twice."""
        return next(
            (
                one.changes
                for one in now.state.controls
                if one.option == self.control.option and isinstance(one, Action)
            ),
            {},
        )


_VIEWS: dict[type, type[_View]] = {
    Choice: ChoiceView,
    Slider: SliderView,
    Toggle: ToggleView,
    Action: ActionView,
}


class ControlRow:
    """A widget's own controls. Those that stay from one frame to the next keep their views."""

    def __init__(self, requests: Requests) -> None:
        self._requests = requests
        self._views: dict[tuple[type, str], _View] = {}
        self._more = button("more", requests.toggle_more, "tk-worded")
        self.box = styled(ui.HBox(), "tk-controls")

    def show(self, controls: Sequence[Control], more: bool) -> None:
        old, self._views = self._views, {}
        for control in controls:
            key = (type(control), control.option)
            self._views[key] = old.pop(key) if key in old else _VIEWS[type(control)](self._requests, control)
            self._views[key].show(control)
            set_visible(self._views[key].box, more or not control.more)
        assign(self._more, description=_("Less") if more else _("More"))
        (self._more.add_class if more else self._more.remove_class)("tk-open")
        first, rest = (
            [v.box for v in self._views.values() if v.control.more == away] for away in (False, True)
        )
        assign(self.box, children=(*first, self._more, *rest))
        close_all([view.box for view in old.values()])
