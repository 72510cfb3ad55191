"""Numbers as each language writes them: 1,234.5 and 1.234,5."""

import math
from functools import cache, lru_cache
from numbers import Integral
from typing import Any

from teachkit.language.current import get_language

_LOCALES = {"en": "en_US", "pt": "pt_BR"}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@cache
def _symbols(language: str) -> dict[int, str]:
    from babel.numbers import get_decimal_symbol, get_group_symbol

    locale = _LOCALES[language]
    return str.maketrans({".": get_decimal_symbol(locale), ",": get_group_symbol(locale), "-": "−"})


def number(value: Any, decimals: int | None = None) -> str:
    """Write a number with the given decimals, or else with four significant digits and no padding.

    A half is rounded away from zero, as at school: 0.125 is 0.13, and 14.475 is 14.48. What rounding
    leaves of a difference that should be 0, such as 0.1 + 0.2 − 0.3, is written 0.
    """
    if type(value) is not float:
        value = int(value) if isinstance(value, Integral) else float(value)
    return _written(value, decimals, get_language())


@lru_cache(4096, typed=True)  # a table is written again in every frame
def _written(value: float, decimals: int | None, language: str) -> str:
    if not math.isfinite(value):
        return "—" if math.isnan(value) else ("∞" if value > 0 else "−∞")
    if decimals is not None:
        text = _fixed(value, decimals)
    elif isinstance(value, int) or value == 0 or _is_rounding_error(value):
        text = f"{int(value):,}"
    elif 1e-6 <= abs(value) < 1e13:
        text = _fixed(value, max(0, 3 - math.floor(math.log10(abs(value)))))
        text = text.rstrip("0").rstrip(".") if "." in text else text
    else:
        digits, exponent = f"{value:.2e}".split("e")
        text = f"{digits} × 10{str(int(exponent)).translate(_SUPERSCRIPTS)}"
    return text.translate(_symbols(language))


def _is_rounding_error(value: float) -> bool:
    """Subtracting equal numbers leaves a few binary digits at most. A small number that is real has many."""
    return abs(value) < 1e-10 and (math.frexp(value)[0] * 2**16).is_integer()


def _fixed(value: float, decimals: int) -> str:
    """The nudge lifts a half over the line, even one that binary fractions hold a hair too low."""
    nudge = min(1e-14 * abs(value), 1e-6 / 10**decimals)
    return f"{value + math.copysign(nudge, value):z,.{decimals}f}"


def percent(share: float, decimals: int = 1) -> str:
    """Write a share between 0 and 1 as a percentage."""
    return number(100 * share, decimals) + "%"


def p_number(p: float) -> str:
    """Write what follows "p" in a report: "= 0.0230" or "< 0.0001"."""
    return f"< {number(0.0001, 4)}" if p < 0.0001 else f"= {number(p, 4)}"
