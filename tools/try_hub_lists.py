"""Try changes to the hub's two lists on a real JupyterHub: ``python -m tools.try_hub_lists HUB_ENVIRONMENT``.

An instructor becomes a student and a student is removed, while the hub is down and their servers run on, as
after a crash. The hub is set up as in ``tools.try_hub``.
"""

import secrets
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import psutil
import requests

from tools.try_hub import prepare, running


class Person:
    """Keeps their cookies from one start of the hub to the next, as a browser does."""

    def __init__(self, address: str, name: str) -> None:
        self.address, self.name, self.browser, self.token = address, name, requests.Session(), ""

    def sign_in(self, password: str) -> bool:
        self.browser.cookies.clear()
        self.browser.get(f"{self.address}/hub/login")
        form = {"username": self.name, "password": password, "_xsrf": self._xsrf()}
        return self.browser.post(f"{self.address}/hub/login?next=/hub/home", form).ok

    def make_token(self) -> None:
        url = f"{self.address}/hub/api/users/{self.name}/tokens"
        self.token = self.browser.post(url, params={"_xsrf": self._xsrf()}).json()["token"]

    def opens(self, path: str) -> bool:
        """With their cookies."""
        reply = self.browser.get(self.address + path)
        return reply.ok and reply.url.partition("?")[0] == self.address + path

    def may(self, method: str, path: str) -> bool:
        """With their token."""
        headers = {"Authorization": f"token {self.token}"}
        reply = requests.request(method, self.address + path, headers=headers, allow_redirects=False)
        return reply.status_code < 300

    def start_server(self) -> None:
        assert self.may("POST", f"/hub/api/users/{self.name}/server")
        assert soon(lambda: self.may("GET", f"/user/{self.name}/api/contents"), 240)

    def _xsrf(self) -> Any:
        return self.browser.cookies.get("_xsrf", path="/hub/")


def soon(condition: Callable[[], bool], seconds: float = 60) -> bool:
    deadline = time.monotonic() + seconds
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.5)
    return condition()


def ended(process: psutil.Process) -> bool:
    return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE


def trial(folder: Path, programs: Path, servers: list[psutil.Process]) -> dict[str, bool]:
    password = secrets.token_hex(16)
    address = prepare(folder, programs, ["stays", "leaves"], password)
    stays, leaves, moved, head = (Person(address, name) for name in ("stays", "leaves", "moved", "head"))
    (folder / "instructors.txt").write_text("moved\nhead\n")
    with running(folder, programs, "--JupyterHub.cleanup_servers=False") as hub:
        for person, word in (
            (stays, password),
            (leaves, password),
            (moved, password[::-1]),
            (head, password[::-1]),
        ):
            assert person.sign_in(word)
            person.make_token()
        leaves.start_server()
        servers += [one for one in hub.children() if "jupyterhub-singleuser" in " ".join(one.cmdline())]
        (work := folder / "home" / "leaves" / "work.txt").write_text("mine")
        assert leaves.opens("/user/leaves/files/work.txt") and moved.opens("/hub/admin")
        assert moved.may("GET", "/hub/api/users") and moved.may("GET", "/user/leaves/api/contents")

    (folder / "students.txt").write_text("Stays\r\nmoved\r\n", encoding="utf-8-sig")  # as Notepad may save it
    (folder / "instructors.txt").write_text("head\n")
    with running(folder, programs):
        found = {
            "a removed student's server stops": soon(lambda: ended(servers[0])),
            "their cookies end": soon(lambda: not leaves.opens("/hub/home"), 20),
            "their token ends": not leaves.may("GET", "/hub/api/user"),
            "they cannot sign in": not leaves.sign_in(password),
            "a moved instructor's cookies lose the admin page": not moved.opens("/hub/admin"),
            "their token cannot list users": not moved.may("GET", "/hub/api/users"),
            "they go on as a student": moved.opens("/hub/home") and moved.may("GET", "/hub/api/users/moved"),
            "the others keep what they had": stays.opens("/hub/token") and head.opens("/hub/admin"),
        }

    (folder / "students.txt").write_text("leaves\n")
    (folder / "instructors.txt").write_text("")
    with running(folder, programs):
        found["the last instructor can be removed"] = not head.opens("/hub/admin")
        assert leaves.sign_in(password)
        leaves.make_token()
        leaves.start_server()
        found["a student who is put back finds their files"] = leaves.opens(f"/user/leaves/files/{work.name}")
    return found


def main(environment: str) -> int:
    servers: list[psutil.Process] = []
    with tempfile.TemporaryDirectory() as name:
        try:
            found = trial(Path(name), Path(environment).absolute() / "bin", servers)
        finally:
            for server in servers:
                if not ended(server):
                    server.terminate()
    for promise, kept in found.items():
        print("ok    " if kept else "FAILED", promise)
    return not all(found.values())


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
