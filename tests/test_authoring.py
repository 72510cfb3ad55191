"""The example of a lecturer's own method works with public names alone, and appears where the others do."""

import ast
import math
import re
import runpy
import shutil
from pathlib import Path

import pytest
import shapely
from ipywidgets import Widget

import teachkit as tk
from teachkit.apps.gallery import cards
from teachkit.classroom.cli import main
from teachkit.language import using
from teachkit.widgets import registry
from tests.classroom.conftest import empty_store  # noqa: F401

ROOT = Path(__file__).parents[1]
EXAMPLE = ROOT / "examples" / "mean_centre.py"
TOWNS = tk.Pattern([(0, 0), (8, 0), (8, 4)], shapely.box(0, 0, 10, 10), values={"people": [1, 1, 2]})


@pytest.fixture
def example():
    yield runpy.run_path(str(EXAMPLE))
    for name in [name for name, entry in registry.widgets().items() if not entry.built_in]:
        del registry._registered[name]
    Widget.close_all()


def test_it_uses_public_names_alone():
    nodes = list(ast.walk(ast.parse(EXAMPLE.read_text(encoding="utf-8"))))
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    assert {name for name in modules if "teachkit" in name} == {"teachkit", "teachkit.authoring"}
    used = [node for node in nodes if isinstance(node, ast.Attribute)]
    assert {node.attr for node in used if getattr(node.value, "id", "") == "a"} <= set(tk.authoring.__all__)
    assert [node.attr for node in used if node.attr.startswith("_")] == []


def test_the_method_displays_its_steps(example):
    result = example["mean_centre"](TOWNS, "people")
    assert result.centre.tolist() == [6, 2]  # (0 + 8 + 16) / 4 and (0 + 0 + 8) / 4
    with using("pt"):
        assert "24 / 4 = 6" in repr(result) and "se equilibram em (6,0; 2,0)" in repr(result)
    with pytest.raises(tk.TeachkitError, match="above zero"):
        example["mean_centre"](TOWNS, [1, 0, 1])


def test_the_widget_meets_the_standard(example, tmp_path):
    tk.authoring.check_widget(example["MeanCentre"])
    widget = tk.widgets.MeanCentre(TOWNS, edits={2: (4, 8)}, step="end")
    assert widget.result.centre.tolist() == [4, 4]
    widget.save(tmp_path / "centre.png")
    assert (tmp_path / "centre.png").stat().st_size > 10_000


def test_it_is_in_the_gallery_and_the_explorer(example):
    assert cards()["More methods"] == {"MeanCentre": "Weighted mean centre"}
    explorer = tk.widgets.Explorer(TOWNS, method="MeanCentre", language="pt")
    assert explorer.result.centre.tolist() == [6, 2]
    assert "MeanCentre" not in tk.widgets.Explorer("columbus")._offered()


def test_the_exercise_has_its_figure_and_knows_its_slip(example, capsys):
    exercise = tk.exercise("example-centre")
    exercise._repr_mimebundle_()
    assert "<img" in exercise._as_group._card.view.data["statement"]
    dots, labels = exercise.question.figure.marks
    x, weights = dots.xy[:, 0], [int(text) for text in labels.texts]
    assert exercise.answer(sum(x) / 3).slip == "unweighted"
    assert exercise.answer(sum(x * weights) / sum(weights)).right
    exercise.close()
    assert main(["exercises", "example", "--add", str(EXAMPLE), "--language", "en"]) == 0
    assert "Weighted mean centre" in capsys.readouterr().out


@pytest.mark.slow
def test_the_guide_runs(example, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLE.parent, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    guide, names = (ROOT / "docs" / "adding-a-method.md").read_text(encoding="utf-8"), {}
    for block in re.findall(r"```python\n(.*?)```", guide, re.S):
        exec(block, names)
    assert names["last"].state.frame.caveat
    options = {"permutations": 9, "missing": "drop", "seed": 1}
    gap = names["neighbour_gap"]([1, 2, 6, None], tk.Weights.lattice(1, 4), **options)
    assert gap.statistic == (1 + 4) / 2


def test_every_public_name_has_a_description():
    things = {name: getattr(tk.authoring, name) for name in tk.authoring.__all__}
    assert [name for name, one in things.items() if (one.__doc__ or f"{name}(").startswith(f"{name}(")] == []


def test_a_statistic_that_is_no_number_is_never_significant():
    test = tk.authoring.PermutationTest(statistic=math.nan, simulated=[1, 2, 3], alternative="less", seed=1)
    assert math.isnan(test.p_value) and math.isnan(test.p_two_sided)
