"""Text files as rows of cells: the encoding and the separator."""

import codecs
import csv
import io
import re
import unicodedata
from collections import Counter
from itertools import islice

from teachkit.data.reading.layout import Row
from teachkit.data.reading.log import Log
from teachkit.data.reading.source import check_cells
from teachkit.data.reading.values import is_number
from teachkit.language import TeachkitError, _

SEPARATORS = ("\t", ";", "|", ",")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LEGACY = ("cp1252", "cp850", "mac_roman")  # Excel's "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)"
_LETTERS = set("áàâãçéêíóôõúüñèöäÁÀÂÃÇÉÊÍÓÔÕÚÜÑ")
_UTF8_RUN = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|\xe2[\x80-\xbf]{2}")


def guess_encoding(content: bytes) -> str:
    """Choose UTF-8 where it fits, or else the old encoding that gives the most accented letters."""
    for mark, name in _MARKS.items():
        if content.startswith(mark):
            return name
    head = content[:2000]
    for name, zeros in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if zeros and zeros.count(0) > 0.8 * len(zeros):
            return name
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        high = Counter(content.translate(None, bytes(range(128))))
        if 4 * len(_UTF8_RUN.findall(content)) > high.total():
            return "utf-8"  # with some stray bytes

        def letters(name: str) -> int:
            return sum(n for byte, n in high.items() if bytes([byte]).decode(name, "replace") in _LETTERS)

        # Curly quotes and dashes in Windows text are letters in the other two, so one or two prove nothing.
        inside_words = len(re.findall(rb"[a-z][\x80-\x90\x99-\x9f\xa1-\xa4\xc6]|[\x80-\x90][a-z]", content))
        return max(_LEGACY, key=letters) if inside_words else "cp1252"
    return "utf-8"


def decode(content: bytes, encoding: str | None, log: Log) -> str:
    name = encoding or guess_encoding(content)
    try:
        text = content.decode(name, "strict" if encoding else "surrogateescape")
    except (LookupError, UnicodeError, TypeError):
        raise TeachkitError(
            _(
                'The file is not text in the encoding {encoding}. Name another, such as encoding="latin-1" '
                'or encoding="utf-8".',
                encoding=str(name),
            )
        ) from None
    # Files pasted together from two sources mix UTF-8 with Windows text.
    text = re.sub(
        "[\udc80-\udcff]", lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"), text
    )
    text = text.replace("\ufeff", "").replace("\u200b", "").rstrip("\x00\x1a")
    if "\x00" in text:
        raise not_a_table()
    log.fact(_("Encoding: {encoding}.", encoding=name))
    return unicodedata.normalize("NFC", re.sub(r"\r+\n|\r", "\n", text))


def not_a_table() -> TeachkitError:
    return TeachkitError(
        _(
            "This is not a kind of file that teachkit reads. Save a table as CSV, xlsx, xls or ods, and a "
            "map as a shapefile, GeoPackage, GeoJSON or KML."
        )
    )


def _reader(text: str, separator: str) -> "csv._reader":  # type: ignore[name-defined]
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def guess_separator(text: str) -> str:
    """Choose the separator that cuts the most lines into the same number of cells."""
    sample = text[:200_000]

    def regular_lines(separator: str) -> float:
        try:
            rows = list(islice(filter(None, _reader(sample, separator)), 300))
        except csv.Error:
            return 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if separator == " ":  # names have spaces too, so there must be columns of numbers
            return 0.5 * sum(len(row) > 1 and all(map(is_number, filter(None, row))) for row in rows)
        if separator == ",":  # commas also come in numbers and notes, so they need a clear lead
            return 0.6 * max(widths.values(), default=0)
        return widths.total() if widths.total() > 1 or len(rows) < 3 else 0

    best = max((*SEPARATORS, " "), key=regular_lines)
    lines = sample.strip().split("\n")[:300]
    if (
        best in ", "
        and "," not in lines[0]
        and all(map(is_number, filter(None, lines[1:])))
        and best not in lines[0]
    ):
        return ";"  # one column of numbers with decimal commas
    return best if regular_lines(best) else ","


def split(text: str, separator: str | None, log: Log) -> tuple[list[Row], str]:
    """Return the rows with their line numbers, and the separator."""
    if separator is not None and not (
        isinstance(separator, str) and len(separator) == 1 and separator not in '"\n\r'
    ):
        raise TeachkitError(_('separator must be one character, such as ";" or "\\t".'))
    if stated := re.match(r'"?sep=([^"\n])"?\n', text, re.IGNORECASE):
        separator, text = separator or stated[1], text[stated.end() - 1 :]
    separator = separator or guess_separator(text)
    check_cells(text.count(separator) + text.count("\n"))
    log.fact(_("Separator: {separator!r}.", separator=separator))
    # A last line of our own shows whether a quotation mark was left open.
    rows, line, reader = [], 1, _reader(f"{text}\n\x00", separator)
    try:
        for cells in reader:
            rows.append(Row(line, [_clean(cell) for cell in cells]))
            if reader.line_num > line + 1 and _swallows_rows(cells, separator):
                raise _open_quote(line)
            line = reader.line_num + 1
    except csv.Error:
        raise _open_quote(line) from None
    last = rows.pop()
    if last.cells != ["\x00"]:
        raise _open_quote(last.line)
    return rows, separator


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Tell a cell that runs from one stray quotation mark to the next, over whole rows of the table."""
    inner = [line for cell in cells for line in cell.split("\n")[1:-1]]
    return (
        len(cells) > 1
        and bool(inner)
        and all(
            len(parts := line.split(separator)) == len(cells)
            and any(is_number(part.strip()) for part in parts)
            for line in inner
        )
    )


def _clean(cell: str) -> str:
    cell = cell.strip()
    if cell.startswith('="') and cell.endswith('"'):  # how some exports protect leading zeros
        return cell[2:-1]
    return cell[1:] if cell.startswith(("'=", "'+", "'-", "'@")) else cell


def _open_quote(line: int) -> TeachkitError:
    return TeachkitError(
        _(
            "A quotation mark opens on line {line} and is not closed where it should be. Remove or close "
            "it; if the file ends there, download it again.",
            line=str(line),
        )
    )
