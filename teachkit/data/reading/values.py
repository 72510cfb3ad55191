"""Columns of cells as numbers, in either convention: 1.234,5 or 1,234.5."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from teachkit.data.reading.log import Log
from teachkit.data.reading.words import as_text, names_a_code, words
from teachkit.language import _, listing

DASHES = frozenset("-–—−")
MISSING = frozenset(
    {
        "",
        ".",
        "..",
        "...",
        "…",
        "x",
        "na",
        "n/a",
        "n.a.",
        "nan",
        "null",
        "none",
        "nd",
        "n/d",
        "n.d.",
        "s/d",
        "s/i",
    }
    | {"#n/a", "#n/d", "#div/0!", "#value!", "#valor!", "#ref!", "#num!", "#núm!", "<na>", "\\n", "--", "---"}
)
_CURRENCY = r"(?:(?:R|US|U)?\$|[€£¥]|BRL|USD|EUR)"
_WITH_SIGN_OR_UNIT = re.compile(
    rf"([-+]?) ?(?:{_CURRENCY} ?)?([-+]?)([0-9.,][0-9., ']*?)([eE][-+]?[0-9]{{1,3}})?"
    rf" ?(?:{_CURRENCY}|[%‰°º])?(-?)"
)
_FORMS = {
    ".": re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}([, '])[0-9]{3}(?:\1[0-9]{3})*)(?:\.[0-9]*)?"),
    ",": re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}([. '])[0-9]{3}(?:\1[0-9]{3})*)(?:,[0-9]*)?"),
}
_PLAIN = str.maketrans("−–’\xa0\u202f\u2009", "--'   ")
_CODE_AS_NUMBER = re.compile(r"[1-9]\d*([.,]00?)?|[1-5][.,\s]\d{3}[.,\s]\d{3}")  # 3550308.0 or 3.550.308
_DEGREES = re.compile(r"(lat|latitude|lon|long|lng|longitude)\b")


@lru_cache(maxsize=1 << 16)
def readings(cell: str | float) -> dict[str, float]:
    """Return the number that a cell means under each decimal mark that can make sense of it."""
    if isinstance(cell, float):
        return {".": cell, ",": cell}
    text = cell.translate(_PLAIN)
    if text.lower() in ("inf", "-inf"):
        return readings(float(text))
    bracketed = text.startswith("(") and text.endswith(")")  # an accountant's negative
    match = _WITH_SIGN_OR_UNIT.fullmatch(text[1:-1] if bracketed else text) if len(text) < 60 else None
    if not match or not match[3].strip("., '") or len(match[1] + match[2] + match[5]) + bracketed > 1:
        return {}
    sign = "-" if bracketed else match[1] + match[2] + match[5]
    return {
        mark: float(sign + re.sub(f"[^0-9{mark}]", "", match[3]).replace(",", ".") + (match[4] or ""))
        for mark, form in _FORMS.items()
        if form.fullmatch(match[3]) and not (match[4] and re.search(f"[^0-9{mark}]", match[3]))
    }


def is_number(cell: str | float) -> bool:
    return bool(readings(cell))


def is_symbol(cell: str | float) -> bool:
    """Tell what stands in place of a number: a dash, "...", "X", "NA" and the like."""
    return isinstance(cell, str) and (cell in DASHES or cell.lower() in MISSING or _is_accounting_zero(cell))


def _is_accounting_zero(cell: str) -> bool:
    return cell.endswith("-") and bool(re.fullmatch(rf"{_CURRENCY}\s*-", cell))


@dataclass(frozen=True)
class Conventions:
    decimal: str | None = None
    """The decimal mark that the user stated."""
    usual_decimal: str = "."
    """The mark to assume where nothing settles it."""
    dash: str | None = None
    """Whether a dash is "zero" or "missing", if that is known."""
    na_values: Collection[str] = ()


def typed(
    columns: Mapping[str, Sequence[Any]], lines: Sequence[int], rules: Conventions, log: Log
) -> dict[str, Any]:
    """Return each column as an array of numbers where it is one, and as a list of text where not."""
    if rules.na_values:
        columns = {
            name: ["" if as_text(cell) in rules.na_values else cell for cell in cells]
            for name, cells in columns.items()
        }
    marks = {name: _marks(name, cells, lines, rules, log) for name, cells in columns.items()}
    numeric = {name: found for name, found in marks.items() if found}
    chosen = _settle(numeric, columns, rules, log)
    symbols = {
        name: {cell for cell in set(columns[name]) if cell != "" and is_symbol(cell)} for name in numeric
    }
    _report_symbols(symbols, rules, log)
    return {
        name: _numbers(cells, chosen[name], rules) if name in numeric else _texts(name, cells)
        for name, cells in columns.items()
    }


def _texts(name: str, cells: Sequence[Any]) -> list[str | None]:
    texts = [as_text(cell) for cell in cells]
    if names_a_code(name) and all(_CODE_AS_NUMBER.fullmatch(text) for text in texts if text):
        texts = [re.sub(r"[.,]0{1,2}$|\D", "", text) for text in texts]
    return [text or None for text in texts]


def _marks(name: str, cells: Sequence[Any], lines: Sequence[int], rules: Conventions, log: Log) -> set[str]:
    """Return the decimal marks under which the whole column is numbers: none for a column of text."""
    distinct = {cell for cell in set(cells) if not is_symbol(cell)}
    padded = any(isinstance(cell, str) and re.fullmatch("0[0-9]+|[0-9]{16,}", cell) for cell in distinct)
    whole = all(as_text(cell).isdigit() for cell in distinct)
    if names_a_code(name) or (padded and whole):
        return set()
    if not distinct and {"x", "X"} & set(cells) and not {"-", "..", "..."} & set(cells):
        return set()  # ticks, not suppressed values
    allowed = {rules.decimal} if rules.decimal else set(_FORMS)
    fitting = {mark for mark in allowed if all(mark in readings(cell) for cell in distinct)}
    if fitting:
        return fitting
    filled = [(line, cell) for line, cell in zip(lines, cells, strict=True) if cell in distinct]
    if 2 * sum(is_number(cell) for _line, cell in filled) >= len(filled):
        strays = ([(n, cell) for n, cell in filled if mark not in readings(cell)] for mark in sorted(allowed))
        log.doubt(
            _(
                'The column "{column}" was kept as text, because these cells are not numbers written like '
                "the rest: {cells}. Correct them or, if they mean a missing value, list them in "
                "na_values=[...].",
                column=name,
                cells=listing(
                    (
                        _("{cell!r} on line {line}", cell=cell, line=str(n))
                        for n, cell in min(strays, key=len)
                    ),
                    3,
                ),
            )
        )
    return set()


def _settle(
    marks: Mapping[str, set[str]], columns: Mapping[str, Sequence[Any]], rules: Conventions, log: Log
) -> dict[str, str]:
    """Choose each column's decimal mark: by its own cells, by the other columns, or by custom."""
    proven = {mark for found in marks.values() if len(found) == 1 for mark in found}
    fallback = min(proven) if len(proven) == 1 else rules.usual_decimal
    chosen = {name: min(found) if len(found) == 1 else fallback for name, found in marks.items()}
    doubtful = {}
    for name in (name for name, found in marks.items() if len(found) == 2):
        cell = next((cell for cell in columns[name] if len(set(readings(cell).values())) == 2), None)
        if cell is not None and _DEGREES.match(words(name)):
            chosen[name] = "." if "." in cell else ","  # there are no thousands of degrees
        elif cell is not None:
            doubtful[name] = cell
    if rules.decimal or (doubtful and len(proven) != 1):
        log.offer("decimal", (",", "."), fallback)
    if doubtful:
        cell = next(iter(doubtful.values()))
        message = _(
            "In {columns}, a value like {cell} can be read in two ways. It was taken as {meaning}. If that "
            'is wrong, give decimal="{other}".',
            columns=listing(f'"{name}"' for name in doubtful),
            cell=cell,
            meaning=_("a number with decimals") if fallback in cell else as_text(readings(cell)[fallback]),
            other="." if fallback == "," else ",",
        )
        log.tell(message, settled=len(proven) == 1)
    elif len(proven) == 1:
        log.fact(_("Decimal mark: {mark!r}.", mark=fallback))
    return chosen


