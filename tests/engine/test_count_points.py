"""Points counted in areas."""

import pickle

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import teachkit as tk


def grid(size=1.0, west=0.0, south=0.0, crs=None):
    """Nine squares, by rows from the south-west, with the ids a to i."""
    corners = [(west + size * column, south + size * row) for row in range(3) for column in range(3)]
    squares = [shapely.box(x, y, x + size, y + size) for x, y in corners]
    return gpd.GeoDataFrame({"people": np.arange(1, 10)}, geometry=squares, index=list("abcdefghi"), crs=crs)


@pytest.mark.parametrize("map_crs", [4326, 4674, 31983])
def test_counts_agree_with_a_histogram_whatever_the_crs(map_crs):
    areas = grid(0.25, -47, -23, 4326)
    xy = np.random.default_rng(1).uniform((-47, -23), (-46.25, -22.25), (500, 2))
    expected = np.histogram2d(xy[:, 1], xy[:, 0], 3, [(-23, -22.25), (-47, -46.25)])[0].ravel()
    counts = tk.count_points(tk.Pattern(xy, areas, crs=4326), areas.segmentize(0.001).to_crs(map_crs))
    assert list(counts) == expected.tolist()


@pytest.mark.parametrize("place", [(1, 0, 0, None), (0.25, -47, -23, 4326), (0.25, 179.5, -18, 4326)])
def test_points_on_borders_and_corners_count_once_in_the_first_area(place):
    size, west, south, crs = place
    xy = [(west + size * column, south + size * row) for row in range(4) for column in range(4)]
    counts = tk.count_points(tk.Pattern(xy, grid(*place), crs=crs), grid(*place))
    assert list(counts) == [4, 2, 2, 2, 1, 1, 2, 1, 1]
    assert len(counts.on_borders) == 12 and not len(counts.in_overlaps)


def test_points_in_no_area_or_in_a_hole_are_told():
    pattern = tk.Pattern([(0.5, 0.5), (1.5, 1.5), (4, 4)], shapely.box(0, 0, 5, 5), names="ABC")
    with pytest.warns(tk.TeachkitWarning, match="2 points are in no area.*B, C"):
        counts = tk.count_points(pattern, [grid().drop("e").union_all()])
    assert (list(counts), counts.outside.tolist()) == ([1], [1, 2])


def test_overlapping_areas_each_count_their_points_and_are_told():
    areas = gpd.GeoSeries([*grid().geometry[:2], shapely.box(0, 0, 2, 0.4)], index=["a", "b", "south"])
    with pytest.warns(tk.TeachkitWarning, match="overlap: a, south. 1 point"):
        assert list(tk.count_points([(0.5, 0.2), (0.5, 0.8), (1.5, 0.8)], areas)) == [2, 1, 1]


def test_areas_where_nobody_looked_are_told():
    pattern = tk.Pattern([(0.5, 0.5)], shapely.box(0, 0, 3, 2.01))
    with pytest.warns(tk.TeachkitWarning, match="outside the points' region: g, h, i"):
        tk.count_points(pattern, grid())


def test_a_missing_crs_is_told_and_a_wrong_map_refused():
    pattern = tk.Pattern([(0.5, 0.5)], grid())
    with pytest.warns(tk.TeachkitWarning, match="only one has a CRS"):
        tk.count_points(pattern, grid(crs=31983))
    with pytest.raises(tk.TeachkitError, match="No point falls"):
        tk.count_points(pattern, grid(west=10))
    with pytest.raises(tk.TeachkitError, match="points and then the map"):
        tk.count_points(grid(), pattern)
    assert list(tk.count_points(tk.Pattern([], grid()), grid())) == [0] * 9


@pytest.fixture
def counts():
    """The k-th square has k points."""
    return tk.count_points(np.repeat(grid().centroid.get_coordinates(), range(1, 10), axis=0), grid())


def test_counts_behave_as_a_column(counts):
    areas = grid()
    areas["n"] = counts
    assert areas["n"].tolist() == np.asarray(counts).tolist() == list(range(1, 10))
    assert (len(counts), sum(counts), counts.sum(), np.sum(counts), np.mean(counts)) == (9, 45, 45, 45, 5)
    assert (counts[0], counts[-1], counts["c"], (counts > 7).sum(), np.sqrt(counts)["d"]) == (1, 9, 3, 2, 2)
    backwards = areas["people"].iloc[::-1]
    for rate in (counts / backwards, backwards / counts, counts / counts, 2 * counts / np.arange(2, 20, 2)):
        assert rate.to_dict() == dict.fromkeys("abcdefghi", 1)
    assert list(pickle.loads(pickle.dumps(counts))) == list(counts)


def test_counts_serve_as_values_and_are_matched_by_id(counts, tmp_path):
    shuffled = grid().loc[list("eiabgcdhf")]
    assert tk.moran(counts, tk.Weights.rook(shuffled)).statistic == pytest.approx(5 / 9)
    tk.save_table(counts, tmp_path / "a.csv", areas=shuffled)
    saved = pd.read_csv(tmp_path / "a.csv")
    assert saved["count"].tolist() == saved["people"].tolist() == [5, 9, 1, 2, 7, 3, 4, 8, 6]
    assert tk.thematic_map(shuffled, counts).to_bytes("svg").count(b"<text") > 3


def test_counts_display_themselves(counts):
    assert "45 / 9 = 5" in repr(counts) and "i | 9" in repr(counts)
