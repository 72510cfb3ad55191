"""The small script and style sheet that give the stock widgets what they lack; see ``bridge.js``."""

from pathlib import Path

from teachkit.widgets.parts.live.script import Script, module

_HERE = Path(__file__).parent


class Bridge(Script):
    _esm = module(_HERE / "maps.js", _HERE / "pointer.js", _HERE / "courier.js", _HERE / "bridge.js")
    _css = (_HERE / "widget.css").read_text(encoding="utf-8")
