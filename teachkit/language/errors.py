"""The one error and the one warning that teachkit gives for bad or doubtful input."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

from teachkit.language.messages import Text


class TeachkitError(ValueError):
    """Input that cannot give a meaningful result. The message names the cause and the remedy."""

    __module__ = "teachkit"


class TeachkitWarning(UserWarning):
    """The result stands, but something about the input changes how to read it."""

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
