"""One panel on a printed page, with its legend and, if asked for, its formula."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.colors import to_hex, to_rgba

from teachkit.explain.formula import Formula
from teachkit.render.printing.furniture import Furniture
from teachkit.render.printing.legend import Key, Legend
from teachkit.render.printing.page import Box, Page, text_width, wrapped
from teachkit.render.printing.palettes import Look
from teachkit.render.printing.shapes import draw_areas
from teachkit.render.still.marks import POINTS, draw_color_bar, draw_marks, draw_plot, ink, stroke
from teachkit.render.still.table_page import draw_table
from teachkit.render.still.typesetting import typeset
from teachkit.scene.frame import Map, Plot, Table
from teachkit.scene.marks import Fill, Mark
from teachkit.scene.paint import Paint

_TEXT = 9
_PLOT_HEIGHT, _RULER_HEIGHT, _TALLEST = 260, 140, 400
_LEGEND_GAP = 14


def draw_panel(
    page: Page, panel: Any, furniture: Furniture | None, caption: str, formula: Formula | None
) -> None:
    """``caption`` heads a map's legend. What only points at the formula's subject goes with the formula."""
    if isinstance(panel, Table):
        draw_table(page, panel if formula else replace(panel, focus=None))
    else:
        panel = replace(panel, marks=[mark for mark in panel.marks if formula or not mark.cursor])
        if furniture:
            _map(page, panel, furniture, caption)
        else:
            _plot(page, panel)
    if panel.color_bar:
        band = page.take(42)
        draw_color_bar(page.axes(Box(0.2 * page.width, band.top + 8, 0.6 * page.width, 8)), panel.color_bar)
    if formula:
        setting = typeset(formula, 10, page.width - 8)
        top = page.take(setting.height + 12).top + 8
        setting.draw(page.figure, page.transform, (page.width - setting.width) / 2, top + setting.above)


def _on_white(color: str, opacity: float = 1) -> str:
    *channels, alpha = to_rgba(ink(color))
    return to_hex(1 - alpha * opacity * (1 - np.array(channels)))


def _keys(panel: Map | Plot) -> list[Key]:
    """The legend, less the dots and lines of which none is drawn."""
    drawn = {
        (type(one), one.color, getattr(one, "shape", "")) for one in panel.marks if np.isfinite(one.xy).any()
    }
    return [
        _key(mark)
        for mark in panel.legend
        if isinstance(mark, Fill) or (type(mark), mark.color, getattr(mark, "shape", "")) in drawn
    ]


def _key(mark: Mark) -> Key:
    if isinstance(mark, Fill):
        return Key(mark.label, _on_white(mark.color, mark.opacity))
    line = stroke(mark)
    return Key(mark.label, line=line | ({"ms": np.clip(line["ms"], 3.5, 8)} if "ms" in line else {}))


def _map(page: Page, panel: Map, furniture: Furniture, caption: str) -> None:
    axes = furniture.draw(page, Legend(_keys(panel), caption if panel.paint else ""))
    if len(shapes := panel.geometry.shapes):
        paint = panel.paint or Paint(np.full(len(shapes), -1), ())
        draw_areas(axes, shapes, paint.classes, [Look(_on_white(color)) for color in paint.palette])
    draw_marks(axes, panel.marks)


def _plot(page: Page, plot: Plot) -> None:
    height: float = _RULER_HEIGHT if plot.y.hidden else _PLOT_HEIGHT
    if plot.equal:
        height = min(page.width * plot.y.span / plot.x.span, _TALLEST)
        if plot.x.span > 2 * plot.y.span:  # it was made for the whole width of a screen
            plot = replace(plot, marks=[*map(_smaller, plot.marks)])
    elif plot.whole_row:
        height = _TALLEST
    ticks = plot.y.labels(int(height / POINTS / 36)).values()
    up = wrapped(plot.y.title, height, _TEXT + 0.5)
    left = 14 + 12 * len(up) + max((text_width(text, _TEXT) for text in ticks), default=0)
    left, right = (1, 1) if plot.x.hidden and plot.y.hidden else (left, 14)
    width = page.width - left - right
    across = wrapped(plot.x.title, width, _TEXT + 0.5)
    below = 2 + 18 * (plot.x.ticks != {}) + 13 * len(across)
    plot = replace(plot, x=replace(plot.x, title="\n".join(across)), y=replace(plot.y, title="\n".join(up)))
    axes = page.axes(Box(left, page.take(height + below + 4).top + 4, width, height))
    draw_plot(axes, plot, width / POINTS, height / POINTS, _TEXT)
    _legend_across(page, _keys(plot))


def _smaller(mark: Any) -> Any:
    return replace(
        mark, **{name: 0.65 * value for name, value in vars(mark).items() if name in ("size", "width")}
    )


def _legend_across(page: Page, keys: list[Key]) -> None:
    """Set the keys side by side, in as many centred lines as they need."""
    lines: list[list[Legend]] = []
    for entry in (Legend([key]) for key in keys):
        if not lines or sum(one.size[0] + _LEGEND_GAP for one in lines[-1]) + entry.size[0] > page.width - 4:
            lines.append([])
        lines[-1].append(entry)
    for line in lines:
        top = page.take(max(one.size[1] for one in line) + 2).top
        x = (page.width + _LEGEND_GAP - sum(one.size[0] + _LEGEND_GAP for one in line)) / 2
        for one in line:
            one.draw(page, Box(x, top, *one.size))
            x += one.size[0] + _LEGEND_GAP
