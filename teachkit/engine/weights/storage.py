"""Sparse matrices kept small. At the limit of links, each spare copy costs an eighth of Binder's memory."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from teachkit.language import TeachkitError, _


def square(matrix: Any, *, copy: bool) -> sp.csr_array:
    """Return a square matrix of floats with 32-bit indices, in order, and with no stored zeros."""
    try:
        raw = sp.csr_array(matrix if sp.issparse(matrix) else np.asarray(matrix), dtype=float, copy=copy)
    except (TypeError, ValueError):
        raw = sp.csr_array((0, 1))
    if raw.ndim != 2 or raw.shape[0] != raw.shape[1] or not raw.shape[0]:
        raise TeachkitError(
            _("Weights need a square matrix of numbers, with a row and a column for each area.")
        )
    if raw.nnz < 2**31:
        raw.indices, raw.indptr = _short(raw.indices), _short(raw.indptr)
    raw.sum_duplicates()
    if not raw.data.all():
        raw.eliminate_zeros()
    return raw


def links(i: np.ndarray, j: np.ndarray, n: int, values: np.ndarray | None = None) -> sp.csr_array:
    """Return the matrix that links each row in ``i`` to its partner in ``j``, by default with weight 1."""
    values = np.ones(len(i)) if values is None else values
    return sp.csr_array((values, (_short(i), _short(j))), shape=(n, n))


def both_ways(matrix: sp.csr_array) -> sp.csr_array:
    return matrix + matrix.T


def with_values(matrix: sp.csr_array, values: np.ndarray) -> sp.csr_array:
    """Return other weights on the same links, which the two matrices share."""
    return sp.csr_array((values, matrix.indices, matrix.indptr), shape=matrix.shape)


def divided_by_rows(matrix: sp.csr_array, divisors: np.ndarray) -> sp.csr_array:
    """Return a copy with each row divided by its own number."""
    values = np.repeat(divisors, np.diff(matrix.indptr))
    np.divide(matrix.data, values, out=values)
    return sp.csr_array((values, matrix.indices.copy(), matrix.indptr.copy()), shape=matrix.shape)


def _short(rows: np.ndarray) -> np.ndarray:
    return np.asarray(rows, dtype=np.int32)
