"""Which Brazilian place each row of a table is about, by IBGE code or by name."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from teachkit.data.reading import brazil
from teachkit.data.reading.log import Log
from teachkit.data.reading.words import as_text, fold, names_a_code, words
from teachkit.language import TeachkitError, _

_CODE = re.compile(r"(\d{1,7})(?:[.,]0+)?(?:\s*[-–]?\s+(\D.*))?")
_NAME_AND_STATE = re.compile(r"(.+?)\s*(?:\(\s*(\w\w)\s*\)|[-–/,]\s*(\w\w))")
_LEVEL_OF_LENGTH = {7: "municipality", 6: "municipality", 5: "microregion", 4: "mesoregion", 2: "state"}
_LEVEL_WORDS = {
    "municipality": r"\b(mun|munic\w*|cidades?|city)\b",
    "microregion": r"\bmicro",
    "mesoregion": r"\bmeso",
    "state": r"\b(uf|estados?|states?|unidades? da federacao)\b",
}
# These have codes of the same lengths as IBGE's municipalities and regions, or names of the same form.
_OTHER_DIVISION = re.compile(
    r"regi\w+ (de saude|\w* ?imediata|\w* ?intermediaria|metropolitana)"
    r"|\brgi(nt)?\b|divisao adm|distrito|\bcir\b|\btse\b"
)
_LARGER = {"brasil", "brazil", "norte", "nordeste", "sudeste", "sul", "centrooeste"}
OTHER = "other"

Gazetteer = Mapping[str, Mapping[str, str]]
"""For each level, the names of its areas by code."""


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


def split_code(cell: object) -> tuple[str, str]:
    """Part "355030 São Paulo", 3550308.0 or "3.550.308" into a code and a name."""
    text = as_text(cell).lstrip("'")
    if re.fullmatch(r"\d{1,3}([., ]\d{3})+", text):
        text = re.sub(r"\D", "", text)
    match = _CODE.fullmatch(text)
    return (match[1], match[2] or "") if match else ("", text)


def split_state(text: str) -> tuple[str, str]:
    """Part "Açu (RN)", "Açu - RN" or "Açu/RN" into a name and a state's code."""
    match = _NAME_AND_STATE.fullmatch(text)
    state = brazil.state_code(match[2] or match[3]) if match else ""
    return (match[1], state) if match and state else (text, "")


def levels_named(heading: str) -> list[str]:
    """Return the levels that a heading speaks of, in its order."""
    found = {level: re.search(pattern, words(heading)) for level, pattern in _LEVEL_WORDS.items()}
    return [level for _at, level in sorted((match.start(), level) for level, match in found.items() if match)]


def find_places(
    frame: pd.DataFrame, known: Gazetteer, log: Log, *, level: str | None = None, column: str | None = None
) -> Places | None:
    """Identify the rows, at the finest level that the table has unless one is asked for."""
    candidates = [column] if column else [name for name in frame if _may_name_places(frame[name])]
    cells = {name: [as_text(cell) for cell in frame[name]] for name in candidates}
    if not column and not level and any(_OTHER_DIVISION.search(words(name)) for name in candidates):
        cells = {
            name: texts
            for name, texts in cells.items()
            if "municipality" in levels_named(name) and not _OTHER_DIVISION.search(words(name))
        }
    states = _state_column(frame)
    named = next((name for name in cells if _holds_names(cells[name]) and name != states), None)
    found: dict[str, tuple[str, list[str | None]]] = {}
    for each in known:
        by_code = {
            name: _by_code(name, texts, each, known[each], bool(column or level))
            for name, texts in cells.items()
        }
        options = {name: codes for name, codes in by_code.items() if codes}
        if not options:
            uf = [brazil.state_code(as_text(cell)) for cell in frame[states]] if states else None
            by_name = {
                name: _by_name(name, texts, uf, each, known[each], each == level)
                for name, texts in cells.items()
                if _holds_names(texts) and not _described_by_codes(cells, each)
            }
            options = {name: codes for name, codes in by_name.items() if codes}
        if options:
            best = max(options, key=lambda name: len(set(options[name]) - {None, OTHER}))
            rivals = [name for name in options if _disagree(options[name], options[best])]
            if rivals and (level or each) == each and not found:
                log.offer("on", [best, *rivals])
                raise TeachkitError(
                    _(
                        'Both "{one}" and "{other}" name places, and they differ. Choose with on="{one}".',
                        one=best,
                        other=rivals[0],
                    )
                )
            found[each] = (best, options[best])
    if not found or (level and level not in found):
        return None
    level = level or _likeliest(found, cells)
    if level is None:
        return None
    key, codes = found[level]
    offered = [
        each
        for each, (name, some) in found.items()
        if name == key and (each == level or len(set(some) - {None, OTHER}) > 2)
    ]
    if column:
        log.offer("on", frame.columns, column)
    if len(offered) > 1:
        log.offer("level", offered, level)
    shown = [key] if named in (None, key) else [key, named]
    labels = [" ".join(parts).strip() for parts in zip(*(cells[str(name)] for name in shown), strict=True)]
    same_place = [
        name
        for name in cells
        if name == key
        or (name == states and level != "state")
        or (name == named and _names_level(name, level))
    ]
    return Places(level, key, codes, labels, same_place)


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


