"""The hub's settings file. ``tools/try_hub_lists.py`` tries it on a real hub."""

import runpy
import shutil
from pathlib import Path
from urllib.error import HTTPError

import pytest
from traitlets.config import Config


@pytest.fixture
def load(tmp_path):
    path = shutil.copy(Path(__file__).parents[2] / "deploy" / "jupyterhub_config.py", tmp_path)

    def run(students, instructors):
        (tmp_path / "students.txt").write_text(students, encoding="utf-8-sig")
        (tmp_path / "instructors.txt").write_text(instructors)
        return runpy.run_path(path, {"get_config": Config})

    return run


@pytest.mark.parametrize("instructors", [["rui"], []])
def test_the_roles_name_exactly_those_on_the_lists(load, instructors):
    settings = load("ana\r\n\r\nbia\r\n", "\n".join(instructors))["c"]
    roles = {role["name"]: role.get("users") for role in settings.JupyterHub.load_roles}
    assert (roles["user"], roles["admin"]) == (["ana", "bia", *instructors], instructors)
    assert settings.Authenticator.allowed_users == {"ana", "bia", *instructors}


def test_only_users_without_a_role_are_removed_on_any_page_and_a_refusal_is_tried_again(load):
    users = {f"s{number}": ["user"] * (number not in (1, 4)) for number in range(5)}
    stopping = {"s1"}

    def hub(method, path):
        if method == "GET":
            start = int(path.removeprefix("/users?offset="))
            return [{"name": name, "roles": roles} for name, roles in users.items()][start : start + 2]
        if (name := path.removeprefix("/users/")) in stopping:
            stopping.clear()
            raise HTTPError(path, 400, "the server is stopping", None, None)
        del users[name]

    remove = load("", "")["remove_unlisted"]
    remove.__globals__["ask_hub"] = hub
    assert [remove(), remove()] == [False, True]
    assert list(users) == ["s0", "s2", "s3"]
