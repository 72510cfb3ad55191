"""A beginner's usual errors, each put in a sentence that says what to do."""

import re
import traceback
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from teachkit.language import TeachkitError, _, suggestion

_COMMA_NUMBER = re.compile(r"(?<![\w.,])(\d+),(\d+)(?![\w.]|,\d)")
_QUOTED = re.compile(r"""("[^"]*"|'[^']*'|#.*)""")


def comma_in(code: str) -> str | None:
    """Point out what looks like a decimal comma in a line of code."""
    found = _COMMA_NUMBER.search(_QUOTED.sub("", code))
    if not found:
        return None
    return _(
        "In code, decimals take a point: write {right}, not {wrong}. To Python, a comma separates two "
        "numbers.",
        right=f"{found[1]}.{found[2]}",
        wrong=found[0],
    )


def diagnose(error: BaseException, variables: Mapping[str, Any]) -> str | None:
    """Explain an error, or return None if it is not one of the usual ones."""
    frames = [frame for frame, _line in traceback.walk_tb(error.__traceback__)]
    summaries = traceback.extract_tb(error.__traceback__)
    own = [
        summary.line or ""
        for summary, frame in zip(summaries, frames, strict=True)
        if frame.f_globals is variables
    ]
    comma = comma_in(own[-1]) if own else None
    if isinstance(error, TeachkitError):
        return str(error)
    if isinstance(error, SyntaxError):
        return _syntax(error)
    if isinstance(error, NameError) and error.name:
        return _name(error.name, variables)
    if isinstance(error, KeyError) and error.args:
        called = next(
            (frame for frame in frames if "self" in frame.f_locals and frame.f_code.co_name == "__getitem__"),
            None,
        )
        table = called and called.f_locals["self"]
        return (
            _column(error.args[0], table) if _is_table(table) and "index" not in str(error.args[0]) else None
        )
    if isinstance(error, AttributeError) and error.name:
        if _is_table(error.obj):
            return _column(error.name, error.obj)
        if getattr(error.obj, "__name__", "") in ("teachkit", "teachkit.widgets"):
            return str(error)
        known = [name for name in dir(error.obj) if name[0] != "_"]
        return _("This object has no {name!r}. {hint}", name=error.name, hint=suggestion(error.name, known))
    if isinstance(error, FileNotFoundError) and error.filename:
        return _(
            "There is no file {path}. Put it in the notebook's folder, and check its name and extension.",
            path=str(error.filename),
        )
    if isinstance(error, TypeError):
        return comma or _call(str(error))
    return None


def _is_table(value: Any) -> bool:
    return any(kind.__name__ == "DataFrame" for kind in type(value).__mro__)


def _column(name: Any, table: Any) -> str:
    return _("The table has no column {name!r}. {hint}", name=name, hint=suggestion(name, table.columns))


def _name(name: str, variables: Mapping[str, Any]) -> str:
    known = {other.lower(): other for other in variables if other[0] != "_" and other not in ("In", "Out")}
    close = get_close_matches(name.lower(), known, n=1, cutoff=0.8)
    if close:
        return _("Nothing is called {name!r}. Did you mean {other!r}?", name=name, other=known[close[0]])
    return _(
        "Nothing is called {name!r} yet. Cells must be run in order: choose Run ▸ Run All Cells. If it "
        "is meant as text, put it in quotes.",
        name=name,
    )


def _syntax(error: SyntaxError) -> str:
    if isinstance(error, IndentationError):
        return _(
            "Line {line} starts with too many or too few spaces. Line it up with the others.",
            line=error.lineno,
        )
    unclosed = any(
        words in error.msg for words in ("never closed", "unterminated", "unmatched", "incomplete")
    )
    return (not unclosed and comma_in(error.text or "")) or _(
        "Python cannot read line {line}. Look for a bracket or quote left open, or a missing comma.",
        line=error.lineno,
    )


def _call(message: str) -> str | None:
    if found := re.search(r"(\w+)\(\) got an unexpected keyword argument '(\w+)'", message):
        return _(
            "{function} has no option {name!r}. Press Shift + Tab inside its brackets to see the options.",
            function=found[1],
            name=found[2],
        )
    if found := re.search(r"(\w+)\(\) takes .* positional", message):
        return _(
            "{function} was given too many values. Options need their names, as in seed=1.", function=found[1]
        )
    return None
