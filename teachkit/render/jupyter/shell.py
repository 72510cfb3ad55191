"""The rows that every widget has: heading, own controls, panels, caption and stepper."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING, Any

import ipywidgets as ui

from teachkit.language import LANGUAGES, Text, _
from teachkit.render.jupyter.board import Board
from teachkit.render.jupyter.closing import close_all
from teachkit.render.jupyter.control_views import ChoiceView, ControlRow, assign, button, styled
from teachkit.render.jupyter.stepper import Stepper
from teachkit.scene.controls import Choice

if TYPE_CHECKING:
    from teachkit.render.jupyter.screen import Screen

_FORMATS = ("", "png", "svg", "gif", "code")
_LARGEST_SAFE_INTEGER = 2**53 - 1


class Shell:
    def __init__(self, screen: Screen) -> None:
        self._screen, widget = screen, screen.widget
        self._language = ""
        self._title = styled(screen.courier.serve(ui.HTML()), "tk-title")
        self._seed = styled(ui.IntText(), "tk-seed")
        self._seed.observe(lambda change: screen.set(seed=change.new), "value")
        self._reseed = button(
            "reseed", lambda: screen.act(lambda: widget.update(seed=widget.seed + 1)), "tk-icon"
        )
        self._languages = ChoiceView(screen, Choice("language", "", LANGUAGES, buttons=True))
        self._save = styled(ui.Dropdown(), "tk-save")
        self._save.observe(self._on_save, "value")
        self._controls = ControlRow(screen)
        self.board = Board(screen)
        self._notes = styled(screen.courier.serve(ui.HTML()), "tk-notes")
        self._caption = styled(
            screen.courier.serve(ui.HTML()), "tk-caption", "tex2jax_ignore", "mathjax_ignore"
        )
        self._bar = ui.FloatProgress(max=1)
        self._stop = button("stop", screen.runner.stop)
        self._progress = styled(ui.HBox([self._bar, self._stop], layout={"display": "none"}), "tk-progress")
        self._stepper = Stepper(screen)
        heading = ui.HBox([self._title, self._seed, self._reseed, self._save, self._languages.box])
        self.rows = [
            styled(heading, "tk-heading"),
            self._controls.box,
            self.board.box,
            self._notes,
            self._caption,
            self._stepper.box,
            self._progress,
        ]

    def show(self) -> dict[str, Any]:
        """Show the widget's frame, and return what the maps' overlays need."""
        widget, put = self._screen.widget, self._screen.courier.put
        if self._language != widget.language:
            self._language = widget.language
            self._translate()
        put(self._title, value=escape(widget._title()))
        put(self._notes, value=self._notices())
        put(self._caption, value=self._caption_html())
        unseeded = not widget._uses_seed()
        assign(self._seed, value=min(widget.seed, _LARGEST_SAFE_INTEGER), disabled=unseeded)
        assign(self._reseed, disabled=unseeded)
        assign(self._save, index=0)
        self._languages.show(self._languages.control)
        self._controls.show(widget._controls())
        self._stepper.show()
        return self.board.show(widget._scene)

    def show_progress(self, share: float | None) -> None:
        self._bar.value = share or 0
        self._progress.layout.display = "none" if share is None else "flex"

    def close(self) -> None:
        self.board.close()
        close_all(self.rows)

    def _translate(self) -> None:
        self._seed.description = _("Seed")
        self._seed.tooltip = _("The same seed gives the same random draws")
        self._reseed.description = self._reseed.tooltip = _("New seed")
        names = [_("Save…"), _("Picture (PNG)"), _("Drawing (SVG)"), _("Animation (GIF)"), _("Line of code")]
        self._save.options = list(zip(map(str, names), _FORMATS, strict=True))
        self._bar.description, self._stop.description = _("Working…"), _("Stop")
        self._stepper.translate()

    def _on_save(self, change: Any) -> None:
        if change.new:
            self._screen.act(lambda: self._screen.offer(change.new))

    def _notices(self) -> str:
        widget, notice = self._screen.widget, self._screen.notice
        notes = [("warning", note) for note in (*widget._notes, *getattr(widget.result, "notes", ()))]
        said = {
            text.again() if isinstance(text, Text) else text: kind
            for kind, text in ([notice] if notice else []) + notes
        }
        return "".join(
            f'<div class="tk-{kind}" role="{"alert" if kind == "error" else "status"}">{escape(text)}</div>'
            for text, kind in said.items()
        )

    def _caption_html(self) -> str:
        frame = self._screen.widget._scene
        sentence = escape(frame.sentence).replace(" = ", "&nbsp;=&nbsp;")
        sentence = f"<b>{sentence}</b>" if frame.caveat else sentence
        return (
            f'<div class="tk-formula"><div>{frame.formula.html if frame.formula else ""}</div></div>'
            f'<div class="tk-sentence">{sentence}</div><div class="tk-caveat">{escape(frame.caveat)}</div>'
        )
