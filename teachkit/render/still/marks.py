"""Marks, axes and colour bars on Matplotlib's axes, for a whole widget's picture and for one panel's."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba_array
from matplotlib.patches import PathPatch
from matplotlib.patheffects import Stroke

from teachkit.explain.colors import FAINT, INK, ON_WHITE
from teachkit.render.printing.shapes import path_of
from teachkit.scene.color_scale import ColorScale
from teachkit.scene.frame import Plot
from teachkit.scene.marks import Dots, Fill, Labels, Lines, Mark, Raster

POINTS = 0.72
"""In one of the page's pixels."""


def ink(color: str) -> str:
    return ON_WHITE.get(color, color)


def stroke(mark: Mark) -> dict[str, Any]:
    style = {"color": ink(mark.color), "alpha": mark.opacity}
    if isinstance(mark, Dots):
        edge, face = (0, style["color"]) if mark.shape == "dot" else (1.2, "none")
        marker = "x" if mark.shape == "cross" else "o"
        return {**style, "ls": "", "marker": marker, "ms": mark.size * POINTS, "mew": edge, "mfc": face}
    if isinstance(mark, Lines):
        return {**style, "lw": mark.width * POINTS, "ls": "--" if mark.dashed else "-"}
    return style


def draw_marks(axes: Any, marks: Sequence[Mark]) -> None:
    low, high = np.transpose([axes.get_xlim(), axes.get_ylim()])
    for order, mark in enumerate(marks, 3):
        xy = np.where(np.isinf(mark.xy), np.clip(mark.xy, low, high), mark.xy)
        if isinstance(mark, Labels):
            align = {"start": "left", "middle": "center", "end": "right"}[mark.align]
            style: dict[str, Any] = {
                "size": mark.size * POINTS,
                "weight": "bold" if mark.bold else "normal",
                **stroke(mark),
            }
            # A white edge keeps it legible on dark colours. That is drawn as shapes, so the text goes on top.
            edge = {"path_effects": [Stroke(linewidth=2, foreground="white", alpha=0.8)]}
            layers = [style | edge, style] if mark.color == INK else [style]
            offset = np.multiply(mark.offset, POINTS)
            for (place, text), layer in product(zip(xy, mark.texts, strict=True), layers):
                axes.annotate(
                    text, place, offset, textcoords="offset points", ha=align, va="center", zorder=99, **layer
                )
        elif isinstance(mark, Raster):
            pixels = np.frombuffer(mark.palette, np.uint8).reshape(-1, 4)[mark.rows]
            look = {"origin": "lower", "aspect": "auto", "interpolation": "nearest", "alpha": mark.opacity}
            axes.imshow(pixels, extent=xy.T.ravel(), zorder=order, **look)
        elif isinstance(mark, Fill):
            axes.add_artist(PathPatch(path_of(xy), lw=0, zorder=order, **stroke(mark)))
        else:
            axes.plot(*xy.T, zorder=order, scalex=False, scaley=False, **stroke(mark))


def draw_plot(axes: Any, plot: Plot, width: float, height: float, text_size: float = 8) -> None:
    """Fill axes that are so many pixels wide and high."""
    across, up = plot.x, plot.y
    if plot.equal:
        across, up = across.widened(up.span * width / height), up.widened(across.span * height / width)
    for side, axis, room in ((axes.xaxis, across, width / 70), (axes.yaxis, up, height / 36)):
        ticks = axis.labels(int(room))
        side.set_ticks(list(ticks), list(ticks.values()), size=text_size)
        side.set_label_text(axis.title, size=text_size + 0.5)
    axes.set(xlim=(across.low, across.high), ylim=(up.low, up.high), axisbelow=True)
    axes.grid(color=ON_WHITE[FAINT], lw=0.6)
    for name, hidden in {"top": True, "right": True, "left": up.hidden, "bottom": across.hidden}.items():
        axes.spines[name].set_visible(not hidden)
    draw_marks(axes, plot.marks)


def draw_color_bar(axes: Any, scale: ColorScale) -> None:
    ticks = scale.ticks()
    axes.imshow(
        to_rgba_array(scale.colors)[None], extent=(0, 1, 0, 1), aspect="auto", interpolation="nearest"
    )
    axes.set_xticks(list(ticks), list(ticks.values()), size=8)
    axes.set_xlabel(scale.title, size=8, labelpad=1)
    axes.set_yticks([])
