import math
from itertools import pairwise

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import teachkit as tk
from teachkit.engine.points.edge import Boundary
from tests import reference

SQUARE = shapely.box(0, 0, 4, 4)
HOLED = shapely.MultiPolygon(
    [
        shapely.Polygon([(0, 0), (6, 0), (6, 6), (3, 4), (0, 6)], [[(1, 1), (3, 1), (3, 3), (1, 3)]]),
        shapely.box(7, 0, 9, 2),
        shapely.Polygon([(6, 6), (9, 6), (9, 3)]),
    ]
)


def slow_share(region, centre, radius):
    """Cut the circle wherever it meets the line of a nearby edge, and test a point of each arc."""
    cuts = [0, 2 * math.pi]
    for ring in shapely.get_rings(shapely.get_parts(region)):
        xy = shapely.get_coordinates(ring) - centre
        a, step = xy[:-1], np.diff(xy, axis=0)
        near = np.abs(np.hypot(*a.T) - radius) <= 1.01 * np.hypot(*step.T)
        for (x, y), (dx, dy) in zip(a[near], step[near], strict=True):
            normal = math.atan2(dx, -dy)
            cosine = (x * math.cos(normal) + y * math.sin(normal)) / radius
            if abs(cosine) <= 1:
                cuts += [(normal + sign * math.acos(cosine)) % (2 * math.pi) for sign in (1, -1)]
    starts, ends = np.array(list(pairwise(sorted(cuts)))).T
    within = starts + 0.37 * (ends - starts)
    inside = shapely.intersects_xy(
        region, centre[0] + radius * np.cos(within), centre[1] + radius * np.sin(within)
    )
    return (ends - starts)[inside].sum() / (2 * math.pi)


def share(region, centre, radius):
    return Boundary(region).share_inside(np.array([centre], float), np.array([0]), np.array([radius], float))[
        0
    ]


@pytest.mark.parametrize(
    ("centre", "radius", "expected"),
    [
        ((2, 2), 1, 1),
        ((2, 2), 2, 1),  # touches all four sides
        ((2, 2), math.sqrt(8), 0),  # touches the four corners
        ((0, 0), math.sqrt(32), 0),
        ((0, 0), 1, 1 / 4),
        ((0, 0), 4, 1 / 4),  # through two vertices
        ((2, 0), 1, 1 / 2),
        ((2, 0.5), 1, 2 / 3),
        ((2, 2), 0, 1),
        ((2, 0), 0, 1 / 2),
        ((4, 4), 0, 1 / 4),
    ],
)
@pytest.mark.parametrize("region", [SQUARE, SQUARE.reverse(), SQUARE.segmentize(0.01)])
def test_shares_worked_by_hand(region, centre, radius, expected):
    assert share(region, centre, radius) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("offset", [0, 7_000_000])
@pytest.mark.parametrize("region", [HOLED, HOLED.segmentize(0.25)])
def test_whole_number_events_with_holes_parts_vertices_and_tangents(region, offset):
    grid = np.mgrid[0:10, 0:7].reshape(2, -1).T.astype(float)
    xy = grid[shapely.intersects_xy(HOLED, *grid.T)]
    circles = {(i, math.dist(a, b)) for i, a in enumerate(xy) for b in xy[::4] if math.dist(a, b)}
    event, radii = map(np.array, zip(*sorted(circles), strict=True))
    got = Boundary(shapely.transform(region, lambda c: c + offset)).share_inside(xy + offset, event, radii)
    assert got == pytest.approx([slow_share(HOLED, xy[i], r) for i, r in sorted(circles)], abs=2e-5)


@given(st.integers(0, 10**6), st.integers(3, 300))
def test_any_star_shaped_region_matches_the_slow_version(seed, vertices):
    rng = np.random.default_rng(seed)
    angle, reach = np.linspace(0, 2 * np.pi, vertices, endpoint=False), rng.uniform(0.3, 1, vertices)
    region = shapely.Polygon(np.column_stack([reach * np.cos(angle), reach * np.sin(angle)]))
    xy = tk.random_points(region, 8, seed=seed).xy
    radii = np.hypot(*(xy[:4] - xy[4:]).T)
    got = Boundary(region).share_inside(xy, np.arange(4), radii)
    assert got == pytest.approx([slow_share(region, xy[i], radii[i]) for i in range(4)], abs=1e-9)


def test_uganda_matches_the_slow_version_where_circles_pass_through_vertices():
    # Its coordinates are whole numbers, and spatstat's stored values are up to 0.13% off on such circles.
    key = "data/reference/uganda.geojson"
    p, expected = reference.pattern(key), reference.POINTS[key]
    h = expected["distances"]
    pairs = [(a, math.dist(a, b)) for a in p.xy for b in p.xy if 0 < math.dist(a, b) <= h[-1]]
    weights, apart = np.array([(1 / slow_share(p.region, a, d), d) for a, d in pairs]).T
    got = tk.k_function(p, h, unbiased=True)
    assert got.weighted_pairs == pytest.approx([weights[apart <= d].sum() for d in h], rel=1e-8)
    assert got.observed[:3] == pytest.approx(expected["k_isotropic_unbiased"][:3], rel=1e-6)
    assert got.observed == pytest.approx(expected["k_isotropic_unbiased"], rel=1.3e-3)


def test_uganda_matches_spatstat_once_no_circle_passes_through_a_vertex():
    key = "data/reference/uganda.geojson"
    p, h = reference.pattern(key), reference.POINTS[key]["distances"]
    moved = tk.Pattern(p.xy + np.array([0.01, 0.007]), p.region)
    spatstat = [0, 9462.06411539, 40954.44703139, 76680.35720134, 123723.70427518, 180078.46306334]
    spatstat += [233720.58528341, 295766.22458046, 371551.17329346, 457978.84740807]
    assert tk.k_function(moved, h, unbiased=True).observed == pytest.approx(spatstat, rel=1e-9)
