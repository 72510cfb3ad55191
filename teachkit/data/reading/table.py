"""A file as a table of named, typed columns."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from teachkit.data.descriptions import LINKS
from teachkit.data.reading import delimited, layout, source
from teachkit.data.reading.layout import Layout, Row
from teachkit.data.reading.log import Log
from teachkit.data.reading.values import Conventions, typed
from teachkit.data.reading.words import as_text, pick, words
from teachkit.data.reading.workbooks import read_workbook
from teachkit.engine.inputs.checks import one_of, whole_number
from teachkit.language import TeachkitError, _, listing

OPTIONS = ("sheet", "header_line", "separator", "encoding", "decimal", "dash", "na_values")
SIDRA, TABNET = "IBGE SIDRA", "DATASUS TabNet"


@dataclass(frozen=True)
class Table:
    frame: pd.DataFrame
    """Indexed by the file's line numbers."""
    origin: str = ""
    """The system that exported it, where that shows."""


def check_options(options: Iterable[str]) -> None:
    for name in options:
        one_of(_("The option"), name, OPTIONS)


def load_table(
    file: Path,
    log: Log,
    *,
    sheet: str | int | None = None,
    header_line: int | Sequence[int] | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    dash: str | None = None,
    na_values: Any = (),
    text: bool = False,
) -> Table:
    """Read a table. With ``text``, every cell stays as it is written, and an empty one is ""."""
    one_of("decimal", decimal, (None, ",", "."))
    one_of("dash", dash, (None, "zero", "missing"))
    content, kind = source.table_bytes(file)
    if kind in source.MAP_KINDS:
        raise TeachkitError(
            _(
                "{name} is not a table. If it is a map, open it with read_areas or read_points.",
                name=file.name,
            )
        )
    if kind == "text":
        rows, separator = delimited.split(delimited.decode(content, encoding, log), separator, log)
        sheets = layout.stacked_tables(rows)
    elif kind in ("xlsx", "xls", "ods"):
        sheets = {name: _padded(rows) for name, rows in read_workbook(content, kind, file.name).items()}
    else:
        raise delimited.not_a_table()

    found = layout.find_layout(_choose_sheet(sheets, sheet, log), _header_lines(header_line), log)
    if text:
        cells = {name: [as_text(cell) for cell in column] for name, column in found.columns.items()}
        return Table(pd.DataFrame(cells, index=found.lines))
    origin = _origin(found)
    if origin:
        log.fact(_("Read as an export of {system}.", system=origin))
    for credit in [note for note in found.notes if words(note).startswith(("fonte", "source"))][:1]:
        log.credits += [credit, *(f"{name}: {link}" for name, link in LINKS.items() if name in credit)]
    missing = na_values if np.iterable(na_values) and not isinstance(na_values, str) else [na_values]
    rules = Conventions(
        decimal=decimal,
        usual_decimal="," if separator == ";" or origin == TABNET else ".",
        dash=dash or ("zero" if origin else None),
        na_values={as_text(value) for value in missing},
    )
    frame = pd.DataFrame(typed(found.columns, found.lines, rules, log), index=found.lines)
    log.fact(_("Rows: {rows}. Columns: {columns}.", rows=len(frame), columns=frame.shape[1]))
    return Table(frame, origin)


def _padded(rows: list[Row]) -> list[Row]:
    """Give a sheet's rows one length: there, unlike in text, a short row means nothing."""
    width = max(len(row.cells) for row in rows)
    source.check_cells(width * len(rows))
    return [Row(row.line, row.cells + [""] * (width - len(row.cells))) for row in rows]


def _header_lines(stated: Any) -> list[int] | None:
    if stated is None:
        return None
    lines = stated if isinstance(stated, list | tuple | range) else [stated]
    return [line for line in lines if whole_number("header_line", line)]


def _choose_sheet(sheets: dict[str, list[Row]], wanted: str | int | None, log: Log) -> list[Row]:
    if not sheets:
        raise layout.no_rows()
    names = list(sheets)
    with_data = [name for name in names if layout.holds_numbers(sheets[name])] or names[:1]
    if isinstance(wanted, int) and str(wanted) not in names and 1 <= wanted <= len(names):
        wanted = names[wanted - 1]
    if len(with_data) > 1:
        log.offer("sheet", with_data)
    if wanted is None:  # a cover sheet may hold a number or two
        longest = max(len(sheets[name]) for name in with_data)
        name = next(name for name in with_data if 4 * len(sheets[name]) >= longest)
    else:
        name = pick("sheet", wanted, names)
    if len(with_data) > 1:
        log.offer("sheet", with_data, name)
        message = _(
            'The file has several tables, and "{sheet}" was read. Choose another with sheet=: {others}.',
            sheet=name,
            others=listing(f'"{other}"' for other in with_data if other != name),
        )
        log.tell(message, settled=wanted is not None)
    return sheets[name]


def _origin(found: Layout) -> str:
    """Recognise SIDRA and TabNet by their titles and sources or, without those, by how they write places."""
    around = [words(text) for text in (*found.titles, *found.notes)]

    def mostly(pattern: str) -> bool:
        columns = (cells[:200] for cells in list(found.columns.values())[:4])
        return any(
            2 * sum(bool(re.fullmatch(pattern, as_text(c))) for c in cells) > len(cells) for cells in columns
        )

    if any(re.match(r"tabela \d+ |fonte ibge", text) for text in around):
        return SIDRA
    if mostly(r"\d{6} \D+") or any(
        re.search("datasus|tabnet|^fonte (ms|ministerio da saude) ", t) for t in around
    ):
        return TABNET
    return SIDRA if mostly(r".+ \([A-Za-z]{2}\)") and "municipio" in words(" ".join(found.columns)) else ""
