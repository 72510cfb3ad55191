"""A file as a table of named, typed columns."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from teachkit.data.descriptions import LINKS
from teachkit.data.reading import dbase, delimited, layout, no_data, source
from teachkit.data.reading.cells import Row, Rows
from teachkit.data.reading.filtering import keep_rows
from teachkit.data.reading.layout import Layout
from teachkit.data.reading.log import Log
from teachkit.data.reading.memory import remembered
from teachkit.data.reading.progress import stage
from teachkit.data.reading.values import Conventions, typed
from teachkit.data.reading.words import as_text, pick, words
from teachkit.data.reading.workbooks import read_workbook
from teachkit.engine.inputs.checks import one_of, whole_number
from teachkit.engine.progress import report_progress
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


def load_table(file: Path, log: Log, **options: Any) -> Table:
    """Read a table, with the options of ``_whole_table``. ``where`` keeps only some of its rows."""
    table = _whole_table(file, log, **{name: value for name, value in options.items() if name != "where"})
    return (
        replace(table, frame=keep_rows(table.frame, options["where"], log)) if "where" in options else table
    )


@remembered
def _whole_table(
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
    missing = {as_text(value) for value in no_data.listed(na_values)}
    with source.dbase_stream(file) as stream:
        if stream is not None:
            frame = dbase.read_dbase(stream, file.name, log, encoding=encoding, na_values=missing, text=text)
            return Table(frame if text else _checked(frame, na_values, log))
    with stage(0, 0.35):
        sheets, separator = _sheets(file, separator, encoding, log)
    with stage(0.35, 0.4):
        found = layout.find_layout(_choose_sheet(sheets, sheet, log), _header_lines(header_line), log)
    del sheets
    if text:
        cells = {
            name: column.exact().each(as_text, object).tolist() for name, column in found.columns.items()
        }
        return Table(pd.DataFrame(cells, index=found.lines))
    origin, usual_dash = _origin(found)
    if origin:
        log.fact(_("Read as an export of {system}.", system=origin))
    for credit in [note for note in found.notes if words(note).startswith(("fonte", "source"))][:1]:
        log.credits += [credit, *(f"{name}: {link}" for name, link in LINKS.items() if name in credit)]
    rules = Conventions(
        decimal=decimal,
        usual_decimal="," if separator == ";" or origin == TABNET else ".",
        dash=dash,
        usual_dash=usual_dash,
        na_values=missing,
        note_marks=set(re.findall(r"(?:^|: )(\([0-9]{1,2}\)) ?\w", "\n".join(found.notes), re.MULTILINE)),
    )
    with stage(0.4, 0.9):
        columns = typed(found.columns, found.lines, rules, log)
    index = pd.Index(found.lines)
    del found
    return Table(_checked(pd.DataFrame(columns, index=index), na_values, log), origin)


def _checked(frame: pd.DataFrame, na_values: Any, log: Log) -> pd.DataFrame:
    report_progress(0.95, 1)
    # A text such as "9.999" has already been compared with the cells as they are written.
    numbers = [value for value in no_data.listed(na_values) if not (isinstance(value, str) and "." in value)]
    frame = no_data.check_no_data(frame, numbers, log)
    log.fact(_("Rows: {rows}. Columns: {columns}.", rows=len(frame), columns=frame.shape[1]))
    report_progress(1, 1)
    return frame


def _sheets(
    file: Path, separator: str | None, encoding: str | None, log: Log
) -> tuple[dict[str, Rows], str | None]:
    """Return the file's sheets, or the tables that stand one under another in its text, and its separator."""
    with stage(0, 0.05):
        content, kind = source.table_bytes(file, delimited.CellCount(separator))
    if kind in source.MAP_KINDS:
        raise TeachkitError(
            _(
                "{name} is not a table. If it is a map, open it with read_areas or read_points.",
                name=file.name,
            )
        )
    if kind in ("xlsx", "xls", "ods"):
        with stage(0.05, 1):
            sheets = read_workbook(content, kind, file.name)
            return {name: Rows.of(_padded(rows)) for name, rows in sheets.items()}, separator
    if kind != "text":
        raise delimited.not_a_table()
    with stage(0.05, 0.3):
        text = delimited.as_utf8(content, encoding, log)
    del content
    with stage(0.3, 1):
        rows, separator = delimited.split(text, separator, log)
        return layout.stacked_tables(rows), separator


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


def _choose_sheet(sheets: dict[str, Rows], wanted: str | int | None, log: Log) -> Rows:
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
        if re.search(
            r"\b(brasil|ufs?|estados|unidades da federacao)\b", words(name)
        ):  # as in IBGE's estimates
            name = next((other for other in (name, *with_data) if words(other).startswith("munic")), name)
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


def _origin(found: Layout) -> tuple[str, str | None]:
    """Recognise SIDRA and TabNet by their titles and sources or, without those, by how they write places.

    Also return how surely that makes a dash a zero: see ``Conventions.usual_dash``.
    """
    around = [words(text) for text in (*found.titles, *found.notes)]

    def mostly(pattern: str) -> bool:
        columns = (cells.tolist(slice(200)) for cells in list(found.columns.values())[:4])
        return any(
            2 * sum(bool(re.fullmatch(pattern, as_text(c))) for c in cells) > len(cells) for cells in columns
        )

    if any(re.search(r"^tabela \d+ |zero absoluto|igual a zero nao resultante", text) for text in around):
        return SIDRA, "always"
    if any(text.startswith("fonte ibge") for text in around):
        return SIDRA, "perhaps in counts"
    if any(re.search("datasus|tabnet|^fonte (ms|ministerio da saude) ", text) for text in around):
        return TABNET, "always"
    if mostly(r"\d{6} \D+"):
        return TABNET, "in counts"
    if mostly(r".+ \([A-Za-z]{2}\)") and "municipio" in words(" ".join(found.columns)):
        return SIDRA, "perhaps in counts"
    return "", None
