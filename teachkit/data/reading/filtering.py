"""The rows of a table that ``where=`` asks for. The work is done on each column's distinct values."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from teachkit.data.reading.dates import iso_date, iso_dates
from teachkit.data.reading.headings import levels_named, names_a_label
from teachkit.data.reading.log import Log
from teachkit.data.reading.words import as_text, fold, names_a_code, pick
from teachkit.language import TeachkitError, _, listing

_MOST_IN_A_MENU = 3000


@dataclass(frozen=True)
class Distinct:
    """A column's distinct values, as text. An empty cell is ""."""

    texts: list[str]
    of_row: np.ndarray
    """Each row's position in ``texts``."""
    dates: list[str] | None
    """The same values as "2019-03-15", if they are dates."""

    @classmethod
    def of(cls, column: pd.Series) -> "Distinct":
        of_row, values = pd.factorize(column, use_na_sentinel=False)
        texts = [as_text(value).strip() for value in values.tolist()]
        coded = names_a_code(column.name) or levels_named(column.name)
        return cls(texts, of_row, None if coded else iso_dates(texts))

    @property
    def categories(self) -> list[str]:
        """The category of each value: itself, or its year if it is a date."""
        return self.texts if self.dates is None else [date[:4] for date in self.dates]


def in_order(texts: Any) -> list[str]:
    """Sort distinct texts, with whole numbers by size."""
    return sorted(set(texts), key=lambda text: (not text.isdecimal(), text.isdecimal() and len(text), text))


def categories(frame: pd.DataFrame) -> dict[Any, list[str]]:
    """Return the columns that sort the rows into kinds, each with its values. Dates give their years."""
    found = {}
    for name in frame.select_dtypes(exclude="geometry") if hasattr(frame, "crs") else frame:
        column = frame[name]
        try:
            first = column.iloc[: 2 * _MOST_IN_A_MENU].dropna().unique()
        except TypeError:  # a map's cells may be lists
            continue
        dated = iso_dates([as_text(value) for value in first[:20].tolist()]) is not None
        counts = pd.api.types.is_numeric_dtype(column) and not names_a_label(name)
        most = min(10 if counts else _MOST_IN_A_MENU, len(frame) - 1)
        if dated or len(first) <= most:
            values = set(Distinct.of(column.drop_duplicates()).categories) - {""}
            if 1 < len(values) <= most:
                found[name] = in_order(values)
    return found


def keep_rows(frame: pd.DataFrame, where: Any, log: Log) -> Any:
    """Return the rows that meet every condition, and list in ``log.filters`` what else could be asked."""
    log.filters = categories(frame)
    if where is None:
        return frame
    if not isinstance(where, Mapping):
        raise TeachkitError(_('where takes columns and their values, as in where={{"year": [2019, 2020]}}.'))
    kept = np.ones(len(frame), dtype=bool)
    conditions = []
    for asked, wanted in where.items():
        name = column_named("where", asked, frame)
        several = np.iterable(wanted) and not isinstance(wanted, str | bytes | range)
        values = list(wanted) if several else [wanted]
        kept &= _rows_with(values, name, Distinct.of(frame[name]), log)
        conditions.append(f"{name} = {listing(map(_written, values))}")
    if not kept.any():
        raise TeachkitError(
            _(
                "No row meets all of these at once: {conditions}. Ask for less in where=.",
                conditions="; ".join(conditions),
            )
        )
    if conditions:
        log.fact(
            _(
                "Rows kept: {kept} of {n}, with {conditions}.",
                kept=int(kept.sum()),
                n=len(frame),
                conditions="; ".join(conditions),
            )
        )
    return frame[kept]


def column_named(option: str, asked: Any, frame: pd.DataFrame) -> Any:
    """Return the column that an option names. Who asks for a year is led to the columns of dates."""
    if fold(asked) in ("ano", "year") and fold(asked) not in map(fold, frame):
        dated = [name for name in frame if Distinct.of(frame[name].head(200).astype(str)).dates]
        if dated:
            raise TeachkitError(
                _(
                    'There is no column "{name}". In {option}=, a column of dates stands for its year: '
                    "{columns}.",
                    name=str(asked),
                    option=option,
                    columns=listing(f'"{name}"' for name in dated),
                )
            )
    return pick(option, asked, frame.columns)


def _rows_with(values: list[Any], name: Any, column: Distinct, log: Log) -> np.ndarray:
    hits = [np.array(_matches(value, column), dtype=bool) for value in values]
    if not any(hit.any() for hit in hits):
        raise TeachkitError(
            _(
                'No row has {values} in "{column}", whose values are {known}. In where=, a final * matches '
                'the start of a value, as in "A9*".',
                values=listing(map(_written, values)) or "[]",
                column=str(name),
                known=listing(in_order(filter(None, column.categories)), 12),
            )
        )
    if unused := [value for value, hit in zip(values, hits, strict=True) if not hit.any()]:
        log.doubt(
            _('No row has {values} in "{column}".', values=listing(map(_written, unused)), column=str(name))
        )
    return np.logical_or.reduce(hits)[column.of_row]


def _matches(value: Any, column: Distinct) -> list[bool]:
    """Say which of a column's distinct values are the one asked for."""
    if isinstance(value, range):
        numbers = map(_number, column.categories)
        return [
            value.start <= n < value.stop if value.step == 1 else n % 1 == 0 and int(n) in value
            for n in numbers
        ]
    text = as_text(value).strip()
    start = text.removesuffix("*")
    if column.dates is not None and text:
        start = (iso_date(start) or start).replace("-", "")
        return [bool(date) and date.replace("-", "").startswith(start) for date in column.dates]
    if text in column.texts or not text:
        return [cell == text for cell in column.texts]
    if text.endswith("*"):
        start = fold(start)
        return [bool(cell) and fold(cell).startswith(start) for cell in column.texts]
    if (number := _number(text)) == number:
        return [_number(cell) == number for cell in column.texts]
    text = fold(text) or text
    return [fold(cell) == text for cell in column.texts]


def _number(text: str) -> float:
    with suppress(ValueError):
        if re.fullmatch(r"[-+\d.,]+", text):
            return float(text.replace(",", "."))
    return np.nan


def _written(value: Any) -> str:
    return f"{value[0]}–{value[-1]}" if isinstance(value, range) and value else as_text(value) or "—"
