"""The small script and style sheet that give the stock widgets what they lack; see ``bridge.js``."""

from pathlib import Path

import anywidget

_HERE = Path(__file__).parent


class Bridge(anywidget.AnyWidget):
    _esm = "\n".join(
        (_HERE / name).read_text(encoding="utf-8") for name in ("maps.js", "pointer.js", "bridge.js")
    )
    _css = (_HERE / "widget.css").read_text(encoding="utf-8")
