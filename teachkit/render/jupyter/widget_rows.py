"""The rows that every widget has: heading, own controls, panels, notes, caption and stepper."""

from html import escape
from typing import Any

import ipywidgets as ui

from teachkit.language import LANGUAGES, _
from teachkit.render.jupyter.accelerator import Accelerator
from teachkit.render.jupyter.control_views import ChoiceView, ControlRow, set_visible
from teachkit.render.jupyter.display import Display, Notice
from teachkit.render.jupyter.panel_grid import PanelGrid
from teachkit.render.jupyter.parts import assign, button, close_all, styled
from teachkit.render.jupyter.requests import Requests
from teachkit.render.jupyter.stepper import Stepper
from teachkit.render.page.markup import caption_html, notes_html
from teachkit.render.still.files import PICTURE_KINDS
from teachkit.scene.controls import Choice, Toggle
from teachkit.scene.state import WidgetState

_LARGEST_SAFE_INTEGER = 2**53 - 1


class WidgetRows:
    def __init__(self, requests: Requests, accelerator: Accelerator) -> None:
        self._accelerator, self._language = accelerator, ""
        self._title = styled(ui.HTML(), "tk-title")
        self._seed = styled(ui.IntText(), "tk-seed")
        self._seed.observe(lambda change: requests.set(seed=change.new), "value")
        self._reseed = button(
            "reseed", lambda: requests.change(lambda now: {"seed": now.state.seed + 1}), "tk-icon"
        )
        self._languages = ChoiceView(requests, Choice("language", "", LANGUAGES, buttons=True))
        self._save = styled(ui.Dropdown(), "tk-save")
        self._save.observe(lambda change: requests.save(change.new) if change.new else None, "value")
        self._controls = ControlRow(requests)
        self._shown_controls: Any = (None, None)
        self.panels = PanelGrid(requests, accelerator)
        self._notes = styled(ui.HTML(), "tk-notes")
        self._caption = styled(ui.HTML(), "tk-caption", "tex2jax_ignore", "mathjax_ignore")
        self._bar = ui.FloatProgress(max=1)
        self._stop = button("stop", requests.stop)
        self._progress = styled(ui.HBox([self._bar, self._stop]), "tk-progress")
        self._resume, self._reveal = button("resume", requests.resume), button("reveal", requests.reveal)
        self._display = Display()
        for part in (self._progress, self._resume, self._reveal):
            set_visible(part, False)
        self.stepper = Stepper(requests, accelerator)
        heading = ui.HBox([self._title, self._seed, self._reseed, self._save, self._languages.box])
        self.boxes = [
            styled(heading, "tk-heading"),
            self._controls.box,
            self.panels.box,
            styled(ui.HBox([self._notes, self._progress, self._resume]), "tk-status"),
            styled(ui.VBox([self._caption, self._reveal, self.stepper.box]), "tk-footer"),
        ]

    def show(self, state: WidgetState, notice: Notice | None, display: Display) -> dict[str, Any]:
        """Show a state, and return what the maps' overlays need."""
        put = self._accelerator.put
        if self._language != state.language:
            self._language = state.language
            self._translate()
        put(self._title, value=escape(state.heading))
        frame, warnings = display.frame(state.frame), [("warning", note) for note in state.notes]
        put(self._notes, value=notes_html([*filter(None, [notice]), *display.notices(), *warnings]))
        put(self._caption, value=caption_html(frame))
        if display != self._display:
            self._display = display
            set_visible(self._reveal, display.hidden)
            set_visible(self._resume, display.stopped)
            self.show_progress(0 if display.draft and not display.stopped else None)
        assign(self._seed, value=min(state.seed, _LARGEST_SAFE_INTEGER), disabled=not state.uses_seed)
        assign(self._reseed, disabled=not state.uses_seed)
        assign(self._save, index=0)
        self._languages.show(Choice("language", "", LANGUAGES, buttons=True, shown=state.language))
        controls, look = self._shown_controls
        if notice or state.controls is not controls or look != (display.more, state.hide_answer):
            self._shown_controls = state.controls, (display.more, state.hide_answer)
            hide = Toggle("hide_answer", _("Hide the answer"), more=True, shown=state.hide_answer)
            self._controls.show([*state.controls, hide], display.more)  # after a refusal, one must go back
        self.stepper.show(state)
        return self.panels.show(frame, state.tiles, enlarged=display.enlarged in frame.panels)

    def show_progress(self, share: float | None) -> None:
        self._bar.value = share or 0
        set_visible(self._progress, share is not None)

    def close(self) -> None:
        self.panels.close()
        close_all(self.boxes)

    def _translate(self) -> None:
        self._seed.description = _("Seed")
        self._seed.tooltip = _("The same seed gives the same random draws")
        self._reseed.description = self._reseed.tooltip = _("New seed")
        names = [
            _("Save…"),
            _("Figure for a text…"),
            _("Picture (PNG)"),
            _("Drawing (SVG)"),
            _("Animation (GIF)"),
            _("Line of code"),
        ]
        self._save.options = list(zip(map(str, names), ("", "figure", *PICTURE_KINDS, "code"), strict=True))
        self._bar.description, self._stop.description = _("Working…"), _("Stop")
        self._resume.description, self._reveal.description = _("Go on"), _("Show the answer")
