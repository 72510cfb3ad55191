"""What every result shares: it cannot be changed, explains itself and turns into a table."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar, dataclass_transform

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

T = TypeVar("T")


@dataclass_transform(frozen_default=True, kw_only_default=True, eq_default=False, field_specifiers=(field,))
def result(cls: type[T]) -> type[T]:
    """Written as ``@result``, it makes a subclass of ``Result`` a frozen dataclass that displays itself."""
    return dataclass(frozen=True, kw_only=True, eq=False, repr=False)(cls)


def table(columns: Mapping[str, Any], index: Any = None) -> pd.DataFrame:
    """Build a DataFrame; pandas is loaded only when a table is asked for."""
    import pandas as pd

    return pd.DataFrame(dict(columns), index=None if index is None else pd.Index(list(index)))


def read_only(array: Any) -> np.ndarray:
    """Return a view of an array that cannot be written to."""
    view = np.asarray(array).view()
    view.flags.writeable = False
    return view


class Displayed:
    """Shown in a notebook, and printed, as its explanation in the current language."""

    _explainer: ClassVar[Callable[[Any], Any]]
    _in_words: ClassVar[Callable[[Any, str], pd.DataFrame]]
    """Gives a table its headings in words. The package sets both, as they stand above the engine."""

    def __repr__(self) -> str:
        return str(Displayed._explainer(self).text)

    def _repr_html_(self) -> str:
        return str(Displayed._explainer(self).html)


@result
class Result(Displayed):
    """The outcome of a method, with its intermediate values."""

    notes: tuple[str, ...] = ()
    """The warnings given during the calculation."""

    def __post_init__(self) -> None:
        for name, value in list(vars(self).items()):
            if isinstance(value, np.ndarray):
                object.__setattr__(self, name, read_only(value))
            elif isinstance(value, np.generic):
                object.__setattr__(self, name, value.item())

    def to_frame(self) -> pd.DataFrame:
        """Return the result's single numbers as a table of one row."""
        names = [item.name for item in fields(self)]
        names += [name for name in dir(type(self)) if isinstance(getattr(type(self), name), property)]
        values = {name: getattr(self, name) for name in names if not name.startswith("_")}
        return table({name: [value] for name, value in values.items() if isinstance(value, Real | str)})
