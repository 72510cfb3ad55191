"""JupyterHub for one class on one Linux server. See docs/hosting.md.

Students sign in with their accounts on the server. Beside this file, students.txt and instructors.txt
list those accounts, one on each line. Each start of the hub makes its users match the two lists.
"""

import json
import os
import signal
import sys
import time
from pathlib import Path
from typing import Any
from urllib.parse import quote
from urllib.request import ProxyHandler, Request, build_opener


def accounts(file: str) -> set[str]:
    return set(Path(__file__).with_name(file).read_text(encoding="utf-8-sig").split())


def ask_hub(method: str, path: str) -> Any:
    headers = {"Authorization": f"token {os.environ['JUPYTERHUB_API_TOKEN']}"}
    request = Request(os.environ["JUPYTERHUB_API_URL"] + path, headers=headers, method=method)
    with build_opener(ProxyHandler({})).open(request, timeout=60) as reply:
        return json.loads(reply.read() or "null")


def remove_unlisted() -> bool:
    """Delete from the hub whoever has no role, and tell whether all have gone.

    That ends their server, cookies and tokens. Their system account and their files stay.
    """
    users: list[Any] = []
    while page := ask_hub("GET", f"/users?offset={len(users)}"):
        users += page
    done = True
    for name in [user["name"] for user in users if user["roles"] == []]:
        try:
            ask_hub("DELETE", f"/users/{quote(name, safe='')}")
            print(f"{name} is on neither list, and was removed from the hub.", flush=True)
        except OSError as error:  # as while their server is stopping
            print(f"{name} could not be removed yet: {error}", flush=True)
            done = False
    return done


if __name__ == "__main__":  # as the service "remover", below
    while not remove_unlisted():
        time.sleep(5)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.pause()  # the hub would start again a service that ended

c = get_config()  # noqa: F821
programs = Path(sys.executable).parent
instructors = accounts("instructors.txt")
everyone = accounts("students.txt") | instructors

# Loopback only: a reverse proxy in front supplies HTTPS.
c.JupyterHub.bind_url = "http://127.0.0.1:8000"
c.Authenticator.allowed_users = everyone
c.Authenticator.admin_users = instructors
c.Authenticator.allow_existing_users = False  # so that taking a name off the list shuts it out

c.Spawner.cmd = [str(programs / "jupyterhub-singleuser")]
c.Spawner.default_url = "/lab"
c.Spawner.http_timeout = c.Spawner.start_timeout = 300  # a whole class starts in the same minute
c.Spawner.environment = {
    "PATH": os.pathsep.join([str(programs), "/usr/local/bin", "/usr/bin", "/bin"]),
    "OPENBLAS_NUM_THREADS": "1",
}

c.JupyterHub.services = [
    {"name": "culler", "command": [sys.executable, "-m", "jupyterhub_idle_culler", "--timeout=7200"]},
    {"name": "remover", "command": [sys.executable, str(Path(__file__).resolve())]},
]
c.JupyterHub.load_roles = [
    # allowed_users and admin_users only ever add. A role that names its users is taken from everyone else.
    {"name": "user", "users": sorted(everyone)},
    {"name": "admin", "users": sorted(instructors)},
    {
        "name": "remover",
        "services": ["remover"],
        "scopes": ["list:users", "read:roles:users", "delete:users"],
    },
    {
        "name": "culler",
        "services": ["culler"],
        "scopes": ["list:users", "read:users:activity", "read:servers", "delete:servers"],
    },
]
