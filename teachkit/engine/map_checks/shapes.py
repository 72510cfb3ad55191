"""Faults in the shapes of a map: copies, areas inside others, overlaps and narrow gaps."""

import hashlib
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
import shapely

from teachkit.engine.inputs import globe
from teachkit.engine.inputs.geometry import default_tolerance, geometries, is_geographic, is_layer, polygonal

MOSTLY = 0.9
"""The share of an area that another must cover to hold it."""
_ALL_BUT = 0.98  # what each of two copies covers of the other
NARROW = 0.025
"""The widest gap, as a share of the smaller area's width. Streets between blocks and rivers are wider."""
_WIDEST_GAP_IN_METRES = 150
_LEAST_OVERLAP = 1e-5  # of the smaller area
_MOST_PAIRS_FOR_EACH = 40  # a map has about 4; thousands of circles that all overlap would take minutes
_MOST_REMEMBERED = 32


class Pairs(NamedTuple):
    i: np.ndarray
    j: np.ndarray
    width: np.ndarray
    """Of the strip between each pair, or of the one that they share, in the map's unit."""

    def only(self, chosen: np.ndarray) -> "Pairs":
        return Pairs(*(column[chosen] for column in self))


@dataclass(frozen=True)
class Faults:
    original: np.ndarray
    """For each row, the first that has its shape. The pairs below are among those first rows."""
    nested: Pairs
    """Area i lies inside area j."""
    overlaps: Pairs
    gaps: Pairs
    """Areas that face each other across a narrow strip that belongs to no area."""
    wedges: Pairs
    """The same, where the two meet at a point: they are neighbours for the queen, and not for the rook."""


_remembered: dict[bytes, Faults] = {}


def faults_of(areas: Any) -> Faults:
    """Check a layer or a list of polygons. The answer is remembered, so asking again costs little."""
    shapes, widest = geometries(areas), _widest_gap(areas)
    digest = hashlib.sha256(shapely.get_coordinates(shapes).tobytes())
    digest.update(np.append(shapely.get_num_coordinates(shapes), widest).tobytes())
    faults = _remembered.pop(key := digest.digest(), None) or _find(_in_one_piece(areas), widest)
    _remembered[key] = faults
    for old in list(_remembered)[:-_MOST_REMEMBERED]:
        _remembered.pop(old, None)
    return faults


def valid(shapes: np.ndarray) -> np.ndarray:
    """Return the shapes repaired. One with a coordinate that is no number becomes empty."""
    shapes = shapes.copy()
    broken = np.flatnonzero(~shapely.is_valid(shapes))
    for row in broken:
        finite = np.isfinite(shapely.get_coordinates(shapes[row])).all()
        shapes[row] = polygonal(shapes[row]) if finite else shapely.Polygon()
    return shapes


def groups(i: np.ndarray, j: np.ndarray, n: int) -> np.ndarray:
    """Return, for each of n rows, the first row that the pairs link it to, however indirectly."""
    if not len(i):
        return np.arange(n)
    from scipy.sparse.csgraph import connected_components

    label = connected_components(sp.coo_array((np.ones(len(i)), (i, j)), shape=(n, n)), directed=False)[1]
    return np.unique(label, return_index=True)[1][label]


def _in_one_piece(areas: Any) -> np.ndarray:
    in_degrees = is_geographic(areas) and (np.abs(areas.total_bounds) <= 360).all()
    return globe.unwrapped(geometries(areas)) if in_degrees else geometries(areas)


def _widest_gap(areas: Any) -> float:
    if not is_layer(areas) or areas.crs is None or not areas.crs.axis_info:
        return np.inf
    metres = 111_000 if areas.crs.is_geographic else areas.crs.axis_info[0].unit_conversion_factor
    return float(_WIDEST_GAP_IN_METRES / metres)


