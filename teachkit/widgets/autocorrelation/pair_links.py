"""Pairs of neighbours drawn on a map, as links whose thickness shows how much each pair adds."""

from dataclasses import replace

import numpy as np

from teachkit.language import TeachkitError, _
from teachkit.scene.marks import Lines, Mark, segments
from teachkit.scene.pointer import Pointer
from teachkit.widgets.autocorrelation.grids import is_small
from teachkit.widgets.behaviours.area_table import AreaTable

_MOST = 200_000


class PairLinks:
    def __init__(self, table: AreaTable, first: np.ndarray, second: np.ndarray) -> None:
        if len(first) > _MOST:
            raise TeachkitError(
                _(
                    "This rule makes {count} pairs of neighbours, too many to draw. Choose a narrower rule, "
                    "or a smaller map.",
                    count=len(first),
                )
            )
        self.first, self.second = first, second
        """The two rows of each pair."""
        centres, short = table.geometry.centres, is_small(table)
        gap = (centres[second] - centres[first]) * (0.28 if short else 0)  # room for numbers
        self._starts, self._ends = centres[first] + gap, centres[second] - gap
        self._width = float(np.clip((70 if short else 55) / np.sqrt(len(first)), 1.2, 9))

    def __len__(self) -> int:
        return len(self.first)

    def lines(
        self, chosen: np.ndarray | list[int], color: str, label: str = "", *, thickness: float = 0.6
    ) -> Mark:
        """Draw some pairs, given by number or by a mask. A thickness of 1 is the most that suits the map."""
        xy = segments(self._starts[chosen], self._ends[chosen])
        return Lines(xy, color=color, width=max(0.6, thickness * self._width), label=label)

    def graded(self, sizes: np.ndarray, chosen: np.ndarray, color: str, label: str = "") -> list[Mark]:
        """Draw the pairs in a mask, thicker by size against the largest of all. The least are faint."""
        grade = np.digitize(np.abs(sizes) / (np.abs(sizes).max() or 1), (0.03, 0.2, 0.45, 0.75))
        marks = [
            self.lines(chosen & (grade == k), color, label if k == 2 else "", thickness=thickness)
            for k, thickness in enumerate((0.12, 0.25, 0.5, 0.75, 1))
        ]
        return [replace(marks[0], opacity=0.4), *marks[1:]]

    def under(self, pointer: Pointer, within: float = 10) -> int | None:
        """Return the pair whose middle is nearest the mouse, if it is no more than some pixels away."""
        return pointer.nearest((self._starts + self._ends) / 2, within)
