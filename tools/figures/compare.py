"""Say where a cell's prose disagrees with its declarations, or with its translation."""

from collections import Counter
from typing import Any

from tools.figures.declarations import Declaration, DeclarationError, declarations
from tools.figures.prose import Number, numbers, written_like
from tools.figures.values import Values


def figure_problems(cell: Any, position: int, values: Values) -> list[str]:
    """Compare the English cell at this position in its notebook with the values of its expressions."""
    try:
        tied = _tie(cell)
    except DeclarationError as error:
        return [str(error)]
    problems = []
    for number, declared in tied:
        if declared and declared.expression:
            value = values[position, declared.expression]
            if written_like(value, number.text) != number.text:
                problems.append(f"{_quote(number)} is wrong: {declared.expression} gives {value:.6g}")
        elif not declared and not number.whole:
            problems.append(f"{_quote(number)} is not declared")
    return problems


def translation_problems(english: Any, portuguese: Any) -> list[str]:
    """Require the same digits in the same order, and each declared number that is spelt out."""
    original, translated = numbers(english.source), numbers(portuguese.source, "pt")
    first, second = ([n.text for n in found if not n.spelt] for found in (original, translated))
    if first != second:
        return [f"English has {' '.join(first)}, but Portuguese has {' '.join(second)}"]
    spelt = Counter(number.text for number, declared in _tie(english) if declared and number.spelt)
    missing = spelt - Counter(number.text for number in translated if number.spelt)
    return [f"Portuguese does not spell out {text}" for text in missing]


def _tie(cell: Any) -> list[tuple[Number, Declaration | None]]:
    """Pair each number with its declaration, if it has one. Both come in reading order."""
    found, tied, start = numbers(cell.source), {}, 0
    for declared in declarations(cell):
        places = [
            place
            for place, number in enumerate(found)
            if number.text == declared.figure and number.before.endswith(declared.after)
        ]
        if not places or places[-1] < start:
            raise DeclarationError(f"{declared.figure} is declared, but is not at that point of the text")
        # Whole numbers may go undeclared, so a twin could stand in for one that was edited.
        if len(places) > 1 and found[places[0]].whole:
            raise DeclarationError(f'{declared.figure} occurs more than once: say which, with "after"')
        place = next(place for place in places if place >= start)
        tied[place], start = declared, place + 1
    return [(number, tied.get(place)) for place, number in enumerate(found)]


def _quote(number: Number) -> str:
    return f"{number.text}, after {number.before[-30:]!r},"
