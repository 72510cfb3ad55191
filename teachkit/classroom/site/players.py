"""A lesson's widget in a page of the site."""

import json
from html import escape
from pathlib import Path
from typing import Any

from teachkit.classroom.site.recording import record
from teachkit.classroom.site.slot import Slot
from teachkit.language import _, number, using
from teachkit.render import page, web
from teachkit.scene.stages import SPEEDS
from teachkit.widgets.base import Demonstration

_WEB = Path(web.__file__).parent
_SCRIPTS = [
    *(page.FILES / f"{name}.js" for name in ("keys", "fit")),
    *(_WEB / f"{name}.js" for name in ("drawing", "controls", "panels", "recording", "player")),
]
_STYLES = [page.FILES / "widget.css", page.FILES / "fit.css", _WEB / "player.css"]


def player_assets() -> dict[str, str]:
    """Return the scripts and styles that a page with a widget loads, by file name."""
    script, style = ("\n".join(file.read_text("utf-8") for file in files) for files in (_SCRIPTS, _STYLES))
    return {"teachkit-player.js": f'(() => {{\n"use strict";\n{script}}})();\n', "teachkit-player.css": style}


def player_html(widget: Any, slot: Slot) -> str:
    """Write a widget's frames, and return the HTML that plays them."""
    shown: Demonstration = getattr(widget, "_shown", widget)._whole()
    declared = slot.metadata.get("variations", ())
    with using(shown.language):
        stages = [shown.changed(step=shown.steps[one.name].start) for one in shown.steps.stages if one.count]
        recording = {
            "folder": slot.href,
            "wide": record(shown, declared, slot.folder),
            "narrow": _differs_on_phones(stages)
            and record(shown.changed(narrow=True), declared, slot.folder),
            "words": _words(),
            "speeds": [(speed, f"{number(speed)}×") for speed in SPEEDS],
        }
        limits = _limits(stages, own_data=hasattr(widget, "_shown"))
        settings, waiting = escape(json.dumps(recording)), escape(shown.state.text).replace("\n", "<br>")
        return (
            f'<div class="tk-widget jupyter-widgets tk-player" data-recording="{settings}">'
            f'<div class="tk-waiting">{waiting}</div>'
            f'<div class="tk-needs-python"><span>{escape(limits)}</span> '
            f'<a href="{escape(slot.kernel_link)}">{escape(_("Run it with Python"))}</a></div></div>'
        )


def _differs_on_phones(stages: list[Demonstration]) -> bool:
    return any(one.changed(narrow=True).state.frame is not one.state.frame for one in stages)


def _limits(stages: list[Demonstration], *, own_data: bool) -> str:
    if own_data:
        return _("Recorded in advance. Your own files, the other methods and exporting need Python.")
    modes = {panel.pointer for one in stages for panel in one.state.frame.panels.values()}
    if modes & {"drag", "brush", "lasso"}:
        return _("Recorded in advance. Dragging, drawing and other choices need Python.")
    return _("Recorded in advance. Other choices need Python.")


def _words() -> dict[str, str]:
    return {
        "reset": _("Reset"),
        "back": _("Back"),
        "play": _("Play"),
        "pause": _("Pause"),
        "next": _("Next"),
        "end": _("To the end"),
        "step": _("Step {step} of {last}", step="{step}", last="{last}"),
        "speed": _("Speed"),
        "more": _("More"),
        "less": _("Less"),
        "enlarge": _("Enlarge this panel"),
        "showAll": _("Show all the panels"),
        "others": _("(the others need Python)"),
        "noMore": _("That is as far as this page goes. More needs Python: see the link below."),
        "noMoreTrials": _("All the recorded draws are in. More need Python: see the link below."),
        "failed": _("This could not be loaded. Check your connection, and try again."),
    }
