"""Writing a file whole or not at all, and never over another unasked."""

import os
import secrets
from pathlib import Path

from teachkit.language import TeachkitError, _


def write_whole(path: str | os.PathLike[str], content: bytes, *, overwrite: bool = False) -> Path:
    """Write beside the target, then move into place. Returns the path."""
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
            draft.write_bytes(content)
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
    return target
