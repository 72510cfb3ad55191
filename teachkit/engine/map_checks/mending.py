"""Shapes changed so that they meet: gaps closed, overlaps trimmed, and holes cut for areas inside others."""

import numpy as np
import shapely

from teachkit.engine.inputs.geometry import polygonal
from teachkit.engine.map_checks.shapes import NARROW, Pairs, valid


def cut_out(shapes: np.ndarray, pairs: Pairs) -> np.ndarray:
    """Take from each area j the ground of its area i. One that the others cover entirely becomes empty."""
    given = valid(shapes)
    shapes = given.copy()
    for row in np.unique(pairs.j):
        left = shapely.difference(given[row], shapely.union_all(given[pairs.i[pairs.j == row]]))
        shapes[row] = left if left.area > 0.01 * given[row].area else shapely.Polygon()
    return shapes


def snapped(shapes: np.ndarray, pairs: Pairs) -> np.ndarray:
    """Move the outlines of areas that nearly meet onto each other, by no more than the faults need.

    Those with the fewest faults stay put, so that the one area that was drawn badly is the one that moves.
    """
    shapes, n = valid(shapes), len(shapes)
    pairs = pairs.only(pairs.width <= NARROW * np.sqrt(shapely.area(shapes[pairs.i])))  # wider ones are cut
    ends, reach = np.append(pairs.i, pairs.j), np.zeros(n)
    np.maximum.at(reach, ends, 2 * np.tile(pairs.width, 2))
    np.maximum.at(reach, ends, reach[np.append(pairs.j, pairs.i)])  # a corner is as far off as the worst side
    reach = np.minimum(reach, 2 * NARROW * np.sqrt(shapely.area(shapes)))
    tree, placed = shapely.STRtree(shapes.copy()), reach == 0
    order = np.lexsort((_loose_share(shapes), np.bincount(ends, minlength=n)))
    order = order[~placed[order]]
    around = {row: tree.query(shapes[row], "dwithin", reach[row]) for row in order}
    for row in order:
        shapes[row] = _snap(shapes[row], shapes[around[row][placed[around[row]]]], reach[row])
        placed[row] = True
    for row in order[::-1]:  # a corner that faces the middle of a side becomes a vertex of that side
        for other in around[row][around[row] != row]:
            shapes[other] = _snap(shapes[other], shapes[[row]], reach[row], only_new=True)
    return shapes


def _loose_share(shapes: np.ndarray) -> np.ndarray:
    """Return the share of each area's vertices that no other area has."""
    xy, owner = shapely.get_coordinates(shapely.extract_unique_points(shapes), return_index=True)
    _vertices, vertex, count = np.unique(xy[:, 0] + 1j * xy[:, 1], return_inverse=True, return_counts=True)
    return np.bincount(owner, count[vertex] == 1, len(shapes)) / np.bincount(
        owner, minlength=len(shapes)
    ).clip(1)


def _snap(
    shape: shapely.Geometry, others: np.ndarray, reach: float, *, only_new: bool = False
) -> shapely.Geometry:
    points = shapely.points(shapely.get_coordinates(others))
    outline = shape.boundary
    shapely.prepare(outline)
    points = points[shapely.dwithin(outline, points, reach)]
    if only_new:
        points = points[~shapely.dwithin(shapely.extract_unique_points(shape), points, reach)]
    if not len(points):
        return shape
    moved = polygonal(shapely.snap(shape, shapely.multipoints(points), reach))
    return moved if moved.area > 0.5 * shape.area else shape
