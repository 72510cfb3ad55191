"""Where a table lies among its titles, totals and notes."""

import re
import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from teachkit.data.reading.cells import Cell, Cells, Row, Rows
from teachkit.data.reading.log import Log
from teachkit.data.reading.numbers import is_number, is_symbol, unflagged
from teachkit.data.reading.progress import in_steps
from teachkit.data.reading.source import check_cells
from teachkit.data.reading.words import as_text, words
from teachkit.language import TeachkitError, _, listing, ngettext

_TOP = 60  # how many rows of titles may come before the header
_SAMPLE_ROWS, _SAMPLE_CELLS = 400, 5000  # how much of the table shows which columns hold numbers
_NOTE = re.compile(
    r"(fontes?|sources?|notas?|notes?|legenda|obs|observa\w+|elabora\w+)\s*(\.?:|\.| -|$)|[*#]|\((\d|\*+)\)"
    r"|<(table|div|p|br)\b",
    re.I,
)
_TOTAL = re.compile(r"(grand |sub ?)?(total|totals|totais)\b")
_MAY_BE_TOTAL = re.compile(r"[\W_]*(grand|sub|tot)", re.I)
_COMMENT = re.compile("# ")
_LAST_LINE = re.compile(r"(soma|sum|media|mean|average)( geral)?$")
_HEADING = re.compile(r"name|nome|municip\w+|cod|code|codigo|id|uf|value|valor|lat|lon|latitude|longitude")
_YEAR = re.compile(r"(18|19|20|21)\d\d")
_SIDRA_TITLE = re.compile(r"tabela \d+ [-–]", re.I)


@dataclass(frozen=True)
class Layout:
    titles: list[str]
    columns: dict[str, Cells]
    lines: np.ndarray
    notes: list[str]


def stacked_tables(rows: Rows) -> dict[str, Rows]:
    """Part the tables that SIDRA writes one under another, one for each variable."""
    titled = rows.leading.starting(_SIDRA_TITLE) & (rows.firsts == 0)
    starts = np.flatnonzero(titled[:-1]).tolist()
    if not 2 <= len(starts) <= 1000:
        return {"": rows}
    blocks = [rows.take(slice(*ends)) for ends in zip(starts, [*starts[1:], len(rows)], strict=True)]
    names = unique_names([re.sub(r"^Vari.vel - ", "", block.top(2)[-1].text) for block in blocks])
    return dict(zip(names, blocks, strict=True))


def holds_numbers(rows: Rows) -> bool:
    """Tell a sheet of data from one of notes."""
    return any(any(map(_is_figure, rows[index].filled[1:])) for index in range(min(len(rows), 500)))


