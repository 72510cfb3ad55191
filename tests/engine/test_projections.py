"""Distances and areas, whatever the coordinates, against pyproj's geodesics."""

import warnings

import geopandas as gpd
import numpy as np
import pytest
import shapely
from pyproj import Geod

import teachkit as tk

EARTH = Geod(ellps="WGS84")
NORWAY, FIJI, SAO_PAULO = (10, 59, 14, 61), (178, -19, 182, -16), (-53, -25, -44, -20)
METRES = {"km": 1000, "m": 1, "ft": 0.3048}


def places(bounds, n=25):
    lonlat = np.random.default_rng(1).uniform(bounds[:2], bounds[2:], (n, 2))
    lonlat[lonlat[:, 0] > 180, 0] -= 360
    return lonlat


def true_distances(lonlat):
    a, b = np.repeat(lonlat, len(lonlat), axis=0), np.tile(lonlat, (len(lonlat), 1))
    apart = EARTH.inv(*a.T, *b.T)[2].reshape(len(lonlat), -1)
    return apart + np.diag([np.inf] * len(lonlat))


def layers(bounds, crs):
    region = shapely.segmentize(shapely.box(*bounds), 0.1)
    points = gpd.GeoSeries.from_xy(*places(bounds).T, crs=4326)
    return points.to_crs(crs), gpd.GeoSeries([region], crs=4326).to_crs(crs)


def check(pattern, bounds, rel=0.002):
    metres = METRES[pattern.unit]
    area = abs(EARTH.geometry_area_perimeter(shapely.segmentize(shapely.box(*bounds), 0.01))[0])
    assert pattern.area * metres**2 == pytest.approx(area, rel=rel)
    if pattern.n:
        nearest = true_distances(places(bounds)).min(axis=1)
        assert tk.clark_evans(pattern).distances * metres == pytest.approx(nearest, rel=rel)


@pytest.mark.parametrize("crs", ["EPSG:4326", 4674])
@pytest.mark.parametrize("unit", ["", "m"])
def test_bare_degrees_are_projected(crs, unit):
    pattern = tk.Pattern(places(NORWAY), shapely.box(*NORWAY), crs=crs, unit=unit)
    assert pattern.unit == (unit or "km")
    check(pattern, NORWAY)


def test_points_on_a_parallel_stay_inside_when_it_bends():
    edge = [(lon, lat) for lon in np.linspace(0, 30, 14) for lat in (40, 60)]
    assert tk.Pattern(edge, shapely.box(0, 40, 30, 60), crs=4326).n == 28
    with pytest.raises(tk.TeachkitError, match="outside the region"):
        tk.Pattern([(15, 39.99)], shapely.box(0, 40, 30, 60), crs=4326)


@pytest.mark.parametrize(
    ("bounds", "crs"),
    [(NORWAY, 3857), (SAO_PAULO, 3395), (NORWAY, 4087), (NORWAY, 6933), (SAO_PAULO, 32618), (FIJI, 3857)],
)
def test_a_projection_that_distorts_is_replaced_in_its_own_unit(bounds, crs):
    points, region = layers(bounds, crs)
    if bounds is FIJI:
        region = gpd.GeoSeries(shapely.box([178, -180], -19, [180, -178], -16), crs=4326).to_crs(crs)
    bare = shapely.get_coordinates(points), region.union_all()
    for make in (
        lambda: tk.Pattern(points, region),
        lambda: tk.Pattern(points, bare[1]),
        lambda: tk.Pattern(*bare, crs=crs),
    ):
        with pytest.warns(tk.TeachkitWarning, match="misstates distances"):
            pattern = make()
        assert pattern.unit == "m"
        check(pattern, bounds)
    with pytest.warns(tk.TeachkitWarning, match="misstates distances"):
        assert tk.random_points(region, 5, seed=1).area == pytest.approx(pattern.area)


@pytest.mark.parametrize(
    ("bounds", "crs", "unit"),
    [(SAO_PAULO, 31983, "m"), (SAO_PAULO, 5880, "m"), ((-74.2, 40.5, -73.7, 40.9), 2263, "ft")],
)
def test_a_fitting_projection_is_kept_and_its_unit_named(bounds, crs, unit):
    points, region = layers(bounds, crs)
    xy = shapely.get_coordinates(points)
    for pattern in (tk.Pattern(points, region), tk.Pattern(xy, region[0], crs=f"EPSG:{crs}")):
        assert (pattern.xy == xy).all()
        assert pattern.unit == unit
        check(pattern, bounds, rel=0.015)
    with pytest.warns(tk.TeachkitWarning, match=f"in {unit} according to their CRS, but are labelled km"):
        tk.Pattern(points, region, unit="km")


