"""Which Brazilian place each row of a table is about: the column that says so, and its territorial level."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from teachkit.data.reading import brazil
from teachkit.data.reading.headings import levels_named
from teachkit.data.reading.log import Log
from teachkit.data.reading.lookup import LEVEL_OF_LENGTH, OTHER, by_code, by_name, split_code, whole_codes
from teachkit.data.reading.name_check import check_codes_beside_names, same_name
from teachkit.data.reading.words import as_text, names_a_code, words
from teachkit.language import TeachkitError, _, listing

__all__ = ["OTHER", "Places", "find_places"]

# These have codes of the same lengths as IBGE's municipalities and regions, or names of the same form.
_OTHER_DIVISION = re.compile(
    r"regi\w+ (de saude|\w* ?imediata|\w* ?intermediaria|metropolitana)"
    r"|\brgi(nt)?\b|divisao adm|distrito|\bcir\b"
)
_OTHER_OFFICE = re.compile(r"(\b|cod|cd)(tse|siafi|tom|rfb?|receita|bacen|bcb|anatel|inep|cnes|cep)\b")
_RESIDENCE = re.compile(r"\bres\b|\bresi|mun\w*res|munpcn")
_MANY_ROWS = 7000
"""More than a table with one row for every area of every level has."""

Gazetteer = Mapping[str, Mapping[str, str]]
"""For each level, the names of its areas by code."""
_Codes = list[str | None]


@dataclass(frozen=True)
class Places:
    level: str
    column: str
    codes: list[str | None]
    """For each row: its area's code, None where there is no such area, or OTHER for another level."""
    labels: list[str]
    """How each row calls its place."""
    identifying: list[str]
    """The columns that only say where a row is."""


