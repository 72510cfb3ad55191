"""The students of a class, from the list that the instructor already has."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from teachkit.classroom.exercises.draw import student_key, student_name
from teachkit.data.reading import delimited, source
from teachkit.data.reading.log import Log
from teachkit.data.reading.words import as_text
from teachkit.data.reading.workbooks import read_workbook
from teachkit.language import TeachkitError, _, listing, suggestion

# Headings, as student_key reduces them.
_NUMBER = re.compile(
    r"(n|no|numero)?(de)?(matricula|usp|identificacao)|enroll?ment(number|no)?|(student)?(id|number|idnumber)|ra"
)
_NAME = re.compile(
    r"(full|first|student)?name|student|nome(completo)?|(nome)?(d[oae])?(alun[oa]a?|estudante|discente)s?"
)
_SURNAME = re.compile("sobrenome|surname|lastname")


@dataclass(frozen=True)
class Student:
    code: str
    """What fixes their numbers: the enrolment number if the list has one, or else the name."""
    name: str


def read_class_list(path: Path, column: str | None = None) -> list[Student]:
    """Read a table with a header, or a bare list with one student on each line."""
    rows = _codes_and_names(_cells(path), column)
    lacking = [name for code, name in rows if name and not code]
    if lacking:
        raise TeachkitError(
            _(
                "These students have no enrolment number: {names}. Fill it in, or choose the names with "
                "--column.",
                names=listing(lacking),
            )
        )
    students = [Student(student_name(code), name or code) for code, name in rows if code]
    if not students:
        raise TeachkitError(_("{path} lists no students.", path=str(path)))
    counts = Counter(student_key(student.code) for student in students)
    twice = dict.fromkeys(student.code for student in students if counts[student_key(student.code)] > 1)
    if twice:
        raise TeachkitError(
            _(
                "These are in the list more than once, and would get the same numbers: {names}. Remove the "
                "repeats, or use enrolment numbers.",
                names=listing(twice),
            )
        )
    return students


def _cells(path: Path) -> list[list[str]]:
    """Return the cells as they are written: 012.340 is an enrolment number, not twelve and a bit."""
    content, kind = source.table_bytes(source.find_file(path))
    if kind in ("xlsx", "xls", "ods"):
        rows = [row.cells for row in next(iter(read_workbook(content, kind, path.name).values()), [])]
    elif kind != "text":
        raise delimited.not_a_table()
    else:
        text = delimited.decode(content, None, Log())
        bare = path.suffix.lower() == ".txt" and not re.search("[\t;]", text)
        rows = (
            [[line] for line in text.splitlines()]
            if bare
            else [row.cells for row in delimited.split(text, None, Log())[0]]
        )
    return [cells for row in rows if any(cells := [" ".join(as_text(cell).split()) for cell in row])]


def _codes_and_names(rows: list[list[str]], column: str | None) -> list[tuple[str, str]]:
    wanted = [re.compile(re.escape(student_key(column)))] if column else [_NUMBER, _NAME]
    for line, header in enumerate(rows):
        if code := _find(header, *wanted):
            name = _find(header, _NAME)
            name += _find(header, _SURNAME) if name else []
            code = name if code == name[:1] else code
            return [(_join(row, code), _join(row, name)) for row in rows[line + 1 :]]
    if column:
        widest = max(rows, key=len, default=[])
        hint = suggestion(column, widest)
        raise TeachkitError(_("The class list has no column {name!r}. {hint}", name=column, hint=hint))
    if any(any(row[1:]) for row in rows):
        raise TeachkitError(
            _(
                'The class list needs a header with a column such as "name" or "enrolment". Add one, or name '
                "the column with --column."
            )
        )
    return [(row[0], row[0]) for row in rows]


def _find(header: list[str], *patterns: re.Pattern[str]) -> list[int]:
    """Return the first column that a pattern fits, in a list that is empty if there is none."""
    return [
        k for pattern in patterns for k, title in enumerate(header) if pattern.fullmatch(student_key(title))
    ][:1]


def _join(row: list[str], columns: list[int]) -> str:
    return " ".join(row[k] for k in columns if k < len(row)).strip()
