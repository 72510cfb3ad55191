"""The lessons as texts. nbval checks their stored outputs, so the prose is checked against those.

A number with decimals, or a percentage, in the prose must be a rounded output, or else be in the notebook's
metadata under ``teachkit``: in ``claims``, with an expression that gives it, or in ``given``, if it is a
convention, an invented input or a figure quoted from a source.
"""

import math
import re
import warnings
from functools import cache
from pathlib import Path

import nbformat
import numpy as np
import pytest
import shapely
from ipywidgets import Widget

import teachkit as tk

LESSONS = Path(__file__).parents[2] / "lessons"
NUMBERS = sorted({path.name[:2] for path in LESSONS.glob("*/*.ipynb")})
each_lesson = pytest.mark.parametrize("number", NUMBERS)
each_language = pytest.mark.parametrize("language", ["en", "pt"])


@cache
def lesson(language, number):
    (path,) = (LESSONS / language).glob(f"{number}-*.ipynb")
    return nbformat.read(path, 4)


def cells(language, number, kind):
    return [cell for cell in lesson(language, number).cells if cell.cell_type == kind]


def prose(language, number):
    return "\n".join(cell.source for cell in cells(language, number, "markdown"))


def quoted(language, number):
    """Return the decimals and percentages of the prose, written the English way and without signs."""
    text = re.sub(r"```.*?```|`[^`]*`|\]\([^)]*\)|<[a-z][^>]*>", " ", prose(language, number), flags=re.S)
    text = text.replace("{,}", ",").replace("{.}", ".").replace("\\%", "%")
    text = text.translate(str.maketrans(",.", ".,")) if language == "pt" else text
    found = re.findall(r"\d+(?:,\d{3})*(?:\.\d+%?|%)", text)
    return {figure.replace(",", "") for figure in found}


def rounds_to(value, figure):
    digits = figure.rstrip("%")
    half = 0.5000001 * 10.0 ** -len(digits.partition(".")[2])
    scales = (1, 100) if figure.endswith("%") else (1,)
    return any(abs(abs(value) * scale - float(digits)) <= half for scale in scales)


@each_lesson
def test_both_languages_hold_the_same_code_and_figures(number):
    english, portuguese = (lesson(language, number) for language in ("en", "pt"))
    assert [cell.cell_type for cell in english.cells] == [cell.cell_type for cell in portuguese.cells]
    code = [
        cell.source.replace('set_language("en")', 'set_language("pt")')
        for cell in cells("en", number, "code")
    ]
    assert code == [cell.source for cell in cells("pt", number, "code")]
    assert quoted("en", number) == quoted("pt", number)


@each_lesson
def test_figures_in_the_prose_are_outputs_or_checked_claims(number):
    facts = lesson("en", number).metadata.get("teachkit", {})
    outputs = [output for cell in cells("en", number, "code") for output in cell.outputs]
    printed = " ".join(output.get("text") or output.data.get("text/plain", "") for output in outputs)
    values = {float(text.replace(",", "")) for text in re.findall(r"\d+(?:,\d{3})*(?:\.\d+)?", printed)}
    unchecked = quoted("en", number) - {*facts.get("given", []), *facts.get("claims", {})}
    assert (
        sorted(figure for figure in unchecked if not any(rounds_to(value, figure) for value in values)) == []
    )

    names = {"tk": tk, "np": np, "math": math, "shapely": shapely}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", tk.TeachkitWarning)
        exec(facts.get("setup", ""), names)
        found = {figure: eval(expression, names) for figure, expression in facts.get("claims", {}).items()}
    Widget.close_all()
    assert {figure: value for figure, value in found.items() if not rounds_to(value, figure)} == {}


@each_lesson
@each_language
def test_it_greets_a_student_well(language, number):
    for cell in cells(language, number, "code"):
        assert cell.execution_count
        assert len(cell.source.splitlines()) <= 8
        for output in cell.outputs:
            assert output.output_type != "error" and output.get("name") != "stderr"
            assert "application/vnd.jupyter.widget-view+json" not in output.get("data", {})
    assert "<details" in prose(language, number)


@each_lesson
@each_language
def test_links_lead_somewhere(language, number):
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose(language, number))
    assert [link for link in links if not (LESSONS / language / link).exists()] == []
