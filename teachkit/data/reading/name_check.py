"""A join by code, checked against the names that the table has beside its codes."""

import re
from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher
from typing import Any, NamedTuple

import pandas as pd

from teachkit.data.reading import brazil
from teachkit.data.reading.headings import levels_named
from teachkit.data.reading.log import Log
from teachkit.data.reading.lookup import LEVEL_OF_LENGTH, OTHER, split_code, split_state
from teachkit.data.reading.words import as_text, fold, names_a_code, words
from teachkit.language import TeachkitError, Text, _, listing, ngettext

Names = Mapping[str, str]
"""The names of areas, by code."""

_OF_PLACES = re.compile(
    r"^(name|nome|nombre|nm|namelsad|label|area name|descricao)( \d+)?$|\b(county|condado|comuna|provinc\w*"
    r"|departament\w*|bairros?|distri\w+|regi[ao]\w*|macro\w*|local|localidade|lugar|place|town|territor\w*)\b"
)
_NOT_IBGE = re.compile(r"\b(fips|county|counties|macro\w*|saude|health|drs|cep|zip)\b")
_OF_A_TOWN = re.compile(
    r"((nome|name|nm|no|do) )*(mun|municip|municipio|municipality|cidade|city)( nome| name)?"
)
_FIRST_ROWS = 2000
_TOWNS = 40  # of a region, from the largest: among hundreds, some would resemble any name
_LINKS = {"de", "do", "da", "dos", "das", "d", "e"}
_RENAMED = {(one, other) for (_state, one), other in brazil.OTHER_NAME.items()}


class _Verdict(NamedTuple):
    compared: int
    differing: list[tuple[str, str, str]]
    """Each code whose names disagree, the table's name and the map's."""

    @property
    def share(self) -> float:
        return len(self.differing) / self.compared


def same_name(one: str, other: str) -> bool:
    """Tell whether two names may be one place's, allowing for spelling, abbreviation and an added word."""
    if one == other:
        return True
    one, other = split_state(one)[0], split_state(other)[0]
    a, b = fold(one), fold(other)
    if a == b or (a, b) in _RENAMED:
        return True
    parts = ([word for word in words(name).split() if word not in _LINKS] for name in (one, other))
    short, long = sorted(parts, key=lambda some: len("".join(some)))
    rest = iter(long)
    if short and all(any(_abbreviates(word, whole) for whole in rest) for word in short):
        return True
    return SequenceMatcher(None, a[:60], b[:60]).ratio() >= 0.75


def _abbreviates(short: str, whole: str) -> bool:
    """Tell "s", "sto" and "sant" as ways to write "santo"."""
    letters = iter(whole)
    contracted = len(short) <= 4 and short[0] == whole[0] and short[-1] == whole[-1]
    return whole.startswith(short) or (contracted and all(letter in letters for letter in short))


def names_on_map(attributes: pd.DataFrame, key: Any, keys: Sequence[str]) -> list[Names]:
    """Return each of a map's columns that names its areas."""
    return [names for heading, names in _beside(attributes, key, keys).items() if _names_places(heading, key)]


def check_on_a_map(
    frame: pd.DataFrame,
    key: Any,
    codes: Sequence[str | None],
    known: Sequence[Names],
    log: Log,
    *,
    chosen: bool,
) -> None:
    """Refuse a table whose names are not the map's, unless the user chose the column."""
    if verdict := _compare(_beside(frame, key, codes), key, known):
        if verdict.share > 0.5 and len(verdict.differing) > 2:
            remedy = _(
                'Check that the map is of these areas. To join them all the same, give on="{key}".', key=key
            )
            if not chosen:
                log.offer("on", frame.columns)
                raise TeachkitError(_disagreement(verdict, key, remedy))
            log.doubt(_disagreement(verdict, key, _("They were joined by the codes, as was asked.")))
        else:
            _tell_of_a_few(verdict, known, log)