def _report_symbols(symbols: Mapping[str, set[str]], rules: Conventions, log: Log) -> None:
    dashed = [name for name, found in symbols.items() if found & DASHES]
    others = sorted(set().union(*symbols.values()) - DASHES)
    if dashed:
        log.offer("dash", ("zero", "missing"), rules.dash or "missing")
        if rules.dash == "zero":
            log.fact(_("A dash (-) was read as zero."))
        else:
            message = _(
                "A dash (-) in {columns} was read as a missing value. If it means zero, as in SIDRA and "
                'TabNet, give dash="zero".',
                columns=listing(f'"{name}"' for name in dashed),
            )
            log.tell(message, settled=rules.dash is not None)
    if others := [cell for cell in others if not _is_accounting_zero(cell)]:
        log.fact(_("Read as missing values: {symbols}", symbols=listing(map(repr, others))))


def _numbers(cells: Sequence[Any], mark: str, rules: Conventions) -> np.ndarray:
    def value(cell: Any) -> float:
        if not is_symbol(cell):
            return readings(cell)[mark]
        return 0.0 if (cell in DASHES and rules.dash == "zero") or _is_accounting_zero(cell) else math.nan

    known = {cell: value(cell) for cell in set(cells)}
    numbers = np.array([known[cell] for cell in cells], dtype=float)
    whole = (np.abs(numbers) < 2**53).all() and (numbers == np.round(numbers)).all()
    return numbers.astype(np.int64) if whole else numbers
