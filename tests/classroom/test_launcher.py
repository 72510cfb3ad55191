import asyncio
import json
import os
import socket
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from jupyter_client.kernelspec import KernelSpecManager
from tornado.web import Application
from tornado.websocket import WebSocketHandler, websocket_connect

import teachkit as tk
from teachkit.apps.gallery import cards
from teachkit.classroom import servers
from teachkit.classroom.cli import main
from tests.browser.harness import free_port

ROOT = Path(__file__).parents[2]
START = "en/00-start-here.ipynb"


def test_copying_keeps_edits_and_restores_what_is_missing(tmp_path, capsys):
    course = tmp_path / "meu curso"
    assert main(["copy", str(course), "--language", "en"]) == 0
    assert len(list(course.glob("*/*.ipynb"))) == len(list(ROOT.glob("lessons/*/*.ipynb")))
    (course / START).write_text("mine")
    (course / "pt/00-comece-aqui.ipynb").unlink()
    (emptied := next(course.glob("pt/01-*"))).write_text("")
    capsys.readouterr()

    assert main(["--language", "pt", "copy", str(course)]) == 0
    said = capsys.readouterr().out
    assert "2 arquivos gravados" in said and START in said and emptied.stat().st_size
    assert (course / START).read_text() == "mine"
    assert (course / "pt/00-comece-aqui.ipynb").exists()


def test_a_folder_that_cannot_be_made_is_refused(tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("LC_ALL", "pt_BR.UTF-8")
    (tmp_path / "file").write_text("kept")
    assert main(["copy", str(tmp_path / "file")]) == 1
    assert "Escolha outra pasta" in capsys.readouterr().err
    assert (tmp_path / "file").read_text() == "kept"


def test_a_wrong_port_is_refused(capsys):
    with pytest.raises(SystemExit):
        main(["present", "--port", "99999", "--language", "en"])
    assert "from 1 to 65535" in capsys.readouterr().err


def test_the_gallery_has_every_widget():
    assert sorted(name for part in cards().values() for name in part) == tk.widgets.__all__


@pytest.mark.slow
def test_the_wheel_carries_data_translations_and_lessons(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
        timeout=300,
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    (shared,) = tmp_path.glob("site/*.data/data")
    assert (shared / "etc/jupyter/jupyter_server_config.d/teachkit.json").exists()
    assert len(list(shared.glob("share/jupyter/kernels/teachkit-*/kernel.json"))) == 2
    script = (
        "import sys; sys.path.insert(0, 'site'); import teachkit as tk; from teachkit.classroom.cli import "
        "main; "
        "main(['copy', 'course']); print(tk.__file__, ascii(tk.widgets.MoranPermutation(language='pt')))"
    )
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, check=True, timeout=300, capture_output=True, text=True
    )
    assert str(Path("site", "teachkit")) in run.stdout and "I de Moran" in run.stdout
    assert json.loads((tmp_path / "course" / START).read_text(encoding="utf-8"))["cells"]


@pytest.mark.parametrize("command", [["--folder", "course"], ["present"]])
def test_the_environments_kernel_wins_over_the_users_own(tmp_path, monkeypatch, command):
    own = tmp_path / "kernels" / "python3"
    own.mkdir(parents=True)
    (own / "kernel.json").write_text(json.dumps({"argv": ["another-python"], "display_name": "Mine"}))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(os, "environ", {**os.environ, "JUPYTER_DATA_DIR": str(tmp_path)})
    for name in ("JUPYTER_PREFER_ENV_PATH", "CONDA_PREFIX"):
        os.environ.pop(name, None)
    monkeypatch.setattr(sys, "base_prefix", sys.prefix)  # as outside a venv
    monkeypatch.setattr(servers, "_send_without_delay", lambda: None)
    found = []

    def look(**_options):
        found.append(KernelSpecManager().get_kernel_spec("python3").display_name)

    for application in ("jupyterlab.labapp.LabApp", "voila.app.Voila"):
        monkeypatch.setattr(f"{application}.launch_instance", look)
    look()
    assert main(command) == 0
    assert found == ["Mine", "Python 3 (ipykernel)"]


def test_a_websocket_sends_without_delay(monkeypatch):
    class Reporter(WebSocketHandler):
        def on_message(self, _message):
            self.write_message("first")
            option = self.ws_connection.stream.socket.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
            self.write_message(str(bool(option)))

    async def ask():
        port = free_port()
        server = Application([("/", Reporter)]).listen(port, "127.0.0.1")
        client = await websocket_connect(f"ws://127.0.0.1:{port}/")
        await client.write_message("?")
        answers = [await client.read_message(), await client.read_message()]
        client.close()
        server.stop()
        return answers

    def in_its_own_loop():
        with ThreadPoolExecutor(1) as pool:  # Playwright may have a loop running in this thread
            return pool.submit(asyncio.run, asyncio.wait_for(ask(), 30)).result(60)

    monkeypatch.setattr(WebSocketHandler, "write_message", WebSocketHandler.write_message)
    servers._send_without_delay()
    assert in_its_own_loop() == ["first", "True"]
