"""Numbers that stand for "no data", such as -9999, in tables and in maps."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from teachkit.data.reading.log import Log
from teachkit.data.reading.words import as_text, names_a_code
from teachkit.engine.inputs.ids import names_of
from teachkit.language import _, listing, ngettext

_NINES = [10**digits - 1 for digits in range(3, 11)]
_HIGH = [*_NINES, 999.9, 999.99, 9999.9, 9999.99, 32767, 65535, 2**31 - 1]
_LOW = [-code for code in (*_HIGH, 99, 99.9, 99.99, 888, 8888, 88888, 7777, 32768, 2**31, 666666666)]
_HUGE = 1e30  # rasters mark an empty cell with the largest number that they can hold
_ROUNDING = 1e-7  # of a number that was stored in single precision


def listed(na_values: Any) -> list[Any]:
    """Return the option ``na_values`` as a list, whether it is one value, several or None."""
    if na_values is None:
        return []
    return list(na_values) if np.iterable(na_values) and not isinstance(na_values, str) else [na_values]


def check_no_data(frame: Any, na_values: Any, log: Log, labels: Sequence[Any] | None = None) -> Any:
    """Return a table or a map without the numbers in ``na_values``, and tell of others that look like them.

    ``labels`` is what the message calls each row: by default its name, or else its label in the index.
    """
    stated, suspects, emptied = _numbers(listed(na_values)), {}, {}
    for name, column in frame.items():
        if column.dtype.kind not in "fi" or names_a_code(name):
            continue
        values = column.to_numpy(dtype=float)
        if not stated and np.fmin.reduce(values, initial=0) > -99 and np.fmax.reduce(values, initial=0) < 999:
            continue  # no usual code lies between these
        if (absent := _among(values, stated)).any():
            values = emptied[name] = np.where(absent, np.nan, values)
        if codes := _codes_in(values):
            suspects[name] = codes, _among(values, codes)
    if emptied:
        frame = frame.copy()
        for name, values in emptied.items():
            frame[name] = values
        log.fact(_("Read as missing values: {symbols}", symbols=listing(map(_written, stated))))
    found = list(dict.fromkeys(code for codes, _rows in suspects.values() for code in codes))
    if found or stated:
        together = tuple(_plain(code) for code in (*stated, *found))
        chosen = tuple(listed(na_values)) or None
        log.offer("na_values", dict.fromkeys(filter(None, [chosen, found and together])), chosen)
    if found:
        rows = np.flatnonzero(np.any([rows for _codes, rows in suspects.values()], axis=0))
        called = pd.Index(labels if labels is not None else names_of(frame) or frame.index)
        message = ngettext(
            "In {columns}, {n} row holds {codes}, far from every other value: {names}. That is a usual code "
            "for “no data”, and as a number it distorts every result. To read it as missing, give "
            "na_values=[{option}].",
            "In {columns}, {n} rows hold {codes}, far from every other value: {names}. That is a usual code "
            "for “no data”, and as a number it distorts every result. To read it as missing, give "
            "na_values=[{option}].",
            len(rows),
            columns=listing(f'"{name}"' for name in suspects),
            codes=listing(map(_written, found)),
            names=listing(called[rows], 4),
            option=", ".join(map(repr, together)),
        )
        log.doubt(message)
    return frame


def _numbers(stated: list[Any]) -> list[float]:
    numbers = []
    for value in stated:
        with suppress(ValueError):
            numbers.append(float(as_text(value).replace("−", "-")))
    return numbers


def _among(values: np.ndarray, codes: Sequence[float]) -> np.ndarray:
    found = np.zeros(len(values), dtype=bool)
    for code in codes:
        if abs(code) >= _HUGE:
            found |= np.sign(code) * values >= _HUGE
        else:
            found |= np.abs(values - code) <= (0 if float(code).is_integer() else _ROUNDING * abs(code))
    return found


def _codes_in(values: np.ndarray) -> list[float]:
    """Return the usual codes that a column holds at its ends, where no real value comes near them."""
    rest, codes = values[np.isfinite(values)], list[float]()
    for sign, usual in ((-1, _LOW), (1, _HIGH)):
        left, passed = rest, list[float]()
        while len(left) and (code := _usual_code(left.min() if sign < 0 else left.max(), usual)):
            left, passed = left[~_among(left, [code])], [*passed, code]
            if not len(left):
                far = sign < 0 and abs(code) >= 999 and len(values) > 1
            elif sign < 0:
                far = left.min() >= 0 or abs(code) / 5 > max(-left.min(), np.median(np.abs(left)))
            else:
                far = code / (2 if len(rest) - len(left) > 1 else 8) > np.abs(left).max()
            if far:
                rest, codes, passed = left, codes + passed, []
    return codes


def _usual_code(value: float, usual: Sequence[float]) -> float | None:
    if abs(value) >= _HUGE:
        return (
            float(f"{value:.2g}" if abs(value) < 1e308 else value) if (value > 0) == (usual[0] > 0) else None
        )
    return next((code for code in usual if abs(value - code) <= _ROUNDING * min(abs(code), 1e4)), None)


def _plain(code: float) -> float:
    return int(code) if abs(code) < _HUGE and float(code).is_integer() else code


def _written(code: float) -> str:
    return repr(_plain(code))
