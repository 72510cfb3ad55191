"""Spreadsheets (xlsx, xls and ods) as rows of cells. A cell is a float or a string."""

import datetime
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any
from xml.etree import ElementTree

from teachkit.data.reading import source
from teachkit.data.reading.cells import Cell, Row
from teachkit.data.reading.entities import without_entities
from teachkit.engine.progress import Stopped, report_progress
from teachkit.language import TeachkitError

Sheets = Iterator[tuple[str, Iterable[Iterable[Any]]]]
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_RAISED_RUN = re.compile(
    rb'(</t></r>(?<=[0-9]</t></r>)<r><rPr>(?:<[^/>][^>]*/>){0,20}?<vertAlign val="superscript" ?/>'
    rb"(?:<[^/>][^>]*/>){0,20}</rPr><t[^>]*>)([0-9]{1,2})(?=</t>)"
)


def read_workbook(content: bytes, kind: str, name: str) -> dict[str, list[Row]]:
    """Return the rows of every visible sheet that has any."""
    sheets: dict[str, list[Row]] = {}
    count = 0
    try:
        expected = len(content) // 15 if kind == "xls" else _count_cells(content, name)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # remarks on styles, which are not read
            for title, rows in {"xlsx": _xlsx, "xls": _xls, "ods": _ods}[kind](content):
                for line, values in enumerate(rows, 1):
                    cells = [_cell(value) for value in values]
                    count += len(cells) or 1
                    source.check_cells(count)
                    if line * len(cells) % 5000 < len(cells):
                        report_progress(count, max(count, expected))
                    if any(cell != "" for cell in cells):
                        sheets.setdefault(title, []).append(Row(line, cells))
    except (TeachkitError, Stopped):
        raise
    except Exception as error:  # each library fails in its own ways on a damaged file
        raise source.damaged(name, error) from error
    return sheets


def _count_cells(content: bytes, name: str) -> int:
    """Count a zipped workbook's cells by their tags, which is far quicker than reading them."""
    count = 0
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        source.check_size(name, sum(item.file_size for item in archive.infolist()), source.WORKBOOK_BYTES)
        for path, item in source.members(archive, name).items():
            if path == "content.xml" or path.startswith("xl/worksheets/"):
                tag = b"<table:table-cell" if path == "content.xml" else b"<c "
                with archive.open(item) as stream:
                    while piece := stream.read(source.MB):
                        count += piece.count(tag)
                        source.check_cells(count)
                        report_progress(0, 1)
    return count


def _cell(value: Any) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    return "" if value is None else unicodedata.normalize("NFC", without_entities(str(value)).strip())


def _with_raised_digits(content: bytes) -> bytes:
    """Rewrite an xlsx's raised footnote numbers, so that the 1 in 548.952¹ is not read as one more digit."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        small = [item for item in archive.infolist() if item.file_size < 20 * source.MB]
        raised = {item.filename for item in small if _RAISED_RUN.search(archive.read(item))}
        if not raised:
            return content
        with zipfile.ZipFile(rewritten := io.BytesIO(), "w") as copy:
            for path in dict.fromkeys(archive.namelist()):
                text = archive.read(path)
                if path in raised:
                    text = _RAISED_RUN.sub(
                        lambda run: run[1] + run[2].decode().translate(_RAISED).encode(), text
                    )
                copy.writestr(path, text)
    return rewritten.getvalue()


def _xlsx(content: bytes) -> Sheets:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(_with_raised_digits(content)), read_only=True, data_only=True)
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()  # the stated size is often wrong
            yield sheet.title, sheet.iter_rows(values_only=True)


def _xls(content: bytes) -> Sheets:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, ragged_rows=True, logfile=io.StringIO())

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    for sheet in book.sheets():
        if not sheet.visibility:
            yield sheet.name, (map(value, row) for row in sheet.get_rows())


def _ods(content: bytes) -> Sheets:
    # Read directly: the format stores runs of equal cells, which must be counted before they are expanded.
    with zipfile.ZipFile(io.BytesIO(content)) as archive, archive.open("content.xml") as stream:
        rows: list[list[Any]] = []
        blank = count = 0
        for _event, element in ElementTree.iterparse(stream):
            if element.tag == f"{_TABLE}table-row":
                cells, repeats = _ods_row(element), int(element.get(f"{_TABLE}number-rows-repeated", 1))
                if cells:
                    count += blank + len(cells) * repeats
                    source.check_cells(count)
                    rows += [[]] * blank + [cells] * repeats
                blank = 0 if cells else blank + repeats
                element.clear()
                report_progress(0, 1)
            elif element.tag == f"{_TABLE}table":
                yield element.get(f"{_TABLE}name", ""), rows
                rows, blank = [], 0


def _ods_row(row: ElementTree.Element) -> list[Any]:
    cells: list[Any] = []
    blank = 0
    for cell in row:
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        for space in cell.iter(f"{_TEXT}s"):
            space.text = " "
        text = "\n".join("".join(paragraph.itertext()) for paragraph in cell.findall(f"{_TEXT}p"))
        number = cell.get(f"{_OFFICE}value")
        value = (
            float(number) if number and not text.startswith("#") else cell.get(f"{_OFFICE}date-value", text)
        )
        if value != "":
            source.check_cells(len(cells) + blank + repeats)
            cells += [""] * blank + [value] * repeats
        blank = 0 if value != "" else blank + repeats
    return cells
