"""The states that a table covers. A map shows those alone, since elsewhere no row does not mean no case."""

from collections import Counter
from dataclasses import replace
from typing import Any

import pandas as pd

from teachkit.data.reading import brazil
from teachkit.data.reading.headings import levels_named
from teachkit.data.reading.log import Log
from teachkit.data.reading.lookup import OTHER
from teachkit.data.reading.places import Places, find_places
from teachkit.data.reading.words import pick
from teachkit.language import _, listing


def states_covered(
    places: Places, *, frame: pd.DataFrame, where: Any, rows: str | None, log: Log
) -> tuple[Places, set[str]]:
    """Return the places of the rows that ``where`` kept from ``frame``, less the strays, and the states."""
    counts = _by_state(places)
    filtered = [pick("where", name, frame.columns) for name in where or ()]
    if not rows or places.level == "state" or places.column in filtered:
        return places, set(counts)
    if rows == "count" and filtered and not any(map(levels_named, filtered)):
        # A state with no case of the chosen cause is covered all the same.
        known = {places.level: brazil.names(places.level)}
        counts = _by_state(
            find_places(frame, known, Log(), level=places.level, column=places.column) or places
        )
    strays = _strays(counts)
    if strays >= set(_by_state(places)):
        return places, set(_by_state(places))
    if strays:
        log.doubt(
            _(
                "The file covers {states}. It has a few rows from {others}, too few to be all of theirs, so "
                'those states are not on the map. To have them, name the codes in where={{"{column}": '
                '["{code}*", ...]}}.',
                states=listing(sorted(brazil.STATES[state][0] for state in set(counts) - strays)),
                others=listing(sorted(brazil.STATES[state][0] for state in strays)),
                column=places.column,
                code=counts.most_common(1)[0][0],
            )
        )
        places = replace(
            places, codes=[None if code and code[:2] in strays else code for code in places.codes]
        )
    return places, set(counts) - strays


def _by_state(places: Places) -> Counter[str]:
    counts: Counter[str] = Counter()
    for code, count in Counter(places.codes).items():
        if code and code != OTHER and code[:2] in brazil.STATES:
            counts[code[:2]] += count
    return counts


def _strays(counts: Counter[str]) -> set[str]:
    """Find, in one state's file, the other states: they have only the visitors who were recorded there."""
    if not counts or counts.most_common(1)[0][1] < 0.8 * counts.total():
        return set()
    rates = {state: count / brazil.inhabitants()[state] for state, count in counts.items()}
    home = counts.most_common(1)[0][0]
    few = {
        state
        for state, count in counts.items()
        if count < 0.02 * counts[home] and rates[state] < rates[home] / 2
    }
    return few | {state for state, rate in rates.items() if rate < rates[home] / 10}
