"""Changing the values of areas with the mouse."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from teachkit.engine.inputs.checks import number_between, whole_number
from teachkit.language import TeachkitError, _
from teachkit.scene.controls import Action, Choice, Control
from teachkit.scene.pointer import Pointer
from teachkit.scene.state import Changes
from teachkit.widgets.behaviours.base import Behaviour
from teachkit.widgets.options import cached, option


def _check_edits(name: str, edits: Any) -> dict[int, float]:
    if not isinstance(edits, Mapping):
        raise TeachkitError(_("Give edits as the new value of each row, counted from 0: {{0: 9, 3: 1}}."))
    return {whole_number(name, row): number_between(name, value, -np.inf) for row, value in edits.items()}


class Painting(Behaviour):
    """What the two kinds of painting share."""

    edits = option(
        None, _check_edits, follows=["data", "column"], about="The painted values, as ``{row: value}``."
    )

    _needs = "areas"

    def __init__(
        self,
        *,
        over: Callable[[Any], np.ndarray] | None = None,
        follows: Collection[str] = (),
        **defaults: Any,
    ) -> None:
        super().__init__(**defaults)
        self._over, self._follows = over, {"edits", *follows}
        edits = self._declared["edits"]
        self._declared["edits"] = replace(edits, follows=[*edits.follows, *follows])

    @cached
    def values(self) -> np.ndarray:
        """The values as painted."""
        values = np.array(self._over(self.widget) if self._over else self.widget.areas.values, dtype=float)
        for row, value in (self.edits or {}).items():
            if row >= len(values):
                raise TeachkitError(
                    _("The map has no row {row}: they go from 0 to {last}.", row=row, last=len(values) - 1)
                )
            values[row] = value
        return values

    def controls(self) -> Sequence[Control]:
        return [Action("undo", _("Undo painting"), {"edits": None}, disabled=not self.edits)]

    def hover(self, pointer: Pointer) -> str:
        return (
            "" if pointer.row is None else self.widget.areas.describe(pointer.row, self.values[pointer.row])
        )

    def adjust(self, before: Any, given: set[str]) -> Changes | None:
        """Go to the end, so that the answer is seen to follow, unless the work is being watched."""
        return {"step": "end"} if given & self._follows and not before.steps.repeats_at(before.step) else None

    def _painted(self, row: int | None, value: float) -> Changes | None:
        if row is None or self.values[row] == value:
            return None
        return {"edits": {**(self.edits or {}), row: float(value)}}


class PaintingValues(Painting):
    """The options ``edits`` and ``brush``: a drag gives areas the variable's highest, median or lowest value.

    The widget also lists ``areas``, computes with this ``values``, and gives its maps this ``pointer``. The
    brush is "high", "middle", "low" or "select", which leaves a click for the widget to answer.

    Parameters
    ----------
    over : function, optional
        Takes the widget, and returns the values to paint over. By default they are the variable's.
    follows : list of str
        More options whose change discards the painting.
    **defaults
        Other defaults, such as ``brush="high"``.
    """

    brush = option(
        "select", ("select", "high", "middle", "low"), about="What the mouse does: pick a pair, or paint."
    )

    @property
    def pointer(self) -> str:
        """What a map's ``pointer`` should be: "drag" while painting, and otherwise "click"."""
        return "click" if self.brush == "select" else "drag"

    def controls(self) -> Sequence[Control]:
        brushes = {
            "select": _("pick a pair"),
            "high": _("paint high"),
            "middle": _("paint middle"),
            "low": _("paint low"),
        }
        return [Choice("brush", _("Mouse"), brushes), *super().controls()]

    def on_pointer(self, pointer: Pointer) -> Changes | None:
        if self.brush == "select" or pointer.kind == "click":
            return None
        share = {"high": 1, "middle": 0.5, "low": 0}[self.brush]
        return self._painted(pointer.row, np.nanquantile(self.widget.areas.values, share))


class PaintingTwoColors(Painting):
    """The option ``edits``: a drag turns the first area from 0 to 1 or back, and the rest to the same.

    Give the map ``pointer="drag"``. The arguments are those of ``PaintingValues``.
    """

    def on_pointer(self, pointer: Pointer) -> Changes | None:
        if pointer.row is None:
            return None
        return self._painted(pointer.row, pointer.stroke.setdefault("color", self.values[pointer.row] != 1))
