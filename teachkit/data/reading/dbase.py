"""dBase tables (.dbf), in which DATASUS publishes its records, and their compressed form (.dbc).

A record is a fixed number of bytes, so a column is a slice, and only its distinct values need decoding. GDAL
makes an object of every cell, which for a state's year of deaths takes several times the time and memory.
"""

from __future__ import annotations

import re
import struct
from collections.abc import Collection
from typing import IO, TYPE_CHECKING, Any, NamedTuple

import numpy as np

from teachkit.data.reading import dbc, source
from teachkit.data.reading.log import Log
from teachkit.data.reading.words import names_a_code
from teachkit.engine.progress import report_progress
from teachkit.language import TeachkitError, _, listing, ngettext

if TYPE_CHECKING:
    import pandas as pd

MOST_BYTES = 400_000_000
MOST_CELLS = 50_000_000
_VERSIONS = b"\x02\x03\x04\x05\x30\x31\x32\x43\x63\x83\x8b\x8e\xcb\xf5\xfb"
_WRITTEN, _BINARY = "CNFDL", {"I": "<i4", "B": "<f8", "Y": "<i8"}
_DOS_MARKS = b"\x01\x02\x24\x25\x37"
# An accented letter where Portuguese or Spanish would have one. Read in the wrong encoding, few are.
_IN_PLACE = re.compile(
    r"(?<![a-z])(?:[ÁÀÂÉÊÍÓÔÚÜÑ]|Ã(?=[OES]|\b)|Õ(?=E)|(?<=[AEIOULNRPC])Ç(?=[AOUÃÕÁÚ]))"
    r"|(?<![A-Z]{2})[áàâãçéêíóôõúüñ](?![A-Z])"
)


class _Field(NamedTuple):
    name: bytes
    kind: str
    start: int
    width: int


def is_dbase(head: bytes) -> bool:
    """Tell a .dbf or a .dbc by its first 64 bytes."""
    return len(head) >= 64 and head[0] in _VERSIONS and b"\0" in head[12:32] and _names_a_field(head[32:64])


def _names_a_field(entry: bytes) -> bool:
    return bool(re.match(rb"[^\0-\x1f]{2}|[^\0-\x1f]\0", entry)) and entry[11:12] in b"CNFDLMIBYTGPVQW0@+O"


def read_dbase(
    stream: IO[bytes],
    name: str,
    log: Log,
    *,
    encoding: str | None = None,
    na_values: Collection[str] = (),
    text: bool = False,
) -> pd.DataFrame:
    """Return the records, indexed by their lines in a spreadsheet. What is stored as text stays text."""
    import pandas as pd

    from teachkit.data.reading.layout import no_rows, unique_names

    with source.opening(name):
        header, fields, records = _records(stream, name)
    deleted = records[:, 0] == ord("*")
    if deleted.all():
        raise no_rows()
    if deleted.any():
        log.fact(_("Records marked as deleted, and left out: {n}.", n=int(deleted.sum())))
    read = [field for field in fields if _is_readable(field)]
    distinct = []
    for k, field in enumerate(read):
        report_progress(len(read) + k, 2 * len(read))
        distinct.append(_distinct(records[~deleted, field.start : field.start + field.width]))
    lines = pd.RangeIndex(2, 2 + int((~deleted).sum()))
    del records

    texts = [cells for field, (_rows, cells) in zip(read, distinct, strict=True) if field.kind == "C"]
    encoding = _encoding(encoding, [[field.name for field in fields], *texts], header[29], log)
    if skipped := [_decoded(field.name, encoding) for field in fields if field not in read]:
        log.doubt(
            _(
                "These columns hold memos or other objects, and were left out: {names}.",
                names=listing(skipped),
            )
        )
    if not read:
        raise no_rows()
    columns = {}
    headings = unique_names([_decoded(field.name, encoding) for field in read])
    for heading, field, (rows, cells) in zip(headings, read, distinct, strict=True):
        written = ["" if cell in na_values else cell for cell in _written(cells, field, encoding)]
        values = pd.Series(written) if text else _typed(written, field, heading, rows, log)
        columns[heading] = pd.Series(values.array.take(rows), index=lines, copy=False)
    return pd.DataFrame(columns, copy=False)


