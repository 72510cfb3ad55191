"""Text files as rows of cells: the encoding and the separator."""

import codecs
import csv
import io
import re
import unicodedata
from collections import Counter
from functools import cache
from itertools import islice

import numpy as np

from teachkit.data.reading import large_text, source, spaced
from teachkit.data.reading.cells import Row, Rows
from teachkit.data.reading.entities import without_entities
from teachkit.data.reading.log import Log
from teachkit.data.reading.numbers import is_number
from teachkit.data.reading.records import clean, reader, records
from teachkit.engine.progress import report_progress
from teachkit.language import TeachkitError, _

LARGE = 20_000  # bytes, from which a text takes the fast route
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
    if content.isascii():
        return "utf-8"
    if len(content) > 2 * _SAMPLE:
        content = _lines_from_all_over(content)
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


def _lines_from_all_over(content: bytes) -> bytes:
    """Return a sample of a long text that has some of its accents, however few they are."""
    pieces = []
    for start in range(0, len(content), len(content) // 100):
        part = np.frombuffer(content, np.uint8)[start : start + len(content) // 100]
        first = start + int((part > 127).argmax())
        piece = content[max(first - 20, 0) : first + _SAMPLE // 200]
        whole = re.search(rb"(?s)[\0-\x7f].*[\0-\x7f]", piece)  # with no letter cut in two
        pieces.append(whole[0] if whole else b"")
    return b"\n".join(pieces)


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    """Files pasted together from two sources mix UTF-8 with Windows text."""
    if not isinstance(error, UnicodeDecodeError) or error.object[error.start] < 128:
        raise error
    return error.object[error.start : error.start + 1].decode("cp1252", "replace"), error.start + 1


codecs.register_error(_STRAYS_AS_WINDOWS, _as_windows_text)


def decode(content: bytes, encoding: str | None, log: Log) -> str:
    return as_utf8(content, encoding, log).decode(errors="surrogatepass")


def as_utf8(content: bytes, encoding: str | None, log: Log) -> bytearray:
    """Return a text in UTF-8, with one kind of line end and one way of writing each letter."""
    name, result, start = encoding or guess_encoding(content), bytearray(), 0
    try:
        in_lines = b"a\n".decode(name, "replace") == "a\n"  # as UTF-16 is not
        while start < len(content):
            end = (content.find(b"\n", start + _SAMPLE) + 1 if in_lines else 0) or len(content)
            text = content[start:end].decode(name, "strict" if encoding else _STRAYS_AS_WINDOWS)
            result += _tidy(text.rstrip("\x00\x1a\ufeff") if end == len(content) else text)
            report_progress(start := end, len(content))
    except (LookupError, UnicodeError, TypeError):
        raise TeachkitError(
            _(
                'The file is not text in the encoding {encoding}. Name another, such as encoding="latin-1" '
                'or encoding="utf-8".',
                encoding=str(name),
            )
        ) from None
    log.fact(_("Encoding: {encoding}.", encoding=name))
    return result


def _tidy(text: str) -> bytes:
    if "\x00" in text:
        raise not_a_table()
    if len(text.encode("latin-1", "ignore")) < len(text):  # the quick way to know that there is work to do
        text = unicodedata.normalize("NFC", text.replace("\ufeff", "").replace("\u200b", ""))
    piece = text.encode(errors="surrogatepass")
    if b"\r" not in piece:
        return piece
    block = np.frombuffer(piece + b" ", np.uint8)
    if ((block[:-1] == ord("\r")) & (block[1:] != ord("\n"))).any():
        return re.sub(rb"(?<!\r)\r+\n", b"\n", piece).replace(b"\r", b"\n")
    return piece.replace(b"\r", b"")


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
        self.separator, self.count, self.size, self.waiting = separator, 0, 0, list[bytes]()

    def __call__(self, piece: bytes) -> None:
        self.waiting.append(piece)
        self.size += len(piece)
        if self.size <= source.CELLS:  # a cell takes a byte at least
            return
        if not self.separator:
            head = self.waiting[0][:_SAMPLE].replace(b"\0", b"").decode("latin-1")
            self.separator = guess_separator(without_entities(head.replace("\r", "\n")))
        while self.waiting:
            piece = self.waiting.pop()
            line_end = ord("\n" if b"\n" in piece else "\r")
            for start in range(0, len(piece), source.MB):
                block = np.frombuffer(piece, np.uint8)[start : start + source.MB]
                marks = block == ord(self.separator) if self.separator in SEPARATORS else False
                self.count += int(np.count_nonzero(marks | (block == line_end)))
        source.check_cells(self.count)


def guess_separator(text: str) -> str:
    """Choose the separator that cuts the most lines into the same number of cells."""
    sample = text[: _SAMPLE // 2]

    @cache
    def regular_lines(separator: str) -> float:
        if separator not in sample:
            return 0
        try:
            rows = list(islice(filter(None, reader(io.StringIO(sample), separator)), 300))
        except csv.Error:
            return 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if separator == " ":  # names have spaces too, so there must be columns of numbers
            return sum(spaced.evidence(row) for row in rows if len(row) > 1)
        if separator == ",":  # commas also come in numbers and notes, so they need a clear lead
            return 0.6 * max(widths.values(), default=0)
        return widths.total() if widths.total() > 1 or len(rows) < 3 else 0

    lines = sample.strip().split("\n")[:300]
    best = max(SEPARATORS, key=regular_lines)
    if any(spaced.evidence([line]) for line in lines):
        best = max((best, " "), key=regular_lines)
    if (
        best in ", "
        and "," not in lines[0]
        and all(map(is_number, filter(None, lines[1:])))
        and best not in lines[0]
    ):
        return ";"  # one column of numbers with decimal commas
    return best if regular_lines(best) else ","


def split(text: str | bytearray, separator: str | None, log: Log) -> tuple[Rows, str]:
    """Return the rows with their line numbers, and the separator. What ``as_utf8`` gave is used up."""
    if separator is not None and not (
        isinstance(separator, str) and len(separator) == 1 and separator not in '"\n\r\0'
    ):
        raise TeachkitError(_('separator must be one character, such as ";" or "\\t".'))
    content = bytearray(text.encode(errors="surrogatepass")) if isinstance(text, str) else text
    if b"&" in content:
        content[:] = without_entities(content.decode(errors="surrogatepass")).encode(errors="surrogatepass")
    size = content.find(b"\n", _SAMPLE) + 1 or len(content)
    head = content[:size].decode(errors="surrogatepass")
    if stated := re.match(r'"?sep=([^"\n])"?\n', head, re.IGNORECASE):
        separator, head = separator or stated[1], head[stated.end() - 1 :]
    guessed = separator is None
    if separator is None:
        head, separator = spaced.regular(head, guess_separator(head), log)
    content[:size] = head.encode(errors="surrogatepass")
    if guessed and separator == " ":
        content = content.replace(b"\t", b" ")
    log.fact(_("Separator: {separator!r}.", separator=separator))
    if len(content) >= LARGE and separator.isascii():
        return large_text.split(content, separator), separator
    text = content.decode(errors="surrogatepass")
    source.check_cells(text.count(separator) + text.count("\n"))
    rows = records(io.StringIO(f"{text}\n"), separator)
    return Rows.of([Row(before + 1, list(map(clean, cells))) for before, _after, cells in rows]), separator
