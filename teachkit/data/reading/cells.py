"""Cells and rows, held so that a question about a million of them is asked of only a few."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from teachkit.data.reading.progress import in_steps
from teachkit.data.reading.words import as_text

Cell = str | float


class Cells:
    """A run of cells, such as a column, sorted into kinds.

    ``samples`` has a cell of each kind, in their order of appearance, and ``kinds`` gives each cell's place
    among the samples. Here a kind is a set of equal cells; ``large_text`` also puts together those that
    differ only in their digits, so a sample is for judging and ``tolist`` for showing.
    """

    def __init__(self, samples: list[Cell], kinds: np.ndarray) -> None:
        self.samples, self.kinds = samples, kinds

    @staticmethod
    def of(cells: Iterable[Cell]) -> Cells:
        seen: dict[Cell, int] = {}
        kinds = np.fromiter((seen.setdefault(cell, len(seen)) for cell in cells), np.int32)
        return Cells(list(seen), kinds)

    def __len__(self) -> int:
        return len(self.kinds)

    def tolist(self, index: Any = slice(None)) -> list[Cell]:
        return [self.samples[kind] for kind in self.kinds[index].tolist()]

    def take(self, index: Any) -> Cells:
        kinds, present = pd.factorize(self.kinds[index])
        return Cells(list(map(self.samples.__getitem__, present.tolist())), kinds.astype(np.int32))

    def exact(self) -> Cells:
        """Return the same cells, with a sample for each that differs in any way."""
        return self

    def each(self, function: Callable[[Any], Any], dtype: Any = bool) -> np.ndarray:
        """Apply to every cell a function that does not depend on which digits the cell has."""
        return np.fromiter(map(function, in_steps(self.samples)), dtype, len(self.samples)).take(self.kinds)

    def starting(self, pattern: re.Pattern[str]) -> np.ndarray:
        """Tell the cells that start with a pattern which, again, takes any digit for another."""
        found = map(pattern.match, map(str, in_steps(self.samples)))
        return np.fromiter(found, bool, len(self.samples)).take(self.kinds)

    def filled(self) -> np.ndarray:
        return self.each(lambda cell: cell != "")

    def among(self, texts: Collection[str]) -> np.ndarray:
        """Tell the cells that are written as one of these texts."""
        return self.each(lambda cell: as_text(cell) in texts)

    def emptied(self, where: np.ndarray) -> Cells:
        samples = Cells.of([*self.samples, ""])
        return samples.take(np.where(where, -1, self.kinds))

    def numbers(self, value: Callable[[Cell], float]) -> np.ndarray:
        """Return the number that ``value`` finds in each cell."""
        return self.each(value, float)


class Row(NamedTuple):
    line: int
    cells: list[Cell]

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]

    @property
    def text(self) -> str:
        return " ".join(" ".join(map(as_text, self.filled)).split())

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Rows:
    """The rows of a sheet that are not empty. Each array has an entry for each row."""

    cells: Cells
    """All the sheet's cells, row after row, and then an empty one."""
    lines: np.ndarray
    starts: np.ndarray
    """Where the row starts among ``cells``."""
    widths: np.ndarray
    counts: np.ndarray
    """How many of its cells are filled."""
    firsts: np.ndarray
    """The column of the first of those."""
    reaches: np.ndarray
    """The column after the last of them."""
    leading: Cells
    """Each row's first filled cell."""

    @staticmethod
    def of(rows: Sequence[Row]) -> Rows:
        widths = np.array([len(row.cells) for row in rows], int)
        cells = Cells.of(chain(chain.from_iterable(row.cells for row in in_steps(rows)), [""]))
        return Rows.among(cells, np.array([row.line for row in rows], int), widths.cumsum() - widths, widths)

    @staticmethod
    def among(cells: Cells, lines: np.ndarray, starts: np.ndarray, widths: np.ndarray) -> Rows:
        empty = np.flatnonzero(~cells.filled())
        before, through = np.searchsorted(empty, starts), np.searchsorted(empty, starts + widths)
        counts = widths - (through - before)
        lines, starts, widths, counts, before = (
            array[counts > 0] for array in (lines, starts, widths, counts, before)
        )
        # The cell of rank r among the filled ones has as many empty cells before it as have r or fewer.
        filled_before, rank = empty - np.arange(len(empty)), starts - before
        first, last = (r + np.searchsorted(filled_before, r, "right") for r in (rank, rank + counts - 1))
        return Rows(
            cells, lines, starts, widths, counts, first - starts, last + 1 - starts, cells.take(first)
        )

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, index: int) -> Row:
        start = self.starts[index]
        return Row(int(self.lines[index]), self.cells.tolist(slice(start, start + self.widths[index])))

    def __iter__(self) -> Iterator[Row]:
        return (self[index] for index in in_steps(range(len(self))))

    def take(self, index: Any) -> Rows:
        arrays = (self.lines, self.starts, self.widths, self.counts, self.firsts, self.reaches)
        lines, starts, widths, counts, firsts, reaches = (array[index] for array in arrays)
        return Rows(self.cells, lines, starts, widths, counts, firsts, reaches, self.leading.take(index))

    def top(self, count: int) -> list[Row]:
        return [self[index] for index in range(min(count, len(self)))]

    def column(self, k: int) -> Cells:
        if self.firsts[0] == k and (self.firsts == k).all():
            return self.leading
        if k < self._stride:
            return self.cells.take(slice(self.starts[0] + k, self.starts[-1] + k + 1, self._stride))
        return self.cells.take(np.where(k < self.widths, self.starts + k, -1))

    @cached_property
    def _stride(self) -> int:
        """The width of all the rows if they have one and lie end to end, or else 0."""
        width = int(self.widths[0])
        return width if (self.widths == width).all() and (np.diff(self.starts) == width).all() else 0

    def without_margin(self) -> Rows:
        """Drop the empty columns on the left. A title that stands alone in one of them is kept."""
        wide = self.counts > 1
        margin = (self.firsts[wide] if wide.any() else self.firsts).min()
        if not margin:
            return self
        cut = np.minimum(self.firsts, margin)
        return replace(
            self,
            starts=self.starts + cut,
            widths=np.where(cut < margin, 1, self.widths - cut),
            firsts=self.firsts - cut,
            reaches=self.reaches - cut,
        )
