"""Columns of cells as numbers or as text."""

import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, repeat
from typing import Any

import numpy as np

from teachkit.data.reading.cells import Cell, Cells
from teachkit.data.reading.log import Log
from teachkit.data.reading.numbers import (
    DASHES,
    is_accounting_zero,
    is_number,
    is_symbol,
    readings,
    unflagged,
)
from teachkit.data.reading.progress import in_steps, stage
from teachkit.data.reading.words import as_text, names_a_code, words
from teachkit.language import Text, _, listing

_CODE_AS_NUMBER = re.compile(r"[1-9]\d*([.,]00?)?|[1-5][.,\s]\d{3}[.,\s]\d{3}")  # 3550308.0 or 3.550.308
_PLAINLY_TEXT = re.compile(r"(?!BRL|USD|EUR|[RU]S?\$)[^\W\d].{5}|[0-9]+[A-Za-z][\w-]{7}")
_PADDED = re.compile("0[0-9]+|[0-9]{16,}")
_SHORTENED = re.compile(r"[1-9](?:[.,][0-9]{1,5})?E\+[1-9][0-9]")  # how a spreadsheet writes a long number
_DEGREES = re.compile(r"(lat|latitude|lon|long|lng|longitude)\b")
_OF_PEOPLE = re.compile(r"(populacao|habitantes)( (estimada|residente|total|recenseada|em|de|\d+))*")
_OF_ADDRESSES = re.compile(r"\b(numero|num|nro|no|number|turma|lote|quadra|sala|apto)$")
_MOST_LISTED = 200


@dataclass(frozen=True)
class Conventions:
    decimal: str | None = None
    """The decimal mark that the user stated."""
    usual_decimal: str = "."
    """The mark to assume where nothing settles it."""
    dash: str | None = None
    """Whether the user stated that a dash is "zero" or "missing"."""
    usual_dash: str | None = None
    """Where a dash is otherwise zero: "always", "in counts", or "perhaps in counts", which is told."""
    na_values: Collection[str] = ()
    note_marks: Collection[str] = ()
    """How the notes under the table begin, such as "(1)", which is then no accountant's −1."""


@dataclass(frozen=True)
class _Numbers:
    """A column that holds numbers."""

    cells: Cells
    marks: set[str]
    """The decimal marks under which all of it does."""
    symbols: set[str]
    flagged: bool


def typed(
    columns: Mapping[str, Cells | Sequence[Any]],
    lines: Sequence[int] | np.ndarray,
    rules: Conventions,
    log: Log,
) -> dict[str, Any]:
    """Return each column as an array of numbers where it is one, and as a list of text where not."""
    numeric, result = {}, dict[str, Any]()
    for done, (name, column) in enumerate(columns.items()):
        with stage(done / len(columns), (done + 1) / len(columns)):
            cells = column if isinstance(column, Cells) else Cells.of(column)
            if rules.na_values and (absent := cells.among(rules.na_values)).any():
                cells = cells.emptied(absent)
            cells = _without_note_marks(name, cells, rules.note_marks, log)
            if found := _as_numbers(name, cells, lines, rules, log):
                numeric[name], result[name] = found, cells.numbers(_VALUE[min(found.marks)])
            else:
                result[name] = _texts(name, cells)
    for name, mark in _settle(numeric, rules, log).items():
        if mark != min(numeric[name].marks):
            result[name] = numeric[name].cells.numbers(_VALUE[mark])
    _read_dashes(
        {name: found for name, found in numeric.items() if found.symbols & DASHES}, result, rules, log
    )
    symbols = set().union(*(found.symbols for found in numeric.values())) - DASHES
    if others := sorted(cell for cell in symbols if not is_accounting_zero(cell)):
        log.fact(_("Read as missing values: {symbols}", symbols=listing(map(repr, others))))
    _report_flags({name: found.cells for name, found in numeric.items() if found.flagged}, result, lines, log)
    return {name: _whole_if_it_is(column) if name in numeric else column for name, column in result.items()}


def _without_note_marks(name: str, cells: Cells, marks: Collection[str], log: Log) -> Cells:
    if not marks or names_a_code(name) or not (marked := cells.among(marks)).any():
        return cells
    log.doubt(
        _(
            'In "{column}", {marks} stands alone and points to a note, so it was read as a missing value.',
            column=name,
            marks=listing(dict.fromkeys(cells.tolist(marked))),
        )
    )
    return cells.emptied(marked)


def _texts(name: str, cells: Cells) -> list[str | None]:
    cells = cells.exact()
    texts = [cell if isinstance(cell, str) else as_text(cell) for cell in cells.samples]
    untidy = names_a_code(name) and not "".join(texts).isdigit()
    if untidy and all(_CODE_AS_NUMBER.fullmatch(text) for text in in_steps(texts) if text):
        texts = [re.sub(r"[.,]0{1,2}$|\D", "", text) for text in in_steps(texts)]
    return np.array([text or None for text in texts], object).take(cells.kinds).tolist()


