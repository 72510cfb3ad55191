"""Files from the page and to it. An upload comes in pieces, since Jupyter drops messages above 10 MB."""

import filecmp
import itertools
import re
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from teachkit.apps.explorer.opening import UPLOADS
from teachkit.data.reading import source
from teachkit.language import TeachkitError, _
from teachkit.render.jupyter.script import DOWNLOAD, Script, script_class

_HERE = Path(__file__).parent
_TransferScript = script_class("TransferScript", [DOWNLOAD, _HERE / "transfer.js"], [_HERE / "explorer.css"])


class Transfer(Script):
    def __init__(
        self, arrived: Callable[[list[Path]], None], refused: Callable[[TeachkitError], None]
    ) -> None:
        super().__init__(_TransferScript, self._on_request, label="", hint="")
        self._arrived, self._refused = arrived, refused
        self._staging: tempfile.TemporaryDirectory[str] | None = None
        self._files: list[Path] = []

    def download(self, name: str, content: bytes) -> None:
        self.tell({"type": "download", "name": name}, [content])

    def close(self) -> None:
        self._discard()
        super().close()

    def _discard(self) -> None:
        if staging := getattr(self, "_staging", None):
            staging.cleanup()
        self._staging, self._files = None, []

    def _on_request(self, message: dict[str, Any], buffers: list[Any]) -> None:
        try:
            try:
                self._take(message, buffers)
            except OSError as error:
                raise TeachkitError(
                    _(
                        "The upload could not be stored ({reason}). Check that the notebook's folder can be "
                        "written to and has room.",
                        reason=error.strerror,
                    )
                ) from error
        except TeachkitError as error:
            self._discard()
            self.tell({"type": "reply", "ok": False})
            self._refused(error)
        else:
            self.tell({"type": "reply", "ok": True})

    def _take(self, message: dict[str, Any], buffers: list[Any]) -> None:
        if message["type"] == "begin":
            self._discard()
            files = message["files"]
            source.check_size(files[0]["name"], sum(file["size"] for file in files), source.MAP_BYTES)
            self._staging = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
            self._files = [Path(self._staging.name, plain_name(file["name"])) for file in files]
            for file in self._files:
                file.touch()
        elif message["type"] == "piece" and self._files:
            with self._files[message["file"]].open("ab") as stream:
                stream.write(buffers[0])
        elif message["type"] == "end" and self._files:
            kept = keep(self._files)
            self._discard()
            self._arrived(kept)
        else:
            raise TeachkitError(_("The upload was interrupted. Try again."))


def plain_name(name: str) -> str:
    """Return a file's own name, without folders or the characters that Windows forbids."""
    return re.sub(r'[<>:"|?*\x00-\x1f]', "_", re.split(r"[/\\]", name)[-1]).strip(". ")[-120:] or "upload"


def keep(files: list[Path]) -> list[Path]:
    """Copy files to the uploads folder, or to a numbered one in it if they would replace others."""
    folders = itertools.chain([Path(UPLOADS)], (Path(UPLOADS, str(n)) for n in itertools.count(2)))

    def free(folder: Path) -> bool:
        taken = [file for file in files if (folder / file.name).exists()]
        return not taken or (
            len(taken) == len(files) and all(filecmp.cmp(f, folder / f.name, shallow=False) for f in files)
        )

    folder = next(filter(free, folders))
    folder.mkdir(parents=True, exist_ok=True)
    for file in files:
        if not (folder / file.name).exists():
            draft = folder / f".{file.name}.part"
            try:
                shutil.copyfile(file, draft)
                draft.replace(folder / file.name)
            finally:
                draft.unlink(missing_ok=True)
    return [folder / file.name for file in files]
