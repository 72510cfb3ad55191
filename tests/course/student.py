"""Follows a lesson as a student does: its cells in order, each widget through the controls on screen.

::

    def test_the_instructions(follow):
        student = follow("12")
        student.reads("Press **Next** to go through the numerator")  # runs the code cells above this text
        widget = student.below()  # runs the next code cell; a widget that it shows becomes the one in use
        student.press("Next", times=4)
        student.slide("Radius d", "highest")
        student.reads("click Araxá")
        student.press("To the end")
        student.click("Araxá")
        assert "hot" in student.sees and widget.result.z[0] > 0

Each action fails if its control is not on screen, is disabled, or cannot reach the value. If the cell being
read has the control's name in bold, the Portuguese cell must have its Portuguese name. When the test ends,
every control that a cell names in bold must have been used while reading that cell, or listed in ``skips``.
Each value that a control is given must be among the cell's variations, so that the web site offers it too.
"""

import re
from collections import defaultdict
from pathlib import Path

import numpy as np

from teachkit.apps.explorer.opening import UPLOADS
from teachkit.classroom.site.variations import Variant
from teachkit.language import _, using
from teachkit.scene.controls import Action, Choice, Slider, Toggle
from teachkit.scene.pointer import Pointer
from tests.course.notebooks import lesson
from tests.widgets import find, finish, parts
from tools.figures.values import run_cell

_STEPPER = {"Reset": "reset", "Back": "back", "Play": "play", "Next": "next", "To the end": "end"}
_STEPPER |= {"New seed": "reseed", "+1": "plus-1", "+10": "plus-10", "+100": "plus-100"}
_FOR_THE_MOUSE = ("tool", "brush")  # what they choose needs Python


def _labels(demonstration):
    """Return the names of the controls, and of the choices that are buttons."""
    controls = demonstration.state.controls
    buttons = [one.choices.values() for one in controls if isinstance(one, Choice) and one.buttons]
    return [str(one.label) for one in controls] + [str(label) for row in buttons for label in row]


