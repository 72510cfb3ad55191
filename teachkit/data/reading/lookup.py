"""One column's codes or names, looked up among the areas of one territorial level."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache

from teachkit.data.reading import brazil
from teachkit.data.reading.headings import levels_named
from teachkit.data.reading.words import as_text, fold, names_a_code
from teachkit.language import TeachkitError, _

OTHER = "other"
"""Stands for the code of a row of another territorial level."""
LEVEL_OF_LENGTH = {7: "municipality", 6: "municipality", 5: "microregion", 4: "mesoregion", 2: "state"}
_CODE = re.compile(r"(\d{1,7})(?:[.,]0+)?(?:(?:\s*[-–]?\s+|\s*[-–:]\s*)(\D.*))?")
_NAME_AND_STATE = re.compile(r"(.+?)\s*(?:\(\s*(\w\w)\s*\)|[-–/,]\s*(\w\w))")
_STATE_AND_NAME = re.compile(r"([A-Za-z]{2})\s*[-–/:_]\s*(\D.+)")
_FOOTNOTE = re.compile(r"(?<=\S) ?(\((\d\d?|\*+)\)|[*¹²³⁴⁵⁶⁷⁸⁹]){1,4}$")
_LARGER = {"brasil", "brazil", "norte", "nordeste", "sudeste", "sul", "centrooeste"}


@lru_cache(maxsize=1 << 15)
def split_code(cell: object) -> tuple[str, str]:
    """Part "355030 São Paulo", 3550308.0 or "3.550.308" into a code and a name."""
    text = as_text(cell).lstrip("'")
    if re.fullmatch(r"\d{1,3}([., ]\d{3})+", text):
        text = re.sub(r"\D", "", text)
    match = _CODE.fullmatch(text)
    return (match[1], match[2] or "") if match else ("", text)


def split_state(text: str) -> tuple[str, str]:
    """Part "Açu (RN)", "Açu - RN", "Açu/RN" or "Rn-Acu" into a name and a state's code."""
    text = _FOOTNOTE.sub("", text)
    if (match := _NAME_AND_STATE.fullmatch(text)) and (state := brazil.state_code(match[2] or match[3])):
        return match[1], state
    if (match := _STATE_AND_NAME.fullmatch(text)) and (state := brazil.state_code(match[1])):
        return match[2], state
    return text, ""


def by_code(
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
        if LEVEL_OF_LENGTH.get(len(code)) == level:
            codes.append(full.get(code) or (code[:6] if code[:6] in names else None))
        else:
            larger = len(code) == 1 or code[:2] in brazil.STATES or fold(name) in _LARGER
            codes.append(OTHER if larger and len(code) != 3 else None)
    matched = sum(code not in (None, OTHER) for code in codes)
    expected = {*(code[:6] for code in brazil.NEWER), *(f"{state}0000" for state in brazil.STATES)}
    own = matched + sum(
        code is None and bool(text) and digits[:6] not in expected  # 350000 is "somewhere in São Paulo"
        for code, text, (digits, _name) in zip(codes, texts, parts, strict=True)
    )
    covers_map = len(set(codes) - {None, OTHER}) > len(names) / 2
    trusted = asked or names_a_code(heading) or said
    return codes if matched and (covers_map or matched >= own * (0.5 if trusted else 0.8)) else None


def whole_codes(parts: Sequence[str], states: Sequence[str], names: Mapping[str, str]) -> list[str] | None:
    """Put the state's code before the rest of a municipality's, as IBGE's population estimates need.

    The rest has five digits or, without the check digit, four. A spreadsheet may have dropped its zeros.
    """
    digits = [split_code(part)[0] for part in parts]
    longest = max(map(len, digits), default=0)
    known = {code[:6]: code for code in names}
    for width in (width for width in (5, 4) if 0 < longest <= width):
        codes = [
            state + rest.zfill(width) if state and rest else ""
            for state, rest in zip(states, digits, strict=True)
        ]
        fitting = [code for code in codes if code and known.get(code[:6], "").startswith(code)]
        if fitting and len(fitting) >= 0.75 * sum(map(bool, codes)):
            return [known.get(code[:6], code) for code in codes]  # editions differ in a few check digits
    return None


def by_name(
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
