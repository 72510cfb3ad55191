"""The numbers of a formula, written with enough digits for a reader to get its printed answer from them."""

import math
from collections.abc import Callable

from teachkit.language import number

_USUAL_DIGITS, _MOST_DIGITS = 4, 12


def _decimals(value: float, digits: int) -> int:
    """Return the decimals that give so many significant digits, without zeros at the end."""
    most = max(0, digits - 1 - math.floor(math.log10(abs(value) or 1)))
    return next(fewer for fewer in range(most + 1) if round(value, fewer) == round(value, most))


def operands(
    work: Callable[..., float], *values: float, decimals: int | None = None, digits: int = _USUAL_DIGITS
) -> list[str]:
    """Write the values with as few digits as let ``work`` give its answer as ``number`` writes it."""
    values = tuple(map(float, values))
    answer = number(work(*values), decimals)
    for tried in range(digits, _MOST_DIGITS + 1):
        places = [_decimals(value, tried) for value in values]
        rounded = [round(value, place) for value, place in zip(values, places, strict=True)]
        if number(work(*rounded), decimals) == answer:
            return [number(value, place) for value, place in zip(rounded, places, strict=True)]
    return [number(value) for value in values]  # the answer is rounding error


def after_sign(written: str) -> str:
    """Put brackets round a negative number that follows an operator."""
    return f"({written})" if written.startswith("−") else written