def _bare(cell: Cell) -> Cell:
    parts = None if is_number(cell) else unflagged(cell)
    return parts[0] if parts else cell


def _as_numbers(name: str, cells: Cells, lines: Any, rules: Conventions, log: Log) -> _Numbers | None:
    """Judge a column. One of text gives None, and a warning if most of it is numbers."""
    if names_a_code(name) or not len(cells):
        return None
    if len(cells.samples) > 1000 and cells.starting(_PLAINLY_TEXT).mean() > 0.5:  # a short cut
        return None
    symbols = {str(cell) for cell in in_steps(cells.samples) if is_symbol(cell)}
    distinct = [cell for cell in dict.fromkeys(cells.samples) if cell not in symbols]
    if _are_codes(name, distinct, cells):
        return None
    if not distinct and {"x", "X"} & symbols and not {"-", "..", "..."} & symbols:
        return None  # ticks, not suppressed values
    numbers = {cell: cell for cell in in_steps(distinct) if is_number(cell)}
    flagged = {
        cell: parts for cell in in_steps(distinct) if cell not in numbers and (parts := unflagged(cell))
    }
    if flagged and not _are_flags(name, flagged, cells):
        flagged = {}
    numbers |= {cell: number for cell, (number, _flag) in flagged.items()}
    allowed = [rules.decimal] if rules.decimal else [",", "."]
    fitting = {mark: {cell for cell, bare in numbers.items() if mark in readings(bare)} for mark in allowed}
    if marks := {mark for mark in allowed if len(fitting[mark]) == len(distinct)}:
        if any(symbol.endswith((")", "]")) for symbol in symbols):  # as written, with their notes' numbers
            symbols = set(map(str, cells.take(cells.each(is_symbol)).exact().samples))
        return _Numbers(cells, marks, symbols - {""}, bool(flagged))
    if numbers and 2 * cells.each(numbers.__contains__).sum() >= (~cells.each(symbols.__contains__)).sum():
        strays = min(
            (np.flatnonzero(~cells.each((fitting[mark] | symbols).__contains__)) for mark in allowed), key=len
        )
        named = (
            _("{cell!r} on line {line}", cell=cell, line=str(lines[row]))
            for row, cell in zip(strays, cells.tolist(strays[:3]), strict=False)
        )
        log.doubt(
            _(
                'The column "{column}" was kept as text, because these cells are not numbers written like '
                "the rest: {cells}. Correct them or, if they mean a missing value, list them in "
                "na_values=[...].",
                column=name,
                cells=_first_of(named, len(strays)),
            )
        )
    return None


def _first_of(three: Iterable[Any], count: int) -> Text:
    return listing(chain(three, repeat("", count - 3)), 3)


def _are_codes(name: str, distinct: list[Cell], cells: Cells) -> bool:
    """Tell codes with leading zeros or many digits, and those that a spreadsheet wrote as 3.55031E+14."""
    if all(as_text(cell).isdigit() for cell in distinct):
        return any(isinstance(cell, str) and _PADDED.fullmatch(cell) for cell in distinct)
    if not all(_SHORTENED.fullmatch(str(cell)) for cell in distinct):
        return False
    # Sums of money are written so too, but not all with the 12, 13 or 15 digits of IBGE's small areas.
    written = {str(cell) for cell in cells.exact().samples if not is_symbol(cell)}
    alike = len({(cell[0], cell[-2:]) for cell in written}) == 1 and len(written) < cells.filled().sum()
    return alike or {cell[-2:] for cell in written} == {"14"} or "setor" in words(name).split()[:1]


def _are_flags(name: str, flagged: Mapping[Any, tuple[str, str]], cells: Cells) -> bool:
    """Tell a note's mark from a unit ("12 s"), a count with its share ("12 (34)") or an address."""
    marked = cells.each(flagged.__contains__)
    share = marked.sum() / (~cells.each(is_symbol)).sum()
    flags = {parts[1] for parts in map(unflagged, cells.take(marked).exact().samples) if parts}
    if all(flag.isascii() and flag.isalpha() for flag in flags):
        in_a_series = bool(re.search(r"\b(19|20)\d\d|\b(obs )?value$", words(name)))
        return (share < 1 or in_a_series or flags == {"p"}) and not _OF_ADDRESSES.search(words(name))
    return share <= 0.75 or sum(bool(re.search("[0-9]", flag)) for flag in flags) <= 3


