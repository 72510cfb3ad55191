"""The choices that hold several values: which rows to keep, and which columns to add up.

A menu adds one value at a time, and a button for each value takes it away.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from teachkit.data.reading import brazil
from teachkit.language import TeachkitError, _
from teachkit.scene.controls import Action, Choice, Control

_MUNICIPALITY = re.compile(r"[1-5]\d{5,6}( \D+)?")
_ICD_CODE = re.compile(r"[A-Z]\d\d[.\dX]*")


class _Listed(dict[Any, Any]):
    """A dict that can be one of a menu's values."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self))  # its keys: the values may be lists


def check_where(name: str, value: Any) -> Any:
    if not isinstance(value, Mapping):
        raise TeachkitError(_('where takes columns and their values, as in where={{"year": [2019, 2020]}}.'))
    return _Listed({column: _as_list(wanted) for column, wanted in value.items()}) or None


def check_add_up(_name: str, value: Any) -> Any:
    return (_Listed(value) if isinstance(value, Mapping) else tuple(_as_list(value))) or None


def _as_list(values: Any) -> list[Any]:
    several = hasattr(values, "__iter__") and not isinstance(values, str)
    return [getattr(one, "item", lambda one=one: one)() for one in values] if several else [values]


def where_in_words(where: Mapping[Any, Sequence[Any]] | None) -> str:
    return "; ".join(f"{column}: {', '.join(map(str, values))}" for column, values in (where or {}).items())


def filter_menus(
    prefix: str, label: str, filters: Mapping[Any, Sequence[str]], column: Any, where: Any, *, more: bool
) -> Iterator[Control]:
    """Yield a menu of columns, one of the values in ``column``, and a button for each value in force."""
    option, held = f"{prefix}where", where or {}
    if filters:
        columns = {None: "—", **{name: str(name) for name in filters}}
        yield Choice(f"{prefix}filter_by", label, columns, more=more)
    if column in filters:
        own = held.get(column, [])
        values = {
            _Listed({**held, column: [*own, value]}): words
            for value, words in _with_starts(filters[column]).items()
            if value not in map(str, own)
        }
        first = _("one more…") if own else _("choose…")
        yield Choice(option, _("Keep"), {where: first, **values}, more=more)
    pairs = [(name, value) for name, values in held.items() for value in values]
    for k, (name, value) in enumerate(pairs):
        rest = {**held, name: [other for other in held[name] if other != value]}
        without = {key: values for key, values in rest.items() if values} or None
        yield Action(f"{option}-{k}", f"{name} = {value} ✕", {option: without}, more=more)


def _with_starts(values: Sequence[str]) -> dict[str, str]:
    """Name each value. Municipalities also come by state, and ICD codes by letter, ten and category."""

    def mostly(pattern: re.Pattern[str]) -> bool:
        return 2 * sum(bool(pattern.fullmatch(value)) for value in values) > len(values)

    each = {value: value for value in values}
    if mostly(_MUNICIPALITY):
        states = sorted({value[:2] for value in values} & brazil.STATES.keys())
        return {f"{code}*": f"{code}*: {brazil.STATES[code][1]}" for code in states} | each
    if not mostly(_ICD_CODE):
        return each
    sizes = Counter(value[:size] for value in values for size in (1, 2, 3) if len(value) >= size)
    shared = [start for start, count in sizes.items() if count > 1]
    starts = {f"{start}*": _("all that start with {start}", start=start) for start in shared}
    return dict(sorted({**starts, **each}.items()))


def adding_menus(
    option: str, label: str, columns: Mapping[Any, str], chosen: Any, *, more: bool
) -> Iterator[Control]:
    """Yield a menu that puts one more column in the sum, and a button for each that is in it."""
    held = chosen if isinstance(chosen, tuple) else ()
    choices = {(*held, name): title for name, title in columns.items() if name not in held}
    yield Choice(option, label, {chosen: _("one more…") if held else "—", **choices}, more=more)
    for k, name in enumerate(held):
        without = tuple(other for other in held if other != name) or None
        yield Action(f"{option}-{k}", f"+ {columns.get(name, name)} ✕", {option: without}, more=more)
