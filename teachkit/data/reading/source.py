"""Finding a file, telling its kind by its content, and keeping to the limits on size."""

import gzip
import io
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, Any, cast

from teachkit.engine.progress import report_progress
from teachkit.language import TeachkitError, _, suggestion

MB = 1_000_000
MAP_BYTES = 2000 * MB
TEXT_BYTES = 200 * MB
WORKBOOK_BYTES = 500 * MB
CELLS = 10_000_000
ZIP_MEMBERS = 10_000

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
SIDECARS = (".sbn", ".sbx", ".qix", ".qpj", ".qmd", ".qml", ".xml", ".cst")
MAP_SUFFIXES = (".shp", ".gpkg", ".geojson", ".json", ".kml")
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".dat", ".xlsx", ".xlsm", ".xls", ".ods", ".dbf", ".dbc")
MAP_KINDS = ("shapefile", "geopackage", "geojson", "kml", "zipped map")


def find_file(path: Any) -> Path:
    """Return the path of an existing file, or say what is nearest to it."""
    if not isinstance(path, str | os.PathLike):
        raise TeachkitError(_('Give the name of a file, in quotes, such as "table.csv".'))
    if re.match(r"\w{2,}://", str(path)):
        raise TeachkitError(_("Web addresses are not read. Download the file, and give its name."))
    file = Path(os.path.expanduser(path))
    if not os.path.isfile(file):
        folder = file if os.path.isdir(file) else file.parent
        known = (*MAP_SUFFIXES, *TABLE_SUFFIXES, ".zip", ".kmz")
        near = (
            sorted(p.name for p in folder.glob("*") if p.suffix.lower() in known)
            if os.path.isdir(folder)
            else []
        )
        hint = suggestion(file.name, near) if near else _("Put it in the same folder as the notebook.")
        raise TeachkitError(_("There is no file {path}. {hint}", path=str(file), hint=hint))
    if file.suffix.lower() in SHAPEFILE_PARTS[1:]:
        return shapefile_parts(file).get(".shp") or (
            file if file.suffix.lower() == ".dbf" else _lone_part(file)
        )
    return file


def _lone_part(file: Path) -> Path:
    raise TeachkitError(
        _(
            "{name} is one part of a shapefile, and the .shp part is not beside it. Keep all the parts "
            "together, or give them in one .zip.",
            name=file.name,
        )
    )


def shapefile_parts(file: Path) -> dict[str, Path]:
    """Return the files that make up a shapefile, by suffix, whatever their letter case."""
    same = (other for other in file.parent.iterdir() if other.stem.lower() == file.stem.lower())
    ordered = sorted(same, key=lambda other: other.stem == file.stem)
    return {other.suffix.lower(): other for other in ordered if other.suffix.lower() in SHAPEFILE_PARTS}


def check_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise TeachkitError(
            _(
                "{name} holds more than {limit} MB (counted unzipped), which is the limit for its kind. "
                "Download only the places, years and variables that you need.",
                name=name,
                limit=limit // MB,
            )
        )


def check_cells(count: int) -> None:
    if count > CELLS:
        raise TeachkitError(
            _(
                "The table has more than {limit} cells, which is the limit. Download only the places, years "
                "and variables that you need.",
                limit=CELLS,
            )
        )


def damaged(name: str, reason: object) -> TeachkitError:
    return TeachkitError(
        _(
            "{name} could not be read ({reason}). It may be incomplete or protected by a password: download "
            "or save it again.",
            name=name,
            reason=str(reason)[:200],
        )
    )


@contextmanager
def opening(name: str) -> Iterator[None]:
    """Turn the failures of disks and archives into a message."""
    try:
        yield
    except (OSError, EOFError, RuntimeError, UnicodeError, zipfile.BadZipFile, zlib.error) as error:
        raise damaged(name, getattr(error, "strerror", None) or error) from error


def members(archive: zipfile.ZipFile, name: str) -> dict[str, zipfile.ZipInfo]:
    """List an archive's files, without the hidden ones that macOS adds."""
    if len(archive.infolist()) > ZIP_MEMBERS:
        raise TeachkitError(
            _(
                "{name} holds more than {limit} files. Zip only those that you need.",
                name=name,
                limit=ZIP_MEMBERS,
            )
        )
    found = {item.filename.replace("\\", "/"): item for item in archive.infolist() if not item.is_dir()}
    return {path: item for path, item in found.items() if not PurePosixPath(path).name.startswith(".")}


