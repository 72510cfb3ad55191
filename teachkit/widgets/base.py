"""What every widget is, apart from any front end: options in, an engine result, and a frame for each step."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar, Self, TypeVar

from teachkit.engine.inference.randomness import check_seed
from teachkit.engine.inputs.checks import number_between, one_of, whole_number
from teachkit.language import (
    TeachkitError,
    _,
    again,
    check_language,
    collecting_warnings,
    get_language,
    suggestion,
    using,
)
from teachkit.scene.controls import Action, Choice, Control
from teachkit.scene.frame import Frame
from teachkit.scene.pointer import Pointer
from teachkit.scene.stages import Stage, Steps
from teachkit.scene.state import Changes, WidgetState
from teachkit.scene.subject import Subject
from teachkit.widgets.behaviours.base import Behaviour, members
from teachkit.widgets.mistakes import check_controls, check_declarations, check_frame, expect
from teachkit.widgets.options import (
    Option,
    Store,
    as_code,
    cached,
    cached_words,
    is_literal,
    option,
    unchanged,
    variable_holding,
)
from teachkit.widgets.subject import subject_of

T = TypeVar("T")


class UnknownOption(TeachkitError, AttributeError):
    """A name that a widget does not have."""

    @classmethod
    def of(cls, name: str, known: Iterable[str]) -> Self:
        return cls(_("This widget has no option {name!r}. {hint}", name=name, hint=suggestion(name, known)))


def result_or_refusal(work: Callable[[], Any]) -> Any:
    """Return a lesser result without its warnings, or else the sentence that says why there is none."""
    with collecting_warnings():
        try:
            return work()
        except TeachkitError as refusal:
            return refusal.args[0]


def _unwritten(method: str) -> TeachkitError:
    return TeachkitError(_("A widget needs a method named {name}.", name=method))


def _check_step(name: str, value: Any) -> int | str:
    return value if isinstance(value, str) and value == "end" else max(whole_number(name, value, -(10**9)), 0)


def _showing(control: Control, value: Any) -> Control:
    if isinstance(control, Choice) and not is_literal(value):
        control = replace(control, given_as=variable_holding(value))
    return control.showing(value)


class Demonstration:
    """A method shown step by step. A subclass declares options, and writes three methods.

    ``compute`` calls the engine, ``stages`` names the steps, and ``frame`` says what to show now. They run
    in the widget's language, and alter nothing: an instance stands for one set of options, and ``changed``
    returns another. It needs no front end, so a test can read ``MyMethod(step=3).state.frame``.

    Every one has the options ``step``, ``seed``, ``language``, ``speed``, ``playing``, ``tiles``,
    ``hide_answer`` and ``narrow``. Pass ``self.seed`` to whatever draws at random. Name the number of random
    trials ``simulations`` or ``permutations``: if they take long, the widget is then drawn with a few first.
    """

    step = option(0, _check_step, about='The step on show, from 0, or "end".')
    language = option(
        "en",
        lambda _name, value: check_language(value),
        about='"en" or "pt". By default it is ``tk.get_language()``.',
    )
    speed = option(
        1, partial(number_between, least=0.1, most=100), about="The pace of the animation, from 0.1 to 100."
    )
    playing = option(False, (False, True), about="Whether the animation is running.")
    seed = option(1, lambda _name, value: check_seed(value), about="Fixes the random draws.")
    tiles = option(
        False, (False, True), about="Put OpenStreetMap behind a map that has a CRS. This needs the network."
    )
    hide_answer = option(
        False, (False, True), about="Keep each conclusion out of sight until it is asked for."
    )
    narrow = option(False, (False, True), about="Whether the box is as narrow as a phone. The page sets it.")

    title: ClassVar[str] = ""
    _widget_name: ClassVar[str]
    positional: ClassVar[tuple[str, ...]] = ()
    """The options that may be given without their names; by default, those of the first behaviour."""
    _older_names: ClassVar[tuple[tuple[str, str], ...]] = ()
    """Pairs of an option's old name, which goes on working, and its present one."""
    _declared: ClassVar[dict[str, Option]]
    _behaviours: ClassVar[dict[str, Behaviour]]
    _built_in: ClassVar[bool]
    _store: Store

    # What a subclass writes.

    def compute(self) -> Any:
        """Call the engine, and return its result. The other methods read that as ``self.result``."""
        raise _unwritten("compute")

    def stages(self) -> Iterable[Stage | str]:
        """List the stages: a name for a single step, or a ``Stage``, ``Repeat`` or ``Simulation``."""
        raise _unwritten("stages")

    def frame(self) -> Frame:
        """Return what to show at this step. The last frame has a caveat."""
        raise _unwritten("frame")

    def controls(self) -> Sequence[Control]:
        """List the widget's own controls; by default, those of its behaviours."""
        return [control for behaviour in self._bound() for control in behaviour.controls()]

    def on_pointer(self, pointer: Pointer) -> Changes | None:
        """Return the options that a click, drag or selection changes; by default, as its behaviours say."""
        return next(filter(None, (one.on_pointer(pointer) for one in reversed(self._bound()))), None)

    def hover(self, pointer: Pointer) -> str:
        """Return the text to show beside the mouse; by default, as its behaviours say."""
        return next(filter(None, (one.hover(pointer) for one in reversed(self._bound()))), "")

    def adjust(self, before: Self, given: set[str]) -> Changes | None:
        """Return what else must change, such as the step, now that the options named in ``given`` have."""
        return None

    @property
    def heading(self) -> str:
        """The line above the widget; by default, its title."""
        return again(self.title)

    @property
    def uses_seed(self) -> bool:
        """Whether the seed can be changed; by default, whether ``compute`` read it."""
        return "seed" in self._store.entries[Demonstration.result].options

    # What it reads.

    @cached
    def result(self) -> Any:
        """What ``compute`` returned, whatever the step."""
        return self.compute()

    @cached
    def steps(self) -> Steps:
        """The steps of each stage: ``self.steps["shuffle"]`` is a range."""
        steps = Steps(self.stages())
        if steps.simulation and steps.simulation.option:
            one_of("Simulation", steps.simulation.option, self._declared)
        return steps

    @property
    def stage(self) -> str:
        """The name of the stage on show."""
        return self.steps.stage_at(self.step).name

    @property
    def at_end(self) -> bool:
        """Whether this is the last step."""
        return bool(self.step == len(self.steps) - 1)

    def reached(self, stage: str) -> bool:
        """Tell whether a stage is on show or past."""
        return bool(self.step >= self.steps[stage].start)

    def done(self, stage: str) -> int:
        """Count the steps of a stage that have been shown, this one included."""
        steps = self.steps[stage]
        return min(max(int(self.step) - steps.start + 1, 0), len(steps))

    def current(self, stage: str) -> int | None:
        """Return which step of a stage is on show, from 0, or None outside that stage."""
        return self.done(stage) - 1 if self.step in self.steps[stage] else None

    # What the front ends and the tests use.

    def __init_subclass__(cls) -> None:
        found, cls._built_in = (
            members(cls),
            cls.__module__.startswith(("teachkit.widgets.", "teachkit.apps.")),
        )
        cls._widget_name = vars(cls).get("_widget_name", cls.__name__)
        cls._behaviours = {name: one for name, one in found.items() if isinstance(one, Behaviour)}
        cls._declared = {}
        for name, one in found.items():
            cls._declared |= {name: one} if isinstance(one, Option) else {}
            cls._declared |= one._declared if isinstance(one, Behaviour) else {}
        if not cls.positional and cls._behaviours:
            first = next(iter(cls._behaviours.values()))
            cls.positional = tuple(name for name in first.positional if name in cls._declared)
        check_declarations(cls, Demonstration)

    def __init__(self, *values: Any, **options: Any) -> None:
        if len(values) > len(self.positional) or options.keys() & self.positional[: len(values)]:
            raise TeachkitError(_("Give each option once, with its name, as in seed=1."))
        options = dict(zip(self.positional, values, strict=False)) | options
        options = {name: value for name, value in options.items() if value is not None or name == "seed"}
        defaults = {name: one.default for name, one in self._declared.items()}
        self._use(Store(defaults | {"language": check_language(options.get("language", get_language()))}))
        self._take(options, None)

    def changed(self, **options: Any) -> Self:
        """Return the widget with other options. It stays in its stage, unless a step is given."""
        new = object.__new__(type(self))
        new._use(self._store)
        new._take(options, self)
        return new

    @property
    def options(self) -> Mapping[str, Any]:
        """The present value of every option."""
        return self._store.read_all()

    @cached_words
    def state(self) -> WidgetState:
        """All that there is to draw: the frame, the controls with their values, and the warnings."""
        result, frame, entries = self.result, self._frame, self._store.entries
        given = (*entries[Demonstration.result].notes, *entries[Demonstration._frame].notes)
        return WidgetState(
            name=self._widget_name,
            heading=self.heading,
            frame=frame,
            controls=self._controls,
            notes=list(dict.fromkeys(map(again, (*given, *getattr(result, "notes", ()))))),
            steps=self.steps,
            uses_seed=self.uses_seed,
            **{name: self._store.read(name) for name in _COMMON},
        )

    def answer(self, pointer: Pointer) -> Changes:
        """Return the options that an event of the mouse changes."""
        with using(self.language):
            changes = self.on_pointer(self._located(pointer))
            expect("on_pointer()", changes, dict, type(None))
            return changes or {}

    def tip(self, pointer: Pointer) -> str:
        """Return the text for a place under the mouse."""
        with using(self.language):
            return str(self.hover(self._located(pointer)))

    def more_trials(self, count: int) -> Changes:
        """Return the options after some more trials, going on past the planned number if it can."""
        stage = self.steps.simulation
        if stage is None:
            return {}
        done = self.done(stage.name) + count
        more = {stage.option: done} if stage.option and done > stage.count else {}
        return {"step": self.steps[stage.name].start + done - 1, "playing": False, **more}

    def code(self, **instead: Any) -> str:
        """Return the line of Python that opens the widget as it stands, or with some other options."""
        arguments = [
            f"{name}={as_code(name, value)}"
            for name, value in {**self.options, **instead}.items()
            if name == "language"
            or (name not in ("playing", "narrow") and not unchanged(self._declared[name].default, value))
        ]
        return f"tk.widgets.{self._widget_name}({', '.join(arguments)})"

    def reuse(self, name: str, inputs: Any, work: Callable[[], T]) -> T:
        """Keep slow work for as long as ``inputs``, which must decide its outcome, stay equal."""
        return self._store.reuse(name, inputs, work)

    def __repr__(self) -> str:
        return self.state.text

    def __setattr__(self, name: str, value: Any) -> None:
        raise TeachkitError(
            _(
                "A widget cannot keep {name!r} in an attribute. Make it an option, or a @cached method.",
                name=name,
            )
        )

    @cached_words
    def _frame(self) -> Frame:
        frame = self.frame()
        if not self._built_in:  # the course's own are checked by its tests, and must follow the mouse
            check_frame(frame)
        return frame

    @cached_words
    def _controls(self) -> list[Control]:
        read, controls = self._store.read, self.controls()
        if not self._built_in:
            check_controls(controls, list(self._declared))
        return [one if isinstance(one, Action) else _showing(one, read(one.option)) for one in controls]

    @property
    def _studied(self) -> str:
        """The name of the variable, for the title of a figure."""
        areas = getattr(self, "areas", None) if "column" in self._declared else None
        return str(getattr(areas, "variable", ""))

    @property
    def _subject(self) -> Subject:
        with using(self.language):
            return subject_of(self)

    def _bound(self) -> list[Behaviour]:
        return [getattr(self, name) for name in self._behaviours]

    def _located(self, pointer: Pointer) -> Pointer:
        panel = self.state.frame.panels.get(pointer.panel)
        return replace(pointer, row=panel.row_at(pointer)) if panel else pointer

    def _use(self, store: Store) -> None:
        vars(self)["_store"] = store

    def _put(self, values: Mapping[str, Any]) -> set[str]:
        changes = {name: value for name, value in values.items() if not unchanged(self.options[name], value)}
        if changes:
            self._use(self._store.changed(changes))
        return set(changes)

    def _take(self, options: Mapping[str, Any], before: Self | None) -> None:
        """Take the options while this instance is being made, and work out its state, which may fail."""
        with using(self.language):
            options = dict(options)
            for old, new in self._older_names:
                if old in options and new in options:
                    raise TeachkitError(_("Give each option once, with its name, as in seed=1."))
                if old in options:
                    options[new] = options.pop(old)
            for name in options.keys() - self._declared.keys():
                raise UnknownOption.of(name, self._declared)
            given = {name: self._declared[name].checked(name, value) for name, value in options.items()}
        step = given.pop("step", None)
        changed = self._put(given) | (set() if step is None else {"step"})
        for name, one in self._declared.items():
            if name in given or changed.isdisjoint(one.follows):
                continue
            if not (one.keeps_names and isinstance(self.options[name], str)):
                changed |= self._put({name: one.default})
        with using(self.language):
            for name in (*self._behaviours, ""):
                adjust = getattr(self, name, self).adjust
                more = adjust(before or self, set(options) if before else set()) or {}
                jump = more.pop("step", None)
                step = jump if step is None else step
                self._put(more)
        last = len(self.steps) - 1
        if step is None:
            step = self.steps.matching(before.steps, before.step) if before else 0
        step = last if step == "end" else min(step, last)
        self._put({"step": step, "playing": bool(self.playing) and step < last})
        self.state  # noqa: B018


_COMMON = [name for name, one in vars(Demonstration).items() if isinstance(one, Option)]