class Student:
    def __init__(self, number, variables):
        self._cells, self._portuguese = lesson("en", number).cells, lesson("pt", number).cells
        self._reading, self._offset, self._shown = 0, 0, {}
        self._as_opened = {}
        self._used, self._known = defaultdict(set), set(_STEPPER)
        self.variables = variables
        """Those of the lesson's code."""
        self.widget = None
        """The one in use. Set it to work a widget inside another, as in the Explorer."""

    # The notebook.

    def reads(self, quote):
        """Go on to this text, which may not lie behind, and run the code cells above it."""
        for at in range(self._reading, len(self._cells)):
            cell = self._cells[at]
            offset = cell.source.find(quote, self._offset if at == self._reading else 0)
            if cell.cell_type == "markdown" and offset >= 0:
                self._reading, self._offset = at, offset
                return self._run_to(at)
        raise AssertionError(f"the rest of the lesson does not say {quote!r}")

    def above(self, count=1):
        """Return what the nearest code cell above shows, or with 2 the one before, and so on."""
        return self._turn_to([at for at in self._code() if at < self._reading][-count])

    def below(self, count=1):
        """Run the next code cell, or the next few, and return what the last shows."""
        return self._turn_to([at for at in self._code() if at > self._reading][count - 1])

    def edits(self, old, new, *, below=None, above=1):
        """Change some text in a code cell, run it again, and return what it shows."""
        at = [at for at in self._code() if (at > self._reading) == bool(below)][
            below - 1 if below else -above
        ]
        assert old in self._cells[at].source, f"that cell has no {old!r}"
        self._run_to(at - 1)
        self._shown[at] = run_cell(self._cells[at].source.replace(old, new), self.variables)
        return self._turn_to(at)

    def types(self, code):
        """Run code that the text gives, in a new cell."""
        return run_cell(code, self.variables)

    def skips(self, *labels):
        """Say that these bold words, in the cell being read, are no instruction to use a control."""
        self._used[self._reading].update(labels)

    @property
    def sees(self):
        """The widget's heading, formula, sentence, caveat and notes."""
        notice = self.widget._view._notice or ()
        return "\n".join([repr(self.widget), *self._state.notes, *notice[1:]])

    # The controls.

    def press(self, label, times=1):
        """Press a button. "Play" plays to the end. "More" must come before the controls under it."""
        if label == "More":
            assert "**More**" in self._cells[self._reading].source, "the text does not say to press More"
            return None if self.widget._view._more else find(self.widget, "tk-do-more").click()
        self._use(label)
        for one in self._state.controls:
            if isinstance(one, Choice) and one.buttons and label in one.choices.values():
                return self._set(self._reachable(one), "label", label)
        name = _STEPPER.get(label) or self._control(label, Action).option
        for _time in range(times):
            button = find(self.widget, f"tk-do-{name}")
            assert not button.disabled, f"{label} is disabled"
            button.click()
            self._wait()
        if label == "New seed":
            assert self._variations("seed") is None or self._variations("seed"), "the site has no other seed"
        if label == "Play":
            self.widget.update(step="end")

    def choose(self, label, choice):
        """Pick from a menu, by the words on screen."""
        control = self._control(label, Choice)
        self._use(choice)
        offered = [text for text, _index in find(self.widget, f"tk-option-{control.option}").options]
        assert choice in offered, f"{label} offers {offered}"
        self._set(control, "label", choice)

    def tick(self, label, on=True):
        self._set(self._control(label, Toggle), "value", on)

    def slide(self, label, to):
        """Drag a slider to a value on which it can stop, or to its "lowest" or "highest"."""
        control = self._control(label, Slider)
        handle = next(
            one for one in parts(find(self.widget, f"tk-option-{control.option}")) if "max" in dir(one)
        )
        notch = (
            {"lowest": 0, "highest": handle.max}[to]
            if isinstance(to, str)
            else (to - control.low) / control.step
        )
        assert abs(notch - round(notch)) < 1e-6 and 0 <= round(notch) <= handle.max, f"{label} skips {to}"
        handle.value = round(notch)
        self._wait()
        self._check_it_is_on_the_site(control.option)

    def go_to(self, step):
        """Drag the slider of the steps."""
        assert step < self.widget.n_steps
        find(self.widget, "tk-steps").value = step
        self._wait()

    # The mouse. A place is a name or (x, y). A panel is a key, and by default the first map.

    def click(self, place, panel=None, shift=False):
        panel = self._panel(panel)
        assert panel.pointer, "the mouse does nothing in this panel"
        self._send(
            panel, ["press", "release"] if panel.pointer == "drag" else ["click"], [place] * 2, shift=shift
        )

    def drag(self, *places, panel=None):
        """Press on the first place, pass over the others, and let go."""
        panel = self._panel(panel)
        assert panel.pointer == "drag", "nothing can be dragged in this panel"
        self._send(panel, ["press", *["drag"] * (len(places) - 1), "release"], [*places, places[-1]])

    def enclose(self, *corners, panel=None, shift=False):
        """Draw a lasso through the corners, or a rectangle between two."""
        panel = self._panel(panel)
        assert panel.pointer in ("brush", "lasso"), "nothing can be enclosed in this panel"
        if len(corners) == 2:
            (left, low), (right, high) = corners
            corners = (left, low), (right, low), (right, high), (left, high)
        self._send(panel, ["select"], corners[-1:], path=tuple(corners), shift=shift)

    def hover(self, place, panel=None):
        """Return the text beside the mouse."""
        return self.widget._now.tip(self._pointer(self._panel(panel), "hover", place))

    def check_nothing_was_left_out(self):
        self._run_to(len(self._cells))
        left = {
            (at, words)
            for at, cell in enumerate(self._cells)
            for words in re.findall(r"\*\*(.+?)\*\*", cell.source * (cell.cell_type == "markdown"))
            if words in self._known - self._used[at]
        }
        assert not left, (
            f"the lesson names these controls, by cell, and the test left them out: {sorted(left)}"
        )

    @property
    def _state(self):
        return self.widget._now.state

    def _code(self):
        return [at for at, cell in enumerate(self._cells) if cell.cell_type == "code"]

    def _run_to(self, last):
        for at in self._code():
            if at <= last and at not in self._shown:
                self._shown[at] = shown = run_cell(self._cells[at].source, self.variables)
                if hasattr(type(shown), "_kind"):
                    finish(shown)
                    self._known.update(_labels(shown._now))
                if hasattr(type(widget := getattr(shown, "_shown", shown)), "_kind"):
                    self._as_opened[at] = widget, Variant(widget._now)

    def _turn_to(self, at):
        self._run_to(at)
        if hasattr(type(self._shown[at]), "_kind"):
            self.widget = self._shown[at]
        return self._shown[at]

    def _use(self, label):
        self._used[self._reading].add(label)
        if f"**{label}**" not in self._cells[self._reading].source:
            return
        english = _labels(self.widget._now)
        with using("pt"):
            named = dict(zip(english, _labels(self.widget._now.changed(language="pt")), strict=True))
            portuguese = named.get(label) or _(label)
        assert f"**{portuguese}**" in self._portuguese[self._reading].source, (
            f"the Portuguese lacks {portuguese}"
        )

    def _control(self, label, kind):
        self._use(label)
        found = [one for one in self._state.controls if isinstance(one, kind) and one.label == label]
        assert found, f"no {kind.__name__} named {label!r} is on screen, among {_labels(self.widget._now)}"
        return self._reachable(found[0])

    def _reachable(self, control):
        assert not control.disabled, f"{control.label} is disabled"
        assert not control.more or self.widget._view._more, f"{control.label} is under More"
        return control

    def _set(self, control, trait, value):
        setattr(find(self.widget, f"tk-option-{control.option}"), trait, value)
        self._wait()
        self._check_it_is_on_the_site(control.option)

    def _cell_in_use(self):
        """Return the place of the cell that opened the widget in use, as the lesson has it."""
        return next((at for at, one in self._as_opened.items() if one[0] is self.widget), None)

    def _variations(self, name):
        """List an option's values on the site, or give None for what needs Python, such as an upload."""
        if (at := self._cell_in_use()) is None or name in _FOR_THE_MOUSE or Path(UPLOADS).exists():
            return None
        declared = self._cells[at].metadata.get("teachkit", {}).get("variations", [])
        return [value for one in declared if name in one for value in np.array(one[name], object).flat]

    def _check_it_is_on_the_site(self, name):
        if (declared := self._variations(name)) is not None:
            opened = self._as_opened[self._cell_in_use()][1]
            value = Variant(self.widget._now).value(name)
            assert value in declared or opened.has({name: value}), f"the site lacks {name}={value!r}"

    def _wait(self):
        finish(self.widget)
        self._known.update(_labels(self.widget._now))

    def _panel(self, key):
        panels = self._state.frame.panels
        return panels[key] if key else next(one for one in panels.values() if hasattr(one, "geometry"))

    def _pointer(self, panel, kind, place, **more):
        now = self.widget._now
        if isinstance(place, str):
            row = list((now.areas if hasattr(now, "areas") else now.points).names).index(place)
            place = (panel.geometry.centres if panel.places is None else panel.places)[row]
        if hasattr(panel, "geometry"):
            pixel = (np.ptp(np.reshape(panel.geometry.bounds, (2, 2)), axis=0).max() / 400,) * 2
        else:
            pixel = (panel.x.span / 400, panel.y.span / 300) if hasattr(panel, "x") else (1, 1)
        return Pointer(panel=panel.key, kind=kind, x=place[0], y=place[1], pixel=pixel, **more)

    def _send(self, panel, kinds, places, **more):
        stroke = {}
        for pointer in [
            self._pointer(panel, *one, stroke=stroke, **more) for one in zip(kinds, places, strict=False)
        ]:
            self.widget.update(**self.widget._now.answer(pointer))
        self._wait()
