"""Checks on plain arguments, each with a message that says what to give instead."""

import math
from collections.abc import Collection
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from teachkit.language import TeachkitError, _, listing, suggestion

T = TypeVar("T")

_LARGEST = 1e60  # variances take fourth powers, and a float ends near 1e308


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def whole_number(name: str, value: Any, least: int = 0, most: int | None = None) -> int:
    """Return ``value`` as an int within the limits."""
    if not _is_number(value) or value != int(value) or value < least:
        raise TeachkitError(
            _(
                "{name} must be a whole number, {least} or more, not {value!r}.",
                name=name,
                least=least,
                value=value,
            )
        )
    if most is not None and value > most:
        raise TeachkitError(
            _("{name} is {value}, and the limit is {most}. Ask for fewer.", name=name, value=value, most=most)
        )
    return int(value)


def positive_number(name: str, value: Any) -> float:
    """Return ``value`` as a float above zero."""
    if not _is_number(value) or value <= 0:
        raise TeachkitError(_("{name} must be a number above zero, not {value!r}.", name=name, value=value))
    return float(value)


def number_between(name: str, value: Any, least: float, most: float = math.inf) -> float:
    """Return ``value`` as a float within the limits, both included."""
    if not _is_number(value) or not least <= value <= most:
        raise TeachkitError(
            _(
                "{name} must be a number from {least} to {most}, not {value!r}.",
                name=name,
                least=least,
                most=most,
                value=value,
            )
        )
    return float(value)


def one_of(name: str, value: T, choices: Collection[Any]) -> T:
    """Return ``value`` if it is among the choices."""
    if (np.iterable(value) and not isinstance(value, str)) or value not in list(choices):
        raise TeachkitError(
            _("{name} cannot be {value!r}. {hint}", name=name, value=value, hint=suggestion(value, choices))
        )
    return value


def float_array(name: str, values: Any) -> np.ndarray:
    """Return a float copy of any array of numbers, with NaN for what is missing. Text is refused.

    So are numbers so large that their powers would overflow.
    """
    array = _floats(name, values)
    check_size(name, array)
    return array


def check_size(name: str, array: np.ndarray, *, divisor: bool = False) -> None:
    """Refuse sizes whose powers would overflow or, in a divisor, vanish, and so spoil a result."""
    size = np.abs(array).max(where=np.isfinite(array), initial=0)
    if size > _LARGEST or (divisor and 0 < size < 1 / _LARGEST):
        raise TeachkitError(
            _(
                "The numbers in {name} reach {size}, which is too large or too small to calculate with. If "
                "that is a code for no data, mark it as missing; if not, change the unit.",
                name=name,
                size=size,
            )
        )


def _floats(name: str, values: Any) -> np.ndarray:
    if isinstance(values, np.ma.MaskedArray):
        values = np.ma.filled(values.astype(float), np.nan)
    try:
        array = np.asarray(values)
    except ValueError:
        raise TeachkitError(_("The rows of {name} have different lengths.", name=name)) from None
    if array.dtype.kind in "fiub":
        return array.astype(float)
    array = np.asarray(values, dtype=object)
    cells = [np.nan if cell is None or type(cell).__name__ == "NAType" else cell for cell in array.flat]
    wrong = [cell for cell in cells if isinstance(cell, str | complex) or not hasattr(cell, "__float__")]
    if wrong:
        raise TeachkitError(
            _(
                "{name} must hold numbers, but holds {examples}. Write numbers without quotes, "
                "and with a decimal point.",
                name=name,
                examples=listing((repr(cell)[:40] for cell in wrong), most=3),
            )
        )
    return np.array(cells, dtype=float).reshape(array.shape)
