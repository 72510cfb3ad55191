"""Results turned into worked steps and a plain conclusion.

Each module of a topic registers the explanation of one method with ``@explains(ResultType)``.
"""

import importlib
import pkgutil
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar

from teachkit.language import TeachkitError, _

if TYPE_CHECKING:
    from teachkit.explain.explanation import Explanation

F = TypeVar("F", bound=Callable[[Any], "Explanation"])
_explainers: dict[type, Callable[[Any], "Explanation"]] = {}


def explains(kind: type) -> Callable[[F], F]:
    """Register a function as the explanation of one kind of result."""

    def register(function: F) -> F:
        _explainers[kind] = function
        return function

    return register


@cache
def _load_all() -> None:
    for module in pkgutil.walk_packages(__path__, f"{__name__}."):
        importlib.import_module(module.name)


def explain(result: Any) -> "Explanation":
    """Return the worked calculation behind a result, in the current language."""
    if type(result) not in _explainers:
        _load_all()
    explainer = next((_explainers[kind] for kind in type(result).__mro__ if kind in _explainers), None)
    if explainer is None:
        name = type(result).__name__
        raise TeachkitError(_("{name} has no explanation. Write one under @explains({name}).", name=name))
    return explainer(result).with_notes(getattr(result, "notes", ()))
