"""Neighbours of neighbours: the rings around every area."""

from collections.abc import Iterator

import numpy as np
import scipy.sparse as sp

from teachkit.engine.weights.distance import check_links

_ROWS_SAMPLED = 200


def rings(matrix: sp.csr_array) -> Iterator[sp.csr_array]:
    """Yield the links of order 1, 2, 3…: the pairs whose shortest path has that many steps."""
    step, n = sp.csr_array(matrix > 0), matrix.shape[0]
    del matrix  # or this copy of the weights would stay for as long as the rings are in use
    ring, seen = step, sp.eye_array(n, dtype=bool, format="csr")
    sampled = np.arange(0, n, max(1, n // _ROWS_SAMPLED))
    while ring.nnz:
        yield ring
        seen = seen + ring
        if seen.nnz == n * n:
            return
        check_links((seen[sampled] + ring[sampled] @ step).nnz * n // len(sampled) - n)
        ring = (ring @ step) > seen


def orders_from(matrix: sp.csr_array, row: int) -> np.ndarray:
    """Return the steps from one area to each of the others: 0 for itself, −1 where no path leads."""
    from scipy.sparse.csgraph import dijkstra

    links = sp.csr_matrix((matrix.data, matrix.indices, matrix.indptr), matrix.shape)  # for 32-bit indices
    steps = dijkstra(links, indices=row, unweighted=True)
    return np.where(np.isfinite(steps), steps, -1).astype(int)
