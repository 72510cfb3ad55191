"""Which places are near: the k nearest, or all within a distance."""

from typing import Any

import numpy as np

from teachkit.engine.inputs.places import Places
from teachkit.language import TeachkitError, _

MOST_LINKS = 20_000_000
_CELLS_AT_ONCE = 1_000_000


def check_links(count: int) -> None:
    """Refuse, before building them, more links than a laptop's memory holds."""
    if count > MOST_LINKS:
        raise TeachkitError(
            _(
                "This rule would make about {count} links, and the limit is {most}. Use a shorter distance, "
                "fewer neighbours or a lower order.",
                count=int(count),
                most=MOST_LINKS,
            )
        )


def _tree(places: Places) -> Any:
    from scipy.spatial import KDTree

    return KDTree(places.space)


def nearest(places: Places, k: int) -> np.ndarray:
    """Return each place's k nearest others, nearest first. Of equally distant ones, the earlier row wins."""
    tree, n, rounding = _tree(places), len(places.xy), places.rounding
    check_links(n * k)
    found = np.empty((n, k), dtype=np.int32)
    pending, asked = np.arange(n), k + 2
    while len(pending):
        asked, unsettled = min(asked, n), []
        for rows in np.array_split(pending, 1 + len(pending) * asked // _CELLS_AT_ONCE):
            distance, other = tree.query(tree.data[rows], asked)
            rank = np.cumsum(np.diff(distance, axis=1, prepend=0) > rounding, axis=1)
            order = np.where(other == rows[:, None], n * (n + 1), rank * n + other)
            found[rows] = np.sort(order, axis=1)[:, :k] % n
            # A tie that runs to the last candidate may go on past it: ask again, for more.
            unsettled.append(rows[(rank[:, k] == rank[:, -1]) & (asked < n)])
        pending, asked = np.concatenate(unsettled), 2 * asked
    return found


def nearest_distances(places: Places) -> np.ndarray:
    """Return the distance from each place to the nearest other."""
    tree = _tree(places)
    return places.between(np.arange(tree.n), tree.query(tree.data, 2)[1][:, 1])


def pairs_within(places: Places, distance: float) -> tuple[np.ndarray, np.ndarray]:
    """Return each pair i < j at most ``distance`` apart, rounding aside."""
    tree, reach = _tree(places), places.chord(distance) + places.rounding
    if tree.n**2 > MOST_LINKS:
        check_links(tree.count_neighbors(tree, reach) - tree.n)
    i, j = tree.query_pairs(reach, output_type="ndarray").astype(np.int32).T
    return i, j
