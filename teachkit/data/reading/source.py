"""Finding a file, telling its kind by its content, and keeping to the limits on size."""

import gzip
import io
import os
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, Any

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
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm", ".xls", ".ods")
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
        return shapefile_parts(file).get(".shp") or _lone_part(file)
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
    if re.match(rb'\{\s*"', start):
        return "geojson"
    if re.match(rb"<(\?xml|!doctype|!--|html|table|kml|head|meta)", start):
        return "kml" if b"<kml" in start else "other"
    return "other" if re.match(rb"\[\s*[{\[]", start) else "text"


def table_bytes(file: Path) -> tuple[bytes, str]:
    """Return the content and kind of a table, taken out of its archive if it is in one."""
    kind = kind_of(file)
    if kind in MAP_KINDS or kind == "other":
        return b"", kind
    with opening(file.name):
        check_size(file.name, file.stat().st_size, TEXT_BYTES)
        if kind == "gzip":
            with gzip.open(file) as stream:
                content = stream.read(TEXT_BYTES + 1)
            check_size(file.name, len(content), TEXT_BYTES)
        elif kind == "zipped table":
            content = _only_table(file)
        else:
            return file.read_bytes(), kind
        return content, sniff(io.BytesIO(content), file.name)


def _only_table(file: Path) -> bytes:
    with zipfile.ZipFile(file) as archive:
        found = {
            p: item for p, item in members(archive, file.name).items() if p.lower().endswith(TABLE_SUFFIXES)
        }
        tables = [item for path, item in found.items() if not path.lower().endswith(".txt")] or list(
            found.values()
        )
        if len(tables) > 1:
            raise TeachkitError(
                _("{name} holds several tables. Unzip it, and give the one that you want.", name=file.name)
            )
        check_size(file.name, tables[0].file_size, TEXT_BYTES)
        return archive.read(tables[0])
