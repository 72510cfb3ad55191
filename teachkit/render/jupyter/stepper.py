"""The buttons that move through the steps, the same in every widget."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import ipywidgets as ui

from teachkit.language import _, number
from teachkit.render.jupyter.control_views import ChoiceView, assign, button, styled
from teachkit.scene.controls import Choice
from teachkit.scene.stages import SPEEDS

if TYPE_CHECKING:
    from teachkit.render.jupyter.screen import Screen


class Stepper:
    def __init__(self, screen: Screen) -> None:
        self._widget = widget = screen.widget
        self._buttons = {
            where: button(
                where, partial(screen.move, where), "tk-icon" if where in ("reset", "end") else "tk-worded"
            )
            for where in ("reset", "back", "play", "next", "end")
        }
        self._more = {
            count: button(f"plus-{count}", partial(screen.act, partial(widget._advance, count)))
            for count in ((1, 10, 100) if widget._simulation else ())
        }
        self._slider = styled(screen.courier.serve(ui.IntSlider(readout=False)), "tk-steps")
        self._slider.observe(lambda change: screen.set(step=change.new, playing=False), "value")
        self._speed = ChoiceView(screen, Choice("speed", "", {}))
        parts = [*self._buttons.values(), *self._more.values(), self._slider, self._speed.box]
        self.box = styled(ui.HBox(parts), "tk-stepper")

    def translate(self) -> None:
        names = {"reset": _("Reset"), "back": _("Back"), "next": _("Next"), "end": _("To the end")}
        for where, name in names.items():
            self._buttons[where].description = self._buttons[where].tooltip = name
        for count, more in self._more.items():
            more.description, more.tooltip = f"+{count}", _("Draw {count} more", count=count)
        self._speed.control = Choice("speed", _("Speed"), {speed: f"{number(speed)}×" for speed in SPEEDS})

    def show(self) -> None:
        widget, play = self._widget, self._buttons["play"]
        if play.description != (name := _("Pause") if widget.playing else _("Play")):
            with play.hold_sync():
                play.description = play.tooltip = name
                (play.add_class if widget.playing else play.remove_class)("tk-playing")
        last = widget.n_steps - 1
        assign(self._slider, max=last)  # first, or the browser would cut the step down to the old limit
        with self._slider.hold_sync():
            label = _("Step {step} of {last}", step=widget.step, last=last)
            assign(self._slider, value=widget.step, description=label)
        self._speed.show(self._speed.control)
