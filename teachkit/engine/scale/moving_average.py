"""The spatial moving average: each area takes the mean of its neighbours."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse as sp

from teachkit.engine.inputs.types import Missing, Values
from teachkit.engine.result import Result, result, table
from teachkit.engine.sample import aligned, prepare
from teachkit.engine.weights import Weights

if TYPE_CHECKING:
    import pandas as pd


@result
class MovingAverageResult(Result):
    """Each area's value beside the mean of its neighbours. As an array, it gives ``smoothed``.

    Attributes
    ----------
    ids : tuple
        The id of each area of the weights.
    names : tuple of str
        The name of each.
    values : ndarray
        The value of each.
    smoothed : ndarray
        The moving average of each: NaN for an island, or an area with no value.
    include_self : bool
        Whether an area's own value counts.
    n : int
        The number of areas used. The ranges and deviations cover these.
    range_before : tuple of float
        The least and the greatest value.
    range_after : tuple of float
        The least and the greatest moving average.
    sd_before : float
        The standard deviation of the values, over n.
    sd_after : float
        That of the moving averages.
    notes : tuple of str
        The warnings given during the calculation.
    """

    ids: tuple[Hashable, ...]
    names: tuple[str, ...]
    values: np.ndarray
    smoothed: np.ndarray
    include_self: bool
    n: int
    range_before: tuple[float, float]
    range_after: tuple[float, float]
    sd_before: float
    sd_after: float
    _shares: sp.csr_array

    def terms(self, row: int) -> tuple[np.ndarray, np.ndarray]:
        """Return the terms of one area's average.

        Parameters
        ----------
        row : int
            The area's row, from 0.

        Returns
        -------
        rows : ndarray of int
            The rows averaged.
        shares : ndarray
            The share of each. The shares sum to 1.
        """
        cells = slice(*self._shares.indptr[row : row + 2])
        return self._shares.indices[cells].copy(), self._shares.data[cells].copy()

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return np.array(self.smoothed, dtype=dtype)

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each area."""
        return table({"value": self.values.copy(), "smoothed": self.smoothed.copy()}, self.ids)


def moving_average(
    values: Values, w: Weights, *, include_self: bool = False, missing: Missing = "raise"
) -> MovingAverageResult:
    """Give each area the weighted mean of its neighbours: mᵢ = Σⱼ wᵢⱼ xⱼ / Σⱼ wᵢⱼ.

    It is a mean whether or not the rows of W are standardised. The area's own value is left out, so a lone
    peak becomes a hollow with a high rim. Smoothing makes patches even out of random values: test the raw
    values for autocorrelation, never the smoothed ones.

    Parameters
    ----------
    values : array_like, Series or dict
        One number for each area. A Series or a dict is matched by id, and anything else by position.
    w : Weights
        Who is whose neighbour.
    include_self : bool, default False
        Count the area's own value as much as its heaviest neighbour.
    missing : {"raise", "drop"}, default "raise"
        Whether a missing value is refused, or its row is left out.

    Returns
    -------
    MovingAverageResult
        ``smoothed``, with ``range_before``, ``range_after``, ``sd_before`` and ``sd_after``.

    References
    ----------
    .. [1] Paiva, C. *Dependência espacial*.
    .. [2] Braga, A. S. and others. *Estudo de dependência espacial utilizando análise de dados de área
       aplicada na mesorregião Metropolitana de Belo Horizonte por meio do indicador econômico PIB*.

    Examples
    --------
    >>> tk.moving_average([2, 4, 12], tk.Weights.lattice(1, 3)).smoothed.tolist()
    [4.0, 7.0, 4.0]
    """
    sample = prepare(w, values, missing=missing, least=2, varying=False)
    matrix, x = sample.weights.sparse, sample.values
    if include_self:
        matrix = matrix + sp.diags_array(np.maximum.reduceat(matrix.data, matrix.indptr[:-1]))
    total = matrix.sum(axis=1)
    smoothed = (matrix @ x) / total

    links = matrix.tocoo()
    cells = tuple(sample.rows.astype(np.int32)[side] for side in (links.row, links.col))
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
