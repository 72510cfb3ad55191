"""Putting a finished site in the user's folder, without harm to anything else there.

A record in the folder lists each file that was written, with its SHA-256. Only a file that still matches
the record is ever replaced or removed.
"""

import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from teachkit.engine.files import write_whole
from teachkit.language import TeachkitError, _, listing

RECORD = "teachkit-site.json"
_VERSION = 1
_DRAFT = ".teachkit-site.part"
_Record = dict[str, list[str]]
"""For each file, the digests that it may have: two while it is being replaced."""


def check_destination(folder: Path) -> None:
    """Refuse a folder that cannot take the site, before the minutes that building takes."""
    with _reporting(folder):
        nearest = next(place for place in (folder, *folder.parents) if os.path.lexists(place))
        if not nearest.is_dir():
            raise TeachkitError(_("{path} is a file. Choose a folder for the site.", path=str(nearest)))
        tempfile.TemporaryFile(dir=nearest).close()
        if nearest == folder:
            _refuse_to_replace(folder, _changed(folder, _read_record(folder)))


def install(site: Path, folder: Path) -> None:
    """Copy the site in, and remove what is left of the last one. If cut short, it can be run again."""
    with _reporting(folder):
        folder.mkdir(parents=True, exist_ok=True)
        files = sorted(path for path in site.rglob("*") if path.is_file())
        new = {path.relative_to(site).as_posix(): [_digest(path)] for path in files}
        old = _read_record(folder)
        both = {name: sorted({*old.get(name, ()), *new.get(name, ())}) for name in old | new}
        _refuse_to_replace(folder, _changed(folder, both))
        _write_record(folder, both)
        for name in sorted(new, key=lambda name: name.endswith(".html")):  # a page after what it loads
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(site / name, folder / _DRAFT)
            (folder / _DRAFT).replace(folder / name)
        for name in old.keys() - new.keys():
            (folder / name).unlink(missing_ok=True)
            for parent in Path(name).parents[:-1]:
                with suppress(OSError):  # it is not empty
                    (folder / parent).rmdir()
        _write_record(folder, new)


@contextmanager
def _reporting(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise TeachkitError(
            _(
                "The site cannot be written to {path} ({reason}). Choose another folder.",
                path=str(folder),
                reason=error.strerror,
            )
        ) from error


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _read_record(folder: Path) -> _Record:
    if not os.path.lexists(folder / RECORD):
        # A folder that is ready for publishing may have .git, .htaccess or CNAME.
        others = sorted(name for name in os.listdir(folder) if not name.startswith(".") and name != "CNAME")
        if others:
            raise TeachkitError(
                _(
                    "{path} already holds other files ({names}). Choose a new or empty folder.",
                    path=str(folder),
                    names=listing(others, most=3),
                )
            )
        return {}
    with suppress(ValueError, LookupError, TypeError, AttributeError):
        record = json.loads((folder / RECORD).read_bytes())
        files = {name: [str(digest) for digest in digests] for name, digests in record["files"].items()}
        inside = all(not Path(name).anchor and ".." not in Path(name).parts for name in files)
        if record["version"] == _VERSION and inside:
            return files
    raise TeachkitError(
        _(
            "{path} is damaged, or was written by a newer teachkit. Choose a new or empty folder.",
            path=str(folder / RECORD),
        )
    )


def _write_record(folder: Path, files: _Record) -> None:
    write_whole(folder / RECORD, json.dumps({"version": _VERSION, "files": files}).encode(), overwrite=True)


def _changed(folder: Path, record: _Record) -> list[str]:
    """Return whatever stands in the place of a recorded file, or of its folder, and is something else."""
    found = set()
    for name, digests in record.items():
        path = folder / name
        if os.path.lexists(path) and (
            path.is_symlink() or not path.is_file() or _digest(path) not in digests
        ):
            found.add(name)
    for parent in {parent for name in record for parent in Path(name).parents[:-1]}:
        if (folder / parent).is_symlink() or (folder / parent).is_file():
            found.add(parent.as_posix())
    return sorted(found)


def _refuse_to_replace(folder: Path, names: list[str]) -> None:
    if names:
        raise TeachkitError(
            _(
                "The site would replace files in {path} that were changed or added since it was written: "
                "{names}. Move them away, or choose another folder.",
                path=str(folder),
                names=listing(names),
            )
        )
