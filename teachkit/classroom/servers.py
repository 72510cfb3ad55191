"""Starts JupyterLab or Voilà, on this computer's loopback address alone."""

import os
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from teachkit.classroom.lab_settings import start_settings
from teachkit.classroom.lessons import start_notebook

_LOOPBACK = "127.0.0.1"


def _send_without_delay() -> None:
    """Set TCP_NODELAY on the server's websockets. Without it each frame waits some 40 ms to be sent."""
    from tornado.websocket import WebSocketHandler

    write = WebSocketHandler.write_message

    def at_once(handler: Any, *message: Any, **options: Any) -> Any:
        if handler.ws_connection is not None:  # not sooner: Tornado turns it off as the handshake ends
            handler.set_nodelay(True)
        return write(handler, *message, **options)

    WebSocketHandler.write_message = at_once  # type: ignore[method-assign,assignment]


def _prepare_server() -> None:
    # Outside a venv, Jupyter would prefer a "python3" kernel of the user's own, which may lack teachkit.
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")
    _send_without_delay()


def open_course(folder: Path, language: str, *, port: int | None, browser: bool) -> None:
    """Run JupyterLab on a copy of the lessons until it is stopped."""
    from jupyterlab.labapp import LabApp

    settings = (folder / ".jupyter" / language).resolve()
    start_settings(settings, language)
    _prepare_server()
    arguments = [
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--LabApp.default_url=/lab/tree/{start_notebook(language)}",
        f"--ServerApp.ip={_LOOPBACK}",
        "--ServerApp.allow_root=True",
        "--ServerApp.jpserver_extensions=teachkit.classroom.server_extension=True",
        f"--LabApp.user_settings_dir={settings}",
        f"--LabApp.workspaces_dir={settings / 'workspaces'}",
    ]
    arguments += [f"--ServerApp.port={port}"] * (port is not None) + ["--no-browser"] * (not browser)
    LabApp.launch_instance(argv=arguments)


def serve_notebook(path: Path, *, port: int | None, browser: bool, extra: Sequence[str] = ()) -> None:
    """Run Voilà on a notebook, or a folder of them, until it is stopped."""
    from voila.app import Voila

    _prepare_server()
    arguments = [str(path), f"--Voila.ip={_LOOPBACK}"]
    arguments += [f"--port={port}"] * (port is not None) + ["--no-browser"] * (not browser)
    Voila.launch_instance(argv=[*arguments, *extra])


def present(
    language: str, *, port: int | None, browser: bool, dark: bool, added: Sequence[Path] = ()
) -> None:
    """Serve the gallery of widgets, with those that some files add."""
    import nbformat

    code = "".join(f"__import__('runpy').run_path({str(path.resolve())!r})\n" for path in added)
    code += f"from teachkit.apps.gallery import Gallery\nGallery({language!r})"
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_code_cell(code)], metadata={"kernelspec": kernel}
    )
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder) / "teachkit.ipynb"
        nbformat.write(notebook, path)
        serve_notebook(path, port=port, browser=browser, extra=["--theme=dark"] * dark)
