"""A folder of answer files as one table. Every answer is judged again, with the student's own numbers."""

import os
import reprlib
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from teachkit.classroom.class_list import Student
from teachkit.classroom.exercises import catalog
from teachkit.classroom.exercises.answers import Answers, read_answers, unaided
from teachkit.classroom.exercises.draw import student_key
from teachkit.classroom.exercises.questions import Answer, Verdict
from teachkit.language import TeachkitError, _, listing


@dataclass
class Grades:
    rows: list[dict[str, Any]] = field(default_factory=list)
    slips: dict[tuple[str, str], list[str]] = field(default_factory=lambda: defaultdict(list))
    """For each (exercise, slip), what the hint said to each student who made it."""
    problems: list[str] = field(default_factory=list)

    def commonest_slips(self, count: int = 10) -> list[tuple[str, str, list[str]]]:
        ranked = sorted(self.slips.items(), key=lambda item: (-len(item[1]), item[0]))
        return [(exercise, slip, hints) for (exercise, slip), hints in ranked[:count]]


def grade(folder: Path, ids: Sequence[str] = (), students: Sequence[Student] = ()) -> Grades:
    """Grade some exercises, or else every lesson that anyone began. A student's several files are joined."""
    grades = Grades()
    handed_in = _read_folder(folder, grades.problems)
    if not ids:
        met, known = {name for answers in handed_in.values() for name in answers.events}, catalog.all_ids()
        groups = set(map(catalog.group_of, met))
        ids = [name for name in known if catalog.group_of(name) in groups]
        if unknown := sorted(met.difference(known)):
            grades.problems.append(
                _(
                    "These exercises are unknown, and were not graded: {names}. If they are yours, give "
                    "their file with --add.",
                    names=listing(unknown),
                )
            )
    listed = {student_key(text): student for student in students for text in (student.name, student.code)}
    found = {listed.get(key) for key in handed_in}
    people = [(listed[key].name if key in listed else one.student, one) for key, one in handed_in.items()]
    people += [(student.name, Answers()) for student in students if student not in found]
    if students and (strangers := [one.student for key, one in handed_in.items() if key not in listed]):
        grades.problems.append(
            _(
                "These are not in the class list, but were graded: {names}.",
                names=listing(strangers, most=100),
            )
        )
    for name, answers in sorted(people, key=lambda person: student_key(person[0])):
        typed: dict[str, str | None] = {_("Answered as"): answers.student or None} if students else {}
        grades.rows.append({_("Student"): name, **typed, **_row(answers, ids, grades)})
    return grades


def _read_folder(folder: Path, problems: list[str]) -> dict[str, Answers]:
    if not folder.is_dir():
        raise TeachkitError(
            _("{path} is not a folder. Give the folder that holds the answer files.", path=str(folder))
        )
    handed_in: dict[str, Answers] = {}
    for path in sorted(folder.rglob("*")):
        place = path.relative_to(folder)
        if os.path.isdir(path) or any(part.startswith((".", "__MACOSX")) for part in place.parts):
            continue
        if not os.path.isfile(path):  # a broken link, say
            problems.append(_("{name} is not a file that can be read.", name=str(place)))
            continue
        try:
            answers = read_answers(path, name=str(place))
        except TeachkitError as error:
            problems.append(str(error))
            continue
        handed_in.setdefault(answers.key, answers).merge(answers)
    if not handed_in:
        raise TeachkitError(
            "\n".join([*problems, _("{path} holds no answer file that can be read.", path=str(folder))])
        )
    return handed_in


def _row(answers: Answers, ids: Sequence[str], grades: Grades) -> dict[str, Any]:
    """An exercise scores 1 if it was answered rightly before its solution was opened."""
    scores: dict[str, int | None] = dict.fromkeys(ids)
    counts: Counter[str] = Counter()
    slips: dict[tuple[str, str], str] = {}
    for name in [name for name in ids if answers.events.get(name)]:
        events = answers.events[name]
        try:
            verdicts = _verdicts(answers, name, grades.problems)
        except Exception as error:  # an exercise is anyone's code, and must not stop the class's grading
            grades.problems.append(
                _(
                    "{student}, {exercise}: this could not be graded, and its cell is empty. {reason}",
                    student=answers.student,
                    exercise=name,
                    reason=f"{type(error).__name__}: {error}",
                )
            )
            continue
        counts.update(event.kind for event in events)
        rights = [verdicts[value].right for value in unaided(events)]
        scores[name] = int(any(rights))
        counts["first"] += any(rights[:1])
        slips |= {(name, verdict.slip): verdict.hint for verdict in verdicts.values() if verdict.slip}
    for slip, hint in slips.items():
        grades.slips[slip].append(hint)
    return {
        _("Solved"): sum(filter(None, scores.values())),
        _("Out of"): len(ids),
        _("At the first try"): counts["first"],
        _("Tries"): counts["answer"],
        _("Hints"): counts["hint"],
        _("Solutions opened"): counts["solution"],
        **scores,
        _("Slips"): ", ".join(f"{name}: {slip}" for name, slip in slips),
    }


def _verdicts(answers: Answers, name: str, problems: list[str]) -> dict[Answer, Verdict]:
    """Judge each value given in one exercise, and report what an untouched file would not hold."""
    question = catalog.question_for(name, answers.student)
    told = [(event.value, event.right) for event in answers.events[name] if event.value is not None]
    verdicts = {value: question.judge(value) for value, _right in told}
    if odd := [value for value in verdicts if not (verdicts[value].right or question._could_be_given(value))]:
        problems.append(
            _(
                "{student}, {exercise}: {value} is no possible answer, and was counted as wrong. The "
                "exercise has changed since, or the file was edited.",
                value=reprlib.repr(odd[0]),
                student=answers.student,
                exercise=name,
            )
        )
    if any(verdicts[value].right != right for value, right in told):
        problems.append(
            _(
                "{student}, {exercise}: the file records another verdict. The exercise has changed since, "
                "or the file was edited. Today's verdict was used.",
                student=answers.student,
                exercise=name,
            )
        )
    return verdicts
