"""The spatial moving average: each area takes the mean of its neighbours."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse as sp

from teachkit.engine.result import Result, result, table
from teachkit.engine.sample import aligned, prepare
from teachkit.engine.weights import Weights

if TYPE_CHECKING:
    import pandas as pd


@result
class MovingAverageResult(Result):
    """Arrays have one entry for each area of the weights. Ranges and deviations cover the n areas used."""

    ids: tuple[Hashable, ...]
    names: tuple[str, ...]
    values: np.ndarray
    smoothed: np.ndarray
    """The moving average: NaN for an island, or an area with no value."""
    include_self: bool
    n: int
    range_before: tuple[float, float]
    range_after: tuple[float, float]
    sd_before: float
    sd_after: float
    _shares: sp.csr_array

    def terms(self, row: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the rows averaged for one area, and the share of each. The shares sum to 1."""
        cells = slice(*self._shares.indptr[row : row + 2])
        return self._shares.indices[cells].copy(), self._shares.data[cells].copy()

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return np.array(self.smoothed, dtype=dtype)

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each area."""
        return table({"value": self.values.copy(), "smoothed": self.smoothed.copy()}, self.ids)


def moving_average(
    values: Any, w: Weights, *, include_self: bool = False, missing: str = "raise"
) -> MovingAverageResult:
    """mᵢ = Σⱼ wᵢⱼ xⱼ / Σⱼ wᵢⱼ, so it is a mean whether or not the rows of W are standardised.

    The area's own value is left out, so a lone peak becomes a hollow with a high rim. With
    ``include_self`` it counts as much as its heaviest neighbour. Smoothing makes patches even out of
    random values: test the raw values for autocorrelation, never the smoothed ones.

    >>> moving_average([2, 4, 12], Weights.lattice(1, 3)).smoothed.tolist()
    [4.0, 7.0, 4.0]
    """
    sample = prepare(w, values, missing=missing, least=2, varying=False)
    matrix, x = sample.weights.sparse, sample.values
    if include_self:
        matrix = matrix + sp.diags_array(np.maximum.reduceat(matrix.data, matrix.indptr[:-1]))
    total = matrix.sum(axis=1)
    smoothed = (matrix @ x) / total

    links = matrix.tocoo()
    cells = (sample.rows[links.row], sample.rows[links.col])
    return MovingAverageResult(
        ids=w.ids,
        names=w.names,
        values=aligned(values, w),
        smoothed=sample.spread(smoothed),
        include_self=bool(include_self),
        n=len(x),
        range_before=(float(x.min()), float(x.max())),
        range_after=(float(smoothed.min()), float(smoothed.max())),
        sd_before=x.std(),
        sd_after=smoothed.std(),
        _shares=sp.csr_array((links.data / total[links.row], cells), shape=(w.n, w.n)),
        notes=sample.notes,
    )
