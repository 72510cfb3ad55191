"""The lessons' notebooks, read once for all the tests of the course."""

from functools import cache
from pathlib import Path

import nbformat
import pytest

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
