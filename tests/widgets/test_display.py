"""More, typed numbers, an enlarged panel and a hidden answer, which every widget has."""

import sys

import pytest

import teachkit as tk
from tests.widgets import choose, find, finish, parts, press, words


def keys(widget):
    return [name for part in parts(widget) for name in part._dom_classes if name.startswith("tk-key-")]


def test_more_shows_the_controls_that_are_put_away():
    widget = tk.widgets.RandomPoints()
    hidden = []
    for _press in range(3):
        hidden.append(find(widget, "tk-option-hide_answer").layout.display == "none")
        press(widget, "more")
    assert hidden == [True, False, True]


def test_an_enlarged_panel_stands_alone_through_the_steps():
    widget = tk.widgets.MoranPermutation()
    every = keys(widget)
    widget._view.enlarge("histogram")
    press(widget, "end")
    assert keys(widget) == ["tk-key-histogram"]
    press(widget, "enlarge")
    assert (keys(widget), widget.step) == (every, 999)


def test_a_hidden_answer_is_shown_when_asked_for_and_hidden_again_by_new_data():
    widget = tk.widgets.MoranPermutation(hide_answer=True, step=1)
    assert "What do you conclude" not in words(widget)
    for ask in ("reveal", "next"):
        press(widget, "reseed")
        press(widget, "end")
        assert "What do you conclude" in words(widget) and "p =" not in words(widget)
        press(widget, ask)
        assert "p =" in words(widget)
    widget.language = "pt"
    assert "p =" in words(widget)


@pytest.mark.parametrize(
    ("language", "text", "margin"), [("en", "25", 0.25), ("en", "−7.5 %", -0.075), ("pt", "12,5%", 0.125)]
)
def test_a_number_can_be_typed_in_the_unit_on_screen(language, text, margin):
    widget = tk.widgets.ClarkEvans(language=language)
    find(widget, "tk-option-margin").children[1].value = text
    finish(widget)
    assert widget.margin == margin


@pytest.mark.parametrize("text", ["", "six", "2.5", "99", "1e999"])
def test_a_typed_number_that_will_not_do_is_refused_and_put_back(text):
    widget = tk.widgets.Stationarity(rows=6)
    box = find(widget, "tk-option-rows").children[1]
    box.value = text
    finish(widget)
    assert "In Rows, type a whole number from 2 to 20." in words(widget)
    assert (widget.rows, box.value) == (6, "6")


def test_data_from_the_code_goes_by_its_variable(monkeypatch):
    trees = tk.random_points(tk.widgets.ClarkEvans().pattern.region, 12, seed=1)
    assert find(tk.widgets.ClarkEvans(trees), "tk-option-data").label == "As given"
    monkeypatch.setattr(sys.modules["__main__"], "trees", trees, raising=False)
    widget = tk.widgets.ClarkEvans(trees)
    choose(widget, "data", "Random (simulated)")
    choose(widget, "data", "trees (from the code)")
    assert widget.data is trees
