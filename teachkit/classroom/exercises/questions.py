"""The three kinds of question, and how each judges an answer."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, cast

from teachkit.classroom.exercises.draw import student_key
from teachkit.classroom.exercises.typed_numbers import readings
from teachkit.engine.inputs.checks import number_between, one_of, whole_number
from teachkit.explain.formula import Piece
from teachkit.language import TeachkitError, _, listing, ngettext, number

if TYPE_CHECKING:
    from teachkit.scene.frame import Panel, Row

Answer = float | str
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Slip:
    """A known mistake: its name in the instructor's report, the answer it leads to, and what to say.

    ``value`` may be a function that tells whether an answer shows the mistake.
    """

    name: str
    value: Any
    hint: str


@dataclass(frozen=True)
class Verdict:
    right: bool
    message: str
    slip: str = ""
    hint: str = ""


@dataclass(frozen=True, eq=False)
class Question:
    title: str
    text: str
    _: KW_ONLY
    table: Sequence[Sequence[Piece]] = ()
    """The data, with the header as the first row."""
    figure: Panel | Row | None = None
    slips: Sequence[Slip] = ()
    hints: Sequence[str] = ()
    """From a nudge to nearly the answer."""
    solution: Sequence[Any] = ()
    """Sentences, formulas, steps of an explanation, or whole results of the engine."""

    def __post_init__(self) -> None:
        for name in ("slips", "hints", "solution"):
            given = getattr(self, name)
            object.__setattr__(self, name, tuple(given) if isinstance(given, list | tuple) else (given,))

    @property
    def instruction(self) -> str:
        """How to give the answer."""
        return ""

    @property
    def key(self) -> str:
        """The right answer, in words."""
        raise NotImplementedError

    def read(self, given: Any) -> Answer:
        """Turn what the student gave into the value that is judged and stored, or refuse it."""
        raise NotImplementedError

    def is_right(self, value: Any) -> bool:
        raise NotImplementedError

    def _same(self, value: Any, other: Any) -> bool:
        return bool(value == other)

    def _known_slips(self) -> Sequence[Slip]:
        return self.slips

    def _message(self, value: Any) -> str:
        return _("Right!") if self.is_right(value) else _("Not yet.")

    def judge(self, value: Answer) -> Verdict:
        if self.is_right(value):
            return Verdict(True, self._message(value))
        for slip in self._known_slips():
            if slip.value(value) if callable(slip.value) else self._same(value, slip.value):
                return Verdict(False, f"{self._message(value)} {slip.hint}", slip.name, slip.hint)
        return Verdict(False, self._message(value))

    def confusable(self) -> list[str]:
        """Name the slips that, with these numbers, cannot be told from the answer or from an earlier slip."""
        values = [slip for slip in self.slips if not callable(slip.value)]
        return [
            slip.name
            for place, slip in enumerate(values)
            if self.is_right(slip.value) or any(self._same(slip.value, one.value) for one in values[:place])
        ]


@dataclass(frozen=True, eq=False, kw_only=True)
class Calculation(Question):
    """Answered with a number. An ``int`` answer must be met exactly; any other, to ``decimals`` places."""

    answer: float
    decimals: int = 2
    tolerance: float | None = None
    """How far off an answer may be. By default, one unit in the last decimal place, and at most 0.5."""
    unit: str = ""

    def __post_init__(self) -> None:
        super().__post_init__()
        number_between("answer", self.answer, -math.inf)
        whole_number("decimals", self.decimals, 0, 12)
        number_between("tolerance", self.tolerance or 0, 0)

    @property
    def places(self) -> int:
        return 0 if isinstance(self.answer, Integral) else self.decimals

    @property
    def margin(self) -> float:
        if self.tolerance is not None:
            return self.tolerance
        return 0 if isinstance(self.answer, Integral) else min(10.0**-self.decimals, 0.5)

    @property
    def instruction(self) -> str:
        if not self.places:
            return _("Answer with a whole number.")
        return ngettext("Answer to {n} decimal place.", "Answer to {n} decimal places.", self.places)

    @property
    def key(self) -> str:
        return f"{number(self.answer, self.places)} {self.unit}".strip().replace(" %", "%")

    def read(self, given: Any) -> float:
        values = readings(str(given), self.unit) if isinstance(given, str) else []
        if isinstance(given, Real) and not isinstance(given, bool) and abs(cast(float, given)) < 1e300:
            values = [float(given)]
        if not values:
            raise TeachkitError(_("Type one number, such as 12, 0.58, 0,58 or 3/8."))
        slips = [value for value in values if self.judge(value).slip]
        return next(filter(self.is_right, values), (slips or values)[0])

    def is_right(self, value: Any) -> bool:
        return self._same(value, self.answer)

    def _same(self, value: Any, other: Any) -> bool:
        return not isinstance(value, str) and bool(abs(value - other) <= self.margin + _ROUNDING)

    def _known_slips(self) -> Sequence[Slip]:
        near = min(5 * self.margin, abs(self.answer) / 20) if self.tolerance is None else 0
        scale = Slip("percentage", self.answer / 100, _("That is the share; give it as a percentage."))
        return [
            *self.slips,
            Slip("sign", -self.answer, _("The size is right, but look again at the sign.")),
            *([scale] if self.unit == "%" else []),
            Slip(
                "early-rounding",
                lambda value: not isinstance(value, str) and abs(value - self.answer) <= near,
                _("You are very close. Keep more decimals along the way, and round only at the end."),
            ),
        ]


@dataclass(frozen=True, eq=False, kw_only=True)
class MultipleChoice(Question):
    """Answered by picking one of ``choices``, which maps a fixed name to the words shown."""

    choices: Mapping[str, str]
    answer: str

    def __post_init__(self) -> None:
        super().__post_init__()
        given = self.choices if isinstance(self.choices, Mapping) else {item: item for item in self.choices}
        object.__setattr__(self, "choices", {str(name): str(words) for name, words in given.items()})
        object.__setattr__(self, "answer", one_of("answer", str(self.answer), self.choices))

    @property
    def key(self) -> str:
        return self.choices[self.answer]

    def read(self, given: Any) -> str:
        text = str(given)
        if text in self.choices:
            return text
        for plain in (str.strip, student_key):
            found = [name for name, words in self.choices.items() if plain(text) in map(plain, (name, words))]
            if len(found) == 1 and plain(text):
                return found[0]
        raise TeachkitError(_("Choose from: {names}.", names=listing(self.choices.values(), most=20)))

    def is_right(self, value: Any) -> bool:
        return bool(value == self.answer)

    def _same(self, value: Any, other: Any) -> bool:
        return str(value) == str(other)


@dataclass(frozen=True, eq=False, kw_only=True)
class Construction(Question):
    """Answered by changing a widget until a number in its result lies between ``above`` and ``below``."""

    widget: Callable[[], Any]
    """Opens the widget on the starting position."""
    measure: Callable[[Any], float]
    """Takes the number from the widget's result."""
    symbol: str
    above: float = -math.inf
    below: float = math.inf
    rule: Callable[[Any], str | None] = lambda _result: None
    """Given the result, says which condition it breaks, if any: "Keep all 12 points." """
    example: Callable[[], Any] | None = None
    """Returns the result of one construction that succeeds, which shows that the task can be done."""

    @property
    def instruction(self) -> str:
        return _("Work in the widget below, then press Check.")

    @property
    def key(self) -> str:
        if math.isinf(self.below):
            return f"{self.symbol} > {number(self.above)}"
        low = "" if math.isinf(self.above) else f"{number(self.above)} < "
        return f"{low}{self.symbol} < {number(self.below)}"

    def read(self, given: Any) -> float:
        result = getattr(given, "result", given)
        try:
            broken = self.rule(result)
            value = math.nan if broken else float(self.measure(result))
        except (AttributeError, TypeError):
            broken, value = None, math.nan
        if not math.isfinite(value):
            raise TeachkitError(
                broken or _("Answer with the exercise's widget, or with a result like its own.")
            )
        return value

    def is_right(self, value: Any) -> bool:
        return not isinstance(value, str) and bool(self.above < value < self.below)

    def judge(self, value: Answer) -> Verdict:
        return Verdict(False, _("Not yet.")) if isinstance(value, str) else super().judge(value)

    def _message(self, value: Any) -> str:
        if self.is_right(value):
            return _("Right! You reached {symbol} = {value}.", symbol=self.symbol, value=value)
        return _(
            "Not yet: {symbol} = {value}, and the goal is {goal}.",
            symbol=self.symbol,
            value=value,
            goal=self.key,
        )