def find_places(
    frame: pd.DataFrame, known: Gazetteer, log: Log, *, level: str | None = None, column: str | None = None
) -> Places | None:
    """Identify the rows, at the finest level that the table has unless one is asked for."""
    if column:
        log.offer("on", frame.columns, column)
    sample = frame.iloc[:: 1 + len(frame) // 1000] if len(frame) > _MANY_ROWS else frame
    candidates = [column] if column else _candidates(sample, level)
    states = _state_column(sample)
    if sample is frame or any(len(set(levels_named(name)) - {"state"}) > 1 for name in candidates):
        return _identify(frame, candidates, states, known, log, level, column)  # the order of rows may matter
    # In a long table, a sample shows the column, and each distinct place in it is looked up once.
    first = _identify(sample, candidates, states, known, log, level, column)
    if first is None:  # the few rows of a larger level may all lie outside the sample
        retry = level in brazil.LEVELS[1:] and len(frame) * len(candidates) < 1_000_000
        return _identify(frame, candidates, states, known, log, level, column) if retry else None
    used = [name for name in frame if name in (first.column, states, *first.identifying)]
    groups = frame.groupby(used, sort=False, dropna=False, observed=True).ngroup().to_numpy()
    distinct = frame[used].iloc[np.flatnonzero(~pd.Series(groups).duplicated())]
    places = _identify(
        distinct,
        [name for name in used if name in candidates],
        states,
        known,
        Log(),
        first.level,
        first.column,
    )
    if places is None:
        return None
    codes, labels = (np.array(each, dtype=object)[groups].tolist() for each in (places.codes, places.labels))
    return replace(first, codes=codes, labels=labels)


def _candidates(frame: pd.DataFrame, level: str | None) -> list[str]:
    names = [
        name for name in frame if _may_name_places(frame[name]) and not _OTHER_OFFICE.search(words(name))
    ]
    if level or not any(_OTHER_DIVISION.search(words(name)) for name in names):
        return names
    return [
        name
        for name in names
        if ("municipality" in levels_named(name) and not _OTHER_DIVISION.search(words(name)))
        or all(len(split_code(as_text(cell))[0]) == 7 for cell in frame[name].head(50))
    ]


def _identify(
    frame: pd.DataFrame,
    candidates: list[str],
    states: str | None,
    known: Gazetteer,
    log: Log,
    level: str | None,
    column: str | None,
) -> Places | None:
    cells = {name: [as_text(cell) for cell in frame[name].tolist()] for name in candidates}
    named = next((name for name in cells if _holds_names(cells[name]) and name != states), None)
    uf = [brazil.state_code(as_text(cell)) for cell in frame[states].tolist()] if states else None
    completed = _completed(cells, uf, known["municipality"]) if uf and "municipality" in known else {}
    cells |= completed
    options = {}
    for each, names in known.items():
        coded = {
            name: by_code(name, texts, each, names, bool(column or level)) for name, texts in cells.items()
        }
        if not any(coded.values()) and not _described_by_codes(cells, each):
            coded = {
                name: by_name(name, texts, uf, each, names, each == level)
                for name, texts in cells.items()
                if _holds_names(texts)
            }
        if any(coded.values()):
            options[each] = {name: codes for name, codes in coded.items() if codes}
    if not options or (level and level not in options):
        return None
    found = {
        each: max(some.items(), key=lambda option: (option[0] not in completed, _rank(*option)))
        for each, some in options.items()
    }
    chosen, level = bool(level or column), level or _likeliest(found, cells)
    if level is None:
        return None
    key, codes = found[level]
    if not chosen and _holds_names(cells[key]):
        check_codes_beside_names(cells, key, codes, level, log)
    _tell_of_rivals(key, options[level], log)
    offered = [
        each
        for each, (name, some) in found.items()
        if name == key and (each == level or len(set(some) - {None, OTHER}) > 2)
    ]
    if len(offered) > 1:
        log.offer("level", offered, level)
    if key in completed:
        log.fact(_("The state's code was put before \"{column}\", to give IBGE's whole code.", column=key))
    named = named if named and (len(set(cells[named])) >= 0.8 * len(set(cells[key]))) else None
    shown = [key] if named in (None, key) else [key, named]
    labels = [" ".join(parts).strip() for parts in zip(*(cells[str(name)] for name in shown), strict=True)]
    same_place = [
        name
        for name in cells
        if name == key
        or (name == states and level != "state")
        or (key in completed and levels_named(name) == ["state"])
        or (name == named and _names_level(name, level))
    ]
    return Places(level, key, codes, labels, same_place)


def _completed(
    cells: Mapping[str, list[str]], states: Sequence[str], names: Mapping[str, str]
) -> dict[str, list[str]]:
    """Return in full the columns that hold a municipality's code without its state's."""
    called = [
        texts for name, texts in cells.items() if _holds_names(texts) and _names_level(name, "municipality")
    ]
    completed = {}
    for name, texts in cells.items():
        said = levels_named(name)
        if said == ["municipality"] or (not said and names_a_code(name) and (called or len(cells) == 1)):
            codes = whole_codes(texts, states, names)
            # Other offices number the municipalities with four or five digits too.
            if codes and (not called or any(_borne_out(codes, some, names) for some in called)):
                completed[name] = codes
    return completed


def _borne_out(codes: Sequence[str], called: Sequence[str], names: Mapping[str, str]) -> bool:
    agree = [same_name(name, names[code]) for code, name in zip(codes, called, strict=True) if code in names]
    return 2 * sum(agree) >= len(agree)


def _rank(heading: str, codes: _Codes) -> tuple[Any, ...]:
    """Rates are worked out by place of residence, and IBGE's own code is the surest."""
    return bool(_RESIDENCE.search(words(heading))), "ibge" in words(heading), len(set(codes) - {None, OTHER})


def _tell_of_rivals(key: str, options: Mapping[str, _Codes], log: Log) -> None:
    """Say which column was used, where others put the same rows in other places."""
    differing = {}
    for name, codes in options.items():
        pairs = [(a, b) for a, b in zip(codes, options[key], strict=True) if not {a, b} & {None, OTHER}]
        if count := sum(a != b for a, b in pairs):
            differing[name] = count / len(pairs)
    by_residence = _RESIDENCE.search(words(key))
    if by_residence and len(options) > 1 and not differing:
        log.offer("on", options, key)
    if not differing:
        return
    rival = max(differing, key=lambda name: differing[name])
    if not by_residence and differing[rival] > 0.5:
        log.offer("on", [key, *differing])
        raise TeachkitError(
            _(
                'Both "{one}" and "{other}" name places, and they differ. Choose with on="{one}".',
                one=key,
                other=rival,
            )
        )
    log.offer("on", [key, *differing], key)
    log.doubt(
        _(
            'The rows were placed by "{column}"{why}. Some have another place in {others}. Choose with '
            'on="{other}".',
            column=key,
            why=_(", the place of residence, as rates need") if by_residence else "",
            others=listing(f'"{name}"' for name in differing),
            other=next(iter(differing)),
        )
    )


def _likeliest(
    found: Mapping[str, tuple[str, list[str | None]]], cells: Mapping[str, list[str]]
) -> str | None:
    """Choose the finest level, unless bare names fit a larger one better: most regions bear a town's name."""
    finest, (key, codes) = next(iter(found.items()))
    if levels_named(key) or not _holds_names(cells[key]) or None not in codes:
        return finest
    best = max(
        (each for each in found if found[each][0] == key),
        key=lambda each: len(set(found[each][1]) - {None, OTHER}),
    )
    states = {code[:2] for code in codes if code and code != OTHER}
    regions = sum(code[:2] in states for code in brazil.names("microregion"))
    return None if best == "municipality" and len(codes) - codes.count(OTHER) == regions else best


def _names_level(heading: str, level: str) -> bool:
    return level in levels_named(heading) or words(heading) in ("name", "nome")


def _may_name_places(column: pd.Series) -> bool:
    if not pd.api.types.is_numeric_dtype(column):
        return True
    values = column.dropna().to_numpy(float)
    whole = len(values) > 0 and bool((values == values.round()).all())
    heading = str(column.name)
    coded = whole and ((values >= 100_000) & (values < 5_400_000)).mean() > 0.8
    return whole and bool(coded or names_a_code(heading) or levels_named(heading))


def _holds_names(texts: Sequence[str]) -> bool:
    return 2 * sum(bool(text) and not text[0].isdigit() for text in texts) > len(texts)


def _state_column(frame: pd.DataFrame) -> str | None:
    for name in frame:
        headed = levels_named(name) == ["state"] or words(name) == "sigla"
        if not headed and pd.api.types.is_numeric_dtype(frame[name]):
            continue
        texts = [as_text(cell) for cell in frame[name].head(300)]
        if (headed or all(len(text) == 2 and text.isalpha() for text in texts)) and (
            sum(bool(brazil.state_code(text)) for text in texts) > 0.8 * len(texts)
        ):
            return str(name)
    return None


def _described_by_codes(cells: Mapping[str, Sequence[str]], level: str) -> bool:
    """Tell a table of regions' codes, whose names must not be mistaken for the municipalities'."""
    if level != "municipality" or any(levels_named(name) == [level] for name in cells):
        return False
    return any(
        names_a_code(name)
        and all(
            len(code := split_code(text)[0]) in (4, 5) and code in brazil.names(LEVEL_OF_LENGTH[len(code)])
            for text in texts[:50]
        )
        for name, texts in cells.items()
    )
