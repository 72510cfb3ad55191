"""Several rows for an area made into one: counted, summed, or spread into columns."""

import re
from collections.abc import Callable
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from teachkit.data.reading.filtering import Distinct, column_named, in_order
from teachkit.data.reading.headings import names_a_label, names_a_period
from teachkit.data.reading.log import Log
from teachkit.data.reading.source import check_cells
from teachkit.data.reading.sums import Summing
from teachkit.data.reading.words import fold, words
from teachkit.language import TeachkitError, _, listing

ROWS = ("count", "sum")
_MOST_KINDS = 500
_MOST_COLUMNS = 20_000
_MOST_IN_A_MENU = 60
_TOTALS = {"total", "todos", "todas", "ambos", "ambosossexos", "all", "totalgeral"}
_YEAR_OF_THE_ROW = re.compile(r"(?!.*(nasc|birth)).*\b(ano|year)\b")
_VARIABLES = {"variavel", "variable", "indicador", "indicator"}
_COUNTED = re.compile(r"^(casos|cases|obitos|deaths|count|quantidade|qtd?e?|votos|votes|total)\b")


def one_row_each(
    values: pd.DataFrame,
    codes: pd.Series,
    labels: Callable[[str], str],
    summing: Summing,
    *,
    rows: str | None,
    by: Any,
    zero: bool,
) -> pd.DataFrame:
    """Index the table by area. With ``zero``, a year or category for which an area has no row is zero."""
    log, repeated = summing.log, not codes.is_unique
    if not (repeated or rows or by is not None):
        return values.set_axis(list(codes))
    log.offer("rows", ROWS, rows)
    menu = [name for name, kinds in log.filters.items() if name in values and len(kinds) <= _MOST_IN_A_MENU]
    log.offer("by", menu)
    asked = [] if by is None else list(by) if isinstance(by, list | tuple) else [by]
    columns = list(dict.fromkeys(column_named("by", name, values) for name in asked))
    if columns:
        chosen = columns[0] if len(columns) == 1 else tuple(columns)
        log.offer("by", dict.fromkeys([*menu, chosen]), chosen)
    kinds = _kinds(values, columns) if columns else None
    if kinds is not None and kinds.nunique() > _MOST_KINDS:
        raise TeachkitError(
            _(
                "{columns} has {n} different values, too many to give each a column. Keep fewer with where=.",
                columns=listing(f'"{name}"' for name in columns),
                n=kinds.nunique(),
            )
        )
    rest = values.drop(columns=columns)
    if rows == "count":
        return _counted(rest, codes, kinds, summing, repeated=repeated)
    if rows == "sum":
        return _summed(rest, codes, kinds, summing, zero=zero)
    return _spread(values, codes, columns, labels, log, zero=zero and bool(columns))


def _kinds(values: pd.DataFrame, columns: list[Any], *, years: bool = True) -> pd.Series:
    """Name each row's kind by its values in some columns. A date stands for its year."""
    names = []
    for name in columns:
        distinct = Distinct.of(values[name])
        texts = [text or "?" for text in (distinct.categories if years else distinct.texts)]
        names.append(
            pd.Series(np.array(texts, dtype=object)[distinct.of_row], index=values.index, dtype=object)
        )
    return names[0].str.cat(names[1:], sep=" ") if names[1:] else names[0]


def _wide(long: pd.DataFrame, *, zero: bool, ordered: bool = True) -> pd.DataFrame:
    """Turn rows by area and kind into a column for each kind."""
    if long.index.nlevels == 1:
        return long
    areas, kinds = (long.index.unique(level) for level in (0, 1))
    check_cells(len(areas) * len(kinds) * long.shape[1])
    wide = long.unstack(fill_value=0 if zero else None)
    wide = wide[[(measure, kind) for measure in long for kind in in_order(kinds)]] if ordered else wide
    return wide.set_axis([f"{measure} {kind}" for measure, kind in wide.columns], axis=1)


def _counted(
    values: pd.DataFrame, codes: pd.Series, kinds: pd.Series | None, summing: Summing, *, repeated: bool
) -> pd.DataFrame:
    log = summing.log
    log.fact(_('Rows were counted by area, in "count": {n} in all.', n=len(codes)))
    counts = [name for name in values.select_dtypes("number") if _COUNTED.search(words(name))]
    if counts:
        log.doubt(
            _(
                'Each row counted as one, whatever its "{column}". To add that column up, give rows="sum".',
                column=counts[0],
            )
        )
    elif not repeated and len(codes) > 10:
        log.doubt(_("Each area has one row, so every count is 1. The table may hold counts already."))
    _tell_of_periods(values, log, settled=True)
    wide = _wide(
        codes.groupby([codes] if kinds is None else [codes, kinds]).size().to_frame("count"), zero=True
    )
    summing.passed.update(wide)
    return wide


