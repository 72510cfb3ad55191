"""Numbers as each language writes them: 1,234.5 and 1.234,5."""

import math
from functools import cache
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
    """Write a number with the given decimals, or else with four significant digits and no padding."""
    if not math.isfinite(value):
        return "—" if math.isnan(value) else ("∞" if value > 0 else "−∞")
    if decimals is not None:
        text = f"{value:z,.{decimals}f}"
    elif isinstance(value, Integral) or value == 0:
        text = f"{int(value):,}"
    elif 1e-6 <= abs(value) < 1e13:
        text = f"{value:,.{max(0, 3 - math.floor(math.log10(abs(value))))}f}"
        text = text.rstrip("0").rstrip(".") if "." in text else text
    else:
        digits, exponent = f"{value:.2e}".split("e")
        text = f"{digits} × 10{str(int(exponent)).translate(_SUPERSCRIPTS)}"
    return text.translate(_symbols(get_language()))


def percent(share: float, decimals: int = 1) -> str:
    """Write a share between 0 and 1 as a percentage."""
    return number(100 * share, decimals) + "%"


def p_number(p: float) -> str:
    """Write what follows "p" in a report: "= 0.0230" or "< 0.0001"."""
    return f"< {number(0.0001, 4)}" if p < 0.0001 else f"= {number(p, 4)}"
