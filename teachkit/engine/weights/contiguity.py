"""Which polygons touch. The test is geometric, so neighbours need not share a vertex."""

import numpy as np
import shapely

from teachkit.engine.inputs.geometry import polygonal


def touching_pairs(shapes: np.ndarray, tolerance: float, *, need_edge: bool) -> tuple[np.ndarray, np.ndarray]:
    """Return each pair i < j that shares a point (queen) or, with ``need_edge``, a border (rook)."""
    boxes = shapely.box(*(shapely.bounds(shapes) + tolerance * np.array([-1, -1, 1, 1])).T)
    i, j = shapely.STRtree(shapes).query(boxes)
    i, j = i[i < j], j[i < j]
    touch = np.isin(i * len(shapes) + j, _pairs_with_a_common_segment(shapes))

    # The few pairs left meet at a corner, at a T-junction, across a sliver, or not at all.
    rest = np.flatnonzero(~touch)
    rest = rest[shapely.dwithin(shapes[i[rest]], shapes[j[rest]], tolerance)]
    if need_edge:
        first = shapely.snap(shapes[i[rest]], shapes[j[rest]], tolerance)
        second = shapely.snap(shapes[j[rest]], first, tolerance)
        rest = rest[shapely.length(shapely.intersection(polygonal(first), polygonal(second))) > 4 * tolerance]
    touch[rest] = True
    return i[touch], j[touch]


def _pairs_with_a_common_segment(shapes: np.ndarray) -> np.ndarray:
    """Return i·n + j for the pairs i < j whose outlines hold the very same segment."""
    parts, part_owner = shapely.get_parts(shapes, return_index=True)
    rings, ring_part = shapely.get_rings(parts, return_index=True)
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    vertex = np.unique(xy[:, 0] + 1j * xy[:, 1], return_inverse=True)[1].astype(np.int64)
    real = (ring[:-1] == ring[1:]) & (vertex[:-1] != vertex[1:])
    start, end, owner = vertex[:-1][real], vertex[1:][real], part_owner[ring_part[ring[:-1][real]]]
    segment = np.minimum(start, end) * len(xy) + np.maximum(start, end)
    order = np.lexsort((owner, segment))
    segment, owner = segment[order], owner[order]
    shared = segment[:-1] == segment[1:]
    return np.unique(owner[:-1][shared].astype(np.int64) * len(shapes) + owner[1:][shared])
