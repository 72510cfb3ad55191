"""Each figure in the lessons' prose is what its declaration gives, and no other figure would pass."""

import copy
import re
from functools import cache

import pytest

from tests.course.notebooks import each_lesson, lesson
from tools.figures.compare import figure_problems, translation_problems
from tools.figures.values import work_out


@cache
def values(number):
    return work_out(lesson("en", number))


def markdown(number):
    return [(at, cell) for at, cell in enumerate(lesson("en", number).cells) if cell.cell_type == "markdown"]


def computed(number):
    """Yield each decimal or percentage that has an expression, with its cell and the cell's position."""
    for at, cell in markdown(number):
        for entry in cell.metadata.get("teachkit", {}).get("figures", []):
            if "equals" in entry and re.search("[.%]", entry["figure"]):
                yield at, cell, entry["figure"]


def rewritten(cell, old, new):
    """Change a figure in the prose and in its declarations, so that only the expression can object."""
    cell = copy.deepcopy(cell)
    sign = "[−-] ?" if old.startswith("-") else "(?<![−-])(?<![−-] )"
    digits = re.escape(old.removeprefix("-")).replace("%", r"\\?%")
    cell.source, changes = re.subn(rf"{sign}(?<![\d.]){digits}(?![\d%])", new, cell.source)
    assert changes
    for entry in cell.metadata.teachkit.figures:
        entry["figure"] = new if entry["figure"] == old else entry["figure"]
    return cell


@each_lesson
def test_each_figure_is_what_its_declaration_gives(number):
    found = {at: figure_problems(cell, at, values(number)) for at, cell in markdown(number)}
    assert not (problems := [f"cell {at}: {text}" for at in found for text in found[at]]), "\n".join(problems)


@each_lesson
def test_portuguese_has_the_same_numbers_in_the_same_places(number):
    found = {at: translation_problems(cell, lesson("pt", number).cells[at]) for at, cell in markdown(number)}
    assert not (problems := [f"cell {at}: {text}" for at in found for text in found[at]]), "\n".join(problems)


@each_lesson
def test_another_last_digit_or_sign_is_caught_in_every_computed_figure(number):
    passed = []
    for at, cell, figure in computed(number):
        next_digit = re.sub(r"\d(?=%?$)", lambda last: str((int(last[0]) + 1) % 10), figure)
        other_sign = figure[1:] if figure.startswith("-") else f"-{figure}"
        for wrong in (next_digit, other_sign):
            problems = figure_problems(rewritten(cell, figure, wrong), at, values(number))
            if not any(text.startswith(f"{wrong}, ") and "is wrong" in text for text in problems):
                passed.append((at, figure, wrong))
    assert passed == []


def test_no_other_whole_percentage_passes_in_the_lesson_on_g():
    percentages = [(at, cell, figure) for at, cell, figure in computed("04") if figure.endswith("%")]
    assert percentages
    for at, cell, figure in percentages:
        tried = {f"{share}%": rewritten(cell, figure, f"{share}%") for share in range(101)}
        assert [text for text in tried if not figure_problems(tried[text], at, values("04"))] == [figure]


@pytest.mark.parametrize("number", ["01", "07"])
def test_another_seed_in_the_code_is_caught(number):
    notebook = copy.deepcopy(lesson("en", number))
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.source = cell.source.replace("seed=1", "seed=2")
    reseeded = work_out(notebook)
    assert any(figure_problems(cell, at, reseeded) for at, cell in markdown(number))
