"""Formulas are outlines that need no font, and wrap only where that keeps their meaning."""

import re

import pytest

from teachkit.classroom.site.formulas import formula_html


@pytest.mark.parametrize(
    ("tex", "pieces"),
    [
        (r"a = \frac{b}{c} \approx 2", 3),
        (r"\sum_{i=1}^n \left[ x = y \right] (i = j)", 1),
        (r"a = 1 \qquad\qquad b = 2", 4),
    ],
)
def test_a_displayed_formula_can_wrap_outside_its_brackets(tex, pieces):
    assert formula_html(tex, display=True).count("<svg") == pieces
    assert formula_html(tex, display=False).count("<svg") == 1


def test_each_letter_is_an_outline_in_the_texts_colour_and_is_there_for_screen_readers():
    html = formula_html(r"\frac{\text{região}}{2}", display=True)
    drawn = html[html.index("<svg") :]
    assert drawn.count("<path") == len("região2") and "<text" not in drawn and " id=" not in drawn
    assert set(re.findall(r'fill="(\w+)"', drawn)) == {"currentColor"}
    assert "<mfrac>" in html
