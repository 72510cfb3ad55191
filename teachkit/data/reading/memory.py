"""Lets the Explorer read a file once, however many menus are then changed."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from copy import copy, deepcopy
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar, cast

from teachkit.data.reading.log import Log
from teachkit.language import TeachkitError, collecting_warnings, warn

F = TypeVar("F", bound=Callable[..., Any])
Memory = dict[Any, tuple[Any, Log, list[Any]]]
"""For each call, the latest last: what it returned or its refusal, its log and its warnings."""

_MOST_KEPT = 4
_UNSET = ("None", "()")
_memory: ContextVar[Memory | None] = ContextVar("files read", default=None)


@contextmanager
def remembering(memory: Memory) -> Iterator[None]:
    """Within this, a ``remembered`` reader keeps its last few results in ``memory``."""
    token = _memory.set(memory)
    try:
        yield
    finally:
        _memory.reset(token)


def remembered(read: F) -> F:
    """Mark a reader whose first argument is a file, and whose ``Log`` is given by position."""

    @wraps(read)
    def reading(file: Path, *arguments: Any, **options: Any) -> Any:
        if (memory := _memory.get()) is None:
            return read(file, *arguments, **options)
        log = next(one for one in arguments if isinstance(one, Log))
        stated = sorted(
            (name, text) for name, value in options.items() if (text := repr(value)) not in _UNSET
        )
        others = repr([one for one in arguments if one is not log])
        call = (read, file.resolve(), others)
        key = (call, _last_change(file), *stated)
        if key not in memory:
            for old in [old for old in memory if old[0] == call]:  # a large table is not kept twice
                del memory[old]
            own = Log()
            with collecting_warnings() as warnings:
                try:
                    outcome = read(file, *(own if one is log else one for one in arguments), **options)
                except TeachkitError as refusal:
                    outcome = TeachkitError(*refusal.args)  # without the traceback, which holds the file
            memory[key] = outcome, own, warnings
        outcome, own, warnings = memory[key] = memory.pop(key)
        for old in list(memory)[:-_MOST_KEPT]:
            del memory[old]
        _add(own, log)
        for warning in warnings:
            warn(warning.again())
        if isinstance(outcome, TeachkitError):
            raise copy(outcome)
        return deepcopy(outcome)

    return cast(F, reading)


def _last_change(file: Path) -> tuple[tuple[int, int], ...]:
    """Return the time and the size of a file, and of those named like it, as a shapefile's parts are."""
    parts = sorted(one for one in file.parent.iterdir() if one.stem == file.stem and one.exists())
    return tuple((part.stat().st_mtime_ns, part.stat().st_size) for part in parts)


def _add(part: Log, whole: Log) -> None:
    for name, value in vars(part).items():
        if isinstance(value, list):
            getattr(whole, name).extend(value)
        elif isinstance(value, dict):
            getattr(whole, name).update(value)
        elif value:
            setattr(whole, name, value)
