"""The JupyterLab settings that a student starts with."""

import json
from contextlib import suppress
from pathlib import Path

from teachkit.engine.files import write_whole
from teachkit.language import TeachkitError

_LOCALES = {"en": "en", "pt": "pt_BR"}
# JupyterLab's Portuguese pack leaves the menu bar in English. "Run" stays beside its translation because the
# lessons name it, for servers that lack these settings.
_MENU_BARS = {
    "pt": {
        "file": "Arquivo",
        "edit": "Editar",
        "view": "Exibir",
        "run": "Executar (Run)",
        "tabs": "Abas",
        "settings": "Configurações",
        "help": "Ajuda",
    }
}


def start_settings(folder: Path, language: str) -> None:
    """Ask for menus in a language, and no pop-up about news. Settings that are there already stay."""
    menus = [
        {"id": f"jp-mainmenu-{key}", "label": name} for key, name in _MENU_BARS.get(language, {}).items()
    ]
    for name, values in {
        "mainmenu-extension/plugin": {"menus": menus},
        "translation-extension/plugin": {"locale": _LOCALES[language]},
        "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    }.items():
        path = folder / "@jupyterlab" / f"{name}.jupyterlab-settings"
        with suppress(OSError, TeachkitError):  # it exists already, or the folder is read-only
            path.parent.mkdir(parents=True, exist_ok=True)
            write_whole(path, json.dumps(values).encode())
