"""Who is answering in this kernel, and what they have answered.

Each lesson runs in a kernel of its own, so a named student's answers are also kept in a file that all share.
"""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from teachkit.classroom.exercises.answers import Answers, read_answers
from teachkit.classroom.exercises.draw import student_key, student_name
from teachkit.classroom.exercises.questions import Answer
from teachkit.engine.files import write_whole
from teachkit.language import TeachkitError, _, warn


class Desk:
    def __init__(self) -> None:
        self.answers = Answers()
        self.listeners: list[Callable[[], None]] = []
        self._seen: dict[str, Answers] = {}

    def sit(self, student: Any) -> None:
        name = student_name(student)
        self.answers = self._seen.setdefault(student_key(name), Answers())
        self.answers.student = name
        self._keep()

    def record(
        self, exercise: str, kind: str, value: Answer | None = None, right: bool | None = None
    ) -> None:
        self.answers.add(exercise, kind, value, right)
        self._keep()

    def load(self, answers: Answers) -> None:
        """Become the file's student, and add its answers to any that they already have."""
        self._seen.setdefault(answers.key, Answers()).merge(answers)
        self.sit(answers.student)

    def download(self) -> bytes:
        if not self.answers.student:
            raise TeachkitError(
                _("Give your name or enrolment number first: answers to the sample numbers are not saved.")
            )
        self._keep()
        return self.answers.to_bytes()

    @property
    def file_name(self) -> str:
        return f"teachkit-{self.answers.key[:40]}.json"

    def _keep(self) -> None:
        if self.answers.student:
            try:
                self._share()
            except (OSError, RuntimeError, TeachkitError) as error:
                warn(
                    _(
                        "Your answers could not be kept on this computer, so download them before you close "
                        "the lesson. {reason}",
                        reason=str(error),
                    )
                )
        for listener in list(self.listeners):
            listener()

    def _share(self) -> None:
        """Merge with what other kernels have kept. A file that cannot be read is left as it is."""
        folder = Path(os.environ.get("TEACHKIT_ANSWERS") or Path.home() / ".teachkit" / "answers")
        path = folder / f"{hashlib.sha256(self.answers.key.encode()).hexdigest()[:16]}.json"
        if path.exists():
            self.answers.merge(read_answers(path))
        if self.answers.events:
            folder.mkdir(parents=True, exist_ok=True)
            write_whole(path, self.answers.to_bytes(), overwrite=True)


desk = Desk()


def set_student(student: str | int) -> None:
    """Give your name or enrolment number. It fixes the numbers in your exercises, on any computer."""
    desk.sit(student)


def save_answers(path: str | os.PathLike[str] | None = None, *, overwrite: bool = False) -> Path:
    """Write your answers in all lessons to a file, to hand in or to load another day. Returns its path."""
    content = desk.download()
    return write_whole(path or desk.file_name, content, overwrite=overwrite)


def load_answers(path: str | os.PathLike[str]) -> None:
    """Go on from a saved file, as its student. Answers given since it was saved are kept too."""
    desk.load(read_answers(path))
