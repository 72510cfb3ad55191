"""The parts of a frame that are plain HTML: titles, legends, tables, notes and the caption."""

from collections.abc import Iterable
from functools import lru_cache
from html import escape

from teachkit.explain.formula import Piece, row
from teachkit.language import again, get_language
from teachkit.scene.color_scale import ColorScale
from teachkit.scene.frame import Frame, Panel, Table
from teachkit.scene.marks import Dots, Lines, Mark

_SHORT = 4  # letters that fit any column of names. Clipping a cell slows every paint, so these go without


def title_html(panel: Panel) -> str:
    title = escape(panel.title)
    return f'<span title="{title}">{title}</span>' if title else ""


def legend_html(panel: Panel) -> str:
    entries = [f"<span>{_sample(mark)}{escape(mark.label)}</span>" for mark in panel.legend]
    return "".join(entries) + (_color_bar(panel.color_bar) if panel.color_bar else "")


def table_rows(table: Table) -> tuple[str, list[str], str]:
    """Return the header, the rows and the footer. A header or a footer that is absent is empty."""
    look = (table.text_columns, get_language())
    tints: dict[int, tuple[tuple[int, str], ...]] = {}
    for (index, column), tint in table.tints.items():
        tints[index] = (*tints.get(index, ()), (column, tint))
    header, footer = (_line("th", False, (), *look, *cells) for cells in (table.header, table.footer))
    body = [
        _line("td", index == table.focus, tints.get(index, ()), *look, *cells)
        for index, cells in enumerate(table.rows)
    ]
    return header, body, footer


def notes_html(notices: Iterable[tuple[str, str]]) -> str:
    said = {again(text): kind for kind, text in notices}
    return "".join(
        f'<div class="tk-{kind}" role="{"alert" if kind == "error" else "status"}">{escape(text)}</div>'
        for text, kind in said.items()
    )


def caption_html(frame: Frame) -> str:
    sentence = escape(frame.sentence).replace(" = ", "&nbsp;=&nbsp;")
    sentence = f"<b>{sentence}</b>" if frame.caveat else sentence
    return (
        f'<div class="tk-formula"><div>{frame.formula.html if frame.formula else ""}</div></div>'
        f'<div class="tk-sentence">{sentence}</div><div class="tk-caveat">{escape(frame.caveat)}</div>'
    )


def _sample(mark: Mark) -> str:
    kind = "fill"
    if isinstance(mark, Dots):
        kind = mark.shape
    elif isinstance(mark, Lines):
        kind = "dashed" if mark.dashed else "line"
    return f'<i class="tk-sample-{kind}" style="color:{mark.color};opacity:{max(mark.opacity, 0.3)}"></i>'


def _color_bar(scale: ColorScale) -> str:
    width = 100 / len(scale.colors)
    stops = ",".join(
        f"{color} {k * width:.2f}% {(k + 1) * width:.2f}%" for k, color in enumerate(scale.colors)
    )
    ticks = "".join(
        f'<b style="left:{share:.1%}">{escape(text)}</b>' for share, text in scale.ticks().items()
    )
    bar = f'<div style="background:linear-gradient(to right,{stops})">{ticks}</div>'
    return f'<div class="tk-color-bar"><span>{escape(scale.title)}</span>{bar}</div>'


@lru_cache(1024, typed=True)  # most rows are the same as in the frame before
def _line(
    tag: str, focus: bool, tints: tuple[tuple[int, str], ...], names: int, _language: str, *cells: Piece
) -> str:
    html, tint_of = '<tr class="tk-focus">' if focus else "<tr>", dict(tints)
    for column, cell in enumerate(cells):
        tint, short = tint_of.get(column), isinstance(cell, str) and len(cell) <= _SHORT
        style = f' style="background:color-mix(in srgb,{tint} 35%,transparent)"' if tint else ""
        name = f' class="tk-name{" tk-short" * short}"' if column < names else ""
        if name and not short and isinstance(cell, str):
            name += f' title="{escape(cell)}"'  # in case it is cut short
        html += f"<{tag}{name}{style}>{escape(cell) if isinstance(cell, str) else row(cell).html}</{tag}>"
    return html + "</tr>" if cells else ""
