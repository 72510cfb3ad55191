"""Links to lessons on Binder, and the server extension that gives each link menus in its language.

A link cannot name JupyterLab's language, which is a saved setting. But Binder starts a new server for each
visit, so the first lesson that is asked for can set it. ``binder/postBuild`` turns the extension on.
"""

import re
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from teachkit.classroom.lab_settings import start_settings
from teachkit.language import LANGUAGES

_LESSON_PAGE = re.compile(rf"/(?:tree|notebooks)/lessons/({'|'.join(LANGUAGES)})/")


def binder_query(language: str, notebook_name: str) -> str:
    """Return what follows the "?" in a Binder link that opens a lesson, with menus in its language."""
    return urlencode({"labpath": f"lessons/{language}/{notebook_name}"}, safe="/")


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    settings = server.web_app.settings
    earlier = settings.get("page_config_hook")  # JupyterHub has one

    def before_page(handler: Any, page_config: dict[str, Any]) -> dict[str, Any]:
        if lesson := _LESSON_PAGE.search(handler.request.path):
            start_settings(Path(handler.extensionapp.user_settings_dir), lesson[1])
        return earlier(handler, page_config) if earlier else page_config

    settings["page_config_hook"] = before_page
