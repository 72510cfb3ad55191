"""The ways in which a widget's user can alter the data, which an export must never pass off as real."""

from typing import Any

from teachkit.data import exports
from teachkit.data.reading.words import names_a_code
from teachkit.language import Text, _, listing
from teachkit.widgets.base import Demonstration


def alterations(widget: Demonstration) -> list[Text]:
    option, of_points = widget.options.get, "points" in widget._behaviours
    found = {
        _("values changed by hand"): option("changes") or (option("edits") and not of_points),
        _("values shuffled"): option("shuffle") or option("shuffled"),
        _("values rearranged"): option("autocorrelation") is not None,
        _("points moved, added or deleted"): option("edits") and of_points,
        _("boundary drawn by hand"): option("boundary") is not None,
        _("region grown or shrunk"): option("margin"),
    }
    return [name for name, made in found.items() if made]


def caution(widget: Demonstration) -> str:
    """Say how a widget's data differs from the file's, or return "" if it does not."""
    found = alterations(widget)
    return _("Altered data, not the real: {how}.", how=listing(found)) if found else ""


def exported(widget: Demonstration, data: Any, *, with_result: bool, shapes: bool) -> Any:
    """Return the data beside the result if that has a row for each area, and else whichever suits the file.

    Altered data goes without the real numbers, and with a column that says what was done to it.
    """
    result, note = widget.result, caution(widget)
    if note and "points" in widget._behaviours:
        data = widget.points.pattern  # type: ignore[attr-defined]
    elif note:
        data = data.drop(columns=[name for name in data.select_dtypes("number") if not names_a_code(name)])
    if hasattr(data, "columns") and exports.describes(result, data):
        return exports.as_table(result, data, keyed=shapes, altered=note)
    if note and (painting := getattr(widget, "painting", None)):
        data = data.assign(value=painting.values)
    own = shapes or not with_result or not hasattr(result, "to_frame")
    return exports.as_table(data if own else result, keyed=shapes, altered=note)