def _disagree(one: Sequence[str | None], other: Sequence[str | None]) -> bool:
    pairs = [(a, b) for a, b in zip(one, other, strict=True) if not {a, b} & {None, OTHER}]
    return 2 * sum(a != b for a, b in pairs) > len(pairs) > 0


def _may_name_places(column: pd.Series) -> bool:
    if not pd.api.types.is_numeric_dtype(column):
        return True
    values = column.dropna()
    whole = len(values) > 0 and bool((values % 1 == 0).all())
    heading = str(column.name)
    return whole and bool(
        values.between(100_000, 5_399_999).mean() > 0.8 or names_a_code(heading) or levels_named(heading)
    )


def _holds_names(texts: Sequence[str]) -> bool:
    return 2 * sum(bool(text) and not text[0].isdigit() for text in texts) > len(texts)


def _state_column(frame: pd.DataFrame) -> str | None:
    for name in frame:
        texts = [as_text(cell) for cell in frame[name].head(300)]
        headed = levels_named(name) == ["state"] or words(name) == "sigla"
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
            len(code := split_code(text)[0]) in (4, 5) and code in brazil.names(_LEVEL_OF_LENGTH[len(code)])
            for text in texts[:50]
        )
        for name, texts in cells.items()
    )


def _by_code(
    heading: str, texts: Sequence[str], level: str, names: Mapping[str, str], asked: bool
) -> list[str | None] | None:
    parts = [split_code(text) for text in texts]
    said = levels_named(heading)
    if level != "municipality" and not (
        asked or names_a_code(heading) or level in said or any(n and c for c, n in parts)
    ):
        return None  # short codes are easily mistaken for counts
    if (
        level == "state"
        and level not in said
        and not any(brazil.state_code(name) == code != "" for code, name in parts)
    ):
        lengths = {len(code) for code, _name in parts}
        if (
            not asked
            and lengths <= {0, 1, 2}
            and len(set(texts) & set(names)) < max(5, 0.9 * len(set(texts)) - 6)
        ):
            return None
    full = {**{code[:6]: code for code in names}, **{code: code for code in names}}
    codes: list[str | None] = []
    for code, name in parts:
        if _LEVEL_OF_LENGTH.get(len(code)) == level:
            codes.append(full.get(code) or (code[:6] if code[:6] in names else None))
        else:
            larger = len(code) == 1 or code[:2] in brazil.STATES or fold(name) in _LARGER
            codes.append(OTHER if larger and len(code) != 3 else None)
    matched = sum(code not in (None, OTHER) for code in codes)
    own = sum(code != OTHER and bool(text) for code, text in zip(codes, texts, strict=True))
    covers_map = len(set(codes) - {None, OTHER}) > len(names) / 2
    trusted = asked or names_a_code(heading) or said
    return codes if matched and (covers_map or matched >= own * (0.5 if trusted else 0.8)) else None


