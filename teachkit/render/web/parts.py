"""The parts of many frames, each kept once under a number, and the file that holds them."""

import base64
import hashlib
import json
import zlib
from pathlib import Path
from typing import Any

_as_json = json.JSONEncoder(separators=(",", ":"), ensure_ascii=False, allow_nan=False).encode


class Parts:
    """Numbers go on from those of ``earlier``, whose file the page loads first."""

    def __init__(self, earlier: "Parts | None" = None) -> None:
        self._numbers: dict[str, int] = dict(earlier._numbers) if earlier else {}
        self.known: dict[Any, Any] = dict(earlier.known) if earlier else {}
        """What has been added, by any key that is quicker to make than the part."""
        self._first = len(self._numbers)

    def add(self, part: Any) -> int:
        return self._numbers.setdefault(_as_json(part), len(self._numbers))

    def write(self, folder: Path, **content: Any) -> str:
        """Write a script that hands these to the page, and return its name.

        A page opened from a disk may load a script but not fetch, and may come from a server that does not
        compress. The name follows the content, so no browser mixes the files of two builds.
        """
        own = ",".join(list(self._numbers)[self._first :])
        packed = zlib.compress(f'{{"parts":[{own}],"content":{_as_json(content)}}}'.encode())
        name = f"{hashlib.sha256(packed).hexdigest()[:12]}.js"
        folder.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(b'document.currentScript.packed="%s"' % base64.b64encode(packed))
        return name
