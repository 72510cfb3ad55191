"""Text files as rows of cells: the encoding and the separator."""

import codecs
import csv
import io
import re
import unicodedata
from collections import Counter
from itertools import islice

import numpy as np

from teachkit.data.reading import spaced
from teachkit.data.reading.cells import Row, Rows
from teachkit.data.reading.entities import without_entities
from teachkit.data.reading.log import Log
from teachkit.data.reading.numbers import is_number
from teachkit.data.reading.records import clean, reader, records
from teachkit.data.reading.source import check_cells
from teachkit.engine.progress import report_progress
from teachkit.language import TeachkitError, _

LARGE = 20_000  # characters, from which a text takes the fast route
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
_SAMPLE = 200_000
_STRAYS_AS_WINDOWS = "teachkit.strays"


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
        content.isascii() or content.decode("utf-8")
    except UnicodeDecodeError as error:
        if len(content) > 10 * _SAMPLE:  # pieces from all over, and the first that is not UTF-8
            starts = [max(error.start - 1, 0), *range(0, len(content), len(content) // 100)]
            content = b"\n".join(content[start : start + _SAMPLE // 20] for start in starts)
        high = Counter(content.translate(None, bytes(range(128))))
        if 4 * len(_UTF8_RUN.findall(content)) > high.total():
            return "utf-8"  # with some stray bytes

        def letters(name: str) -> int:
            return sum(n for byte, n in high.items() if bytes([byte]).decode(name, "replace") in _LETTERS)

        # Curly quotes and dashes in Windows text are letters in the other two, so one or two prove nothing.
        inside_words = len(re.findall(rb"[a-z][\x80-\x90\x99-\x9f\xa1-\xa4\xc6]|[\x80-\x90][a-z]", content))
        return max(_LEGACY, key=letters) if inside_words else "cp1252"
    return "utf-8"


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    """Files pasted together from two sources mix UTF-8 with Windows text."""
    if not isinstance(error, UnicodeDecodeError) or error.object[error.start] < 128:
        raise error
    if not error.start % 1000:
        report_progress(0, 1)
    return error.object[error.start : error.start + 1].decode("cp1252", "replace"), error.start + 1


codecs.register_error(_STRAYS_AS_WINDOWS, _as_windows_text)


def decode(content: bytes, encoding: str | None, log: Log) -> str:
    name = encoding or guess_encoding(content)
    try:
        text = content.decode(name, "strict" if encoding else _STRAYS_AS_WINDOWS)
    except (LookupError, UnicodeError, TypeError):
        raise TeachkitError(
            _(
                'The file is not text in the encoding {encoding}. Name another, such as encoding="latin-1" '
                'or encoding="utf-8".',
                encoding=str(name),
            )
        ) from None
    text = text.replace("\ufeff", "").replace("\u200b", "").rstrip("\x00\x1a")
    if "\x00" in text:
        raise not_a_table()
    log.fact(_("Encoding: {encoding}.", encoding=name))
    report_progress(1, 2)
    if "\r" in text:
        text = text.replace("\r\n", "\n") if "\r\r" not in text else re.sub(r"(?<!\r)\r+\n", "\n", text)
        text = text.replace("\r", "\n")
    return unicodedata.normalize("NFC", text)


def not_a_table() -> TeachkitError:
    return TeachkitError(
        _(
            "This is not a kind of file that teachkit reads. Save a table as CSV, xlsx, xls or ods, and a "
            "map as a shapefile, GeoPackage, GeoJSON or KML."
        )
    )


class CellCount:
    """Counts a text's cells as its bytes arrive, to refuse too large a table before it is unpacked."""

    def __init__(self, separator: str | None) -> None:
        self.separator, self.count = separator, 0

    def __call__(self, piece: bytes) -> None:
        if not self.separator:
            self.separator = guess_separator(
                piece[:_SAMPLE].replace(b"\0", b"").decode("latin-1").replace("\r", "\n")
            )
        block = np.frombuffer(piece, np.uint8)
        marks = block == ord(self.separator) if self.separator in SEPARATORS else False
        self.count += np.count_nonzero(marks | (block == ord("\n" if b"\n" in piece else "\r")))
        check_cells(self.count)


def guess_separator(text: str) -> str:
    """Choose the separator that cuts the most lines into the same number of cells."""
    sample = text[:_SAMPLE]

    def regular_lines(separator: str) -> float:
        try:
            rows = list(islice(filter(None, reader(io.StringIO(sample), separator)), 300))
        except csv.Error:
            return 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if separator == " ":  # names have spaces too, so there must be columns of numbers
            return sum(map(spaced.evidence, rows))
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


def split(text: str, separator: str | None, log: Log) -> tuple[Rows, str]:
    """Return the rows with their line numbers, and the separator."""
    if separator is not None and not (
        isinstance(separator, str) and len(separator) == 1 and separator not in '"\n\r\0'
    ):
        raise TeachkitError(_('separator must be one character, such as ";" or "\\t".'))
    if stated := re.match(r'"?sep=([^"\n])"?\n', text, re.IGNORECASE):
        separator, text = separator or stated[1], text[stated.end() - 1 :]
    text = without_entities(text)
    if separator is None:
        text, separator = spaced.regular(text, guess_separator(text), log)
    log.fact(_("Separator: {separator!r}.", separator=separator))
    if len(text) >= LARGE and separator.isascii():
        from teachkit.data.reading import large_text

        return large_text.split(text, separator), separator
    check_cells(text.count(separator) + text.count("\n"))
    rows = records(io.StringIO(f"{text}\n"), separator)
    return Rows.of([Row(before + 1, list(map(clean, cells))) for before, _after, cells in rows]), separator