def find_layout(rows: Rows, header_lines: Sequence[int] | None, log: Log) -> Layout:
    """Part the rows of a sheet. ``header_lines`` is what the user stated, if anything."""
    if not len(rows):
        raise no_rows()
    rows = rows.without_margin()
    if header_lines is None:
        enough = max(_TOP + 10, _SAMPLE_CELLS // int(np.median(rows.widths[:_SAMPLE_ROWS])))
        first, last = _find_header(rows.top(min(enough, _SAMPLE_ROWS, _footer_start(rows, 0))), log)
    else:
        first, last = _stated_header(rows, header_lines)
    end = _notes_start(rows, last, _footer_start(rows, last))
    titles, header, notes = (list(rows.take(slice(*ends))) for ends in ((first,), (first, last), (end, None)))
    body = _without_totals(rows.take(slice(last, end)), header, log)
    if not len(body):
        raise no_rows()
    _check_widths(header, body)
    _report(titles, header, body, notes, log)

    width = max([int(body.reaches.max()), *(len(row.cells) for row in header)])
    check_cells(width * len(body))
    names = _names(header, width, sidra=any(_SIDRA_TITLE.match(row.text) for row in titles))
    columns = [(name, body.column(k)) for k, name in enumerate(names)]
    kept = [(k, name, cells) for k, (name, cells) in enumerate(columns, 1) if name or cells.filled().any()]
    final = unique_names([name or f"column_{k}" for k, name, _cells in kept])
    if repeats := [
        f'"{new}"' for new, (_k, name, _cells) in zip(final, kept, strict=True) if name not in ("", new)
    ]:
        log.fact(_("Columns that repeat a heading were numbered: {names}.", names=listing(repeats)))
    return Layout(
        titles=[row.text for row in titles],
        columns={name: cells for name, (_k, _name, cells) in zip(final, kept, strict=True)},
        lines=body.lines,
        notes=[row.text for row in notes],
    )


def no_rows() -> TeachkitError:
    return TeachkitError(_("The file has no rows of data. Open it to check, or download it again."))


def unique_names(names: Sequence[str]) -> list[str]:
    taken: dict[str, None] = {}
    copies: Counter[str] = Counter()
    for name in names:
        candidate = name
        while candidate in taken:
            copies[name] += 1
            candidate = f"{name}_{copies[name] + 1}"
        taken[candidate] = None
    return list(taken)


def _is_year(cell: Cell) -> bool:
    return bool(_YEAR.fullmatch(as_text(cell)))


def _is_figure(cell: Cell) -> bool:
    """Tell a number, with or without a footnote mark. A year with one, as in "2010 (1)", is a heading."""
    return is_number(cell) or bool((parts := unflagged(cell)) and not _is_year(parts[0]))


def _is_word(cell: Cell) -> bool:
    return not _is_figure(cell) and not is_symbol(cell)


def _has_measures(row: Row) -> bool:
    return len(row.filled) > 1 and any(_is_figure(cell) and not _is_year(cell) for cell in row.cells)


def _footer_start(rows: Rows, start: int) -> int:
    """Find the "Fonte:" or "Notes" that follows the data, and has no more of it underneath."""
    noted = np.flatnonzero(rows.leading.starting(_NOTE))
    if not len(noted):
        return len(rows)
    wide = (start + np.flatnonzero(rows.counts[start:] > 1))[:_SAMPLE_ROWS].tolist()
    data = (index for index in wide if start or not all(map(_is_word, rows[index].filled[1:])))
    begun = next(data, wide[-1] if len(wide) == _SAMPLE_ROWS else len(rows))
    noted = noted[noted > begun]
    alone = (rows.counts[noted] == 1) | rows.leading.take(noted).each(lambda cell: ":" in cell)
    for index in in_steps(noted[alone].tolist()):
        below = (rows[other] for other in range(index + 1, min(index + 30, len(rows))))
        resumes = (_has_measures(other) and not any(map(_is_long, other.cells)) for other in below)
        if not any(map(is_number, rows[index].filled[1:])) and not any(resumes):
            return index
    return len(rows)


def _is_long(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.count(" ") >= 6


def _stated_header(rows: Rows, lines: Sequence[int]) -> tuple[int, int]:
    if not lines:
        return 0, 0
    if absent := [line for line in lines if line not in rows.lines]:
        raise TeachkitError(
            _("Line {line} is empty or past the end. header_line counts from 1.", line=str(absent[0]))
        )
    return int(rows.lines.searchsorted(min(lines))), int(rows.lines.searchsorted(max(lines))) + 1


def _find_header(rows: list[Row], log: Log) -> tuple[int, int]:
    """Return where the header's rows start and end."""
    sample = [row for row in rows if _has_measures(row)] or [row for row in rows if len(row.filled) > 1]
    if not sample:  # a single column
        first_number = next((i for i, row in enumerate(rows[:_TOP]) if _is_figure(row.filled[0])), 1)
        return (first_number - 1, first_number) if first_number else _no_header(rows, 0, log)
    sample = sample[:: 1 + len(sample) * len(sample[-1].cells) // _SAMPLE_CELLS]
    width = statistics.median_high(len(row.filled) for row in sample)
    numeric = [
        k
        for k in range(max(len(row.cells) for row in sample))
        if sum(-1 if _is_word(cell) else 1 for row in sample if (cell := row.at(k)) != "") > 0
    ]

    def labels(row: Row, *, years: bool = True) -> bool:
        """Tell whether the row has words (or years) where the body has numbers."""
        cells = [row.at(k) for k in numeric if row.at(k) != ""]
        named = [cell for cell in cells if _is_word(cell) or cell in ("x", "X")]
        if years:
            return all(cell in named or _is_year(cell) for cell in cells) or 2 * len(named) > len(cells)
        return 2 * len(named) > len(cells) or (bool(named) and all(c in named or _is_year(c) for c in cells))

    def continues(upper: Row, lower: Row) -> bool:
        """Tell two rows of one header: their first cell is repeated, merged or left blank."""
        if not numeric or not labels(lower) or not labels(upper) or not any(c != "" for c in upper.cells[1:]):
            return False
        if lower.at(0) in ("", upper.at(0)):
            return any(lower.at(k) != "" for k in numeric) and lower.cells != upper.cells
        if 1 < len(set(upper.filled)) < len(upper.filled) == len(lower.filled) and upper.cells != lower.cells:
            return lower.line == upper.line + 1 and all(map(_is_word, lower.filled))  # names broken in two
        repeats = len(set(lower.filled)) < len(lower.filled)
        return (
            labels(lower, years=upper.at(0) == "" or repeats)
            and (upper.at(0) == "" or repeats)
            and len(upper.filled) < len(lower.filled)
        )

    def wide(row: Row) -> bool:
        first = as_text(row.at(0))
        enough = len(row.filled) + (first == "") > max(1, width / 2)
        return enough and not first.endswith(":") and not (": " in first and len(row.filled) < width)

    candidates = [i for i, row in enumerate(rows[:_TOP]) if wide(row)] or [0]
    main = candidates[0]
    for index in candidates[1:]:  # a title or a key and its value can be wide too
        upper, lower = rows[main], rows[index]
        narrower = len(upper.filled) < len(lower.filled)
        apart = (
            lower.line > upper.line + 1 or index > main + 1 or _usual_headings(lower) > _usual_headings(upper)
        )
        if not numeric:
            better = narrower and upper.at(0) != "" and len(upper.cells) - upper.cells.count("") < width
        else:
            better = (narrower and labels(lower) and upper.at(0) != "") or (
                labels(lower, years=False) and (apart or not labels(upper)) and lower.cells != upper.cells
            )
        if better and not continues(upper, lower):
            main = index
        elif len(upper.filled) >= width or len(lower.filled) >= width:
            break

    if numeric and not labels(rows[main]) and not any(_is_word(rows[main].at(k)) for k in numeric):
        above = main > 0 and len(rows[main - 1].filled) > 1
        if not above:
            return _no_header(rows, main, log)
        main -= 1
    first = last = main
    while first > 0 and continues(rows[first - 1], rows[first]):
        first -= 1
    while last + 2 < len(rows) and (
        continues(rows[last], rows[last + 1]) or _is_units(rows[last + 1], numeric)
    ):
        last += 1
    return first, last + 1


def _usual_headings(row: Row) -> int:
    return sum(bool(_HEADING.fullmatch(words(cell))) for cell in row.filled)


def _is_units(row: Row, numeric: list[int]) -> bool:
    """Tell a row such as "(km²)", "%" or "-" under the names of the columns, with no place of its own."""
    return bool(numeric) and all(re.fullmatch(r"[(\[]\D.*[)\]]|[-%]", as_text(cell)) for cell in row.filled)


def _no_header(rows: list[Row], start: int, log: Log) -> tuple[int, int]:
    log.doubt(
        _(
            "Line {line} looks like data, so the table was read as having no header. If it holds the "
            "columns' names, give header_line={line}.",
            line=str(rows[start].line),
        )
    )
    return start, start


def _notes_start(rows: Rows, start: int, end: int) -> int:
    """Find the lines of text that end the body. A name whose values are all blank is not one of them."""
    last = next(
        (index for index in in_steps(range(end - 1, start - 1, -1)) if not _may_be_note(rows[index])), end
    )
    if last + 1 >= end:
        return end
    data = rows.take(slice(start, last + 1))
    keys = [as_text(key) for key in data.column(0).samples]
    width, longest, numbered = data.widths.min(), max(map(len, keys)), all(map(is_number, keys))
    compact = data.lines[-1] - data.lines[0] < 1.5 * len(data)
    for index in in_steps(range(last + 1, end)):
        row, before = rows[index], rows[index - 1]
        text = as_text(row.filled[0])
        if (
            _NOTE.match(text)
            or _TOTAL.match(words(before.filled[0]))
            or len(row.cells) < width
            or (row.line > before.line + 1 and compact)
            or (_is_long(text) and len(text) > longest)
            or ": " in text
            or numbered
        ):
            return index
    return end


def _may_be_note(row: Row) -> bool:
    filled = row.filled
    if not _is_word(filled[0]):
        return False
    return len(filled) == 1 or (bool(_NOTE.match(as_text(filled[0]))) and all(map(_is_word, filled)))


def _without_totals(body: Rows, header: list[Row], log: Log) -> Rows:
    """Leave out totals, comments and headers repeated at each page."""
    dropped = (body.counts == 1) & (body.firsts == 0)
    dropped[dropped] = body.leading.take(dropped).starting(_COMMENT)
    if len(body) > 1:
        totals = np.flatnonzero(body.leading.starting(_MAY_BE_TOTAL))
        totals = totals[body.leading.take(totals).each(lambda cell: bool(_TOTAL.match(words(cell))))]
        labels = body.leading.take(totals).exact()
        labels = Cells.of(labels.each(words, object))
        # A "Total" that comes again and again is a category, as in a table by sex.
        once = np.bincount(labels.kinds)[labels.kinds] == 1
        dropped[totals] = once | labels.each(lambda label: label.startswith("sub"))
        dropped[-1] |= bool(_LAST_LINE.match(words(body[-1].filled[0])))
    for row in header:
        alike = body.leading.among({as_text(row.filled[0])}) & (body.counts == len(row.filled))
        for index in in_steps(np.flatnonzero(alike).tolist()):
            dropped[index] |= body[index].filled == row.filled
    if not dropped.any():
        return body
    named = zip(body.lines[dropped], body.leading.tolist(dropped), strict=True)
    lines = (f"{line} ({as_text(first)[:30]})" for line, first in named)
    log.fact(_("Lines left out as totals, comments or repeated headers: {lines}.", lines=listing(lines)))
    return body.take(~dropped)


def _check_widths(header: list[Row], body: Rows) -> None:
    """Refuse rows that spill past the header, since their cells would land in the wrong columns."""
    if not header:
        return
    width = max(len(row.cells) for row in header)
    if spilling := body.lines[body.reaches > width].tolist():
        raise TeachkitError(
            _(
                "The header on line {header} has {width} cells, but these lines have more: {lines}. A name "
                "or "
                "a decimal comma may hold the separator: put such cells in quotes, or save the table as "
                "xlsx. If the header or separator is another, give header_line= or separator=.",
                header=str(header[-1].line),
                width=width,
                lines=listing(spilling),
            )
        )


def _names(header: list[Row], width: int, *, sidra: bool) -> list[str]:
    """Join the header's rows. A label in an upper row covers the blanks to its right."""
    grid = [[" ".join(as_text(row.at(k)).split()) for k in range(width)] for row in header]
    grid[1:] = [["" if label == "-" else label for label in labels] for labels in grid[1:]]
    if sidra and len(grid) > 1:  # its top row names the dimensions, as in "Ano x Produto"
        grid[0] = [top if grid[1][k] in ("", top) else "" for k, top in enumerate(grid[0])]
    for level, labels in enumerate(grid[:-1]):
        for k in range(1, width):
            below = any(lower[k] and lower[k - 1] not in ("", labels[k - 1]) for lower in grid[level + 1 :])
            same_group = level == 0 or grid[level - 1][k] == grid[level - 1][k - 1]
            if not labels[k] and below and same_group:
                labels[k] = labels[k - 1]
    return [" ".join(dict.fromkeys(labels[k] for labels in grid if labels[k])) for k in range(width)]


def _report(titles: list[Row], header: list[Row], body: Rows, notes: list[Row], log: Log) -> None:
    if header:
        lines = listing(row.line for row in header)
        log.fact(ngettext("Header on line {lines}.", "Header on lines {lines}.", len(header), lines=lines))
    log.titles = [row.text[:200] for row in titles]
    log.itemize(_("Titles above the table"), log.titles)
    log.itemize(_("Notes below the table"), (row.text[:200] for row in notes))
    width = np.quantile(body.counts, 0.5, method="lower")
    lost = [
        row.line
        for row in (*titles, *notes)
        if len(row.filled) >= width and _has_measures(row) and not any(map(_is_long, row.cells))
    ]
    if lost:
        log.doubt(
            _(
                "These lines hold numbers but lie outside the table, and were left out: {lines}. If they are "
                "data, give header_line=, or remove the titles and notes around them.",
                lines=listing(lost),
            )
        )
