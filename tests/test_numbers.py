import pytest

from teachkit.explain.formula import frac
from teachkit.explain.permutation import z_step
from teachkit.language import number


def test_what_rounding_leaves_of_zero_is_written_zero():
    assert "= 0 / √(0.04) = 0.00" in z_step(-(0.1 + 0.025) - 2**-55, -1 / 8, 0.04, "I").formula.text
    assert [number(0.1 + 0.2 - 0.3), number(0.3 - 0.2 - 0.1)] == ["0", "0"]
    assert frac(-2.21e-17, 9).text == "0 / 9"


@pytest.mark.parametrize(("value", "text"), [(1.18e-12, "1.18 × 10⁻¹²"), (-2.78e-17, "−2.78 × 10⁻¹⁷")])
def test_small_numbers_that_are_real_stay(value, text):
    assert number(value) == text
    assert frac(value, 1e-12).text.startswith(f"({text})")
