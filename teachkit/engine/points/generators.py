"""Simulated patterns that are not random: clusters, inhibition, a trend in density and lattices."""

import math
from typing import Any

import numpy as np
import shapely

from teachkit.engine.inference.randomness import check_seed, stream
from teachkit.engine.inputs.checks import number_between, one_of, whole_number
from teachkit.engine.points.pattern import Pattern
from teachkit.engine.points.random_points import MOST_POINTS, empty_pattern, uniform_xy
from teachkit.engine.progress import report_progress
from teachkit.language import TeachkitError, _

_MOST_INHIBITED = 100_000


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


def inhibited_points(
    region: Any, n: int, *, strength: float = 0.7, seed: int | None = None, unit: str = ""
) -> Pattern:
    """Simulate regularity: random points arrive one by one, and any too near an earlier one is turned away.

    The least distance is ``strength`` × 0.7 × √(area/n): 0 leaves complete randomness, and 1 is close to
    the most that such arrivals can keep. If no room is left, that distance shrinks until n points fit.
    """
    plane, n = empty_pattern(region, unit), whole_number("n", n, 1, _MOST_INHIBITED)
    gap = 0.7 * number_between("strength", strength, 0, 1) * math.sqrt(plane.area / n)
    rng, side = stream(check_seed(seed)), math.sqrt(plane.area / n)
    kept: list[list[float]] = []
    cells: dict[tuple[int, int], list[list[float]]] = {}
    while len(kept) < n:
        before = len(kept)
        for point in uniform_xy(plane.region, 2000, rng).tolist():
            i, j = math.floor(point[0] / side), math.floor(point[1] / side)
            near = (p for a in (i - 1, i, i + 1) for b in (j - 1, j, j + 1) for p in cells.get((a, b), ()))
            if len(kept) < n and all(math.dist(point, other) >= gap for other in near):
                kept.append(point)
                cells.setdefault((i, j), []).append(point)
        gap *= 0.95 if len(kept) == before else 1
        report_progress(len(kept), n)
    return Pattern(kept, plane.region, unit=plane.unit, crs=plane.crs)


def gradient_points(
    region: Any, n: int, *, strength: float = 0.7, seed: int | None = None, unit: str = ""
) -> Pattern:
    """Simulate independent points whose density rises from west to east.

    The east end is 100 ** ``strength`` times as dense as the west end. No point attracts another, and yet
    G, K and L will call the pattern clustered.
    """
    plane, n = empty_pattern(region, unit), whole_number("n", n, 1, MOST_POINTS)
    ratio, seed = 100 ** number_between("strength", strength, 0, 1), check_seed(seed)
    places, luck = stream(seed), stream(seed, 0)
    west, _south, east, _north = plane.region.bounds
    kept = np.empty((0, 2))
    while len(kept) < n:
        xy = uniform_xy(plane.region, 5000, places)
        kept = np.vstack([kept, xy[luck.random(len(xy)) < ratio ** ((xy[:, 0] - east) / (east - west))]])
        report_progress(min(len(kept), n), n)
    return Pattern(kept[:n], plane.region, unit=plane.unit, crs=plane.crs)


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