def kind_of(file: Path) -> str:
    """Tell what a file is. Downloads often carry the wrong suffix, so its content decides."""
    with opening(file.name), file.open("rb") as stream:
        return sniff(stream, file.name)


def sniff(stream: IO[bytes], name: str) -> str:
    from teachkit.data.reading.dbase import is_dbase

    head = stream.read(4096)
    start = head.removeprefix(b"\xef\xbb\xbf").lstrip().lower()
    if head.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(stream) as archive:
            inside = [path.lower() for path in members(archive, name)]
        if "xl/workbook.xml" in inside:
            return "xlsx"
        if "content.xml" in inside:
            return "ods"
        shapes = any(path.endswith(MAP_SUFFIXES) and not path.endswith(".json") for path in inside)
        tables = any(path.endswith(TABLE_SUFFIXES) for path in inside)
        shapes = shapes or any(path.endswith(".shx") for path in inside)  # a shapefile that lacks its .shp
        return "zipped table" if tables and not shapes else "zipped map"
    signatures = {
        b"\x00\x00\x27\x0a": "shapefile",
        b"SQLite format 3": "geopackage",
        b"\xd0\xcf\x11\xe0": "xls",
        b"\x1f\x8b": "gzip",
        b"%PDF": "other",
    }
    for signature, kind in signatures.items():
        if head.startswith(signature):
            return kind
    if is_dbase(head):
        return "dbase"
    if re.match(rb'\{\s*"', start):
        return "geojson"
    if re.match(rb"<(\?xml|!doctype|!--|html|table|kml|head|meta)", start):
        return "kml" if b"<kml" in start else "other"
    return "other" if re.match(rb"\[\s*[{\[]", start) else "text"


@contextmanager
def _unpacked(file: Path, kind: str) -> Iterator[tuple[IO[bytes], int]]:
    """Open a table, inside its archive if it is in one, and give its size where that is known."""
    with opening(file.name):
        if kind == "gzip":
            with gzip.open(file) as unzipped:
                yield cast(IO[bytes], unzipped), 0
        elif kind == "zipped table":
            with zipfile.ZipFile(file) as archive:
                item = _only_table(archive, file.name)
                with archive.open(item) as stream:
                    yield stream, item.file_size
        else:
            with file.open("rb") as stream:
                yield stream, file.stat().st_size


@contextmanager
def dbase_stream(file: Path) -> Iterator[IO[bytes] | None]:
    """Open the .dbf or .dbc that a file is or holds. Any other file gives None."""
    from teachkit.data.reading.dbase import is_dbase

    with _unpacked(file, kind_of(file)) as (stream, _size):
        found = is_dbase(stream.read(64))
        stream.seek(0)
        yield stream if found else None


def table_bytes(file: Path, watch: Callable[[bytes], None] | None = None) -> tuple[bytes, str]:
    """Return the content and kind of a table. ``watch`` sees each piece of a text, and may refuse it."""
    kind = kind_of(file)
    if kind in MAP_KINDS or kind == "other":
        return b"", kind
    with _unpacked(file, kind) as (stream, size):
        check_size(file.name, size, TEXT_BYTES)
        piece, pieces = stream.read(MB if kind in ("gzip", "zipped table") else size), []
        is_text = not piece.startswith(b"PK") and sniff(io.BytesIO(piece), file.name) == "text"
        while piece:
            pieces.append(piece)
            done = sum(map(len, pieces))
            check_size(file.name, done, TEXT_BYTES)
            if watch and is_text:
                watch(piece)
            report_progress(done, max(size or TEXT_BYTES, done))
            piece = stream.read(MB)
        content = b"".join(pieces)
        return content, sniff(io.BytesIO(content), file.name)


def _only_table(archive: zipfile.ZipFile, name: str) -> zipfile.ZipInfo:
    found = {
        path: item for path, item in members(archive, name).items() if path.lower().endswith(TABLE_SUFFIXES)
    }
    tables = [path for path in found if not path.lower().endswith((".txt", ".dat"))] or list(found)
    # IBGE zips one workbook in two formats.
    twins = (
        len({PurePosixPath(path).stem for path in tables})
        == 1
        == len({PurePosixPath(p).parent for p in tables})
    )
    if len(tables) > 1 and not (
        twins and all(path.lower().endswith((".xls", ".xlsx", ".ods")) for path in tables)
    ):
        raise TeachkitError(
            _("{name} holds several tables. Unzip it, and give the one that you want.", name=name)
        )
    return found[max(tables)]