def check_on_the_mesh(
    frame: pd.DataFrame, key: Any, codes: Sequence[str | None], level: str, log: Log, *, chosen: bool
) -> None:
    """Refuse codes that only look like IBGE's: those of another country, or of health regions."""
    beside, official = _beside(frame, key, codes), brazil.names(level)
    verdict = _compare(beside, key, [official])
    remedy = _(
        "They seem not to be IBGE's codes of {level}. Give a map of these areas with map=.",
        level=brazil.level_name(level),
    )
    short = level != "municipality"
    if verdict and verdict.share > 0.5 and (short or len(verdict.differing) > 2):
        if short or not chosen:
            log.offer("on", frame.columns, key if chosen else None)
            raise TeachkitError(_disagreement(verdict, key, remedy))
        log.doubt(_disagreement(verdict, key, _("They were joined by the codes, as was asked.")))
    elif short and not verdict and _seems_foreign(frame, beside, key, level, chosen):
        raise TeachkitError(
            _(
                'The names beside the codes in "{key}" disagree with the map\'s. {remedy}',
                key=key,
                remedy=remedy,
            )
        )
    elif verdict:
        _tell_of_a_few(verdict, [official], log)


def _seems_foreign(
    frame: pd.DataFrame, beside: Mapping[Any, Names], key: Any, level: str, chosen: bool
) -> bool:
    """Judge regions whose names could not be compared by their towns' names, or else by the heading.

    Short codes are common to many countries. So, unless the user chose them, names count under any heading.
    """
    by_code = any(split_code(as_text(cell))[0] for cell in frame[key].head(50))
    if any(level in levels_named(heading) for heading in frame) or (level == "state" and not by_code):
        return False
    towns = brazil.towns(level)
    shares = [
        sum(
            split_state(name)[1] == code[:2] or any(same_name(name, town) for town in towns[code][:_TOWNS])
            for code, name in names.items()
        )
        / len(names)
        for heading, names in beside.items()
        if (_names_places(heading, key) or (by_code and not chosen)) and len(names) > 3
    ]
    return max(shares) < 0.15 if shares else any(_NOT_IBGE.search(words(name)) for name in (key, *beside))


def check_codes_beside_names(
    cells: Mapping[str, Sequence[str]], key: str, codes: Sequence[str | None], level: str, log: Log
) -> None:
    """Refuse regions that bear their main town's name, but have codes of their own in each state."""
    for heading, texts in cells.items():
        if heading == key or levels_named(heading) or not names_a_code(heading):
            continue
        pairs = {(text, code) for text, code in zip(texts, codes, strict=True) if code and code != OTHER}
        if len(pairs) > 2 and all(_of_another_division(text, code) for text, code in pairs):
            log.offer("on", cells)
            raise TeachkitError(
                _(
                    'The names in "{key}" are also those of {level}, but the codes in "{column}" are not '
                    "theirs. If these are health, immediate or intermediate regions, give a map of them with "
                    'map=. To join by the names all the same, give on="{key}".',
                    key=key,
                    level=brazil.level_name(level),
                    column=heading,
                )
            )


def _of_another_division(text: str, code: str) -> bool:
    own = (code[:6], *(brazil.region_of(code, level) for level in ("microregion", "mesoregion")))
    return text.isdigit() and 4 <= len(text) <= 6 and text[:2] == code[:2] and text not in own


def _beside(frame: pd.DataFrame, key: Any, codes: Sequence[str | None]) -> dict[Any, Names]:
    """Return the columns of text that give each code a name of its own, as the codes' own cells may."""
    every = pd.Series(codes, dtype=object)
    first, start = every.drop_duplicates().dropna(), every.iloc[:_FIRST_ROWS]
    first = first[first != OTHER]
    rows = frame.iloc[first.index]
    found: dict[Any, Names] = {}
    for heading in rows:
        if pd.api.types.is_numeric_dtype(rows[heading]):
            continue
        pairs = {
            (code, as_text(cell))
            for code, cell in zip(start, frame[heading].iloc[:_FIRST_ROWS], strict=True)
            if code and code != OTHER
        }
        if heading != key and len(pairs) > 1.25 * len({code for code, _cell in pairs}):
            continue  # it names something else, such as the patient
        parts = [split_code(as_text(cell)) for cell in rows[heading].tolist()]
        names = {
            code: name
            for code, (digits, name) in zip(first, parts, strict=True)
            if (digits or heading != key) and re.search(r"[^\W\d]{3}", name)
        }
        if 2 * len(names) > len(first) and len(set(names.values())) >= 0.8 * len(names):
            found[heading] = names
    return found


