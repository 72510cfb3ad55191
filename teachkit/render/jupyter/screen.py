"""Joins a widget to the page: shows each frame, and turns what the user does into updates."""

from __future__ import annotations

import base64
import logging
import threading
from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, Any

from teachkit.language import TeachkitError, _, using
from teachkit.render.jupyter.bridge import Bridge
from teachkit.render.jupyter.closing import close_all
from teachkit.render.jupyter.courier import Courier
from teachkit.render.jupyter.shell import Shell
from teachkit.render.jupyter.worker import Runner, Stopped
from teachkit.render.still import files as saving
from teachkit.scene import stages as pace

if TYPE_CHECKING:
    from teachkit.widgets.base import StepWidget

_log = logging.getLogger("teachkit")


class Screen:
    def __init__(self, widget: StepWidget) -> None:
        self.widget = widget
        self.runner = Runner(self._show_progress)
        self.courier = Courier()
        self.shell: Shell | None = None
        self.notice: tuple[str, str] | None = None
        """The kind ("error", "fault", "info" or "code") and text of a message about the last action."""
        self._drawing = threading.local()
        self._views: set[str] = set()
        self._serial = 0
        self._closed = False
        self._reply: dict[str, Any] = {}
        self.bridge = Bridge(holder_id=widget.model_id)
        self.bridge.add_class("tk-bridge").holder = widget
        self.bridge.on_msg(lambda _bridge, message, _buffers: self._receive(message))
        widget.add_class("tk-widget")
        widget.children = [self.bridge]
        self._wake()

    def show(self, notice: tuple[str, str] | None = None) -> None:
        """Bring the page up to date with the widget."""
        widget = self.widget
        with widget._lock, using(widget.language):
            self.notice = notice
            if self.shell is None:
                return
            self._drawing.now = True
            try:
                with self.courier.collecting(bool(self._views)) as (updates, buffers):
                    maps = self.shell.show()
            finally:
                self._drawing.now = False
            self._serial += 1
            pause = pace.pause(widget.step, widget._repeats(), widget.speed) if widget.playing else None
            self._send(buffers, serial=self._serial, pause=pause, maps=maps, updates=updates)

    def act(self, action: Callable[[], Any], key: Hashable = None) -> None:
        """Do what the user asked. Controls also call this when a frame sets them, which is ignored."""
        if not getattr(self._drawing, "now", False):
            self.runner.submit(lambda: self._guarded(action), key)

    def set(self, **options: Any) -> None:
        self.act(lambda: self.widget.update(**options), tuple(options))

    def move(self, where: str) -> None:
        """Do what a button of the stepper, or its key, does."""
        self.act(lambda: self.widget.update(**self._destination(where)))

    def refresh(self) -> None:
        self.act(lambda: self.show(self.notice), "refresh")

    def offer(self, kind: str) -> None:
        """Send the browser a picture to download, or show the restoring line of code."""
        if kind == "code":
            self.show(("code", self.widget.code()))
        else:
            content = base64.b64encode(saving.picture(self.widget, kind)).decode()
            self._send(download={"name": f"{type(self.widget).__name__}.{kind}", "content": content})
            self.show()

    def close(self) -> None:
        self._closed = True
        self.runner.stop()
        with self.widget._lock:
            shell, self.shell = self.shell, None
            if shell:
                shell.close()
            close_all(self.bridge)

    def _destination(self, where: str) -> dict[str, Any]:
        widget = self.widget
        if where != "play":
            steps = {"reset": 0, "back": widget.step - 1, "next": widget.step + 1, "end": "end"}
            return {"step": steps[where], "playing": False}
        if widget.playing:
            return {"playing": False}
        return {"step": (widget.step + 1) % widget.n_steps, "playing": True}

    def _guarded(self, action: Callable[[], Any]) -> None:
        with using(self.widget.language):
            try:
                if not self._closed:
                    action()
                return
            except Stopped:
                notice = ("info", _("Stopped. Nothing was changed."))
            except TeachkitError as error:
                notice = ("error", error.args[0])
            except Exception as error:
                _log.exception("%s failed", type(self.widget).__name__)
                notice = (
                    "fault",
                    _("teachkit failed here, and nothing was changed: {error}", error=repr(error)),
                )
            try:
                self.widget._options = self.widget._options | {"playing": False}
                self.show(notice)
            except Exception:
                _log.exception("%s could not be drawn", type(self.widget).__name__)

    def _send(self, buffers: list[Any] | None = None, **message: Any) -> None:
        if self._views:
            self.bridge.send(message | self._reply, buffers)
        self._reply = {}

    def _receive(self, message: dict[str, Any]) -> None:
        if message["type"] == "key":
            self.move(message["where"])
        else:
            self.act(lambda: getattr(self, f"_on_{message['type']}")(message))

    def _on_mount(self, message: dict[str, Any]) -> None:
        self._views.add(message["view"])
        if self.shell:
            self.shell.board.forget()
            self.courier.send_all()
        self._wake()

    def _on_unmount(self, message: dict[str, Any]) -> None:
        self._views.discard(message["view"])
        if not self._views:
            self.widget.update(playing=False)
            self._sleep()

    def _on_sizes(self, message: dict[str, Any]) -> None:
        if self.shell:
            self.shell.board.resize(message["sizes"])
            self.show(self.notice)

    def _on_tick(self, message: dict[str, Any]) -> None:
        widget = self.widget
        if widget.playing and message["serial"] == self._serial:
            widget.update(step=pace.following(widget.step, widget._repeats(), widget.speed))

    def _on_pointer(self, message: dict[str, Any]) -> None:
        """The browser sends no other pointer event until this one is answered, so none pile up."""
        self._reply = {"answered": True, "tip": ""}
        try:
            pointer = self.shell.board.pointer(message) if self.shell else None
            if pointer and pointer.kind == "hover":
                self._reply["tip"] = str(self.widget._hover(pointer))
            elif pointer:
                self.widget._on_pointer(pointer)
        finally:
            if self._reply:
                self._send()

    def _show_progress(self, share: float | None) -> None:
        if self.shell:
            self.shell.show_progress(share)

    def _wake(self) -> None:
        with self.widget._lock:
            self.shell = self.shell or Shell(self)
            self.show(self.notice)
            self.widget.children = [*self.shell.rows, self.bridge]

    def _sleep(self) -> None:
        """Free the parts while nothing shows them, as when a cell is run again."""
        with self.widget._lock:
            shell, self.shell = self.shell, None
            if shell:
                self.widget.children = [self.bridge]
                self.widget.send_state("children")  # again: the page keeps the state before the last
                shell.close()
