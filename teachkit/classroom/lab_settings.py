"""The JupyterLab settings that a student starts with."""

import json
from contextlib import suppress
from pathlib import Path

from teachkit.engine.files import write_whole
from teachkit.language import TeachkitError

_LOCALES = {"en": "en", "pt": "pt_BR"}


def start_settings(folder: Path, language: str) -> None:
    """Ask for menus in a language, and no pop-up about news. Settings that are there already stay."""
    for name, values in {
        "translation-extension/plugin": {"locale": _LOCALES[language]},
        "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    }.items():
        path = folder / "@jupyterlab" / f"{name}.jupyterlab-settings"
        with suppress(OSError, TeachkitError):  # it exists already, or the folder is read-only
            path.parent.mkdir(parents=True, exist_ok=True)
            write_whole(path, json.dumps(values).encode())
