"""A frame as a Matplotlib figure, for files and for places where widgets cannot run."""

import io
import textwrap
import threading
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox

from teachkit.explain.colors import FAINT, FOCUS, GREY, INK, ON_WHITE, PAPER
from teachkit.explain.formula import row
from teachkit.language import number
from teachkit.scene.axis import round_up
from teachkit.scene.color_scale import ColorScale
from teachkit.scene.frame import Column, Frame, Map, Panel, Plot, Row, Table
from teachkit.scene.marks import Dots, Fill, Labels, Lines, Mark, Raster, outline

_WIDTH, _HEIGHT = 1100, 560  # the layout is in hundredths of an inch, which stand for the page's pixels
_POINTS = 0.72  # in one of those
_STYLE: Any = {
    "font.size": 9,
    "font.family": "DejaVu Sans",
    "text.parse_math": False,
    "text.usetex": False,
    "text.color": ON_WHITE[INK],
    "axes.edgecolor": GREY,
    "axes.labelcolor": ON_WHITE[INK],
    "xtick.color": ON_WHITE[INK],
    "ytick.color": ON_WHITE[INK],
    "svg.hashsalt": "teachkit",
    "savefig.bbox": None,
}
_one_at_a_time = threading.Lock()  # Matplotlib's settings are global
Box = tuple[float, float, float, float]


def draw(title: str, frame: Frame, kind: str, *, dpi: int, footer: str = "") -> bytes:
    """Return the frame as "png" or "svg"."""
    with _one_at_a_time, mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        figure = Figure((_WIDTH / 100, _HEIGHT / 100), facecolor="white")
        _write(figure, 14, _HEIGHT - 10, title, size=12, weight="bold")
        _write(figure, _WIDTH - 14, _HEIGHT - 12, footer, size=8, color=GREY, ha="right")
        _place(figure, Row(frame.items), (8, 116, _WIDTH - 16, _HEIGHT - 152))
        formula = frame.formula.text if frame.formula else ""
        _write(figure, _WIDTH / 2, 108, textwrap.fill(formula, 125), size=10.5, ha="center")
        weight = "bold" if frame.caveat else "normal"
        sentence = textwrap.fill(frame.sentence, 128 if frame.caveat else 145)
        _write(figure, _WIDTH / 2, 72, sentence, size=9.5, weight=weight, ha="center")
        _write(figure, _WIDTH / 2, 36, textwrap.fill(frame.caveat, 155), ha="center")
        file = io.BytesIO()
        figure.savefig(file, format=kind, dpi=dpi, facecolor="white", metadata={"Date": None})
    return file.getvalue()


def draw_panels(item: Panel | Row, width: float, height: float) -> bytes:
    """Return panels alone as a PNG, to be shown at so many pixels."""
    with _one_at_a_time, mpl.rc_context(_STYLE):
        figure, file = Figure((_WIDTH / 100, _HEIGHT / 100), facecolor="white"), io.BytesIO()
        _place(figure, item, (2, 2, width - 4, height - 6))
        crop = Bbox.from_bounds(0, 0, width / 100, height / 100)
        figure.savefig(file, format="png", dpi=180, facecolor="white", bbox_inches=crop)
    return file.getvalue()


def _color(color: str) -> str:
    return ON_WHITE.get(color, color)


def _write(figure: Figure, x: float, y: float, text: str, **style: Any) -> None:
    figure.text(x / _WIDTH, y / _HEIGHT, text, **{"va": "top", **style})


def _axes(figure: Figure, box: Box) -> Any:
    x, y, width, height = box
    return figure.add_axes(
        (x / _WIDTH, y / _HEIGHT, max(width, 9) / _WIDTH, max(height, 9) / _HEIGHT), fc="none"
    )


def _place(figure: Figure, item: Panel | Row, box: Box) -> None:
    x, y, width, height = box
    if isinstance(item, Row):
        edges = np.cumsum([0, *(part.weight for part in item.items)]) / sum(
            part.weight for part in item.items
        )
        for part, start, end in zip(item.items, edges, edges[1:], strict=False):
            across = (x + start * width, y, (end - start) * width, height)
            down = (x, y + (1 - end) * height, width, (end - start) * height)
            _place(figure, part, down if isinstance(item, Column) else across)
        return
    title = textwrap.fill(item.title, max(int(width / 7.8), 8), max_lines=2, placeholder="…")
    _write(figure, x + width / 2, y + height - 2, title, weight="bold", ha="center")
    above, below = 22 + 14 * title.count("\n"), _legend(figure, item.legend, box)
    if item.color_bar:
        _color_bar(figure, item.color_bar, (x + 0.2 * width, y + below + 38, 0.6 * width, 10))
        below += 52
    inner = (x + 6, y + below + 2, width - 12, height - above - below - 2)
    if isinstance(item, Plot):
        _plot(figure, item, inner)
    elif isinstance(item, Map):
        _map(figure, item, inner)
    elif isinstance(item, Table):
        _table(figure, item, inner)


