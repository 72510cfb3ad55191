"""Weights by distance and by order. The rows of the traps on touching polygons are in test_contiguity."""

import sys
import tracemalloc

import geopandas as gpd
import numpy as np
import pyproj
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

import teachkit as tk
from benchmarks import dense_weights
from teachkit.engine.inputs.places import places_of
from tests import reference

W = tk.Weights
spots = st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=2, max_size=30, unique=True)


@given(spots, st.integers(1, 8))
def test_the_nearest_are_those_of_a_full_sort_with_ties_to_the_earlier_row(xy, k):
    k = min(k, len(xy) - 1)
    far = cdist(xy, xy, "sqeuclidean") + np.diag([np.inf] * len(xy))
    expected = np.sort(np.argsort(far, axis=1, kind="stable")[:, :k]).tolist()
    assert list(W.knn(np.array(xy) * 0.1 + 7e6, k=k).neighbors.values()) == expected


@given(spots, st.integers(1, 5), st.sampled_from([0, 1, 2]))
def test_bands_and_inverse_distances_match_the_full_matrix(xy, reach, power):
    far = cdist(xy, xy) + np.diag([np.inf] * len(xy))
    assert (W.distance_band(xy, distance=reach).binary().sparse.toarray() == (far <= reach)).all()
    found = W.inverse_distance(xy, power=power, distance=reach, standardize=False).sparse.toarray()
    assert found == pytest.approx((far <= reach) * far ** -float(power))
    assert (W.distance_band(xy).binary().sparse.toarray() == (far <= far.min(axis=1).max())).all()


@given(spots, st.integers(1, 3), st.integers(1, 5))
def test_orders_are_shortest_paths_even_with_one_way_links(xy, k, order):
    w = W.knn(xy, k=min(k, len(xy) - 1))
    steps = shortest_path(w.sparse.toarray(), unweighted=True)
    assert ((w.of_order(order).sparse.toarray() > 0) == (steps == order)).all()
    assert (
        (w.of_order(order, cumulative=True).sparse.toarray() > 0) == ((steps > 0) & (steps <= order))
    ).all()


def test_points_a_tenth_apart_are_in_a_band_of_a_tenth():
    w = W.distance_band([(0.1 * i, 0) for i in range(50)], distance=0.1)
    assert w.counts.tolist() == [1] + [2] * 48 + [1]


def test_a_band_that_links_everyone_is_warned_of():
    w = W.distance_band([(0, 0), (1, 0), (0, 2), (3, 3)], distance=10)
    assert "cannot tell near from far" in repr(w)
    with pytest.warns(tk.TeachkitWarning, match="whatever the values"):
        assert tk.moran([1, 5, 2, 9], w).statistic == pytest.approx(-1 / 3)


@pytest.mark.parametrize("copies", [3, 40])
def test_identical_points_are_never_their_own_neighbour(copies):
    with pytest.warns(tk.TeachkitWarning, match="share their position with another: 0, 1, 2"):
        w = W.knn([(1, 1)] * copies, k=1)
    assert list(w.neighbors.values()) == [[1]] + [[0]] * (copies - 1)


def test_longitude_and_latitude_give_true_distances():
    towns = gpd.GeoSeries.from_xy([0, 1, 0], [60, 60, 60.7], crs=4326)
    assert W.knn(towns, k=1).neighbors[0] == [1]
    assert W.distance_band(towns, distance=60).neighbors == {0: [1], 1: [0], 2: []}
    km = 1 / W.inverse_distance(towns, standardize=False).sparse.toarray()[0, 1:]
    metres = pyproj.Geod(ellps="WGS84").inv([0, 0], [60, 60], [1, 0], [60, 60.7])[2]
    assert km == pytest.approx(np.array(metres) / 1000, rel=0.005)


