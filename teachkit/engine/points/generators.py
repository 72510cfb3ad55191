"""Simulated patterns that are not random: clusters and lattices."""

import math
from typing import Any

import numpy as np
import shapely

from teachkit.engine.checks import number_between, one_of, whole_number
from teachkit.engine.points.pattern import Pattern
from teachkit.engine.points.random_points import MOST_POINTS, empty_pattern, uniform_xy
from teachkit.engine.randomness import check_seed, stream
from teachkit.language import TeachkitError, _


def clustered_points(
    region: Any, n: int, *, strength: float = 0.7, seed: int | None = None, unit: str = ""
) -> Pattern:
    """Simulate clusters: random points, each pulled towards the nearest of a few random centres.

    ``strength`` is the share of the way that a point travels: 0 leaves complete randomness, and 1
    nearly piles the points on the centres. A point that would leave the region stays where it was.
    """
    from scipy.spatial import KDTree

    plane, n = empty_pattern(region, unit), whole_number("n", n, 1, MOST_POINTS)
    pull, seed = 0.98 * number_between("strength", strength, 0, 1), check_seed(seed)
    start = uniform_xy(plane.region, n, stream(seed))
    centres = uniform_xy(plane.region, max(2, round(math.sqrt(n) / 1.5)), stream(seed, 0))
    moved = start + pull * (centres[KDTree(centres).query(start)[1]] - start)
    inside = shapely.intersects_xy(plane.region, moved[:, 0], moved[:, 1])
    return Pattern(np.where(inside[:, None], moved, start), plane.region, unit=plane.unit, crs=plane.crs)


def lattice_points(region: Any, n: int, *, kind: str = "square", unit: str = "") -> Pattern:
    """Lay a "square" or "hexagonal" lattice with about n points over a region.

    The Clark-Evans index of a large lattice tends to 2 (square) or 2.1491 (hexagonal).
    """
    plane, n = empty_pattern(region, unit), whole_number("n", n, 1, MOST_POINTS)
    hexagonal = one_of("kind", kind, ("square", "hexagonal")) == "hexagonal"
    row_height = math.sqrt(3) / 2 if hexagonal else 1
    spacing = math.sqrt(plane.area / n / row_height)
    west, south, east, north = plane.region.bounds
    columns, rows = round((east - west) / spacing), round((north - south) / (spacing * row_height))
    if rows * columns > 10 * MOST_POINTS:
        raise TeachkitError(_("The region is too thin for a lattice of {n} points. Ask for fewer.", n=n))
    column, row = np.meshgrid(np.arange(max(columns, 1)), np.arange(max(rows, 1)))
    x = (west + east) / 2 + spacing * (column - column.mean() + hexagonal * (row % 2 - 0.5) / 2)
    y = (south + north) / 2 + spacing * row_height * (row - row.mean())
    inside = shapely.intersects_xy(plane.region, x, y)
    return Pattern(np.column_stack([x[inside], y[inside]]), plane.region, unit=plane.unit, crs=plane.crs)
