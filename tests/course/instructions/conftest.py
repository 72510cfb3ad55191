import sys
from types import ModuleType

import pytest
from ipywidgets import Widget

from tests.course.student import Student


@pytest.fixture
def follow(tmp_path, monkeypatch, caplog, recwarn):
    """Open a lesson by its number, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "__main__", notebook := ModuleType("__main__"))
    students = []
    yield lambda number: students.append(Student(number, vars(notebook))) or students[-1]
    try:
        for student in students:
            student.check_nothing_was_left_out()
    finally:
        Widget.close_all()
    assert [record.getMessage() for record in caplog.get_records("call") if record.levelname == "ERROR"] == []
