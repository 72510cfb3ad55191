"""An exercise as a student meets it: answered from code, or shown as a widget."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from typing import Any

from teachkit.classroom.exercises import catalog, layout
from teachkit.classroom.exercises.answer_store import store
from teachkit.classroom.exercises.answers import Event
from teachkit.classroom.exercises.questions import Construction, Question
from teachkit.engine.inputs.checks import one_of
from teachkit.explain.formula import Formula, row
from teachkit.language import TeachkitError, _, get_language

_WITHOUT_MATHJAX = '<div class="tex2jax_ignore mathjax_ignore">{}</div>'


@dataclass(frozen=True, repr=False)
class Reply:
    """What an exercise says back. ``right`` and ``slip`` describe an answer."""

    _words: Formula
    right: bool = False
    slip: str = ""

    def __repr__(self) -> str:
        return self._words.text

    def _repr_html_(self) -> str:
        return _WITHOUT_MATHJAX.format(self._words.html)


class Exercise:
    """One exercise, with the numbers of whoever is the student now."""

    def __init__(self, name: str) -> None:
        self.id = name
        self._questions: dict[tuple[str, str], Question] = {}
        self._widget: tuple[str, Any] | None = None
        self._as_group = Exercises([self])

    @property
    def question(self) -> Question:
        key = store.answers.key, get_language()
        if key not in self._questions:
            self._questions[key] = catalog.question_for(self.id, store.answers.student)
        return self._questions[key]

    @property
    def solved(self) -> bool:
        return any(self.question.is_right(event.value) for event in self._events("answer"))

    @property
    def widget(self) -> Any:
        """The widget in which a construction is made."""
        question = self.question
        if not isinstance(question, Construction):
            raise TeachkitError(_("This exercise has no widget to work in. Give it an answer: .answer(12)."))
        if self._widget is None or self._widget[0] != store.answers.key:
            self._close_widget()
            self._widget = store.answers.key, question.widget()
        return self._widget[1]

    def answer(self, given: Any = None, *after_comma: Any) -> Reply:
        """Check a number, a choice, or a widget or its result. A construction checks its own by default.

        A wrong answer gets the hint for its slip if it is a known one, and otherwise the next graded hint.
        """
        if after_comma or isinstance(given, tuple):
            raise TeachkitError(_('In code, write a decimal comma inside quotes: .answer("0,58").'))
        question = self.question
        value = question.read(self.widget if given is None and isinstance(question, Construction) else given)
        verdict = question.judge(value)
        store.record(self.id, "answer", value, verdict.right)
        words = verdict.message
        if not (verdict.right or verdict.slip) and self._hints_left():
            words = f"{words} {self.hint()!r}"
        return Reply(row(words), verdict.right, verdict.slip)

    def hint(self) -> Reply:
        """Give the next hint. Each says more than the one before."""
        if not self._hints_left():
            return Reply(row(_("There are no more hints. See the worked solution with .solution().")))
        store.record(self.id, "hint")
        return Reply(row(self._hints_seen()[-1]))

    def solution(self) -> Reply:
        """Show the worked solution. The answer file records that it was seen."""
        if not self._events("solution"):
            store.record(self.id, "solution")
        return Reply(layout.solution(self.question))

    def close(self) -> None:
        """Free the widgets that show this exercise."""
        self._as_group.close()

    def _events(self, kind: str) -> list[Event]:
        return [event for event in store.answers.events.get(self.id, []) if event.kind == kind]

    def _hints_left(self) -> bool:
        return len(self._events("hint")) < len(self.question.hints)

    def _hints_seen(self) -> list[str]:
        hints = self.question.hints
        return [
            _("Hint {number} of {count}: {hint}", number=place, count=len(hints), hint=hint)
            for place, hint in enumerate(hints[: len(self._events("hint"))], 1)
        ]

    def _close_widget(self) -> None:
        if self._widget:
            self._widget[1].close()
        self._widget = None

    def __repr__(self) -> str:
        return repr(self._as_group)

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        return self._as_group._repr_mimebundle_(**kwargs)


class Exercises:
    """Several exercises, shown in one widget. Pick one by its id or its place, counted from 0."""

    def __init__(self, items: list[Exercise]) -> None:
        self._items = items
        self._card: Any = None

    def __len__(self) -> int:
        return len(self._items)

    def __iter__(self) -> Iterator[Exercise]:
        return iter(self._items)

    def __getitem__(self, which: int | str) -> Exercise:
        by_id = {item.id: item for item in self._items}
        return by_id[one_of("id", which, by_id)] if isinstance(which, str) else self._items[which]

    def close(self) -> None:
        """Free the widgets that show these exercises. The answers are kept."""
        if self._card:
            self._card.close()
        self._card = None
        for item in self._items:
            item._close_widget()

    def __repr__(self) -> str:
        return "\n\n".join(
            f"[{item.id}] {layout.static_statement(item.question).text}" for item in self._items
        )

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        from teachkit.classroom.exercises.card import Card

        self._card = self._card or Card(self._items)
        note = _("Run the cell to get your own numbers, and to have your answers checked.")
        page = "".join(layout.static_statement(item.question).html + "<hr>" for item in self._items)
        return {
            **self._card.box._repr_mimebundle_(**kwargs),
            "text/plain": repr(self),
            "text/html": _WITHOUT_MATHJAX.format(f"{page}<p><i>{escape(note)}</i></p>"),
        }


def exercise(name: str) -> Exercise:
    """Open one exercise by its id, such as "02-dale"."""
    ids = catalog.select([name])
    if "-" not in str(name):
        raise TeachkitError(
            _(
                "That is a whole lesson. Use tk.exercises({name!r}), or one id: {ids}.",
                name=name,
                ids=", ".join(ids),
            )
        )
    return Exercise(ids[0])


def exercises(lesson: str | int, /, *more: str | int) -> Exercises:
    """Open the exercises of a lesson, as in ``tk.exercises("02")``, or any mix of lessons and ids."""
    return Exercises([Exercise(name) for name in catalog.select([lesson, *more])])
