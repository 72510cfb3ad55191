"""Sums that mean something: of amounts only, and with no part missing."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from teachkit.data.reading import brazil
from teachkit.data.reading.headings import (
    levels_named,
    may_name_a_mean,
    names_a_label,
    names_a_ratio,
    names_an_amount,
)
from teachkit.data.reading.log import Log
from teachkit.data.reading.words import as_text, pick, words
from teachkit.language import TeachkitError, Text, _, listing, ngettext

EMPTY_CELLS = ("missing", "zero")


@dataclass
class Summing:
    """Decides what may be summed in one reading, and tells of each column once."""

    log: Log
    empty_cells: str | None = None
    passed: set[Any] = field(default_factory=set)
    """The columns that are known to be amounts."""

    def amounts(self, frame: pd.DataFrame) -> list[Any]:
        """Return the columns that can be summed, and tell of the other numbers."""
        numbers = list(frame.select_dtypes("number"))
        new = [name for name in numbers if name not in self.passed]
        labels = [name for name in new if names_a_label(name) or _holds_places(frame[name])]
        ratios = [name for name in new if name not in labels and self.is_ratio(frame[name])]
        new = [name for name in new if name not in (*labels, *ratios)]
        if labels:
            self.log.fact(
                _("These numbers are not amounts, and were not summed: {columns}.", columns=_quoted(labels))
            )
        if ratios:
            message = _(
                "A sum of rates, means or indices means nothing, so these were left out: {columns}. Sum the "
                "counts that they come from, and divide afterwards.",
                columns=_quoted(ratios),
            )
            if not new and not self.passed:
                raise TeachkitError(_("There is nothing to sum. {why}", why=message))
            self.log.doubt(message)
        unsure = [
            name
            for name in new
            if (_has_decimals(frame[name]) or may_name_a_mean(name)) and not self._is_amount(name)
        ]
        if unsure and not self._is_amount(self._variable):
            self.log.doubt(
                _(
                    "These columns were summed as amounts: {columns}. If one is a rate, a mean or an index, "
                    "its sum means nothing.",
                    columns=_quoted(unsure),
                )
            )
        self.passed.update(new)
        return [name for name in numbers if name in self.passed]

    def is_ratio(self, column: pd.Series) -> bool:
        """Go by the heading or, where that is only a year or a class, by the table's titles."""
        if names_a_ratio(column.name):
            return True
        if self._is_amount(column.name):
            return False
        if variable := self._variable:
            return names_a_ratio(variable)
        return _has_decimals(column) and any(map(names_a_ratio, self.log.titles))

    def _is_amount(self, heading: Any) -> bool:
        return names_an_amount(re.sub(r"(?i)\btotal\b|^val(or|ue)?\b(?! [^\W\d])", "", str(heading)))

    @property
    def _variable(self) -> str:
        """SIDRA's line on what the numbers are."""
        return next((title for title in self.log.titles if words(title).startswith("variavel ")), "")

    def by_group(self, frame: pd.DataFrame, groups: Any) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Return the sums of groups of rows, and which of them have an empty cell among their parts."""
        gaps = frame.isna().groupby(groups).any()
        sums = frame.groupby(groups).sum()
        return (sums if self.empty_cells == "zero" else sums.mask(gaps)), gaps

    def tell_of_gaps(self, gaps: pd.DataFrame) -> None:
        if not (columns := list(gaps.columns[gaps.any()])):
            return
        self.log.offer("empty_cells", EMPTY_CELLS, self.empty_cells or "missing")
        if self.empty_cells == "zero":
            message = _("In the sums of {columns}, empty cells counted as zero.", columns=_quoted(columns))
        else:
            message = ngettext(
                "{n} sum of {columns} is missing, because it has an empty cell among its parts. If such "
                'cells mean zero, give empty_cells="zero".',
                "{n} sums of {columns} are missing, because they have empty cells among their parts. If such "
                'cells mean zero, give empty_cells="zero".',
                int(gaps.to_numpy().sum()),
                columns=_quoted(columns),
            )
        self.log.tell(message, settled=self.empty_cells is not None)


def with_sums(areas: Any, add_up: Any, summing: Summing) -> Any:
    """Return the areas with the new columns that ``add_up`` asks for."""
    log, numbers = summing.log, list(areas.select_dtypes("number"))
    offered = [
        name
        for name in numbers
        if name != "area_km2" and not (names_a_label(name) or summing.is_ratio(areas[name]))
    ]
    if len(offered) > 1 or add_up:
        log.offer("add_up", offered, add_up)
    if add_up is None:
        return areas
    for name, asked in add_up.items() if isinstance(add_up, Mapping) else [(None, add_up)]:
        if isinstance(asked, str | bytes) or not np.iterable(asked) or len(asked := list(asked)) < 2:
            raise TeachkitError(
                _('add_up takes two columns or more: ["2019", "2020"], or {{"cases": ["2019", "2020"]}}.')
            )
        parts = [_part(as_text(each), areas) for each in asked]
        name = _name_of_sum(parts) if name is None else name
        _check_parts(parts, name, areas, summing)
        empty = areas[parts].isna()
        total = areas[parts].sum(axis=1, skipna=summing.empty_cells == "zero").mask(empty.all(axis=1))
        summing.tell_of_gaps((empty.any(axis=1) & ~empty.all(axis=1)).to_frame(name))
        areas = areas.copy()
        areas.insert(max(map(areas.columns.get_loc, parts)) + 1, name, total)
        log.fact(_('"{name}" is the sum of {columns}.', name=str(name), columns=_quoted(parts, 30)))
    return areas


def _part(asked: str, areas: pd.DataFrame) -> Any:
    """Find a column by its name, or by a word that it alone has: "2019" finds "count 2019"."""
    having = [name for name in areas if asked in str(name).split()]
    return having[0] if asked not in areas and len(having) == 1 else pick("add_up", asked, areas.columns)


def _check_parts(parts: Sequence[Any], name: Any, areas: pd.DataFrame, summing: Summing) -> None:
    if name in areas:
        raise TeachkitError(
            _('There is a column "{name}" already. Give the sum another name in add_up=.', name=str(name))
        )
    if twice := [part for part in dict.fromkeys(parts) if parts.count(part) > 1]:
        raise TeachkitError(_("add_up names {columns} twice.", columns=_quoted(twice)))
    if texts := [part for part in parts if not pd.api.types.is_numeric_dtype(areas[part])]:
        raise TeachkitError(
            _("Only numbers can be added up, and these columns hold text: {columns}.", columns=_quoted(texts))
        )
    if odd := [part for part in parts if names_a_label(part) or summing.is_ratio(areas[part])]:
        summing.log.doubt(
            _(
                "These columns were added up as asked, but seem to be rates, means, indices or years: "
                "{columns}. Such a sum seldom means anything.",
                columns=_quoted(odd),
            )
        )
    totals = [part for part in parts if "total" in words(part).split()]
    if 0 < len(totals) < len(parts):
        summing.log.doubt(
            _(
                "{columns} may hold the other columns of the sum already, which then count twice.",
                columns=_quoted(totals),
            )
        )


def _name_of_sum(parts: Sequence[Any]) -> str:
    """Call the sum of "count 2019" and "count 2020" "count 2019+2020"."""
    starts, ends = zip(*(str(part).rpartition(" ")[::2] for part in parts), strict=True)
    return f"{starts[0]} {'+'.join(ends)}".strip() if len(set(starts)) == 1 else "+".join(map(str, parts))


def _holds_places(column: pd.Series) -> bool:
    """Tell municipalities' codes that were read as numbers, as in MUNIC_MOV."""
    return "municipality" in levels_named(column.name) and all(
        len(code) in (6, 7) and brazil.region_of(code, "mesoregion")
        for code in map(as_text, column.mode()[:5])
    )


def _has_decimals(column: pd.Series) -> bool:
    return pd.api.types.is_float_dtype(column) and bool((column.dropna() % 1 != 0).any())


def _quoted(columns: Sequence[Any], most: int = 6) -> Text:
    return listing((f'"{name}"' for name in columns), most)
