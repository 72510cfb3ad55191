"""JupyterHub for one class on one Linux server. See docs/hosting.md.

Students sign in with their accounts on the server. Beside this file, students.txt and instructors.txt
list those accounts, one on each line.
"""

import os
import sys
from pathlib import Path

c = get_config()  # noqa: F821
programs = Path(sys.executable).parent


def accounts(file: str) -> set[str]:
    return set(Path(__file__).with_name(file).read_text(encoding="utf-8").split())


# Loopback only: a reverse proxy in front supplies HTTPS.
c.JupyterHub.bind_url = "http://127.0.0.1:8000"
c.Authenticator.allowed_users = accounts("students.txt")
c.Authenticator.admin_users = accounts("instructors.txt")
c.Authenticator.allow_existing_users = False  # so that taking a name off the list shuts it out

c.Spawner.cmd = [str(programs / "jupyterhub-singleuser")]
c.Spawner.default_url = "/lab"
c.Spawner.http_timeout = c.Spawner.start_timeout = 300  # a whole class starts in the same minute
c.Spawner.environment = {
    "PATH": os.pathsep.join([str(programs), "/usr/local/bin", "/usr/bin", "/bin"]),
    "OPENBLAS_NUM_THREADS": "1",
}

c.JupyterHub.services = [
    {"name": "culler", "command": [sys.executable, "-m", "jupyterhub_idle_culler", "--timeout=7200"]}
]
c.JupyterHub.load_roles = [
    {
        "name": "culler",
        "services": ["culler"],
        "scopes": ["list:users", "read:users:activity", "read:servers", "delete:servers"],
    }
]
