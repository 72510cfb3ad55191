"""The small script and style sheet that give the stock widgets what they lack; see ``bridge.js``."""

from pathlib import Path

import traitlets

from teachkit.render.jupyter.script import Script, module

_HERE = Path(__file__).parent


class Bridge(Script):
    _esm = module(*(_HERE / f"{name}.js" for name in ("maps", "pointer", "courier", "freeing", "bridge")))
    _css = (_HERE / "widget.css").read_text(encoding="utf-8")
    holder_id = traitlets.Unicode().tag(sync=True)
