"""A plot, in bqplot. The data are scaled to fixed scales, so new limits cost no new layout."""

from dataclasses import replace
from functools import cache
from typing import Any

import bqplot as bq
import ipywidgets as ui
import numpy as np
import traitlets

from teachkit.explain.colors import FAINT, GREY, INK, ON_WHITE
from teachkit.language import get_language
from teachkit.render.jupyter.panel_view import PanelView
from teachkit.render.jupyter.parts import assign, close_all
from teachkit.render.jupyter.strokes import traced
from teachkit.scene.axis import Axis
from teachkit.scene.frame import Plot
from teachkit.scene.marks import Fill, Labels, Lines, Mark

_SPAN = 10_000  # whole numbers, because bqplot looks a tick's label up by its value written as text
_NO_LINE, _NO_LABEL = Lines(np.empty(0)), Labels(np.empty(0), texts=())


@cache
def _color(color: str) -> str:
    """ipywidgets 7 refuses a colour that follows the theme, and so gets that of the light one."""
    try:
        return str(ui.Color().validate(traitlets.HasTraits(), color))
    except traitlets.TraitError:
        return ON_WHITE.get(color, color)


class PlotView(PanelView):
    def _build(self) -> Any:
        self._scales = {name: bq.LinearScale(min=0, max=_SPAN, allow_padding=False) for name in "xy"}
        look = {"grid_color": _color(FAINT), "color": GREY, "label_color": _color(INK)}
        self._axes = [
            bq.Axis(scale=self._scales["x"], **look),
            bq.Axis(scale=self._scales["y"], side="left", **look),
        ]
        self._lines: list[Any] = []
        self._labels: list[Any] = []
        self._drawn: dict[int, Any] = {}
        self._framed: Any = None
        self._figure = bq.Figure(axes=self._axes, padding_y=0)
        if self._figure.has_trait("display_toolbar"):
            self._figure.display_toolbar = False
        return self._figure

    def _draw(self, plot: Plot) -> None:
        if self._framed != (
            frame := (plot.x, plot.y, plot.equal, self.size, self.text_scale, get_language())
        ):
            self._frame_axes(plot)
            self._framed = frame
        limits = (self._low.tolist(), self.pixel)
        labels = [mark for mark in plot.marks if isinstance(mark, Labels)]
        lines = [mark for mark in plot.marks if not isinstance(mark, Labels)]
        for pool, marks, blank, kind in (
            (self._lines, lines, _NO_LINE, bq.Lines),
            (self._labels, labels, _NO_LABEL, bq.Label),
        ):
            for _more in marks[len(pool) :]:
                pool.append(kind(scales=self._scales, apply_clip=kind is bq.Lines))
            for drawn, mark in zip(pool, [*marks, *[blank] * len(pool)], strict=False):
                state = (mark, limits)
                if self._drawn.get(id(drawn)) != state:
                    self._drawn[id(drawn)] = state
                    self._set(drawn, mark)
        if len(self._figure.marks) != len(self._lines) + len(self._labels):
            self._figure.marks = self._lines + self._labels

    def _frame_axes(self, plot: Plot) -> None:
        across, up, text = plot.x, plot.y, self.text_scale
        bottom = 8 if across.hidden else round(text * (42 if across.title else 24))
        height = max(self.size[1] - bottom - 8, 20)
        longest = max(map(len, up.labels(int(height / 32 / text)).values()), default=0)
        left = 14 if up.hidden else round(text * ((32 if up.title else 14) + 7 * max(longest, 3)))
        width = max(self.size[0] - left - 16, 20)
        if plot.equal:
            across, up = across.widened(up.span * width / height), up.widened(across.span * height / width)
        self._low, self._span = np.array([across.low, up.low]), np.array([across.span, up.span])
        self._stretch = _SPAN / self._span
        self.pixel = (across.span / width, up.span / height)
        self._scaled_pixel = (_SPAN / width, _SPAN / height)
        self._figure.fig_margin = {"top": 8, "right": 16, "bottom": bottom, "left": left}
        self._axes[0].label_offset = f"{34 * text:.0f}px"
        self._axes[1].label_offset = f"{left - 16 * text:.0f}px"
        letters = max(map(len, across.labels(5).values()), default=0)
        _set_axis(self._axes[0], across, int(width / (7 * letters + 24) / text))
        if len(up.title) > (room := int((height + 16) / 6.2 / text)):
            up = replace(up, title=f"{up.title[: max(room - 1, 0)].rstrip(' (,')}…")
        _set_axis(self._axes[1], up, int(height / 32 / text))

    def _set(self, drawn: Any, mark: Mark) -> None:
        xy = (mark.xy - self._low) * self._stretch
        if np.isinf(xy).any():
            xy[xy == np.inf], xy[xy == -np.inf] = _SPAN, 0
        look: dict[str, Any] = {"colors": [_color(mark.color)], "opacities": [float(mark.opacity)]}
        if isinstance(mark, Labels):
            look |= {
                "text": np.array(mark.texts, dtype=str),
                "default_size": float(mark.size),
                "align": mark.align,
            }
            look |= {"x_offset": round(mark.offset[0]), "y_offset": -round(mark.offset[1])}
            look["font_weight"] = "bold" if mark.bold else "normal"
        else:
            xy, width, dashed = traced(mark, xy, self._scaled_pixel)
            xy = xy + 0 * xy[:, ::-1]  # a NaN in either coordinate goes to both, and lifts the pen
            look["stroke_width"] = float(width)
            look["line_style"] = "dashed" if dashed else "solid"
            look |= {
                "fill": "inside" if isinstance(mark, Fill) else "none",
                "fill_colors": [_color(mark.color)],
            }
        x, y = np.ascontiguousarray(xy.T, dtype=np.float32)
        self._accelerator.put(drawn, x=x, y=y, **look)

    def locate(self, x: float, y: float) -> tuple[float, float]:
        across, up = self._low + self._span * (x, 1 - y)
        return float(across), float(up)

    def close(self) -> None:
        super().close()
        close_all(self._scales)


def _set_axis(drawn: Any, axis: Axis, room: int) -> None:
    labels = {round((at - axis.low) / axis.span * _SPAN): text for at, text in axis.labels(room).items()}
    assign(drawn, label=str(axis.title), visible=not axis.hidden, grid_lines="solid" if labels else "none")
    labels = labels or {0: " "}  # given no ticks, bqplot would choose its own
    old = {} if drawn.tick_values is None else {int(at): drawn.tick_labels[at] for at in drawn.tick_values}
    if labels != old:
        drawn.tick_labels = old | labels  # first, and alone: bqplot labels new ticks with the texts it has
        drawn.tick_values = np.array(list(labels), dtype=float)
