"""The buttons that move through the steps, the same in every widget."""

from functools import partial

import ipywidgets as ui

from teachkit.language import _, number
from teachkit.render.jupyter.accelerator import Accelerator
from teachkit.render.jupyter.control_views import ChoiceView
from teachkit.render.jupyter.parts import assign, button, close_all, styled
from teachkit.render.jupyter.requests import Requests
from teachkit.scene.controls import Choice
from teachkit.scene.stages import SPEEDS
from teachkit.scene.state import Changes, StateSource, WidgetState


def _destination(where: str, source: StateSource) -> Changes:
    state = source.state
    if where != "play":
        steps = {"reset": 0, "back": state.step - 1, "next": state.step + 1, "end": "end"}
        return {"step": steps[where], "playing": False}
    if state.playing:
        return {"playing": False}
    return {"step": (state.step + 1) % len(state.steps), "playing": True}


class Stepper:
    def __init__(self, requests: Requests, accelerator: Accelerator) -> None:
        self._requests, self._accelerator = requests, accelerator
        self._buttons = {
            where: button(
                where, partial(self.move, where), "tk-icon" if where in ("reset", "end") else "tk-worded"
            )
            for where in ("reset", "back", "play", "next", "end")
        }
        self._more: dict[int, ui.Button] = {}
        self._slider = styled(ui.IntSlider(readout=False), "tk-steps")
        self._slider.observe(lambda change: requests.set(step=change.new, playing=False), "value")
        self._speed = ChoiceView(requests, Choice("speed", "", {}))
        self._worded: tuple[str, bool] | None = None
        self.box = styled(ui.HBox(), "tk-stepper")

    def move(self, where: str) -> None:
        """Do what a button, or its key, does."""
        self._requests.step(partial(_destination, where), reveals=where == "next")

    def show(self, state: WidgetState) -> None:
        if self._worded != (worded := (state.language, state.steps.simulation is not None)):
            self._worded = worded
            self._lay_out(simulates=worded[1])
        play = self._buttons["play"]
        if play.description != (name := _("Pause") if state.playing else _("Play")):
            with play.hold_sync():
                play.description = play.tooltip = name
                (play.add_class if state.playing else play.remove_class)("tk-playing")
        last = len(state.steps) - 1
        assign(self._slider, max=last)  # first, or the browser would cut the step down to the old limit
        label = _("Step {step} of {last}", step=state.step, last=last)
        self._accelerator.put(self._slider, value=state.step, description=label)
        self._speed.show(Choice("speed", _("Speed"), self._speeds, shown=state.speed))

    def _lay_out(self, simulates: bool) -> None:
        names = {"reset": _("Reset"), "back": _("Back"), "next": _("Next"), "end": _("To the end")}
        for where, name in names.items():
            assign(self._buttons[where], description=name, tooltip=name)
        # The buttons are kept, since the page rebuilds every part after a new one, and never frees the old.
        old, counts = self._more, (1, 10, 100) if simulates else ()
        self._more = {count: old.pop(count) if count in old else self._more_button(count) for count in counts}
        for count, more in self._more.items():
            assign(more, description=f"+{count}", tooltip=_("Draw {count} more", count=count))
        self._speeds = {speed: f"{number(speed)}×" for speed in SPEEDS}
        self.box.children = [*self._buttons.values(), *self._more.values(), self._slider, self._speed.box]
        close_all(old)

    def _more_button(self, count: int) -> ui.Button:
        return button(f"plus-{count}", lambda: self._requests.change(lambda now: now.more_trials(count)))
