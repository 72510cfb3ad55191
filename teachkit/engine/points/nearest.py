"""Each point's nearest neighbour."""

from collections.abc import Sequence

import numpy as np

from teachkit.engine.points.pattern import point_name
from teachkit.language import Text, _, listing, warn

MOST_SIMULATED_EVENTS = 100_000_000
_FEW = 256


def nearest_distances(xy: np.ndarray) -> np.ndarray:
    """Return each point's distance to its nearest neighbour. For a few points, a tree does not pay."""
    from scipy.spatial.distance import cdist

    if len(xy) > _FEW:
        return nearest_neighbors(xy)[0]
    squares = cdist(xy, xy, "sqeuclidean")
    np.fill_diagonal(squares, np.inf)
    return np.sqrt(squares.min(axis=0))


def nearest_neighbors(xy: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each point's distance to its nearest neighbour, and that neighbour's row."""
    from scipy.spatial import KDTree

    distances, rows = KDTree(xy).query(xy, k=2)
    # Among identical points the search may list a twin first and the point itself second.
    is_self = rows[:, 1] == np.arange(len(xy))
    return distances[:, 1], np.where(is_self, rows[:, 0], rows[:, 1])


def warn_of_duplicates(distances: np.ndarray, names: Sequence[str] | None = None) -> tuple[Text, ...]:
    """Warn where nearest-neighbour distances are zero. Returns the warning as a result's notes."""
    rows = np.flatnonzero(distances == 0)
    if not len(rows):
        return ()
    message = _(
        "{n} points share their place with another ({names}). Their distance is 0, which looks like "
        "clustering: check for repeated records or rounded coordinates.",
        n=len(rows),
        names=listing(point_name(row, names) for row in rows.tolist()),
    )
    return (warn(message),)
