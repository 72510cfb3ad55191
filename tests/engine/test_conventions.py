"""Each recipe of docs/conventions.md, against what the other program answered (tools/peers.py)."""

import json
from functools import partial
from inspect import isfunction, signature
from types import SimpleNamespace

import numpy as np
import pytest

import teachkit as tk
from tools import peers

RECORD = json.loads(peers.RECORD.read_text(encoding="utf-8"))
TOLERANCES = {
    "exactly": {"rel": 1e-6},
    "within 0.1%": {"rel": 0.001},
    "within 2%": {"rel": 0.02},
    "within 10%": {"rel": 0.1},
    "within 0.06": {"abs": 0.06},
}


@pytest.fixture(scope="module")
def names():
    """The page's names, with a seed for each function that takes one."""
    public = {name: getattr(tk, name) for name in tk.__all__}
    seeded = {
        name: partial(one, seed=1) if "seed" in signature(one).parameters else one
        for name, one in public.items()
        if isfunction(one)
    }
    return peers.page_names() | {"tk": SimpleNamespace(**seeded)}


def within_noise(ours, theirs, draws, tails=1):
    """Allow four standard errors of a difference between two p-values."""
    p = (ours + theirs) / 2
    return (np.abs(ours - theirs) <= 4 * np.sqrt(2 * p * (tails - p) / draws) + 2 / draws).all()


@pytest.mark.parametrize("recipe", peers.recipes(), ids=lambda recipe: recipe.theirs)
def test_a_recipe_agrees_as_the_page_says(recipe, names):
    ours, theirs = np.ravel(eval(recipe.ours, names)), np.array(RECORD[recipe.theirs])
    assert ours.shape == theirs.shape
    if recipe.agree == "within noise":
        assert within_noise(ours, theirs, names["B"], 1 + ("clark_evans" in recipe.ours)), (ours, theirs)
    elif recipe.agree == "no":
        assert ours != pytest.approx(theirs, rel=1e-3)
        assert "p_value" not in recipe.ours or not within_noise(ours, theirs, names["B"])
    else:
        assert ours == pytest.approx(theirs, **TOLERANCES[recipe.agree])


def test_the_page_names_the_versions_that_were_run():
    page = " ".join(peers.PAGE.read_text(encoding="utf-8").split())
    assert all(f"{name} {number}" in page for name, number in RECORD["versions"].items())
    assert set(RECORD) - {"versions"} == {recipe.theirs for recipe in peers.recipes()}


def test_the_classes_of_geodas_box_map():
    """It has x < Q1, x < median and x ≤ Q3. Here the quartiles are 3, 5 and 7."""
    r = tk.box_plot(range(1, 10))
    recipe = "r.classes + (r.values == r.lower_quartile) + (r.values == r.median)"
    assert recipe in peers.PAGE.read_text(encoding="utf-8")
    assert r.classes.tolist() == [1, 1, 1, 2, 2, 3, 3, 4, 4]
    assert eval(recipe, {"r": r}).tolist() == [1, 1, 2, 2, 3, 3, 3, 4, 4]