def _summed(
    values: pd.DataFrame, codes: pd.Series, kinds: pd.Series | None, summing: Summing, *, zero: bool
) -> pd.DataFrame:
    log = summing.log
    for name in values.select_dtypes(exclude="number"):
        found = values[name].dropna().unique()
        if words(name) in _VARIABLES and len(found) > 1:
            raise TeachkitError(
                _(
                    'The rows hold different variables, which cannot be summed. Give by="{column}".',
                    column=name,
                )
            )
        totals = [kind for kind in found[:_MOST_KINDS] if fold(kind) in _TOTALS]
        if totals and len(found) > 1:
            raise TeachkitError(
                _(
                    'In "{column}", the rows of "{total}" hold the others already, so a sum would count them '
                    'twice. Keep some with where={{"{column}": "{total}"}}, or part them with by="{column}".',
                    column=name,
                    total=totals[0],
                )
            )
    amounts = summing.amounts(values)
    if not amounts:
        raise _no_amounts()
    log.fact(_("Each area's rows were summed: {columns}.", columns=listing(f'"{name}"' for name in amounts)))
    _tell_of_periods(values, log, settled=False)
    sums, gaps = summing.by_group(values[amounts], [codes] if kinds is None else [codes, kinds])
    summing.tell_of_gaps(gaps)
    wide = _wide(sums, zero=zero)
    summing.passed.update(wide)
    return wide


def _no_amounts() -> TeachkitError:
    return TeachkitError(_('The table has no column of amounts. To count its rows, give rows="count".'))


def _tell_of_periods(values: pd.DataFrame, log: Log, *, settled: bool) -> None:
    """Cases of several years add up, but the populations of several years do not."""
    for name in (name for name in values if _YEAR_OF_THE_ROW.match(words(name)) and names_a_label(name)):
        years = in_order(filter(None, Distinct.of(values[name]).categories))
        if len(years) > 1:
            message = _(
                'The rows of several years were taken together: {years}. To part them, give by="{column}".',
                years=listing(years),
                column=name,
            )
            log.tell(message, settled=settled or len(years) < len(log.filters.get(name, ())))
            return


def _spread(
    values: pd.DataFrame,
    codes: pd.Series,
    by: list[Any],
    labels: Callable[[str], str],
    log: Log,
    *,
    zero: bool,
) -> pd.DataFrame:
    """Give a column to each year or category, of the columns asked for or of any that tell the rows apart."""

    def is_category(name: str) -> bool:
        column = values[name]
        if pd.api.types.is_numeric_dtype(column) and not names_a_period(name):
            return False
        return bool(column.notna().all() and 1 < column.nunique() <= len(column) / 2)

    if by and not len(values.drop(columns=by).select_dtypes("number").columns):
        raise _no_amounts()
    keys = pd.Series(pd.factorize(codes)[0], index=codes.index)
    fullest = values[keys == keys.mode()[0]]  # the area with the most rows is a quick trial
    categories = (
        [] if by or len(fullest) > _MOST_COLUMNS else [name for name in values if is_category(name)][:8]
    )
    for names in (
        [by] if by else (list(some) for size in (1, 2, 3) for some in combinations(categories, size))
    ):
        measures = [name for name in values.select_dtypes("number") if name not in names]
        if not measures or fullest.duplicated(names).any():
            continue
        index = pd.MultiIndex.from_arrays([codes, _kinds(values, names, years=bool(by))])
        if index.is_unique:
            log.fact(
                _("Each area has a row for each {columns}; these became columns.", columns=listing(names))
            )
            return _wide(values[measures].set_axis(index), zero=zero, ordered=bool(by))
    repeated = keys.duplicated()
    if not by and repeated.mean() <= 0.5:
        repeated &= ~(copies := pd.concat([keys, values], axis=1, ignore_index=True).duplicated())
    if not repeated.any() and not by:
        log.doubt(
            _(
                "These lines repeat earlier ones and were counted once: {lines}. If each row is a case, give "
                'rows="count".',
                lines=listing(codes.index[copies]),
            )
        )
        return values[~copies].set_axis(list(codes[~copies]))
    code = codes[repeated].iloc[0]
    raise TeachkitError(
        _(
            "{name} has more than one row (lines {lines}), and a map takes one value for each area. If the "
            "table mixes territorial levels, download it with the territories' codes. If each row is a case, "
            'give rows="count"; to add the rows up, rows="sum"; to keep some, where=; for a column for each '
            "year or kind, by=.",
            name=labels(code),
            lines=listing(codes.index[codes == code]),
        )
    )
