"""The lessons as notebooks: valid, alike in both languages, and ready for a student to open."""

import re

import nbformat

from tests.course.notebooks import LESSONS, cells, each_language, each_lesson, lesson


def prose(language, number):
    return "\n".join(cell.source for cell in cells(language, number, "markdown"))


@each_lesson
@each_language
def test_it_is_a_valid_notebook(language, number):
    assert list(nbformat.validator.iter_validate(lesson(language, number))) == []


@each_lesson
def test_both_languages_hold_the_same_cells_and_code(number):
    english, portuguese = (lesson(language, number) for language in ("en", "pt"))
    assert [cell.cell_type for cell in english.cells] == [cell.cell_type for cell in portuguese.cells]
    code = [
        cell.source.replace('set_language("en")', 'set_language("pt")')
        for cell in cells("en", number, "code")
    ]
    assert code == [cell.source for cell in cells("pt", number, "code")]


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