def _by_name(
    heading: str,
    texts: Sequence[str],
    states: Sequence[str] | None,
    level: str,
    names: Mapping[str, str],
    asked: bool,
) -> list[str | None] | None:
    said = levels_named(heading)
    if (
        said
        and level not in said
        and not asked
        and not (said == ["state"] and any(split_state(t)[1] for t in texts))
    ):
        return None
    parts = [split_state(text) for text in texts]
    qualified = any(state for _name, state in parts)
    if level == "state":
        codes: list[str | None] = [brazil.state_code(text) or OTHER for text in texts]
        codes = [
            None if c == OTHER and not s and fold(n) not in _LARGER else c
            for c, (n, s) in zip(codes, parts, strict=True)
        ]
        return codes if sum(code not in (None, OTHER) for code in codes) > codes.count(None) else None
    if not qualified and not said and sum(bool(brazil.state_code(text)) for text in texts) > len(texts) / 2:
        return None  # Goiás and São Paulo are municipalities too
    index: dict[str, dict[str, str]] = defaultdict(dict)
    for code, name in names.items():
        index[fold(name)][code[:2]] = code
    for (state, name), other in brazil.OTHER_NAME.items():
        if level == "municipality" and state in index.get(name, {}):
            index[other].setdefault(state, index[name][state])
    index.pop("", None)
    sole = _sole_state([index.get(fold(name), {}) for name, _state in parts])
    codes = []
    for row, (name, state) in enumerate(parts):
        homes = index.get(fold(name), {})
        if not state and (fold(name) in _LARGER or (qualified and brazil.state_code(name))):
            codes.append(OTHER)
        elif state := state or (states[row] if states else "") or sole:
            codes.append(homes.get(state))
        else:
            codes.append(next(iter(homes.values())) if len(homes) == 1 else None)
    shared = [each for each in said if each != "state"]
    if len(shared) > 1 and level in shared:
        return _one_block(codes, level == shared[0], level == "municipality")
    matched, own = sum(code not in (None, OTHER) for code in codes), len(codes) - codes.count(OTHER)
    # Most microregions bear a municipality's name, so a table that does not say must match nearly all.
    share = 0.3 if asked or said else 0.85 if own >= 20 else 0.5 if qualified or states else 0.7
    return (
        codes
        if matched and (matched >= share * own or len(set(codes) - {None, OTHER}) > 0.9 * len(names))
        else None
    )


def _sole_state(homes: Sequence[Mapping[str, str]]) -> str:
    """Return the one state that has nearly all of some names, if there is one."""
    top = Counter(state for found in homes for state in found).most_common(2)
    clear = top and top[0][1] >= 0.95 * sum(map(bool, homes)) and (len(top) == 1 or top[0][1] > top[1][1])
    return top[0][0] if clear else ""


def _one_block(codes: list[str | None], comes_first: bool, required: bool) -> list[str | None] | None:
    """Find one level in a list of names that has several, where "Natal (RN)" is a city and a region.

    SIDRA writes level after level, each in the order of the states. So the level is the longest run of
    known names without a repeat and without a step back in that order.
    """
    seen: dict[str, int] = {}
    start, state = 0, ""
    known = [(row, str(code)) for row, code in enumerate(codes) if code not in (None, OTHER)]
    best = (0, 0)
    for at, (_row, code) in enumerate(known):
        start = at if code[:2] < state else max(start, seen.get(code, -1) + 1)
        seen[code], state = at, code[:2]
        length, record = at + 1 - start, best[1] - best[0]
        if length > record or (length == record and not comes_first):
            best = (start, at + 1)
    if not known or (not required and len(known) > best[1] - best[0] and len(seen) == len(known)):
        return None
    if best[1] - best[0] < 0.9 * len(seen):
        if not required:
            return None
        raise _needs_codes()
    first, last = known[best[0]][0], known[best[1] - 1][0]
    if not required and sum(code is None for code in codes[first : last + 1]) > 0.1 * (last - first):
        return None
    return [code if first <= row <= last else OTHER for row, code in enumerate(codes)]


def _needs_codes() -> TeachkitError:
    return TeachkitError(
        _(
            "The table mixes municipalities and regions that share names, and has no codes to tell them "
            "apart. Download it again with one territorial level, or with the territories' codes."
        )
    )
