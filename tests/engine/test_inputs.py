"""Values, places and ids are read in one way, and a label is never matched to an id that was invented."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import teachkit as tk
from teachkit.engine.inputs.places import area_points, places_of, positions
from teachkit.engine.sample import prepare

W, N = tk.Weights, 12
RNG = np.random.default_rng(5)
XY, Z, OTHER = RNG.uniform(1, 9, (N, 2)), RNG.uniform(1, 20, N), RNG.normal(size=N)
BOX, DISCS = shapely.box(0, 0, 10, 10), shapely.buffer(shapely.points(XY), 0.05)
MAP = gpd.GeoDataFrame({"z": Z, "other": OTHER}, geometry=DISCS, index=list("abcdefghijkl"))
shuffles = st.permutations(range(N)).filter(lambda order: order != sorted(order))

WITH_PLACES = {
    "trend_surface": lambda places, z: tk.trend_surface(places, z).residuals,
    "conditional_slopes": lambda places, z: tk.conditional_slopes(places, x=OTHER, y=z).overall_slope,
    "choose_places": lambda places, z: tk.choose_places(places, z, by="top", n=4).rows,
    "compare_choices": lambda places, z: (
        tk.compare_choices(places, z, n=6, degree=1).surfaces["top"].r_squared
    ),
    "row_column_profiles": lambda places, z: tk.row_column_profiles(z, places, rows=2).rows.mean,
    "choose_k": lambda places, z: tk.choose_k(z, places, candidates=[2], permutations=9).statistic,
    "local_o": lambda places, z: tk.local_o(z, places, distance=4).statistic,
}
WITH_TABLE = WITH_PLACES | {
    "regression": lambda table, z: tk.regression(table, y=z, x="other").residuals,
    "cartogram": lambda table, z: tk.cartogram(table, z).radii,
}
EVERY = WITH_TABLE | {
    "moran": lambda table, z: tk.moran(z, W.knn(table), permutations=0).statistic,
    "moving_average": lambda table, z: tk.moving_average(z, W.knn(table)).smoothed,
    "correlogram": lambda table, z: tk.correlogram(z, W.knn(table), orders=1, permutations=0).statistic,
    "Pattern": lambda table, z: next(iter(tk.Pattern(table.centroid, BOX, values=z).values.values())),
}


def moran_by_hand(xy, z, k=4):
    nearest, d = np.argsort(cdist(xy, xy), axis=1)[:, 1 : k + 1], z - z.mean()
    return (d * d[nearest].mean(axis=1)).sum() / (d * d).sum()


@pytest.mark.parametrize("method", EVERY)
def test_every_method_takes_a_list_an_array_a_series_or_a_dict(method):
    run, mixed = EVERY[method], MAP["z"].sort_values()
    expected = run(MAP, list(Z))
    for values in (Z, tuple(Z), mixed, mixed.to_dict(), *(["z"] if method in WITH_TABLE else [])):
        assert run(MAP, values) == pytest.approx(expected)


@pytest.mark.parametrize("method", WITH_PLACES)
def test_every_method_takes_the_name_of_a_patterns_values(method):
    run, pattern = WITH_PLACES[method], tk.Pattern(XY, BOX, values={"other": OTHER, "z": Z})
    assert run(pattern, "z") == pytest.approx(run(MAP, Z))
    with pytest.raises(tk.TeachkitError, match="no table in which to find 'z'"):
        run(tk.Pattern(XY, BOX), "z")


def test_chosen_places_keep_their_values():
    chosen = tk.choose_places(tk.Pattern(XY, BOX, values={"other": OTHER, "z": Z}), "z", by="top", n=3)
    assert chosen.pattern.values["other"].tolist() == OTHER[np.argsort(-Z)[:3]].tolist()


@pytest.mark.parametrize("method", EVERY)
@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (Z[1:], "each of the 12 areas or places, and has 11"),
        (MAP["z"].rename({"c": "q"}), "no value for c"),
        (MAP["z"].rename({"c": "q"}).to_dict(), "no value for c"),
        (MAP["z"].reset_index(drop=True), "no value for a, b"),
        (np.column_stack([Z, Z]), "as a list or as one column"),
        (np.where(MAP.index == "d", np.inf, Z), "infinite in: d"),
        (["1,5"] * N, "must hold numbers"),
    ],
)
def test_every_method_refuses_alike(method, values, cause):
    with pytest.raises(tk.TeachkitError, match=cause):
        EVERY[method](MAP, values)


def test_classes_read_values_and_names_by_id():
    names = {area: area.upper() for area in MAP.index[::-1]}
    for values in (MAP["z"], MAP["z"].to_dict()):
        for given_names in (names, pd.Series(names)):
            assert tk.percentile_classes(values, names=given_names).names == tuple("ABCDEFGHIJKL")


def test_regimes_and_selections_take_a_dict():
    east = pd.Series(XY[:, 0] > np.median(XY[:, 0]), MAP.index)
    backwards = east[::-1].to_dict()
    assert tk.regime_dummy(MAP, backwards).tolist() == east.astype(int).tolist()
    fit = tk.regression(MAP, y="z", x="other", regimes=backwards)
    assert fit.coefficients[1] == pytest.approx(np.polyfit(OTHER[east], Z[east], 1)[::-1])


@pytest.mark.parametrize("index", [[0, 1] * 6, [np.nan, *range(11)]])
def test_a_tables_own_column_is_read_whatever_its_index(index):
    table = MAP.set_axis(index)
    fit = tk.regression(table, y=table["z"], x="other")
    assert fit.coefficients == pytest.approx(np.polyfit(OTHER, Z, 1)[::-1])


def test_repeated_ids_cannot_be_matched_in_another_order():
    table = MAP.set_axis([0, 1] * 6)
    with pytest.raises(tk.TeachkitError, match="repeated: 0, 1"):
        tk.regression(table, y=table["z"][::-1], x="other")


class TestInventedIds:
    def test_the_minas_microregions_sorted_by_cattle(self):
        areas = tk.datasets.load("minas_gerais_microregions").sort_values("cattle_per_km2")
        cattle, xy = areas["cattle_per_km2"], shapely.get_coordinates(shapely.centroid(areas.geometry.array))
        bare = W.knn(xy, lonlat=True)
        with pytest.raises(tk.TeachkitError, match="only row numbers"):
            tk.moran(cattle, bare)
        indexed = W.knn(pd.DataFrame(xy, areas.index), lonlat=True)
        lon, lat = np.radians(xy).T
        on_sphere = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
        expected = moran_by_hand(on_sphere, cattle.to_numpy())
        for values, w in ((cattle, W.knn(areas)), (cattle, indexed), (list(cattle), bare)):
            assert tk.moran(values, w, permutations=0).statistic == pytest.approx(expected)

    @pytest.fixture(scope="class")
    @staticmethod
    def without_ids(tmp_path_factory):
        folder, knn = tmp_path_factory.mktemp("weights"), W.knn(XY)
        built = [W(knn.sparse), W(knn.sparse.toarray(), names=MAP.index)]
        built += [W.queen(list(shapely.buffer(DISCS, 2))), W.rook(shapely.buffer(DISCS, 2))]
        for places in (XY, XY.tolist(), list(DISCS), tk.Pattern(XY, BOX), pd.DataFrame(XY, [7] * N)):
            built += [W.knn(places), W.distance_band(places), W.inverse_distance(places)]
        built += [W.read(knn.write(folder / name)) for name in ("w.gal", "w.gwt")]
        built += [knn.binary(), knn.binary().standardize(), knn.of_order(1), prepare(knn, Z).weights]
        return [*built, tk.choose_k(XY[:, 0], XY, candidates=[3], seed=1).weights]

    @given(order=shuffles)
    def test_labels_out_of_order_are_refused_by_all_weights_without_ids(self, without_ids, order):
        for w in without_ids:
            for values in (pd.Series(Z, order), dict(zip(order, Z, strict=True)), MAP["z"]):
                with pytest.raises(tk.TeachkitError, match="only row numbers"):
                    tk.moving_average(values, w)

    def test_labels_that_only_count_the_rows_are_taken(self, without_ids):
        for w in without_ids:
            matrix = w.sparse.toarray()
            for values in (pd.Series(Z), dict(enumerate(Z))):
                assert tk.moving_average(values, w).smoothed == pytest.approx(matrix @ Z / matrix.sum(axis=1))

    def test_a_part_of_the_weights_has_no_ids_either(self):
        part = prepare(W.knn(XY), [np.nan, *Z[1:]], missing="drop").weights
        with pytest.raises(tk.TeachkitError, match="only row numbers"):
            tk.moran(pd.Series(Z).iloc[:0:-1], part)

    def test_libpysal_numbers_are_not_ids(self):
        pytest.importorskip("libpysal")
        with pytest.raises(tk.TeachkitError, match="only row numbers"):
            tk.moran(pd.Series(Z)[::-1], W.from_libpysal(W.knn(XY).to_libpysal()))
        named = W.from_libpysal(W.knn(MAP).to_libpysal())
        assert tk.moran(MAP["z"][::-1], named).statistic == pytest.approx(moran_by_hand(XY, Z))

    def test_record_numbers_in_a_file_are_not_ids(self, tmp_path):
        path, values = tmp_path / "w.gal", {3: 12, 1: 2, 2: 4}
        path.write_text("3\n1 1\n2\n2 2\n1 3\n3 1\n2\n")
        with pytest.raises(tk.TeachkitError, match="only row numbers"):
            tk.moving_average(values, W.read(path))
        assert tk.moving_average(values, W.read(path, ids=[1, 2, 3])).smoothed.tolist() == [4, 7, 4]
        path.write_text("0 3 towns code\n1 1\n2\n2 2\n1 3\n3 1\n2\n")
        assert tk.moving_average(values, W.read(path)).smoothed.tolist() == [4, 7, 4]

    @given(order=shuffles)
    def test_labels_out_of_order_are_refused_beside_places_without_ids(self, order):
        for run in WITH_PLACES.values():
            for values in (pd.Series(Z, order), dict(zip(order, Z, strict=True))):
                with pytest.raises(tk.TeachkitError, match="only row numbers"):
                    run(tk.Pattern(XY, BOX), values)
        with pytest.raises(tk.TeachkitError, match="only row numbers"):
            tk.trend_surface(XY, pd.Series(Z, order))
        with pytest.raises(tk.TeachkitError, match="only row numbers"):
            tk.cartogram(list(DISCS), pd.Series(Z, order))
        with pytest.raises(tk.TeachkitError, match="only row numbers"):
            tk.moran_without(Z, W.knn(XY), pd.Series(Z > 15, order))

    @given(rows=st.permutations(range(N)), labels=shuffles)
    def test_whatever_has_an_index_gives_the_right_answer_in_any_order(self, rows, labels):
        values, expected = pd.Series(Z).iloc[labels], moran_by_hand(XY, Z)
        xy, shapes = pd.DataFrame(XY).iloc[rows], pd.Series(DISCS).iloc[rows]
        matrix = pd.DataFrame(W.knn(XY).sparse.toarray()).iloc[rows, rows]
        for w in (W.knn(xy), W.knn(shapes), W.knn(XY[rows], ids=rows), W(matrix), W.knn(xy).of_order(1)):
            assert w.ids == tuple(rows)
            assert tk.moran(values, w, permutations=0).statistic == pytest.approx(expected)
        terms = np.column_stack([np.ones(N), XY])
        assert tk.trend_surface(xy, values).fitted == pytest.approx((terms @ np.linalg.pinv(terms) @ Z)[rows])

    @given(order=shuffles)
    def test_a_freshly_numbered_series_is_refused_with_reordered_coordinates(self, order):
        with pytest.raises(tk.TeachkitError, match="their ids or their new order"):
            tk.moran(pd.Series(Z[order]), W.knn(pd.DataFrame(XY).iloc[order]))

    @given(order=shuffles)
    def test_a_pattern_takes_a_column_of_the_table_that_it_was_made_from(self, order):
        for table in (MAP, MAP.reset_index(drop=True)):
            pattern, column = tk.Pattern(table.centroid.iloc[order], BOX), table["z"].iloc[order]
            found = tk.moran(column, W.knn(pattern), permutations=0).statistic
            assert found == pytest.approx(moran_by_hand(XY, Z))
            assert tk.trend_surface(pattern, column).values.tolist() == Z[order].tolist()
            with pytest.raises(tk.TeachkitError, match="only row numbers"):
                tk.moran(table["z"], W.knn(pattern))
            with pytest.raises(tk.TeachkitError, match="only row numbers"):
                tk.trend_surface(pattern, table["z"])

    def test_a_numbered_series_goes_in_order_with_coordinates_that_have_other_labels(self):
        w = W.knn(pd.DataFrame(XY, MAP.index))
        assert tk.moran(pd.Series(Z), w, permutations=0).statistic == pytest.approx(moran_by_hand(XY, Z))

    @pytest.mark.parametrize("method", list(WITH_PLACES)[:4])
    def test_labels_that_cannot_be_row_numbers_are_ignored_with_a_warning(self, method):
        with pytest.warns(tk.TeachkitWarning, match=r"labels of \w+ \(a, b, c and 9 more\) were ignored"):
            found = WITH_PLACES[method](tk.Pattern(XY, BOX), MAP["z"])
        assert found == pytest.approx(WITH_PLACES[method](MAP, "z"))


class TestAnAreasPoint:
    RING = shapely.box(0, 0, 6, 6) - shapely.box(1, 1, 5, 5)
    SHAPES = np.array([shapely.box(10, 0, 14, 2), RING])

    def test_it_is_the_centroid_unless_that_is_outside(self):
        first, second = area_points(self.SHAPES)
        assert first.tolist() == [12, 1]
        assert self.RING.contains(shapely.Point(second))
        assert positions(list(self.SHAPES)).tolist() == area_points(self.SHAPES).tolist()

    def test_distances_run_between_centroids_wherever_they_fall(self):
        assert places_of(self.SHAPES).xy.tolist() == [[12, 1], [3, 3]]
        assert W.inverse_distance(self.SHAPES, standardize=False).sparse[0, 1] == pytest.approx(85**-0.5)

    def test_a_missing_shape_keeps_its_row(self):
        found = area_points(np.array([None, shapely.Polygon(), shapely.box(0, 0, 2, 2)]))
        np.testing.assert_array_equal(found, [[np.nan] * 2, [np.nan] * 2, [1, 1]])
