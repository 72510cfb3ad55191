"""A widget's further variables, such as the two axes of a plot, taken along to another map."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from teachkit.language import _
from teachkit.scene.state import Changes
from teachkit.widgets.behaviours.left_behind import LeftBehind, same


def carry_columns(widget: Any, before: Any, given: set[str], shown: Mapping[str, Any]) -> Changes:
    """Keep each of the variables ``shown`` before, by option, or else the one that the new map last had.

    Call it in ``adjust``, and ``tell_of_lost_columns`` in ``compute``.
    """
    left, changes, notes = LeftBehind.of(before, "columns"), {}, []
    if "data" in given and not same(before.areas.data, widget.areas.data):
        table = widget.areas.table
        for name, column in shown.items():
            left = left.keeping(column, name, before.areas.data)
            if name in given or column is None or same(column, ""):
                continue
            if table.has(column):
                changes[name] = column
            else:
                old = before.areas.table.title(column)
                notes.append(_("This map has no “{old}”. Going back finds it again.", old=old))
        for name in shown.keys() - given - changes.keys():
            earlier = left.find(name, widget.areas.data)
            changes[name] = earlier if table.has(earlier) or not np.isscalar(earlier) else None
    left.saying(*notes).pass_to(widget, "columns")
    return changes


def tell_of_lost_columns(widget: Any) -> None:
    LeftBehind.of(widget, "columns").tell()
