"""What every widget is: options in, an engine result, and a frame for each step."""

import base64
import inspect
import os
import threading
from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar

import ipywidgets
from traitlets.utils.bunch import Bunch

from teachkit.engine.inference.randomness import check_seed
from teachkit.engine.inputs.checks import number_between, one_of, whole_number
from teachkit.language import (
    TeachkitError,
    _,
    check_language,
    collecting_warnings,
    get_language,
    suggestion,
    using,
)
from teachkit.render.jupyter.closing import close_all
from teachkit.render.jupyter.screen import Screen
from teachkit.render.still import files as saving
from teachkit.scene.controls import Control
from teachkit.scene.frame import Frame
from teachkit.scene.pointer import Pointer
from teachkit.widgets.options import Option, is_literal, same, setting, view


def _check_step(name: str, value: Any) -> int | str:
    return value if isinstance(value, str) and value == "end" else max(whole_number(name, value, -(10**9)), 0)


class StepWidget(ipywidgets.VBox):
    """A subclass declares its options, and writes ``_title``, ``_compute``, ``_count_steps`` and ``_frame``.

    Those run in the widget's language. They may set private attributes, but must replace rather than alter
    them: if anything fails or is stopped, the attributes are put back as they were.
    """

    step = view(0, _check_step)
    language = view("en", lambda _name, value: check_language(value))
    speed = view(1, partial(number_between, least=0.1, most=100))
    playing = view(False, (False, True))
    seed = setting(1, lambda _name, value: check_seed(value))
    tiles = view(False, (False, True))

    children: Any
    _positional: ClassVar[tuple[str, ...]] = ()
    """The options that may be given without their names."""
    _simulation: ClassVar[bool] = False
    """Whether to offer +1, +10 and +100."""
    _trials: ClassVar[str] = ""
    """The option that those buttons raise when they run past the last repeat."""

    def _title(self) -> str:
        raise NotImplementedError

    def _prepare(self, changed: set[str]) -> None:
        """Load what ``_compute`` needs. At first, every option counts as changed."""

    def _compute(self) -> Any:
        """Call the engine and return its result."""
        raise NotImplementedError

    def _count_steps(self) -> int:
        raise NotImplementedError

    def _frame(self) -> Frame:
        """Return what to show at ``self.step``."""
        raise NotImplementedError

    def _controls(self) -> Sequence[Control]:
        return ()

    def _repeats(self) -> range:
        """The steps that do one thing over and over, and so play faster."""
        return range(0)

    def _uses_seed(self) -> bool:
        return True

    def _on_pointer(self, pointer: Pointer) -> None:
        """Answer a click, drag or selection, by calling ``update``."""

    def _hover(self, pointer: Pointer) -> str:
        """Return the text to show beside the mouse."""
        return ""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        initial = {name: option.initial for name, option in cls._declared().items()} | {"language": None}
        kind = inspect.Parameter
        cls.__signature__ = inspect.Signature(
            [kind(name, kind.POSITIONAL_OR_KEYWORD, default=initial.pop(name)) for name in cls._positional]
            + [kind(name, kind.KEYWORD_ONLY, default=value) for name, value in initial.items()]
        )

    def __init__(self, *values: Any, **options: Any) -> None:
        self._lock = threading.RLock()
        self._screen: Screen | None = None
        self._declarations = self._declared()
        self._options = {name: option.initial for name, option in self._declarations.items()}
        self._result: Any = None
        self._n_steps: int = 0
        self._notes: list[Any] = []
        if len(values) > len(self._positional) or options.keys() & self._positional[: len(values)]:
            raise TeachkitError(_("Give each option once, with its name, as in seed=1."))
        options = dict(zip(self._positional, values, strict=False)) | options
        options = {name: value for name, value in options.items() if value is not None or name == "seed"}
        self._options["language"] = check_language(options.get("language", get_language()))
        self._apply(options, first=True)
        super().__init__()
        self._screen = Screen(self)

    @classmethod
    def _declared(cls) -> dict[str, Option]:
        found = {name: value for base in reversed(cls.__mro__) for name, value in vars(base).items()}
        return {name: value for name, value in found.items() if isinstance(value, Option)}

    @property
    def n_steps(self) -> int:
        """How many steps there are. ``step`` runs from 0 to one less than this."""
        return self._n_steps

    @property
    def result(self) -> Any:
        """The engine's result for the present options, whatever the step."""
        return self._result

    def update(self, **options: Any) -> None:
        """Change several options at once. If one is refused, none changes."""
        with self._lock:
            before = dict(vars(self))
            try:
                self._apply(options)
            except BaseException:
                self.__dict__.update(before)
                raise
            if self._screen:
                self._screen.show()
        for name, old in before["_options"].items():
            if not same(old, new := self._options[name]):
                self.notify_change(Bunch(name=name, old=old, new=new, owner=self, type="change"))

    def _apply(self, given: dict[str, Any], first: bool = False) -> None:
        old, declared = self._options, self._declarations
        with using(self.language):
            for name in given.keys() - declared.keys():
                hint = suggestion(name, declared)
                raise TeachkitError(_("This widget has no option {name!r}. {hint}", name=name, hint=hint))
            new = {name: declared[name].checked(value) for name, value in given.items()}
        changed = {name for name in new if not (same(new[name], old[name]) and is_literal(new[name]))}
        for name, option in declared.items():
            if name not in new and changed.intersection(option.follows):
                new[name] = option.initial
                changed.add(name)
        if not first and "step" not in new and self.step == self._n_steps - 1 > 0:
            new["step"] = "end"
        self._options = old | new
        with using(self.language):
            if first or any(declared[name].computes for name in changed):
                with collecting_warnings() as self._notes:
                    self._prepare(set(declared) if first else changed)
                    self._result = self._compute()
            self._n_steps = int(self._count_steps())
            last = self._n_steps - 1
            self._options["step"] = last if self.step == "end" else min(self.step, last)
            self._options["playing"] = bool(self.playing) and self.step < last
            self._scene = self._frame()

    def _advance(self, count: int) -> None:
        """Make some more trials, going on past the planned number if the widget can."""
        repeats = self._repeats()
        target = min(max(self.step, repeats.start - 1), repeats.stop - 1) + count
        beyond = target - (repeats.stop - 1)
        more = {self._trials: self._options[self._trials] + beyond} if self._trials and beyond > 0 else {}
        self.update(step=target, playing=False, **more)

    def code(self) -> str:
        """Return the line of Python that opens this widget as it stands."""
        return saving.restoring_code(self)

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Save this step as a ``.png`` or ``.svg`` picture, or all the steps as an animated ``.gif``."""
        from teachkit.engine.files import write_whole

        with using(self.language):
            kind = one_of("path", os.path.splitext(path)[1].lower(), (".png", ".svg", ".gif"))
            write_whole(path, saving.picture(self, kind[1:]), overwrite=overwrite)

    def close(self) -> None:
        """Stop, and free every part of the widget."""
        screen, self._screen = getattr(self, "_screen", None), None
        if screen:
            super().close()
            screen.close()
            close_all(self.layout)
            self.children = ()

    def __del__(self) -> None:
        """An open widget is only collected as Python exits, when there is nothing left to free."""

    def __repr__(self) -> str:
        with using(self.language):
            scene = self._scene
            lines = [self._title(), scene.formula and scene.formula.text, scene.sentence, scene.caveat]
            return "\n".join(str(line) for line in lines if line)

    def _repr_mimebundle_(self, **kwargs: Any) -> dict[str, Any]:
        still = base64.b64encode(saving.picture(self, "png", stand_in=True)).decode()
        return {**super()._repr_mimebundle_(**kwargs), "text/plain": repr(self), "image/png": still}
