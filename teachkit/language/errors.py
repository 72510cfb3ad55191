"""The one error and the one warning that teachkit gives for bad or doubtful input."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

from teachkit.language.messages import Text


class TeachkitError(ValueError):
    """Input that cannot give a meaningful result. The message names the cause and the remedy.

    It is a ``ValueError``, and is worded in the language in force.

    Examples
    --------
    >>> tk.set_language("latin")
    Traceback (most recent call last):
        ...
    teachkit.TeachkitError: There is no language 'latin'. Use "en" or "pt".
    """

    __module__ = "teachkit"


class TeachkitWarning(UserWarning):
    """The result stands, but something about the input changes how to read it.

    It is a ``UserWarning``. A result also keeps the warnings of its calculation in ``notes``.

    Examples
    --------
    >>> import warnings
    >>> w = tk.Weights.from_neighbors({"A": ["B"], "B": ["A", "C"], "C": ["B"], "Isle": []})
    >>> with warnings.catch_warnings(action="ignore", category=tk.TeachkitWarning):
    ...     result = tk.moran([1, 2, 4, 8], w)
    >>> print(*result.notes)
    1 area has no neighbour and was left out: Isle.
    """

    __module__ = "teachkit"


_collector: ContextVar[list[Text] | None] = ContextVar("warnings", default=None)


def warn(message: Text) -> Text:
    """Warn at the user's own line of code, or inside the widget at work. Returns the message."""
    collected = _collector.get()
    if collected is None:
        level = 1
        frame: FrameType | None = sys._getframe()
        while frame and frame.f_globals.get("__name__", "").startswith("teachkit."):
            level, frame = level + 1, frame.f_back
        warnings.warn(message, TeachkitWarning, stacklevel=level)
    elif message not in collected:
        collected.append(message)
    return message


@contextmanager
def collecting_warnings() -> Iterator[list[Text]]:
    """Gather this thread's teachkit warnings in a list instead of printing them."""
    collected: list[Text] = []
    token = _collector.set(collected)
    try:
        yield collected
    finally:
        _collector.reset(token)
