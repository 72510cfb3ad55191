"""Every exercise of the bank, for several students, in both languages."""

from collections import Counter

import geopandas  # noqa: F401  (it and SciPy must load before numpy.random is patched)
import numpy as np
import pytest
import scipy.stats  # noqa: F401

import teachkit as tk
from teachkit.classroom.exercises import catalog, layout
from teachkit.language import number, using

STUDENTS = ["", "Ana Souza", "João da Silva", "20261234", "李明", "Zoë O'Neil"]
IDS = catalog.all_ids()


def facts(question):
    """What must not depend on the language."""
    slips = [(slip.name, None if callable(slip.value) else slip.value) for slip in question.slips]
    with using("en"):
        goal = question.key if isinstance(question, tk.Construction) else question.answer
    return repr((goal, slips, list(getattr(question, "choices", [])), len(question.hints)))


def typed(question, value):
    return number(value, question.places) if isinstance(question, tk.Calculation) else value


def refuse(*args, **kwargs):
    raise AssertionError("An exercise takes every random number from its draw: NumPy's may change")


@pytest.mark.parametrize("name", IDS)
def test_exercise(name, monkeypatch):
    tk.datasets.sample_file("tabnet_cases.csv")  # made once, from the raw stream that NumPy keeps fixed
    for generator in ("PCG64", "Generator", "default_rng", "RandomState"):
        monkeypatch.setattr(np.random, generator, refuse)
    variants = set()
    for student in STUDENTS:
        both = {}
        for language in ("en", "pt"):
            tk.set_language(language)
            question = both[language] = catalog.question_for(name, student)
            assert len(question.hints) >= 2 and question.solution
            assert question.confusable() == [], "a slip passes for the answer, or for another slip"
            assert question.key in layout.solution(question).text
            if isinstance(question, tk.Construction):
                assert question.judge(question.read(question.example())).right
                continue
            assert question.slips
            assert question.judge(question.read(typed(question, question.answer))).right
            for slip in question.slips:
                if not callable(slip.value) and (isinstance(slip.value, str) or np.isfinite(slip.value)):
                    verdict = question.judge(question.read(slip.value))
                    assert verdict.slip and not verdict.right
        assert facts(both["en"]) == facts(both["pt"])
        assert both["en"].text != both["pt"].text
        variants.add((facts(question), layout.static_statement(question).text))
    assert len(variants) > 1, "every student gets the same question"


@pytest.mark.parametrize("name", IDS)
def test_it_is_shown_unsolved(name):
    tk.set_language("pt")
    tk.set_student("Ana Souza")
    exercise = tk.exercise(name)
    bundle = exercise._repr_mimebundle_()
    page = exercise._as_group._card.view.data
    assert page["feedback"] == ""
    assert ("<img" in page["statement"]) == (exercise.question.figure is not None)
    assert bundle["text/plain"] == repr(tk.exercise(name))
    if isinstance(exercise.question, tk.Construction):
        assert not exercise.answer().right
    exercise.close()


def test_each_lesson_has_at_least_three():
    assert min(Counter(map(catalog.group_of, IDS)).values()) >= 3
