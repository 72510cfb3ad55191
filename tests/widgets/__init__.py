"""Helpers that work a widget through its real controls, without a browser."""

import time

from teachkit.scene.pointer import Pointer

LONGEST_WAIT = 120


def parts(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from parts(child)


def find(widget, css_class):
    return next(part for part in parts(widget) if css_class in part._dom_classes)


def finish(widget):
    """Wait for work that turned out long, as any may on a busy machine, and so went on in the background."""
    deadline = time.monotonic() + LONGEST_WAIT
    while any(part._view.busy for part in parts(widget) if hasattr(part, "_view")):
        assert time.monotonic() < deadline, "the widget never finished its work"
        time.sleep(0.01)


def point(widget, **event):
    """Send an event of the mouse. The events of one drag share a ``stroke``."""
    widget.update(**widget._now.answer(Pointer(**event)))


def press(widget, name):
    find(widget, f"tk-do-{name}").click()
    finish(widget)


def choose(widget, option, label):
    find(widget, f"tk-option-{option}").label = label
    finish(widget)


def words(widget):
    """Return the HTML of the notes, the formula and the sentence."""
    return (find(widget, "tk-notes").value + find(widget, "tk-caption").value).replace("&nbsp;", " ")
