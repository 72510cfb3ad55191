"""What ``Question.judge`` says to every possible answer, as a table that a page can look up."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from teachkit.classroom.exercises import wording
from teachkit.classroom.exercises.questions import Calculation, MultipleChoice, Verdict
from teachkit.language import TeachkitError

_LARGEST = 1e299
_MOST_STEPS = 20_000


def verdicts(question: Calculation | MultipleChoice) -> dict[str, Any]:
    """Return the different ``verdicts``, which one each answer gets, and the ``refusal`` of a non-answer.

    ``picks`` pairs each choice with the place of its verdict. For a number, it pairs the lowest value of each
    range with the place of the verdict for that range, in rising order.
    """
    answers = list(question.choices) if isinstance(question, MultipleChoice) else _range_starts(question)
    judged = [question.judge(answer) for answer in answers]
    different = list(dict.fromkeys(judged))
    try:
        question.read("")
        refusal = ""
    except TeachkitError as error:
        refusal = wording.boxes([("error", str(error))])
    return {
        "verdicts": list(map(_written, different)),
        "picks": [[answer, different.index(one)] for answer, one in zip(answers, judged, strict=True)],
        "refusal": refusal,
    }


def _written(verdict: Verdict) -> dict[str, Any]:
    said = wording.boxes([("right" if verdict.right else "wrong", verdict.message)])
    late = wording.boxes([("info", wording.after_solution(verdict.message))]) if verdict.right else said
    return {"right": verdict.right, "slip": verdict.slip, "said": said, "late": late}


def _range_starts(question: Calculation) -> list[float]:
    """Return each number whose verdict may differ from that of the float just below it.

    A slip that is a function can only be tried, so it is tried at every half unit of the last decimal place
    asked for, out to ten times the answer and the other slips, and more thinly beyond. If that takes more
    than ``_MOST_STEPS`` on a side, the steps widen. A range that falls between two steps is missed.
    """
    slips = question._known_slips()
    known: list[Any] = [question.answer, *(slip.value for slip in slips if not callable(slip.value))]
    centres = sorted({-_LARGEST, _LARGEST, *(float(value) for value in known if abs(value) < _LARGEST)})
    reach, step = 10 * max(1, *map(abs, centres[1:-1])), 10.0**-question.places / 2
    near = np.arange(min(reach / step, _MOST_STEPS) + 1) * step
    sizes = np.concatenate([near, np.linspace(0, reach, len(near)), np.geomspace(1e-12, 1e12, 2000)])
    everywhere = sorted({*centres, *sizes.tolist(), *(-sizes).tolist()})
    starts = {-_LARGEST, *_changes(question.is_right, centres)}
    for slip in slips:
        tried = everywhere if callable(slip.value) and slip in question.slips else centres
        starts.update(_changes(partial(question._shows, slip=slip), tried))
    return sorted(starts)


def _changes(holds: Callable[[float], bool], tried: Sequence[float]) -> Iterator[float]:
    """Yield the first float after each change, halving the gap between two tried values that disagree."""
    for (low, before), (high, after) in pairwise((value, holds(value)) for value in tried):
        if before != after:
            while math.nextafter(low, high) != high:
                middle = (low + high) / 2
                low, high = (middle, high) if holds(middle) == before else (low, middle)
            yield high
