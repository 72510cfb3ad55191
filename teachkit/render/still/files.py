"""Taking a widget away: as a picture, as an animation, or as the line of code that opens it again."""

from __future__ import annotations

import io
import sys
from typing import TYPE_CHECKING, Any

import numpy as np

from teachkit.engine.progress import report_progress
from teachkit.language import _, using
from teachkit.widgets.options import is_literal, same

if TYPE_CHECKING:
    from teachkit.widgets.base import StepWidget

_MOST_REPEATS_FILMED = 24
_MOST_FRAMES = 60


def picture(widget: StepWidget, kind: str, *, stand_in: bool = False) -> bytes:
    """Return the bytes of a "png", "svg" or "gif" file. A stand-in says that the widget is not running."""
    from teachkit.render.still.drawing import draw

    with widget._lock, using(widget.language):
        if kind == "gif":
            return _film(widget)
        if not stand_in:
            return draw(widget._title(), widget._scene, kind, dpi=180)
        footer = _("A still picture. Run the cell to use the widget.")
        png = draw(widget._title(), widget._scene, kind, dpi=90, footer=footer)
    file = io.BytesIO()  # a third of the size: IPython and the notebook keep one for every run of a cell
    _few_colors(png).save(file, "png")
    return file.getvalue()


def _few_colors(png: bytes) -> Any:
    from PIL import Image

    return Image.open(io.BytesIO(png)).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)


def _film(widget: StepWidget) -> bytes:
    from teachkit.render.still.drawing import draw

    repeats, options = widget._repeats(), widget._options
    steps = [step for step in range(widget.n_steps) if step not in repeats]
    if repeats:
        places = np.unique(np.geomspace(1, len(repeats), _MOST_REPEATS_FILMED).round().astype(int))
        steps = sorted(steps + [repeats[place - 1] for place in places])
    steps = [steps[k] for k in np.unique(np.linspace(0, len(steps) - 1, _MOST_FRAMES).round().astype(int))]
    images = []
    try:
        for step in steps:
            widget._options = options | {"step": step}
            images.append(_few_colors(draw(widget._title(), widget._frame(), "png", dpi=100)))
            report_progress(len(images), len(steps))
    finally:
        widget._options = options
    times = [450 if step in repeats else 2500 for step in steps[:-1]] + [5000]
    file = io.BytesIO()
    images[0].save(file, "gif", save_all=True, append_images=images[1:], duration=times, loop=0)
    return file.getvalue()


def restoring_code(widget: StepWidget) -> str:
    """Write the options that differ from their defaults. A user's table goes by the name of its variable."""
    arguments = [
        f"{name}={_as_code(name, value)}"
        for name, value in widget._options.items()
        if name == "language" or (name != "playing" and not same(value, widget._declarations[name].initial))
    ]
    return f"tk.widgets.{type(widget).__name__}({', '.join(arguments)})"


def _as_code(option: str, value: Any) -> str:
    if is_literal(value):
        return repr(_plain(value))
    variables = vars(sys.modules["__main__"]).items()
    return next((name for name, held in variables if held is value and name[0] != "_"), f"my_{option}")


def _plain(value: Any) -> Any:
    """Turn NumPy's floats and strings, which write themselves as calls, into Python's."""
    if isinstance(value, dict):
        return dict(map(_plain, value.items()))
    if isinstance(value, list | tuple):
        return type(value)(map(_plain, value))
    return value.item() if isinstance(value, np.generic) else value