def _records(stream: IO[bytes], name: str) -> tuple[bytes, list[_Field], np.ndarray]:
    """Return the header, its fields, and a row of bytes for each record. The header is checked first."""
    header = stream.read(32)
    count, header_size, record_size = struct.unpack_from("<IHH", header.ljust(32, b"\0"), 4)
    header += stream.read(max(header_size - 32, 0))
    fields = _fields(header)
    if len(header) != header_size or not fields or fields[-1].start + fields[-1].width > record_size:
        raise source.damaged(name, _("its list of columns is damaged"))
    size = count * record_size
    if size > MOST_BYTES or count * len(fields) > MOST_CELLS:
        raise TeachkitError(
            _(
                "{name} has {rows} records of {columns} columns, and the limit is {cells} cells or {limit} "
                "MB unpacked. Download one state or one month at a time, or count the records in TabNet.",
                name=name,
                rows=count,
                columns=len(fields),
                cells=MOST_CELLS,
                limit=MOST_BYTES // source.MB,
            )
        )
    body = stream.read(size + size // 8 + 64)  # compression adds at most a bit to each byte
    if dbc.is_compressed(body):
        body = dbc.expanded(header, body, size, name)
    if len(body) < size:
        found = len(body) // record_size
        raise source.damaged(name, _("it has {found} of its {count} records", found=found, count=count))
    if body[size : size + 1] in (b" ", b"*") and len(body[size:].rstrip(b"\0\x1a ")) > 1:
        raise source.damaged(name, _("it has more records than the {count} that it states", count=count))
    return header, fields, np.frombuffer(body, np.uint8, size).reshape(count, record_size)


def _fields(header: bytes) -> list[_Field]:
    fields, start = [], 1  # the first byte of a record marks it as deleted
    for at in range(32, len(header) - 31, 32):
        entry = header[at : at + 32]
        if entry[0] in b"\r\0":
            break
        fields.append(_Field(entry[:11].partition(b"\0")[0], chr(entry[11]), start, entry[16]))
        start += entry[16]
    return [field for field in fields if field.kind != "0"]  # FoxPro's own flags


def _is_readable(field: _Field) -> bool:
    if field.kind in _BINARY:
        return field.width == np.dtype(_BINARY[field.kind]).itemsize
    return field.kind in _WRITTEN and field.width > 0


def _distinct(column: np.ndarray) -> tuple[np.ndarray, list[bytes]]:
    """Return a column's distinct cells, and which of them each row holds."""
    import pandas as pd

    count, width = column.shape
    if width <= 8:  # whole numbers are the quickest to compare
        padded = np.zeros((count, 8), np.uint8)
        padded[:, :width] = column
        rows, found = pd.factorize(padded.view(np.uint64).ravel())
        found = found.view("S8")
    else:
        rows, found = pd.factorize(np.ascontiguousarray(column).view(f"S{width}").ravel().astype(object))
    return rows.astype(np.min_scalar_type(-len(found))), found.tolist()


def _encoding(stated: str | None, columns: list[list[bytes]], mark: int, log: Log) -> str:
    """Choose by the letters. The header's mark is often wrong, and only settles a tie."""
    accented = b"\n".join(cell for cells in columns for cell in cells if not cell.isascii())
    if stated is not None:
        from teachkit.data.reading.delimited import decode

        decode(accented.replace(b"\0", b" ") or b"name", stated, log)  # which refuses a wrong one
        return stated
    sample = accented[:1_000_000]
    names = ("cp850", "cp1252") if mark in _DOS_MARKS else ("cp1252", "cp850")
    as_utf8 = sample.decode("utf-8", "ignore")
    if 2 * (len(as_utf8.encode()) - len(as_utf8)) > len(sample) - len(as_utf8.encode()):
        name = "utf-8"  # a narrow column may have cut a letter in two
    else:
        name = max(names, key=lambda name: len(_IN_PLACE.findall(sample.decode(name, "replace"))))
    if sample:
        log.fact(_("Encoding: {encoding}.", encoding=name))
    return name


def _decoded(cell: bytes, encoding: str) -> str:
    return cell.decode(encoding, "replace").replace("\0", " ").strip()


def _written(cells: list[bytes], field: _Field, encoding: str) -> list[str]:
    """Return cells as plain text, with "" for what is missing."""
    if field.kind in _BINARY:
        numbers = np.array(cells, f"S{field.width}").view(_BINARY[field.kind])
        return [str(number) for number in (numbers / 10_000 if field.kind == "Y" else numbers).tolist()]
    written = [_decoded(cell, encoding) for cell in cells]
    if field.kind == "D":
        dates = (date if date.strip("0") else "" for date in written)
        return [re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", date) for date in dates]
    return written if field.kind == "C" else [cell if cell.strip("*?.") else "" for cell in written]


def _typed(cells: list[str], field: _Field, heading: str, rows: np.ndarray, log: Log) -> Any:
    import pandas as pd

    if field.kind in "CDL":
        return pd.Series([cell or None for cell in cells])
    numbers = np.array([_number(cell) for cell in cells])
    whole = (np.abs(numbers) < 2**53) & (numbers == np.floor(numbers))
    if names_a_code(heading) and (whole | np.isnan(numbers)).all():
        return pd.Series([re.sub(r"[.,]0*$", "", cell) or None for cell in cells])
    if (wrong := np.isnan(numbers) & np.array([cell != "" for cell in cells])).any():
        lines = np.flatnonzero(wrong[rows]) + 2
        log.doubt(
            ngettext(
                '{n} cell of "{column}" is not a number, and was read as missing: line {lines}.',
                '{n} cells of "{column}" are not numbers, and were read as missing: lines {lines}.',
                len(lines),
                column=heading,
                lines=listing(lines),
            )
        )
    return pd.Series(numbers.astype(np.int64) if whole.all() else numbers)


def _number(cell: str) -> float:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return np.nan
