"""What a picture is drawn with. Marks are plain data, in the units of the plot or map that holds them.

A mark with a ``label`` enters its panel's legend, even while it is empty. In ``Lines`` and ``Fill`` a row
of NaN lifts the pen, so one mark can hold thousands of strokes; the functions below build such arrays.
"""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
import shapely

from teachkit.explain.colors import INK
from teachkit.language import TeachkitError, _


@dataclass(frozen=True, eq=False)
class Mark:
    xy: np.ndarray
    _: KW_ONLY
    color: str = INK
    opacity: float = 1.0
    label: str = ""
    cursor: bool = False
    """Whether it only points at what the formula speaks of, so that a figure without that leaves it out."""

    def __post_init__(self) -> None:
        xy = np.asarray(self.xy, dtype=float)
        if xy.ndim > 1 and xy.shape[-1] != 2 and xy.size:
            raise TeachkitError(
                _("A mark takes rows of (x, y). Pair a list of x with one of y by curve(x, y).")
            )
        object.__setattr__(self, "xy", xy.reshape(-1, 2))

    def __eq__(self, other: Any) -> bool:
        return other is self or (
            type(other) is type(self)
            and self.xy.tobytes() == other.xy.tobytes()
            and vars(self) | {"xy": None} == vars(other) | {"xy": None}
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Dots(Mark):
    """A dot at each (x, y) row."""

    size: float = 7
    """The diameter, in pixels."""
    shape: str = "dot"
    """One of "dot", "ring" and "cross"."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Lines(Mark):
    """A line through the (x, y) rows. A row of NaN breaks it."""

    width: float = 1.8
    dashed: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class Fill(Mark):
    """Closed rings, painted inside."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Labels(Mark):
    """One of ``texts`` at each (x, y) row."""

    texts: Sequence[str]
    size: float = 13
    align: str = "middle"
    """One of "start", "middle" and "end"."""
    offset: tuple[float, float] = (0, 0)
    """Pixels to the right and up."""
    bold: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "texts", tuple(map(str, self.texts)))


@dataclass(frozen=True, eq=False, kw_only=True)
class Raster(Mark):
    """Coloured cells on a map, between a south-west and a north-east corner. See ``ColorScale.raster``."""

    cells: bytes
    """Row by row from the south: 0 for a clear cell, and otherwise its colour's number, from 1."""
    columns: int
    colors: tuple[str, ...]

    @property
    def rows(self) -> np.ndarray:
        return np.frombuffer(self.cells, np.uint8).reshape(-1, self.columns)

    @property
    def palette(self) -> bytes:
        """Red, green, blue and opacity for each number that a cell may hold."""
        return bytes(4) + b"".join(bytes.fromhex(f"{color[1:7]}ff") for color in self.colors)


def strokes(paths: Any) -> np.ndarray:
    """Join paths of equal length, an array of shape (paths, points, 2), lifting the pen between them."""
    paths = np.asarray(paths, dtype=float)
    return np.concatenate([paths, np.full((len(paths), 1, 2), np.nan)], axis=1).reshape(-1, 2)


def curve(x: Any, y: Any) -> np.ndarray:
    """Pair x with y. A single number goes with each of the others."""
    xy = np.empty((np.broadcast(x, y).size, 2))
    xy[:, 0], xy[:, 1] = x, y
    return xy


def segments(starts: Any, ends: Any) -> np.ndarray:
    """Separate lines, each from a start to its end. One start or end may serve for all."""
    starts, ends = np.asarray(starts).reshape(-1, 2), np.asarray(ends).reshape(-1, 2)
    paths = np.full((len(ends) if len(starts) == 1 else len(starts), 3, 2), np.nan)
    paths[:, 0], paths[:, 1] = starts, ends
    return paths.reshape(-1, 2)


def vertical(x: Any) -> np.ndarray:
    """Lines across the whole height of a plot."""
    return segments(curve(x, -np.inf), curve(x, np.inf))


def horizontal(y: Any) -> np.ndarray:
    """Lines across the whole width of a plot."""
    return segments(curve(-np.inf, y), curve(np.inf, y))


def circles(centres: Any, radius: Any, sides: int = 48) -> np.ndarray:
    """A ring around each centre, with one radius for all or one for each."""
    angles = np.linspace(0, 2 * np.pi, sides + 1)
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    return strokes(np.reshape(centres, (-1, 1, 2)) + np.reshape(radius, (-1, 1, 1)) * ring)


def boxes(left: Any, bottom: Any, right: Any, top: Any) -> np.ndarray:
    """Rectangles, such as the bars of a histogram."""
    sides = np.full((5, np.broadcast(left, bottom, right, top).size), np.nan)
    sides[0], sides[1], sides[2], sides[3] = left, bottom, right, top
    return sides.T[:, [0, 1, 2, 1, 2, 3, 0, 3, 0, 1, 4, 4]].reshape(-1, 2)  # round, and then lift the pen


def band(x: Any, lower: Any, upper: Any) -> np.ndarray:
    """The ring between two curves."""
    return np.concatenate([curve(x, lower), curve(x, upper)[::-1]])


def outline(shapes: Any) -> np.ndarray:
    """The rings of Shapely polygons, holes included, or the paths of Shapely lines."""
    parts = shapely.get_parts(shapely.get_parts(shapes))
    kinds = shapely.get_dimensions(parts)
    paths = np.concatenate([shapely.get_rings(shapely.orient_polygons(parts[kinds == 2])), parts[kinds == 1]])
    xy, path = shapely.get_coordinates(paths, return_index=True)
    return np.insert(xy, np.flatnonzero(np.diff(path)) + 1, np.nan, axis=0)