def test_the_180th_meridian_is_no_barrier():
    assert W.knn([(179.5, 0), (-179.5, 0), (175, 0)], k=1, lonlat=True).neighbors[0] == [1]
    world = tk.datasets.load("world")
    assert places_of(world).xy[world["name"] == "Fiji"][0] == pytest.approx([178.6, -17.3], abs=0.3)


def test_two_nearest_countries_give_the_check_value():
    world = reference.layer("data/reference/world_co2.geojson")
    w = W.knn(world[["lon", "lat"]], k=2, lonlat=True)
    assert tk.moran(list(world["co2_pc_2004"]), w, permutations=0).statistic == pytest.approx(
        0.5683, abs=5e-5
    )


def test_maps_and_patterns_lend_their_ids_and_names():
    assert W.knn(tk.datasets.load("five_zones"), k=1).ids == tuple("ABCDE")
    assert W.distance_band(tk.datasets.load("sao_paulo_largest_180")).names[0] == "São Paulo"


def test_islands_and_separate_groups_are_reported():
    w = W.distance_band([(9, 9), (0, 0), (0, 1), (5, 0), (5, 1), (5, 2)], distance=1)
    assert (w.islands, w.components) == ([0], [[3, 4, 5], [1, 2], [0]])
    assert "Separate groups: 3 (areas in each: 3, 2, 1)" in repr(w)
    assert W.knn([(0, 0), (1, 0), (5, 0)], k=1).one_way_links == 1


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: W.knn([(0, 0), (1, 1)], k=2), "limit is 1"),
        (lambda: W.knn([(0, 0), (1, np.nan)], k=1), "finite coordinates: 1"),
        (lambda: W.knn([shapely.Point(0, 0), None, shapely.Point()], k=1), "finite coordinates: 1, 2"),
        (lambda: W.knn([1, 2, 3]), "rows of two numbers"),
        (lambda: W.knn(None), "rows of two numbers"),
        (lambda: W.knn([(0, 0)]), "at least two places"),
        (lambda: W.knn([(0, 0), (5e5, 7e6)], k=1, lonlat=True), "not longitude and latitude"),
        (lambda: W.distance_band([(0, 0), (1, 1)], distance=-1), "above zero"),
        (lambda: W.inverse_distance([(0, 0), (2, 2), (0, 0)]), "1 / 0 is no weight: 0, 2"),
        (lambda: W.inverse_distance(np.arange(20_000).reshape(-1, 2)), "limit is 20,000,000"),
        (lambda: W.lattice(2, 2).of_order(0), "1 or more"),
    ],
)
def test_bad_input_names_its_cause(build, cause):
    with pytest.raises(tk.TeachkitError, match=cause):
        build()


@pytest.mark.filterwarnings("ignore:1 area has no value")
def test_weights_keep_twelve_bytes_for_a_link_and_results_share_their_subset():
    xy = np.random.default_rng(1).random((500, 2))
    values, links = np.append(np.nan, xy[1:, 0]), 500 * 499
    W.inverse_distance(xy[:9])  # loads what it needs
    tracemalloc.start()
    try:
        w = W.inverse_distance(xy)
        held = tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
    assert held < 13 * links
    one, other = (test(values, w, permutations=0, missing="drop") for test in (tk.moran, tk.geary))
    assert one.weights is other.weights and one.weights.n == 499
    w.sparse.data[:] = 0
    assert w.sparse.sum() == pytest.approx(500)


def test_a_matrix_of_more_links_than_a_rule_may_make_draws_a_warning(monkeypatch):
    monkeypatch.setattr("teachkit.engine.weights.weights.MOST_LINKS", 5)
    with pytest.warns(tk.TeachkitWarning, match=r"6 links.*2 GB"):
        assert W(1 - np.eye(3)).counts.tolist() == [2, 2, 2]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak from /proc")
def test_the_densest_weights_allowed_fit_in_binder():
    code = dense_weights.BUILDERS["inverse_distance"] + dense_weights.USES["moran"]
    assert dense_weights.peak_mb(code) < 0.8 * dense_weights.LIMIT_MB
