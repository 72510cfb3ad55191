"""The menus, the keys and coming back another day are tried in tests/browser/test_front_ends.py."""

from teachkit.classroom.mistakes import diagnose
from tests.course.notebooks import cells
from tests.widgets import find, finish


def test_the_instructions(follow):
    student = follow("00")
    student.reads("Click the grey cell below")
    assert student.below() is None
    student.reads("Now run the next cell")
    widget = student.below()

    student.reads("move one step")
    student.press("Next", times=2)
    student.press("Back")
    assert widget.step == 1
    for label, count in (("+1", 1), ("+10", 10)):
        before = widget.step
        student.press(label)
        assert widget.step == before + count
    student.press("+100")
    assert "kept: 30" in student.sees
    student.press("Reset")
    assert widget.step == 0
    student.press("Play")
    first = student.sees
    assert "kept: 30" in first

    student.press("New seed")
    student.press("To the end")
    assert student.sees != first
    find(widget, "tk-seed").value = 1
    finish(widget)
    assert student.sees == first

    student.press("More")
    assert find(widget, "tk-do-more").description == "Less"
    corner = find(widget, "tk-do-enlarge")
    for offer in ("Show all the panels", "Enlarge this panel"):
        corner.click()
        finish(widget)
        assert corner.tooltip == offer

    student.reads("change `n=30` to `n=300`")
    student.edits("n=30", "n=300")
    student.press("To the end")
    assert "kept: 300" in student.sees


def test_a_cell_run_too_early_says_what_the_table_of_remedies_quotes():
    said = diagnose(NameError(name="pattern"), {})
    table = cells("en", "00", "markdown")[2].source
    for words in ("Nothing is called", "Run ▸ Run All Cells"):
        assert words in said and words in table
