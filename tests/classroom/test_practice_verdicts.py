"""The site's table of verdicts finds the ranges of slips that are functions."""

from bisect import bisect_right

import numpy as np
import pytest

import teachkit as tk
from teachkit.classroom.exercises import catalog
from teachkit.classroom.site.practice_verdicts import verdicts


def looked_up(question, values):
    table = verdicts(question)
    starts, places = zip(*table["picks"], strict=True)
    found = [table["verdicts"][places[bisect_right(starts, value) - 1]] for value in values]
    return [(verdict["right"], verdict["slip"]) for verdict in found]


@pytest.mark.parametrize(("name", "highest"), [("02-dobs", 35), ("04-global", 0.2)])
def test_the_banks_functions_are_found_wherever_they_lie(name, highest):
    values = np.random.default_rng(1).uniform(0, highest, 6000).tolist()
    for student in ("Ana", "Bia", "Caio"):
        question = catalog.question_for(name, student)
        judged = [(verdict.right, verdict.slip) for verdict in map(question.judge, values)]
        assert looked_up(question, values) == judged
        assert question.slips[0].name in {slip for _right, slip in judged}


def test_ranges_may_be_narrow_open_ended_or_divide_by_the_answer():
    slips = [
        tk.Slip("narrow", lambda value: 17.12 <= value < 17.13, ""),
        tk.Slip("inverse", lambda value: abs(1 / value - 4) < 0.1, ""),
        tk.Slip("huge", lambda value: value > 1e15, ""),
    ]
    question = tk.Calculation("", "", answer=4.0, slips=slips)
    wanted = {17.119999: "", 17.12: "narrow", 17.13: "", 0: "", 0.25: "inverse", 1e15: "", 2e15: "huge"}
    assert [slip for _right, slip in looked_up(question, wanted)] == list(wanted.values())
