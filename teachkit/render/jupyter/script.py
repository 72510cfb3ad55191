"""The base of our anywidgets, which starts one again if a busy browser was too slow to load it.

anywidget gives a script two seconds to load. After that the widget never draws, and hears nothing.
"""

from pathlib import Path
from typing import Any
from uuid import uuid4
from zlib import crc32

import anywidget
import traitlets

_MOST_TRIES = 5
_WATCH = """
async function reportIfLate(model) {
  const inner = await model.widget_manager.get_model(model.get("own_id"));
  await inner._handle_comm_msg({ content: { data: {} } }).catch(() => model.send({ late: true }));
}
return { ...script, initialize({ model }) { reportIfLate(model).catch(() => {}); } };
"""


def module(*files: Path) -> str:
    """Join JavaScript files, the last of which ends in ``export default { render }``.

    anywidget loads a module for each widget, and a page never frees one: so all use the first one's code.
    """
    source = "\n".join(file.read_text(encoding="utf-8") for file in files)
    body = source.replace("export default", "const script =") + _WATCH
    shared = f"globalThis.teachkit{crc32(body.encode())}"
    return f"{shared} ??= (function () {{\n{body}}})();\nexport default {shared};"


class Script(anywidget.AnyWidget):
    own_id = traitlets.Unicode().tag(sync=True)
    holder: Any = None
    """The box whose child this is."""
    _tries = 0

    def open(self) -> None:
        if self.comm is None:
            self._model_id = self.own_id = uuid4().hex
        super().open()

    def _handle_custom_msg(self, content: Any, buffers: Any) -> None:
        if content != {"late": True}:
            super()._handle_custom_msg(content, buffers)
        elif self.holder is not None and self._tries < _MOST_TRIES:
            self._tries += 1
            anywidget.AnyWidget.close(self)
            self.open()
            self.holder.send_state("children")
