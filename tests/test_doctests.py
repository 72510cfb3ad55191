"""Every example in a docstring runs as a user would type it, with only ``tk``, ``np`` and ``shapely``."""

import ast
import doctest
from pathlib import Path

import numpy as np
import pytest
import shapely
from ipywidgets import Widget

import teachkit as tk
from tests.classroom.conftest import empty_store  # noqa: F401

PACKAGE = Path(tk.__file__).parent
SOURCES = {path: path.read_text(encoding="utf-8") for path in sorted(PACKAGE.rglob("*.py"))}


def doctests(node, name, path):
    """Yield a test for each docstring that has examples. Reading the source finds them wherever they are."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Expr) and isinstance(text := getattr(child.value, "value", None), str):
            test = doctest.DocTestParser().get_doctest(text, {}, name, str(path), child.lineno - 1)
            yield from [test] if test.examples else []
        else:
            is_named = isinstance(child, ast.FunctionDef | ast.ClassDef)
            yield from doctests(child, f"{name}.{child.name}" if is_named else name, path)


TESTS = [
    test
    for path, source in SOURCES.items()
    if ">>>" in source
    for test in doctests(ast.parse(source), ".".join(path.relative_to(PACKAGE).with_suffix("").parts), path)
]


@pytest.mark.parametrize("test", TESTS, ids=lambda test: test.name)
def test_example(test, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    test.globs = {"__name__": "__main__", "tk": tk, "np": np, "shapely": shapely}
    report = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    failed, attempted = runner.run(test, out=report.append)
    Widget.close_all()
    assert not failed, "".join(report)
    assert attempted == len(test.examples), "no example may be skipped"
    assert tk.get_language() == "en"


def test_every_prompt_in_the_package_is_run():
    lines = [line.lstrip() for source in SOURCES.values() for line in source.splitlines()]
    assert sum(len(test.examples) for test in TESTS) == sum(line.startswith(">>> ") for line in lines) > 0
