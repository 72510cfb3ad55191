"""The ordered pairs of events within a distance, with their edge weights, a block at a time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from teachkit.engine.points.edge import Boundary

MOST_WEIGHT = 100.0
_BLOCK_EVENTS = 256
_BLOCK_DISTANCES = 2**16


class Pairs(NamedTuple):
    """Pair k goes from event ``events[row[k]]`` to event ``other[k]``."""

    events: np.ndarray
    row: np.ndarray
    other: np.ndarray
    distance: np.ndarray
    weight: np.ndarray


def pair_weights(
    boundary: Boundary | None, centres: np.ndarray, row: np.ndarray, distance: np.ndarray
) -> np.ndarray:
    """Return 1/w, where w is the share of each pair's circle inside the region; 1 with no boundary."""
    if boundary is None:
        return np.ones(len(distance))
    return 1 / np.maximum(boundary.share_inside(centres, row, distance), 1 / MOST_WEIGHT)


def close_pairs(xy: np.ndarray, reach: float, boundary: Boundary | None) -> Iterator[Pairs]:
    """Yield every pair (i, j), i ≠ j, no farther apart than ``reach``. No n × n array is made."""
    from scipy.spatial.distance import cdist

    for events, around in _blocks(xy, reach):
        squares = cdist(xy[events], xy[around], "sqeuclidean")
        squares[np.arange(len(events)), np.searchsorted(around, events)] = np.inf
        close = np.flatnonzero(squares <= reach * reach)
        row = close // len(around)
        other, distance = around.take(close - row * len(around)), np.sqrt(squares.take(close))
        yield Pairs(events, row, other, distance, pair_weights(boundary, xy[events], row, distance))


def _blocks(xy: np.ndarray, reach: float) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield a few events that lie together, and in order all those that may be within their reach."""
    from scipy.spatial import KDTree

    if len(xy) <= _BLOCK_EVENTS:
        yield np.arange(len(xy)), np.arange(len(xy))
        return
    tree = KDTree(xy)
    for events in np.array_split(tree.indices, 2 ** int(np.ceil(np.log2(len(xy) / _BLOCK_EVENTS)))):
        low, high = xy[events].min(axis=0), xy[events].max(axis=0)
        radius = 1.001 * (float(np.hypot(*(high - low))) / 2 + reach)
        around = np.array(tree.query_ball_point((low + high) / 2, radius, return_sorted=True))
        size = max(1, 4 * _BLOCK_DISTANCES // len(around))
        for start in range(0, len(events), size):
            yield events[start : start + size], around