def _names_places(heading: Any, key: Any) -> bool:
    return heading == key or bool(levels_named(heading) or _OF_PLACES.search(words(heading)))


def _compare(beside: Mapping[Any, Names], key: Any, known: Sequence[Names]) -> _Verdict | None:
    """Compare by the columns that agree best. One that agrees ill counts only if it says it names places."""
    verdicts = []
    for heading in sorted(beside, key=lambda heading: not _names_places(heading, key)):
        for names in known:
            pairs = [(code, name, names[code]) for code, name in beside[heading].items() if names.get(code)]
            trial = pairs[:: 1 + len(pairs) // 200]  # unlike names are slow to compare
            if 2 * sum(same_name(*pair[1:]) for pair in trial) >= len(trial) > 0:
                verdicts.append(_Verdict(len(pairs), [pair for pair in pairs if not same_name(*pair[1:])]))
            elif trial and _names_places(heading, key) and not _of_something_else(heading, key, trial, names):
                verdicts.append(_Verdict(len(trial), [pair for pair in trial if not same_name(*pair[1:])]))
    return min(verdicts, key=lambda verdict: verdict.share, default=None)


def _of_something_else(heading: Any, key: Any, pairs: Sequence[tuple[str, str, str]], known: Names) -> bool:
    """Tell the state, the region or the mayor whose name stands beside a municipality's code."""
    said, code = levels_named(heading), pairs[0][0]
    if (
        heading == key
        or LEVEL_OF_LENGTH.get(len(code)) != "municipality"
        or _OF_A_TOWN.fullmatch(words(heading))
    ):
        return False
    if (said and "municipality" not in said) or re.search("bairro|distrito", words(heading)):
        return True
    if "municipality" not in levels_named(key) and "ibge" not in words(key):
        return False
    towns = set(map(fold, known.values()))
    return bool(re.search("regi|macro", words(heading))) or 2 * sum(
        fold(split_state(name)[0]) in towns for _code, name, _other in pairs
    ) < len(pairs)


def _examples(differing: Sequence[tuple[str, str, str]]) -> Text:
    return listing(
        (
            _("{code} is “{name}” in the table and “{other}” on the map", code=code, name=name, other=other)
            for code, name, other in differing
        ),
        3,
    )


def _disagreement(verdict: _Verdict, key: Any, remedy: Text) -> Text:
    return _(
        'The names beside the codes in "{key}" disagree with the map\'s: {examples}. {remedy}',
        key=key,
        examples=_examples(verdict.differing[:2]),
        remedy=remedy,
    )


def _tell_of_a_few(verdict: _Verdict, known: Sequence[Names], log: Log) -> None:
    """A new name is no fault. A row that bears the name of another area nearby may have the wrong code."""
    if not verdict.differing:
        return
    taken = {(code[:2] * (len(code) > 3), fold(name)) for names in known for code, name in names.items()}
    mistaken = [
        (code, name, other)
        for code, name, other in verdict.differing
        if (code[:2] * (len(code) > 3), fold(split_state(name)[0])) in taken or verdict.share > 0.5
    ]
    if mistaken:
        message = ngettext(
            "In {n} row, the name and the code disagree: {examples}. The code was followed.",
            "In {n} rows, the name and the code disagree: {examples}. The codes were followed.",
            len(mistaken),
            examples=_examples(mistaken),
        )
        log.doubt(message)
    log.itemize(
        _("Joined by code, with another name on the map"),
        (f"{code}: {name} → {other}" for code, name, other in verdict.differing),
    )
