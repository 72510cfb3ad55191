import json
import re
import tomllib
from pathlib import Path
from types import SimpleNamespace

from packaging.requirements import Requirement

from teachkit.classroom import binder

ROOT = Path(__file__).parents[2]
PINS = dict(re.findall(r"^([\w-]+)==(\S+)", (ROOT / "binder/requirements.txt").read_text(), re.M))
PYTHON = {"python_version": "3.11"}


def test_the_pins_meet_every_requirement():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    needs = [n for n in map(Requirement, declared) if not n.marker or n.marker.evaluate(PYTHON)]
    assert [need for need in needs if PINS.get(need.name.lower(), "0") not in need.specifier] == []


def test_notebook_is_pinned_to_jupyterlabs_series():
    """Binder's image has a Notebook, and Notebook 7.N needs JupyterLab 4.N."""
    assert PINS["notebook"].split(".")[1] == PINS["jupyterlab"].split(".")[1]


def test_the_first_lesson_alone_sets_the_language_and_a_hubs_hook_still_runs(tmp_path):
    settings = {"page_config_hook": lambda _handler, config: config | {"token": "the hub's"}}
    binder._load_jupyter_server_extension(SimpleNamespace(web_app=SimpleNamespace(settings=settings)))
    lab = SimpleNamespace(user_settings_dir=str(tmp_path))
    for path in ("/lab", "/lab/tree/lessons/fr/a.ipynb", "/doc/tree/lessons/en/a", "/lab/tree/lessons/pt/a"):
        handler = SimpleNamespace(request=SimpleNamespace(path=path), extensionapp=lab)
        assert settings["page_config_hook"](handler, {}) == {"token": "the hub's"}
    saved = {path.parent.name: json.loads(path.read_text()) for path in tmp_path.rglob("plugin.*")}
    assert saved == {"translation-extension": {"locale": "en"}, "mainmenu-extension": {"menus": []}}
