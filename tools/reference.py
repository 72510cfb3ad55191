"""Write docs/api.md and docs/widgets.md from the code: ``python -m tools.reference``."""

import inspect
import re
from pathlib import Path
from typing import Any

import teachkit as tk
from teachkit.widgets.base import StepWidget

DOCS = Path(__file__).parents[1] / "docs"
_GENERATED = "<!-- Written by python -m tools.reference. Edit the docstrings, or that tool. -->"
_TOPICS = {
    "engine.points": ("Point patterns", "point-patterns.md"),
    "engine.surfaces": ("Sampling and trend surfaces", "trends-and-regimes.md"),
    "engine.weights": ("Weights", "weights.md"),
    "engine.scale": ("Smoothing and scale", "weights.md#smoothing-and-scale"),
    "engine.autocorrelation": ("Global statistics", "global-statistics.md"),
    "engine.local": ("Local statistics", "local-statistics.md"),
    "engine.outliers": ("The scatterplot and outliers", "outliers.md"),
    "engine.regimes": ("Regimes", "trends-and-regimes.md#residuals-and-regimes"),
    "data": ("Data", "your-own-data.md"),
    "classroom": ("Exercises", "exercises.md"),
    "": ("Language and errors", ""),
}
_API = """`import teachkit as tk`. The names here and in [Widgets](widgets.md) are public, and keep working
in later releases. Modules below `teachkit` are there to be read, and may change. `help(tk.moran)` gives
any name's full description.

A result is a frozen dataclass that keeps its intermediate values, displays as a worked calculation, and has
`to_frame()`. With `seed=None` a seed is drawn, and the result reports it."""
_WIDGETS = """Each opens on an example, as in `tk.widgets.Lisa()`. The pictures show the last step in
Chromium; `python -m tools.pictures` takes them. Every option is also an attribute that can be set and
observed. All widgets have these:

| Name | Meaning |
| --- | --- |
| `step`, `n_steps` | The step on show, from 0 (or `"end"`), and how many there are |
| `language` | `"en"` or `"pt"`; by default `tk.get_language()` |
| `playing`, `speed` | The animation, and its pace from 0.1 to 100 |
| `seed` | Fixes the random draws; 1 by default |
| `tiles` | `True` puts OpenStreetMap behind a map with a CRS, which needs the network |
| `result` | The engine's result for the present options, whatever the step |
| `update(**options)` | Changes several options at once. If one is refused, none changes |
| `code()` | The line of Python that opens the widget as it stands |
| `save(path, overwrite=False)` | The step as `.png` or `.svg`, or the steps as an animated `.gif` |
| `close()` | Stops it, and frees its parts |

After a click on a widget, the arrow keys step, Home and End jump, and the space bar plays. Where widgets
cannot run, as in a saved notebook, a still picture stands in."""


def _arguments(function: Any, without: Any = ()) -> str:
    kept = [
        parameter.replace(annotation=inspect.Parameter.empty)
        for name, parameter in inspect.signature(function).parameters.items()
        if name not in ("self", "cls", *without) and not name.startswith("_")
    ]
    return re.sub(r"<function.*? at 0x\w+>", "…", str(inspect.Signature(kept)))


def _words(thing: Any) -> str:
    return re.sub(r"``([^`]*)``", r"`\1`", inspect.getdoc(thing) or "")


def _entry(name: str, thing: Any) -> str:
    is_error = inspect.isclass(thing) and issubclass(thing, Exception)
    summary = " ".join(_words(thing).split("\n\n")[0].split())
    return f"- `{name}{'' if is_error else _arguments(thing)}`" + f"<br>\n  {summary}" * bool(summary)


def api() -> str:
    things = {name: getattr(tk, name) for name in tk.__all__ if callable(getattr(tk, name))}
    things |= {f"datasets.{name}": getattr(tk.datasets, name) for name in tk.datasets.__all__}
    for name, method in inspect.getmembers(tk.Weights, callable):
        things |= {} if name.startswith("_") else {f"Weights.{name}": method}
    entries: dict[str, list[str]] = {topic: [] for topic in _TOPICS}
    for name, thing in sorted(things.items()):
        topic = next(
            topic for topic in _TOPICS if thing.__module__.startswith(f"teachkit.{topic}") or not topic
        )
        entries[topic].append(_entry(name, thing))
    parts = ["# API", _GENERATED, _API]
    for topic, (title, page) in _TOPICS.items():
        parts += [f"## [{title}]({page})" if page else f"## {title}", "\n".join(entries[topic])]
    return "\n\n".join(parts) + "\n"


def widgets() -> str:
    names = tk.widgets.__all__
    parts = ["# Widgets", _GENERATED, " · ".join(f"[{name}](#{name.lower()})" for name in names), _WIDGETS]
    for name in names:
        widget = getattr(tk.widgets, name)
        call = f"`{name}{_arguments(widget, StepWidget._declared())}`"
        parts += [f"## {name}", f"![{name}](pictures/{name}.png)", call, _words(widget)]
    return "\n\n".join(parts) + "\n"


PAGES = {"api.md": api, "widgets.md": widgets}

if __name__ == "__main__":
    for page, write in PAGES.items():
        (DOCS / page).write_text(write(), encoding="utf-8")
