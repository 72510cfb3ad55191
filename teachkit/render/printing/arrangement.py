"""Where a map and its furniture go in their frame, so that the map is large and nothing covers it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely

from teachkit.render.printing.page import Box
from teachkit.scene.map_geometry import MapGeometry

_STRIPS = 120
_MARGIN, _CLEAR = 8, 7
_TALLEST = 470  # leaves room on A4 for the title, the source and some text


class Piece(NamedTuple):
    """The size of a piece of furniture, and the corner that it prefers."""

    width: float
    height: float
    right: bool
    top: bool


@dataclass(frozen=True)
class Arrangement:
    """Boxes are measured from the frame's top left corner."""

    height: float
    map: Box
    pieces: list[Box]


def _extents(geometry: MapGeometry) -> np.ndarray:
    """Return how far left and right the map reaches in each strip from the top, as shares of its width."""
    west, south, east, north = geometry.bounds
    if not len(geometry.shapes):
        return np.tile([[0.0], [1.0]], _STRIPS)
    hulls = shapely.get_parts(geometry.shapes)
    if len(hulls) > 200:
        hulls = shapely.convex_hull(hulls)
    shares = shapely.transform(hulls, lambda xy: (xy - (west, north)) / (east - west, south - north))
    x, y = shapely.get_coordinates(shapely.segmentize(shares, 0.5 / _STRIPS)).T
    strip = np.clip((y * _STRIPS).astype(int), 0, _STRIPS - 1)
    extents = np.tile([[np.inf], [-np.inf]], _STRIPS)
    np.minimum.at(extents[0], strip, x)
    np.maximum.at(extents[1], strip, x)
    return extents


def arrange(
    geometry: MapGeometry, width: float, pieces: Sequence[Piece], *, tallest: float = _TALLEST
) -> Arrangement:
    """Find the best of many layouts in which every piece has an empty place.

    A layout is the worse for a smaller map, a taller frame, a map off the centre, and pieces away from
    their corners.
    """
    west, south, east, north = geometry.bounds
    shape, extents = (north - south) / (east - west), _extents(geometry)
    widest = min(width - 2 * _MARGIN, (tallest - 2 * _MARGIN) / shape)
    stacked = sum(piece.height + _CLEAR + 8 for piece in pieces)
    extras = [*np.arange(0, stacked, 12), stacked + _MARGIN]
    layouts = sorted(
        (1 - size + extra / 520 + 0.03 * abs(shift), size, extra, shift)
        for size, extra, shift in product(np.arange(1, 0.55, -0.04), extras, (0, -0.5, 0.5, -1, 1))
    )
    best, least = None, np.inf
    for cost, size, extra, shift in layouts:
        if cost >= least:
            break
        spare = width - 2 * _MARGIN - size * widest
        box = Box(_MARGIN + spare * (1 + shift) / 2, _MARGIN, size * widest, size * widest * shape)
        height, placed = box.bottom + _MARGIN + extra, list[Box]()
        for piece in pieces:
            free = (one for one in _places(piece, width, height) if _is_free(one[1], box, extents, placed))
            if (found := next(free, None)) is None:
                break
            cost += found[0]
            placed.append(found[1])
        if len(placed) == len(pieces) and cost < least:
            best, least = Arrangement(height, box, placed), cost
    assert best is not None  # the tallest frame has room for every piece under the map
    return best


def _places(piece: Piece, width: float, height: float) -> Iterator[tuple[float, Box]]:
    """Give the places along the sides of the frame, best first, each with its cost."""
    room = height - 2 * _MARGIN - piece.height
    if room < 0:
        return
    for away in (0, room, *np.arange(8, room, 8)):
        for other_side in (False, True):
            left = width - _MARGIN - piece.width if piece.right != other_side else _MARGIN
            top = _MARGIN + (away if piece.top else room - away)
            cost = 0.005 * other_side + (0 if not away else 0.05 if away == room else 0.12)
            yield cost, Box(left, top, piece.width, piece.height)


def _is_free(box: Box, map_box: Box, extents: np.ndarray, placed: Sequence[Box]) -> bool:
    left, right, top, bottom = box.left - _CLEAR, box.right + _CLEAR, box.top - _CLEAR, box.bottom + _CLEAR
    if any(left < one.right and one.left < right and top < one.bottom and one.top < bottom for one in placed):
        return False
    if top > map_box.bottom:
        return True
    first, last = (max(int((y - map_box.top) / map_box.height * _STRIPS), 0) for y in (top, bottom))
    strips = map_box.left + map_box.width * extents[:, max(first - 1, 0) : last + 2]
    return bool(((strips[0] >= right) | (strips[1] <= left)).all())
