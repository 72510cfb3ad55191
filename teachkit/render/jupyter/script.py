"""A script of ours in the page, which is started again if a busy browser was too slow to load it.

anywidget gives a script two seconds to load. After that it still draws and speaks, but hears nothing.
"""

import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any
from zlib import crc32

import anywidget
import ipywidgets as ui
import traitlets

from teachkit.render.jupyter import outbox
from teachkit.render.jupyter.parts import close_all

DOWNLOAD = Path(__file__).parent / "download.js"
"""For any script that gives the user a file."""
_MOST_RESTARTS = 5
_LONGEST_ANSWER = 2.0  # seconds
# Every script asks until it is answered, and polls once each time that it is told to.
_INITIALIZE = """
return { ...script, initialize({ model }) {
  let timer, polling;
  const ask = (count) => {
    timer = setTimeout(ask, Math.min(1000 * (count + 1), 20000), count + 1);
    try { model.send({ asking: count }); } catch { clearTimeout(timer); }
  };
  const poll = () => {
    try { model.send({ polling: true }); } catch { /* it was closed */ }
  };
  model.on("msg:custom", (message) => {
    clearTimeout(timer);
    if (!message.poll) return;
    clearTimeout(polling);
    polling = setTimeout(poll, 100);
  });
  ask(0);
  return () => [timer, polling].forEach((one) => clearTimeout(one));
} };
"""


def script_class(name: str, code: Sequence[Path], styles: Sequence[Path]) -> Any:
    """Join JavaScript files, the last of which ends in ``export default { render }``, with their styles.

    anywidget loads a module for each widget, and a page never frees one: so all use the first one's code.
    """
    source, css = ("\n".join(file.read_text(encoding="utf-8") for file in files) for files in (code, styles))
    body = source.replace("export default", "const script =") + _INITIALIZE
    shared = f"globalThis.teachkit{crc32(body.encode())}"
    module = f"{shared} ??= (function () {{\n{body}}})();\nexport default {shared};"
    return type(
        name, (anywidget.AnyWidget,), {"_esm": module, "_css": css, "data": traitlets.Dict().tag(sync=True)}
    )


class Script(ui.Box):
    """Holds the running script, which reads ``model.get("data")`` and trades messages with the kernel."""

    children: Any

    def __init__(self, kind: Any, receive: Callable[[Any, list[Any]], None], **data: Any) -> None:
        super().__init__()
        self._kind, self._receive, self._answered_at, self.restarts = kind, receive, 0.0, 0
        self.add_class("tk-script")
        self._start(data)

    @property
    def data(self) -> dict[str, Any]:
        return dict(self.children[0].data)

    @data.setter
    def data(self, data: dict[str, Any]) -> None:
        self.children[0].data = data

    def tell(self, message: dict[str, Any], buffers: list[Any] | None = None) -> None:
        self.children[0].send(message, buffers)

    def send_held(self) -> None:
        """On Colab, send what our threads have had to keep, and have the page come back for any more."""
        if outbox.send_held():
            self.tell({"poll": True})

    def _start(self, data: dict[str, Any]) -> None:
        old, script = self.children, self._kind(data=data)
        script.on_msg(self._on_message)
        self.children = [script]
        close_all(old)

    def _on_message(self, _script: Any, message: Any, buffers: list[Any]) -> None:
        if "polling" in message:
            self.send_held()
        elif "asking" not in message:
            self._receive(message, buffers)
        elif not message["asking"]:
            self._answered_at = time.monotonic()
            self.tell({})
        elif time.monotonic() - self._answered_at > _LONGEST_ANSWER and self.restarts < _MOST_RESTARTS:
            self.restarts += 1
            self._start(self.data)
