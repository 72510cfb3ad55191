"""The package declares what it imports, and leaves other libraries' private members to the accelerator."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import anywidget
import bqplot
import ipyleaflet
import ipywidgets

ROOT = Path(__file__).parents[1]
SOURCES = {path: ast.parse(path.read_text(encoding="utf-8")) for path in (ROOT / "teachkit").rglob("*.py")}
# The documented ways to give IPython a display, and anywidget a script.
PROTOCOLS = {"_repr_mimebundle_", "_ipython_display_", "_esm", "_css"}


def plain(name):
    return re.sub(r"[-_.]+", "-", name).lower()


def test_every_imported_package_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    assert set(extras["site"]) <= set(extras["test"])
    lines = [*project["dependencies"], *extras["libpysal"], *extras["site"]]
    declared = {plain(re.match(r"([\w-]+)>=", line)[1]) for line in lines}
    imported = {
        name.partition(".")[0]
        for tree in SOURCES.values()
        for node in ast.walk(tree)
        if isinstance(node, ast.Import | ast.ImportFrom)
        for name in ([node.module] if isinstance(node, ast.ImportFrom) else [one.name for one in node.names])
    } - {"teachkit", *sys.stdlib_module_names}
    providers = packages_distributions()
    assert "traitlets" in imported
    assert [name for name in imported if declared.isdisjoint(map(plain, providers[name]))] == []


def test_only_the_accelerator_uses_private_members_of_the_widget_libraries():
    kinds = [ipywidgets.VBox, ipywidgets.Dropdown, bqplot.Figure, bqplot.Lines, ipyleaflet.Map]
    made = [kind() for kind in (*kinds, anywidget.AnyWidget)]
    private = {name for one in made for name in dir(one) if re.match("_[a-z]", name)} - PROTOCOLS
    ipywidgets.Widget.close_all()
    found = {
        (path.name, node.attr)
        for path, tree in SOURCES.items()
        if {"render", "widgets", "apps", "classroom"} & set(path.relative_to(ROOT).parts)
        for node in ast.walk(tree)
        if isinstance(node, ast.Attribute) and node.attr in private
    }
    assert found == {("accelerator.py", "_trait_values")}


def test_only_the_accelerator_reaches_past_anywidgets_model():
    inner = re.compile(r"\._[a-z]|\bwidget_manager\b|\.(attributes|views|comm)\b")
    # The web site's scripts run with no Jupyter, and so with no model.
    scripts = [path for path in (ROOT / "teachkit").rglob("*.js") if path.parent.name not in ("web", "site")]
    assert [path.name for path in scripts if inner.search(path.read_text("utf-8"))] == ["accelerator.js"]