def _settle(numeric: Mapping[str, _Numbers], rules: Conventions, log: Log) -> dict[str, str]:
    """Choose the decimal mark where a column leaves it open: by the other columns, or by custom."""
    marks = {name: found.marks for name, found in numeric.items()}
    proven = {mark for found in marks.values() if len(found) == 1 for mark in found}
    fallback = min(proven) if len(proven) == 1 else rules.usual_decimal
    chosen, doubtful = {}, {}
    for name in (name for name, found in marks.items() if len(found) == 2):
        cells = numeric[name].cells
        if not any(map(_is_ambiguous, in_steps(cells.samples))):
            continue
        cell = str(_bare(cells.tolist([cells.each(_is_ambiguous).argmax()])[0]))
        if _DEGREES.match(words(name)):
            chosen[name] = "." if "." in cell else ","  # there are no thousands of degrees
        elif _counts_thousands(name, cell, cells.samples, proven):
            chosen[name] = "," if "." in cell else "."
            log.fact(
                _(
                    'In "{column}", {cell} was read as {number}.',
                    column=name,
                    cell=cell,
                    number=as_text(readings(cell)[chosen[name]]),
                )
            )
        else:
            chosen[name], doubtful[name] = fallback, cell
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


def _is_ambiguous(cell: Cell) -> bool:
    return len(set(readings(_bare(cell)).values())) == 2


def _counts_thousands(name: str, cell: str, samples: list[Cell], proven: set[str]) -> bool:
    """Tell that 548.952 is whole: by the large whole numbers around it in a workbook, or as a population."""
    stored = [sample for sample in samples if isinstance(sample, float)]
    if not all(number.is_integer() for number in stored):
        return False
    of_people = "." in cell and "." not in proven and bool(_OF_PEOPLE.fullmatch(words(name)))
    return of_people or (bool(stored) and bool(np.median(stored) >= 1000))


def _value(mark: str, cell: Cell) -> float:
    if is_symbol(cell):
        return 0.0 if is_accounting_zero(str(cell)) else math.nan
    return (readings(cell) or readings(_bare(cell))).get(mark, math.nan)


_VALUE = {mark: partial(_value, mark) for mark in ",."}


def _whole_if_it_is(numbers: np.ndarray) -> np.ndarray:
    whole = numbers[0].is_integer() and (numbers == np.rint(numbers)).all() and abs(numbers).max() < 2**53
    if whole:
        numbers.view(np.int64)[:] = numbers.astype(np.int64)  # in the same memory
    return numbers.view(np.int64) if whole else numbers


def _read_dashes(
    dashed: Mapping[str, _Numbers], result: dict[str, Any], rules: Conventions, log: Log
) -> None:
    """Turn into zeros the dashes that mean zero, and tell what was assumed."""
    zero, unlikely, missing = list[str](), list[str](), list[str]()
    for name, found in dashed.items():
        others = result[name][np.isfinite(result[name])]
        whole = (others == np.round(others)).all()
        if rules.dash or not rules.usual_dash:
            group = zero if rules.dash == "zero" else missing
        elif rules.usual_dash != "always" and not whole:
            group = missing
        else:
            apart = len(others) > 2 and others.min() > max(np.median(others) / 2, 20 if whole else 0)
            group = unlikely if apart or rules.usual_dash == "perhaps in counts" else zero
        group.append(f'"{name}"')
        if group is not missing:
            result[name][found.cells.each(DASHES.__contains__)] = 0
    if dashed:
        in_force = None if missing and (zero or unlikely) else "missing" if missing else "zero"
        log.offer("dash", ("zero", "missing"), in_force)
    if zero:
        log.fact(_("A dash (-) was read as zero."))
    if unlikely:
        log.doubt(
            _(
                "A dash (-) in {columns} was read as zero, as SIDRA and TabNet write it. If it means that "
                'there is no data, give dash="missing".',
                columns=listing(unlikely),
            )
        )
    if missing:
        message = _(
            "A dash (-) in {columns} was read as a missing value. If it means zero, as in SIDRA and "
            'TabNet, give dash="zero".',
            columns=listing(missing),
        )
        log.tell(message, settled=rules.dash is not None)


def _report_flags(flagged: Mapping[str, Cells], result: Mapping[str, Any], lines: Any, log: Log) -> None:
    named, count = list[Text](), 0
    for name, cells in flagged.items():
        rows = np.flatnonzero(cells.each(lambda cell: _bare(cell) != cell))
        count += len(rows)
        rows = rows[: _MOST_LISTED - len(named)]
        named += [
            _("{cell!r} on line {line} as {number}", cell=cell, line=str(lines[row]), number=as_text(number))
            for row, cell, number in zip(rows, cells.tolist(rows), result[name][rows].tolist(), strict=True)
        ]
    if flagged:
        log.doubt(
            _(
                "In {columns}, numbers with a footnote mark or a flag were read without it: {cells}. See in "
                "the source's notes what the marks mean.",
                columns=listing(f'"{name}"' for name in flagged),
                cells=_first_of(named[:3], count),
            )
        )
        log.itemize(_("Numbers with a footnote mark or a flag"), named)
