"""DATASUS's .dbc: a dBase header, a checksum, and the records in PKWARE's "implode" compression.

The libraries that expand it can be neither stopped nor limited, so they run in a process of their own.
"""

import os
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from itertools import count

from teachkit.data.reading import source
from teachkit.engine.progress import report_progress
from teachkit.language import TeachkitError, _

# The first is about twenty times as fast, but has no wheels after Python 3.12. The second is plain Python.
LIBRARIES = {"datasus_dbc": "decompress_bytes", "climasus_readdbc": "dbc_to_dbf"}
_PROGRAM = """
import contextlib, importlib, sys
library, function, most = sys.argv[1:]
expand = getattr(importlib.import_module(library), function)
with contextlib.suppress(ImportError, ValueError, OSError):
    import resource
    resource.setrlimit(resource.RLIMIT_DATA, (4 * int(most) + 2**29,) * 2)
sys.stdout.buffer.write(memoryview(expand(sys.stdin.buffer.read()))[: int(most)])
"""


def is_compressed(body: bytes) -> bool:
    """Tell by what follows the header: after the checksum come two settings that no text has."""
    return len(body) > 6 and body[4] in (0, 1) and body[5] in (4, 5, 6)


def expanded(header: bytes, body: bytes, size: int, name: str) -> bytes:
    """Return the records, and no more than a few bytes beyond the ``size`` that the header states."""
    library = next((library for library in LIBRARIES if find_spec(library)), None)
    if library is None:
        raise TeachkitError(
            _(
                "{name} is one of DATASUS's compressed files, and the library that expands them is missing. "
                "Expand it to .dbf in TabWin, or install the library: %pip install climasus-readdbc-py",
                name=name,
            )
        )
    command = [
        sys.executable,
        "-P",
        "-c",
        _PROGRAM,
        library,
        LIBRARIES[library],
        str(len(header) + size + 64),
    ]
    with tempfile.TemporaryFile() as packed, tempfile.TemporaryFile() as plain:
        # One library takes a file of about the stated size for a plain one, so that size is put out of reach.
        packed.writelines([header[:4], b"\xff" * 4, header[8:], body])
        packed.seek(0)
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # each thread would count against the limit
        with subprocess.Popen(
            command, stdin=packed, stdout=plain, stderr=subprocess.DEVNULL, env=environment
        ) as run:
            try:
                _wait(run)
            finally:
                run.kill()
        if run.returncode:
            raise source.damaged(name, _("its compressed records are damaged or cut short"))
        plain.seek(len(header))
        return plain.read()


def _wait(run: subprocess.Popen[bytes]) -> None:
    for turn in count():
        report_progress(turn, 2 * turn + 200)  # the share done is unknown: this nears a half
        try:
            run.wait(0.1)
        except subprocess.TimeoutExpired:
            continue
        return