@pytest.mark.parametrize(
    "region",
    [
        [shapely.box(*FIJI)],
        [shapely.box(178, -19, -178, -16)],
        [shapely.box(-182, -19, -178, -16)],
        shapely.box([178, -180], -19, [180, -178], -16),
        [shapely.multipolygons(shapely.box([178, -180], -19, [180, -178], -16))],
    ],
)
def test_a_region_across_180_degrees(region, tmp_path):
    layer = gpd.GeoSeries(region, crs=4326)
    check(tk.Pattern(layers(FIJI, 4326)[0], layer), FIJI)
    check(tk.Pattern(places(FIJI), list(region), crs=4326), FIJI)
    assert tk.Pattern([(180, -17), (-180, -18)], list(region), crs=4326).n == 2
    np.savetxt(tmp_path / "a.csv", places(FIJI), "%.7f", ",", header="lon,lat", comments="")
    check(tk.read_points(tmp_path / "a.csv", layer), FIJI)


def test_points_with_no_region_across_180_degrees_or_greenwich():
    for bounds in (FIJI, (-2, 50, 2, 52)):
        lonlat = places(bounds) % (360, 1000) - (0, 1000 * (bounds[1] < 0))
        with pytest.warns(tk.TeachkitWarning, match="convex hull"):
            pattern = tk.Pattern(lonlat, crs=4326)
        nearest = true_distances(lonlat).min(axis=1)
        assert 1000 * tk.clark_evans(pattern).distances == pytest.approx(nearest, rel=0.002)


@pytest.mark.parametrize(("bounds", "crs"), [(NORWAY, 3857), (NORWAY, 4087), (FIJI, 4326), (FIJI, 3857)])
def test_weights_and_trends_use_true_distances(bounds, crs):
    points, apart = layers(bounds, crs)[0], true_distances(places(bounds))
    eastward = (places(bounds)[:, 0] - bounds[0]) % 360
    with warnings.catch_warnings(action="ignore", category=tk.TeachkitWarning):
        w = tk.Weights.inverse_distance(points, standardize=False, distance=1e9)
        fit = tk.trend_surface(points, eastward)
        profiles = tk.row_column_profiles(eastward, points, rows=1, columns=3)
    assert w.sparse.toarray() == pytest.approx((1000 if crs == 4326 else 1) / apart, rel=0.006)
    assert fit.r_squared > 0.995
    assert fit.predict(points) == pytest.approx(fit.fitted)
    assert sorted(profiles.columns.strip[np.argsort(eastward)[[0, -1]]]) == [0, 2]


def test_an_area_drawn_across_180_degrees_stands_where_it_is():
    areas = gpd.GeoSeries(shapely.box([177, 179, -179], 0, [179, -179, -177], 1), crs=4326)
    w = tk.Weights.inverse_distance(areas, standardize=False, distance=1000)
    assert 1000 / w.sparse[0, 1] == pytest.approx(EARTH.inv(178, 0.5, 180, 0.5)[2], rel=0.003)


def test_a_pattern_made_from_degrees_still_serves_as_degrees():
    pattern = tk.Pattern(places(NORWAY), shapely.box(*NORWAY), crs=4326)
    w = tk.Weights.inverse_distance(pattern, lonlat=True, standardize=False, distance=1000)
    assert w.sparse.toarray() == pytest.approx(1000 / true_distances(places(NORWAY)), rel=0.006)


def test_what_cannot_be_measured_well_draws_a_warning(tmp_path):
    world = places((-150, -50, 150, 60))
    with pytest.warns(tk.TeachkitWarning, match="too much of the globe"):
        tk.Pattern(world, shapely.segmentize(shapely.box(-150, -50, 150, 60), 10), crs=4326)
    with pytest.warns(tk.TeachkitWarning, match="too much of the globe"):
        tk.Weights.knn(gpd.GeoSeries.from_xy(*world.T, crs=4326).to_crs(3857))
    with pytest.warns(tk.TeachkitWarning, match="'EPSG:43260' is not a known CRS"):
        tk.Pattern([(1, 1)], shapely.box(0, 0, 2, 2), crs="EPSG:43260")
    np.savetxt(tmp_path / "a.csv", places(NORWAY), "%.7f", ",", header="lon,lat", comments="")
    with pytest.warns(tk.TeachkitWarning, match="misstates distances here by up to 10[56]%"):
        tk.read_points(tmp_path / "a.csv", shapely.box(*NORWAY), to_crs=3857)
    with pytest.raises(tk.TeachkitError, match="not degrees"):
        tk.Pattern([(500, 100)], shapely.box(0, 0, 900, 900), crs=4326)


@pytest.mark.parametrize("crs", [3857, 4087, 32618])
def test_a_file_in_a_distorting_projection_is_read_true(crs, tmp_path):
    points, region = layers(SAO_PAULO, crs)
    points.to_file(tmp_path / "a.gpkg")
    check(tk.read_points(tmp_path / "a.gpkg", region), SAO_PAULO)


def test_places_that_a_projection_sends_beyond_the_pole_do_not_break_it(tmp_path):
    (tmp_path / "a.csv").write_text("lon,lat\n178.4,-18.1\n177.4,-17.6\n179.3,-16.4\n178.0,-17.4\n")
    with pytest.warns(tk.TeachkitWarning):
        assert len(tk.read_points(tmp_path / "a.csv", crs=4807, to_crs=5880)) == 4
