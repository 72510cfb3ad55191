"""Where the pieces of a printed formula go. y runs down from the baseline."""

import pytest

from teachkit.explain.formula import apart, eq, frac, row, sqrt, sub, sup, with_unit
from teachkit.render.printing.page import text_width
from teachkit.render.still.typesetting import typeset


def placed(formula, *width):
    return {part.text: part for part in typeset(formula, 10, *width).parts}


def test_indices_are_smaller_and_off_the_baseline():
    parts = placed(row(sub("z", "i"), sup("x", 2)))
    assert parts["i"].xy[1] > parts["z"].xy[1] == 0 > parts["2"].xy[1]
    assert parts["i"].look["size"] < parts["z"].look["size"]


def test_a_fraction_is_stacked_about_its_bar_and_a_root_covers_its_content():
    parts = placed(frac(1, 222))
    (left, bar), (right, _bar) = parts[""].xy
    assert parts["1"].xy[1] < bar < parts["222"].xy[1] - 7
    for text in ("1", "222"):
        assert parts[text].xy[0] + text_width(text, 10) / 2 == pytest.approx((left + right) / 2, abs=0.7)
    parts = placed(sqrt(222))
    assert parts[""].xy[-1, 1] < -7.5 and parts[""].xy[-1, 0] > parts["222"].xy[0] + text_width("222", 10)


def test_symbols_are_italic_and_words_and_units_are_not():
    parts = placed(apart(eq("h", with_unit(5, "m")), "soma e média"))
    assert [text for text, part in parts.items() if part.look["style"] != "normal"] == ["h"]


def test_a_long_formula_breaks_between_its_equations():
    parts = placed(apart(eq("a", 111111), eq("b", 222222)), 100)
    assert parts["a"].xy[1] == parts["111,111"].xy[1] < parts["b"].xy[1] == parts["222,222"].xy[1]


def test_a_fraction_too_wide_for_the_page_is_set_smaller():
    assert typeset(frac("1234567890" * 3, 1), 10, 150).width <= 150