def _legend(figure: Figure, marks: Sequence[Mark], box: Box) -> float:
    """Draw a legend at the foot of a box, and return its height."""
    if not marks:
        return 0
    columns = int(np.clip(box[2] // (6 * max(len(mark.label) for mark in marks) + 34), 1, len(marks)))
    handles = [
        Patch(fc=_color(mark.color), alpha=mark.opacity, ec=GREY, lw=0.4)
        if isinstance(mark, Fill)
        else Line2D([], [], **_stroke(mark))
        for mark in marks
    ]
    anchor = ((box[0] + box[2] / 2) / _WIDTH, box[1] / _HEIGHT)
    style: Any = {
        "fontsize": 8,
        "frameon": False,
        "handlelength": 1.3,
        "columnspacing": 1,
        "labelspacing": 0.3,
    }
    labels = [f"\u200b{mark.label}" for mark in marks]  # Matplotlib hides a label that starts with "_"
    figure.legend(handles, labels, loc="lower center", bbox_to_anchor=anchor, ncols=columns, **style)
    return 12 + 15 * -(-len(marks) // columns)


def _color_bar(figure: Figure, scale: ColorScale, box: Box) -> None:
    axes, ticks = _axes(figure, box), scale.ticks()
    axes.imshow(
        to_rgba_array(scale.colors)[None], extent=(0, 1, 0, 1), aspect="auto", interpolation="nearest"
    )
    axes.set_xticks(list(ticks), list(ticks.values()), size=8)
    axes.set_xlabel(scale.title, size=8, labelpad=1)
    axes.set_yticks([])


def _stroke(mark: Mark) -> dict[str, Any]:
    style = {"color": _color(mark.color), "alpha": mark.opacity}
    if isinstance(mark, Dots):
        edge, face = (0, style["color"]) if mark.shape == "dot" else (1.2, "none")
        marker = "x" if mark.shape == "cross" else "o"
        return {**style, "ls": "", "marker": marker, "ms": mark.size * _POINTS, "mew": edge, "mfc": face}
    if isinstance(mark, Lines):
        return {**style, "lw": mark.width * _POINTS, "ls": "--" if mark.dashed else "-"}
    return style


def _path(xy: np.ndarray) -> Path:
    drawn = np.isfinite(xy).all(axis=1)
    continues = np.concatenate([[False], drawn[:-1]])[: len(xy)]
    return Path(xy[drawn], np.where(continues, Path.LINETO, Path.MOVETO)[drawn])


def _marks(axes: Any, marks: Sequence[Mark]) -> None:
    low, high = np.transpose([axes.get_xlim(), axes.get_ylim()])
    for order, mark in enumerate(marks, 3):
        xy = np.where(np.isinf(mark.xy), np.clip(mark.xy, low, high), mark.xy)
        if isinstance(mark, Labels):
            align = {"start": "left", "middle": "center", "end": "right"}[mark.align]
            style: dict[str, Any] = {
                "size": mark.size * _POINTS,
                "weight": "bold" if mark.bold else "normal",
                **_stroke(mark),
            }
            if mark.color == INK:  # a white edge keeps it legible on dark colours
                style["path_effects"] = [withStroke(linewidth=2, foreground="white", alpha=0.8)]
            offset = np.multiply(mark.offset, _POINTS)
            for place, text in zip(xy, mark.texts, strict=True):
                axes.annotate(
                    text, place, offset, textcoords="offset points", ha=align, va="center", zorder=99, **style
                )
        elif isinstance(mark, Raster):
            pixels = np.frombuffer(mark.palette, np.uint8).reshape(-1, 4)[mark.rows]
            look = {"origin": "lower", "aspect": "auto", "interpolation": "nearest", "alpha": mark.opacity}
            axes.imshow(pixels, extent=xy.T.ravel(), zorder=order, **look)
        elif isinstance(mark, Fill):
            axes.add_artist(PathPatch(_path(xy), lw=0, zorder=order, **_stroke(mark)))
        else:
            axes.plot(*xy.T, zorder=order, scalex=False, scaley=False, **_stroke(mark))


def _plot(figure: Figure, plot: Plot, box: Box) -> None:
    x, y, width, height = box
    longest = max(map(len, plot.y.labels(int(height / 50)).values()), default=0)
    left, bottom = 6 if plot.y.hidden else 30 + 7.5 * longest, 6 if plot.x.hidden else 42
    width, height = width - left - 10, height - bottom
    across, up = plot.x, plot.y
    if plot.equal:
        across, up = across.widened(up.span * width / height), up.widened(across.span * height / width)
    axes = _axes(figure, (x + left, y + bottom, width, height))
    for side, axis, room in ((axes.xaxis, across, width / 70), (axes.yaxis, up, height / 36)):
        ticks = axis.labels(int(room))
        side.set_ticks(list(ticks), list(ticks.values()), size=8)
        side.set_label_text(axis.title, size=8.5)
    axes.set(xlim=(across.low, across.high), ylim=(up.low, up.high), axisbelow=True)
    axes.grid(color=ON_WHITE[FAINT], lw=0.6)
    for name, hidden in {"top": True, "right": True, "left": up.hidden, "bottom": across.hidden}.items():
        axes.spines[name].set_visible(not hidden)
    _marks(axes, plot.marks)


def _map(figure: Figure, panel: Map, box: Box) -> None:
    geometry, axes = panel.geometry, _axes(figure, box)
    low, high = np.reshape(geometry.bounds, (2, 2))
    pixel = 1.06 * max((high - low) / np.maximum(box[2:], 9))
    corner, far = ((low + high) / 2 + side * pixel * np.maximum(box[2:], 9) / 2 for side in (-1, 1))
    axes.set(xlim=(corner[0], far[0]), ylim=(corner[1], far[1]))
    axes.set_axis_off()
    if len(geometry.shapes):
        classes = panel.paint.classes if panel.paint else np.full(len(geometry.shapes), -1)
        palette, kinds = panel.paint.palette if panel.paint else (FAINT,), np.unique(classes)
        paths = [_path(outline(geometry.shapes[classes == kind])) for kind in kinds]
        colors = [_color(palette[kind]) for kind in kinds]
        width = min(0.7, 6 / np.sqrt(len(classes)))
        axes.add_collection(
            PathCollection(paths, facecolors=colors, edgecolors="#66707a", linewidths=width), False
        )
    _marks(axes, panel.marks)
    if geometry.unit:
        length, start = round_up(40 * pixel), corner + 5 * pixel
        text = Labels(
            start, texts=[f"{number(length)} {geometry.unit}"], size=10, align="start", offset=(0, 9)
        )
        _marks(axes, [Lines(np.array([start, start + np.array([length, 0])]), width=1.5), text])


def _table(figure: Figure, table: Table, box: Box) -> None:
    room = max(int(box[3] / 20) - bool(table.header) - bool(table.footer), 1)
    first = int(np.clip((table.focus or 0) - room + 1, 0, max(len(table.rows) - room, 0)))
    lines: list[tuple[int | None, Any]] = [*enumerate(table.rows[first : first + room], first)]
    lines = [
        (index, cells) for index, cells in [(None, table.header), *lines, (None, table.footer)] if len(cells)
    ]
    count = max((len(cells) for _index, cells in lines), default=0)
    most = max(26, int(box[2] / 6.5 / max(count, 1)))
    whole = [[row(cell).text for cell in cells] for _index, cells in lines]
    texts = [[text if len(text) <= most else text[: most - 1] + "…" for text in line] for line in whole]
    widths = np.array([2 + max(len(line[k]) for line in texts if k < len(line)) for k in range(count)])
    size = min(8.5, box[2] / max(widths.sum(), 1) * 1.15)
    edges = box[0] + box[2] * np.cumsum([0, *widths]) / max(widths.sum(), 1)
    for place, ((index, _cells), line) in enumerate(zip(lines, texts, strict=True)):
        for column, text in enumerate(line):
            tint = (
                None
                if index is None
                else table.tints.get((index, column), FOCUS if index == table.focus else None)
            )
            name = column < table.text_columns
            _write(
                figure,
                edges[column] + 3 if name else edges[column + 1] - 3,
                box[1] + box[3] - 20 * place - 4,
                text,
                size=size,
                ha="left" if name else "right",
                weight="bold" if index is None else "normal",
                bbox={"fc": _color(tint or PAPER), "alpha": 0.3 if tint else 0, "lw": 0, "pad": 2},
            )