def _find(shapes: np.ndarray, widest: float) -> Faults:
    first: dict[bytes, int] = {}
    original = np.array([first.setdefault(shape, row) for row, shape in enumerate(shapely.to_wkb(shapes))])
    shapes, n = valid(shapes), len(shapes)
    size = shapely.area(shapes)
    shapes[(original != np.arange(n)) | ~(size > 0) | ~np.isfinite(size)] = None
    reach = np.minimum(NARROW * np.sqrt(size), widest)
    tree = shapely.STRtree(shapes)
    i, j = _nearby(tree, reach, size)
    relation = shapely.relate(shapes[i], shapes[j]).astype("U9").view("U1").reshape(-1, 9)
    overlapping, bordering = relation[:, 0] == "2", relation[:, 4] == "1"
    tolerance = default_tolerance(tree.geometries[~shapely.is_missing(shapes)]) if len(i) else 0.0
    gaps = _gaps(tree, i[~overlapping & ~bordering], j[~overlapping & ~bordering], reach, tolerance)

    i, j = i[overlapping], j[overlapping]
    common = shapely.intersection(shapes[i], shapes[j])
    shared = shapely.area(common)
    pairs = Pairs(i, j, _width(common))
    inside, same = shared >= MOSTLY * size[i], shared >= _ALL_BUT * size[j]
    original = groups(i[same], j[same], n)[original]
    firsts = (original[i] == i) & (original[j] == j)
    partly = ~inside & (shared > _LEAST_OVERLAP * size[i]) & (pairs.width > tolerance)
    partly &= ~np.isin(i, j[inside & ~same]) & ~np.isin(j, j[inside & ~same])  # they are told of as nested
    gaps = gaps.only((original[gaps.i] == gaps.i) & (original[gaps.j] == gaps.j))
    meeting = shapely.dwithin(shapes[gaps.i], shapes[gaps.j], tolerance)
    return Faults(
        original,
        nested=pairs.only(inside & firsts),
        overlaps=pairs.only(partly & firsts),
        gaps=gaps.only(~meeting),
        wedges=gaps.only(meeting),
    )


def _width(strips: np.ndarray) -> np.ndarray:
    """Return the mean width of each thin shape, without the lines and points that came with it."""
    parts, owner = shapely.get_parts(strips, return_index=True)
    outline = np.bincount(owner, shapely.length(parts) * (shapely.area(parts) > 0), len(strips))
    return 2 * shapely.area(strips) / np.where(outline > 0, outline, 1)


def _boxes(shapes: np.ndarray, margin: np.ndarray) -> np.ndarray:
    return shapely.box(*(shapely.bounds(shapes) + np.outer(margin, [-1, -1, 1, 1])).T)


def _nearby(tree: shapely.STRtree, reach: np.ndarray, size: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the pairs whose boxes are within reach of each other, with the smaller area as i."""
    boxes, found, room = _boxes(tree.geometries, reach), [], _MOST_PAIRS_FOR_EACH * len(size) + 5000
    for start in range(0, len(boxes), 500):
        i, j = tree.query(boxes[start : start + 500])
        i += start
        found.append(np.array([i, j])[:, (size[i] < size[j]) | ((size[i] == size[j]) & (i < j))][:, :room])
        if not (room := room - found[-1].shape[1]):
            break
    i, j = np.concatenate(found, axis=1)
    return i, j


def _gaps(tree: shapely.STRtree, i: np.ndarray, j: np.ndarray, reach: np.ndarray, tolerance: float) -> Pairs:
    """Walk along the outline of i, and keep the pairs where j stays near, with nothing between the two."""
    shapes = tree.geometries
    outlines = shapely.boundary(shapes)
    shapely.prepare(outlines)
    near = shapely.dwithin(outlines[i], outlines[j], reach[i])
    i, j = i[near], j[near]
    outline = shapely.intersection(outlines[i], _boxes(shapes[j], reach[i]))
    lines = np.isin(shapely.get_type_id(outline), (1, 5))
    for row in np.flatnonzero(~lines):  # a box may also catch a lone corner
        parts = shapely.get_parts(outline[row])
        outline[row] = shapely.multilinestrings(parts[shapely.length(parts) > 0])
    step = NARROW * np.sqrt(shapely.area(shapes[i]))
    stops = np.minimum(shapely.length(outline) // step, 1000).astype(int)
    stops[stops < 4] = 0

    pair = np.repeat(np.arange(len(i)), stops)
    along = (np.arange(len(pair)) - (np.cumsum(stops) - stops)[pair] + 0.5) / stops[pair]
    points = shapely.line_interpolate_point(outline[pair], along, normalized=True)
    across = shapely.shortest_line(outlines[j[pair]], points)
    width = shapely.length(across)
    adjoining = np.bincount(pair[width <= tolerance], minlength=len(i)) > 1
    facing = np.flatnonzero((width <= reach[i[pair]]) & (width > tolerance) & ~adjoining[pair])
    covered = tree.query(shapely.centroid(across[facing]), "dwithin", tolerance / 4)[0]
    facing = np.delete(facing, covered)

    count = np.bincount(pair[facing], minlength=len(i))
    mean = np.bincount(pair[facing], width[facing], len(i)) / np.maximum(count, 1)
    return Pairs(i, j, mean).only((count >= 4) & (count * step >= 15 * mean))
