"""A student's own numbers. They come from SHA-256 and whole-number arithmetic, so every machine agrees.

Answer files are graded by drawing the numbers again: any change here is a change of their format.
"""

import hashlib
import unicodedata
from collections.abc import Iterable
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from teachkit.engine.inputs.checks import whole_number
from teachkit.language import TeachkitError, _

T = TypeVar("T")
_LONGEST_NAME = 120


def student_name(student: Any) -> str:
    """Return a name or enrolment number as tidy text."""
    if isinstance(student, Real) and not isinstance(student, bool) and float(student).is_integer():
        student = f"{student:.0f}" if isinstance(student, float) else str(student)
    name = " ".join(student.split()) if isinstance(student, str) else ""
    name = "".join(filter(str.isprintable, name))
    if not student_key(name) or len(name) > _LONGEST_NAME:
        raise TeachkitError(
            _("Give your name or enrolment number, in at most {most} characters.", most=_LONGEST_NAME)
        )
    return name


def student_key(name: str) -> str:
    """Reduce a name to what counts: capitals, accents, spaces, punctuation and leading zeros do not."""
    key = "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))
    return key.lstrip("0") or key[:1]


class UnsuitableDraw(Exception):
    """These numbers make a poor question, so others are drawn."""


class Draw:
    """The source of one student's numbers for one exercise, which ``add_exercise`` hands to your function.

    Take all of an exercise's randomness from it, so that every computer gives a student the same question.
    Limits are always included.

    Parameters
    ----------
    student : str
        The name or enrolment number.
    exercise : str
        The exercise's id.
    attempt : int, default 0
        How many earlier sets of numbers were unsuitable.

    Examples
    --------
    >>> draw, again = tk.Draw("Ana", "week3-area"), tk.Draw("ANA", "week3-area")
    >>> draw.integer(1, 1000) == again.integer(1, 1000)
    True
    >>> sorted(draw.shuffled("cab"))
    ['a', 'b', 'c']
    """

    def __init__(self, student: str, exercise: str, attempt: int = 0) -> None:
        self._prefix = f"teachkit/1/{student_key(student)}/{exercise}/{attempt}/"
        self._count = 0

    def integer(self, low: int, high: int) -> int:
        """Return a whole number from ``low`` to ``high``."""
        low = whole_number("low", low, -(2**62))
        high = whole_number("high", high, low)
        self._count += 1
        digest = hashlib.sha256(f"{self._prefix}{self._count}".encode()).digest()
        return low + int.from_bytes(digest, "big") % (high - low + 1)

    def integers(self, low: int, high: int, n: int) -> np.ndarray:
        """Return an array of n whole numbers from ``low`` to ``high``."""
        return np.array([self.integer(low, high) for _each in range(n)], dtype=np.int64)

    def number(self, low: float, high: float, decimals: int = 1) -> float:
        """Return a number that has no more decimals than the student will see."""
        scale = 10**decimals
        return float(self.integer(round(low * scale), round(high * scale)) / scale)

    def numbers(self, low: float, high: float, n: int, decimals: int = 1) -> np.ndarray:
        """Return an array of n numbers, each as ``number`` gives it."""
        return np.array([self.number(low, high, decimals) for _each in range(n)])

    def normal(self, n: int) -> np.ndarray:
        """Return n nearly normal values, with mean 0 and variance 1: each sums twelve uniform ones."""
        return self.integers(-5000, 5000, 12 * n).reshape(n, 12).sum(axis=1) / 10_000

    def choice(self, items: Iterable[T]) -> T:
        """Return one of the items."""
        return self.sample(items, 1)[0]

    def sample(self, items: Iterable[T], n: int) -> list[T]:
        """Return n of the items, none twice."""
        if isinstance(items, set | frozenset):
            raise TeachkitError(_("A set has no fixed order. Draw from a list instead."))
        left = list(items)
        return [
            left.pop(self.integer(0, len(left) - 1)) for _each in range(whole_number("n", n, 0, len(left)))
        ]

    def shuffled(self, items: Iterable[T]) -> list[T]:
        """Return all the items, in a drawn order."""
        items = items if isinstance(items, set | frozenset) else list(items)
        return self.sample(items, len(items))

    def points(self, n: int, low: float, high: float, decimals: int = 0) -> np.ndarray:
        """Return n different (x, y) rows, with both coordinates from ``low`` to ``high``."""
        whole_number("n", n, 0, (round((high - low) * 10**decimals) + 1) ** 2)
        found: dict[tuple[float, float], None] = {}
        while len(found) < n:
            found[self.number(low, high, decimals), self.number(low, high, decimals)] = None
        return np.array(list(found)).reshape(n, 2)

    def require(self, condition: object) -> None:
        """Start the question again with other numbers unless the condition holds."""
        if not condition:
            raise UnsuitableDraw
