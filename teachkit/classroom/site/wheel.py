"""The wheel that the site holds, from which Colab and students' computers install."""

import base64
import csv
import hashlib
import io
import re
import zipfile
from importlib import metadata
from pathlib import Path

from teachkit.classroom.site.addresses import WHEEL
from teachkit.classroom.site.contents import checkout

_PACKAGE = Path(__file__).parents[2]
_DESCRIBING = re.compile(r"[^/]+\.dist-info/(METADATA|WHEEL|entry_points\.txt|licenses/.+)")
_SHARED = re.compile(r"(?:\.\./)*((?:etc|share)/jupyter/.+)")


def write_wheel(folder: Path) -> Path:
    """Build the checkout's wheel, or pack the installed package again."""
    source = checkout()
    if source is None:
        return _pack(_installed_files(), folder / WHEEL)
    from hatchling.builders.wheel import WheelBuilder

    (built,) = WheelBuilder(str(source)).build(directory=str(folder), versions=["standard"])
    return Path(built).replace(folder / WHEEL)


def _installed_files() -> dict[str, bytes]:
    """Return what the installed wheel held, by its path in the wheel."""
    installed = next(iter(metadata.distributions(name="teachkit", path=[str(_PACKAGE.parent)])))
    record = [row[:2] for row in csv.reader((installed.read_text("RECORD") or "").splitlines()) if row]
    files = {
        path: (_PACKAGE.parent / path).read_bytes()
        for path, _digest in record
        if (path.startswith("teachkit/") and not path.endswith(".pyc")) or _DESCRIBING.fullmatch(path)
    }
    # Installers put Jupyter's files in various places, but each is a copy of a file of the package.
    by_digest = {digest: files[path] for path, digest in record if path in files}
    for path, digest in record:
        if shared := _SHARED.fullmatch(path):
            content = by_digest[digest] if digest in by_digest else (_PACKAGE.parent / path).read_bytes()
            files[f"teachkit-{installed.version}.data/data/{shared[1]}"] = content
    return files


def _pack(files: dict[str, bytes], target: Path) -> Path:
    listing = (
        next(path for path in files if path.endswith(".dist-info/WHEEL")).removesuffix("WHEEL") + "RECORD"
    )
    record = io.StringIO()
    rows = csv.writer(record, lineterminator="\n")
    for path, content in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
        rows.writerow([path, f"sha256={digest}", len(content)])
    rows.writerow([listing, "", ""])
    with zipfile.ZipFile(target, "w") as wheel:
        for path, content in {**files, listing: record.getvalue().encode()}.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = 0o100644 << 16  # a plain file that all may read
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return target
