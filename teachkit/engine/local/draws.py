"""The random draws that all areas share in a conditional permutation test."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from teachkit.engine.inference.randomness import stream

_CELLS_AT_ONCE = 2**19


@dataclass(frozen=True)
class Draws:
    """Rows of ``width`` different areas out of n. Row b depends on n, the width and the seed alone.

    An area with k neighbours takes the first k of a row as its random neighbours. If it finds itself
    among them, entry k + 1 takes that place, so they are a fair draw from the other areas.
    """

    n: int
    width: int
    seed: int

    @property
    def _repeats_are_common(self) -> bool:
        """Whether repeats would be so common that shuffling all the areas is quicker."""
        return 5 * self.width > self.n

    @property
    def _block_size(self) -> int:
        return int(np.clip(2**17 // (self.n if self._repeats_are_common else self.width), 8, 1024))

    def _block(self, number: int) -> np.ndarray:
        random, size = stream(self.seed, number), self._block_size
        if self._repeats_are_common:
            rows = np.tile(np.arange(self.n), (size, 1))
            return random.permuted(rows, axis=1, out=rows)[:, : self.width]
        rows = random.integers(self.n, size=(size, self.width))
        bits, unchecked = self.width.bit_length(), np.arange(size)
        while len(unchecked):
            # Sorting by area and then by column finds the repeats. The first of each stays.
            keys = np.sort(rows[unchecked] << bits | np.arange(self.width), axis=1)
            areas = keys >> bits
            row, place = np.divmod(np.flatnonzero(areas[:, 1:] == areas[:, :-1]), self.width - 1)
            column = keys[row, place + 1] & (2**bits - 1)
            rows[unchecked[row], column] = random.integers(self.n, size=len(row))
            unchecked = unchecked[np.unique(row)]
        return rows

    def batches(self, total: int) -> Iterator[np.ndarray]:
        """Yield the first ``total`` rows, as many at a time as fit in a few megabytes."""
        size = self._block_size
        batch = size * max(1, _CELLS_AT_ONCE // (size * self.width))
        for start in range(0, total, batch):
            blocks = [self._block(first // size) for first in range(start, min(start + batch, total), size)]
            yield np.concatenate(blocks)[: total - start]

    def row(self, number: int) -> np.ndarray:
        """Return one row, as a batch of one."""
        block, row = divmod(number, self._block_size)
        return self._block(block)[row : row + 1]


def drawn_neighbors(drawn: np.ndarray, area: int, k: int) -> np.ndarray:
    """Return the k random neighbours that each row of draws gives to an area."""
    return np.where(drawn[:, :k] == area, drawn[:, k : k + 1], drawn[:, :k])
