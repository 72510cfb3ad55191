"""Writing a file whole or not at all, and never over another unasked."""

import errno
import os
import secrets
from contextlib import suppress
from pathlib import Path

from teachkit.language import TeachkitError, _


def write_whole(path: str | os.PathLike[str], content: bytes, *, overwrite: bool = False) -> Path:
    """Write beside the target, wait for the disk, then move into place. Returns the path.

    Without the wait, a power cut can leave an empty file under the target's name.
    """
    target = Path(path).expanduser()
    if os.path.lexists(target) and not overwrite:
        raise TeachkitError(
            _(
                "{path} already exists. Choose another name, or replace it with overwrite=True.",
                path=str(target),
            )
        )
    draft = target.parent / f".{secrets.token_hex(8)}.part"
    try:
        try:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                _wait_for_disk(file.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise TeachkitError(
            _(
                "{path} could not be written ({reason}). Check that its folder exists, and that no other "
                "program has it open.",
                path=str(target),
                reason=error.strerror,
            )
        ) from error
    with suppress(OSError):  # Windows cannot open a folder
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            _wait_for_disk(folder)
        finally:
            os.close(folder)
    return target


def _wait_for_disk(descriptor: int) -> None:
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP, errno.ENOSYS):  # some network drives cannot
            raise
