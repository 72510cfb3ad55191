"""Painting values, and moving them about the map until Moran's I is near a number."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from teachkit.engine.autocorrelation import autocorrelated_values
from teachkit.engine.inputs.checks import number_between
from teachkit.language import Text, _, collecting_warnings, number, warn
from teachkit.scene.controls import Action, Control, Slider
from teachkit.scene.state import Changes
from teachkit.widgets.behaviours.painting import PaintingValues
from teachkit.widgets.options import cached, option


class Rearranging(PaintingValues):
    """The option ``autocorrelation``, which moves the values on show, painted ones included.

    ``edits`` always lie over the variable as rearranged, so they are written anew when it moves.
    """

    autocorrelation = option(
        None,
        partial(number_between, least=-1, most=1),
        follows=["data", "column"],
        about="Moves the same values about until I is near this number.",
    )

    _belong_to_the_map = ("edits", "autocorrelation")

    def _unpainted(self) -> np.ndarray:
        values, notes = self._rearranged
        for note in () if self.edits else notes:  # they give an I that the painting has altered
            warn(note)
        return values

    @cached
    def _rearranged(self) -> tuple[np.ndarray, list[Text]]:
        areas = self.widget.areas
        values, _w = areas.values, areas.w  # read here, so that their own notes are not held back
        with collecting_warnings() as notes:
            return values if self.autocorrelation is None else self._moved(values), notes

    def _moved(self, values: np.ndarray) -> np.ndarray:
        areas = self.widget.areas
        return autocorrelated_values(
            areas.w, moran=self.autocorrelation, values=values, missing=areas.missing, seed=self.widget.seed
        )

    def marked(self, title: str) -> str:
        if self.autocorrelation is None:
            return super().marked(title)
        if self.edits:
            return _("{title} (altered)", title=title)
        return _("{title} (rearranged)", title=title)

    def controls(self) -> Sequence[Control]:
        unmoved = self.autocorrelation is None

        def readout(value: float) -> str:
            return "—" if unmoved else number(value, 2)

        brush, undo = super().controls()
        original = dict.fromkeys(self._belong_to_the_map)
        return [
            Slider("autocorrelation", _("Rearrange to I ≈"), -1, 1, 0.05, shown=0, readout=readout),
            brush,
            undo,
            Action("original", _("Original map"), original, disabled=unmoved and not self.edits),
        ]

    def adjust(self, before: Any, given: set[str]) -> Changes | None:
        if (changes := super().adjust(before, given)) or "edits" in given or not self.edits:
            return changes
        if given.isdisjoint({"autocorrelation", "weights", "seed"}) or not given.isdisjoint(
            {"data", "column"}
        ):
            return None
        painted, under = before.painting.values, self._rearranged[0]
        if np.array_equal(under, before.painting._rearranged[0], equal_nan=True) and (
            self.autocorrelation == before.painting.autocorrelation
        ):
            return None
        if self.autocorrelation is None:  # the highest values go to where the variable is highest
            moved, known = painted.copy(), np.flatnonzero(~np.isnan(painted))
            moved[known[under[known].argsort(kind="stable")]] = np.sort(painted[known])
        else:
            with collecting_warnings():
                moved = self._moved(painted)
        rows = np.flatnonzero((moved != under) & ~np.isnan(moved))
        return {"edits": {int(row): float(moved[row]) for row in rows} or None}
