import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import teachkit as tk
from teachkit.data.cases import grid
from teachkit.engine.progress import listening
from tests import reference

W = tk.Weights
ZONES = tk.datasets.load("five_zones")


def test_the_moving_average_of_the_five_zones_by_hand():
    w = W.queen(ZONES)
    by_hand = [13 / 2, 19 / 4, 8 / 2, 17 / 3, 14 / 3]
    r = tk.moving_average(ZONES["value"].iloc[::-1], w)
    assert r.smoothed == pytest.approx(by_hand)
    assert np.asarray(tk.moving_average(ZONES["value"], w.binary())) == pytest.approx(by_hand)
    assert (r.range_before, r.range_after) == ((1, 9), (4, 6.5))
    assert r.to_frame().loc["A", "smoothed"] == 6.5
    assert "(6 + 7) / 2 = 6.5" in repr(r)
    assert tk.moving_average(ZONES["value"], w, include_self=True).smoothed[0] == pytest.approx(22 / 3)


@given(st.lists(st.floats(-1e6, 1e6), min_size=5, max_size=5), st.booleans())
def test_smoothing_never_widens_the_range_and_its_terms_add_up(values, include_self):
    r = tk.moving_average(values, W.inverse_distance(ZONES), include_self=include_self)
    assert min(values) - 1e-6 <= r.smoothed.min() <= r.smoothed.max() <= max(values) + 1e-6
    rows, shares = r.terms(2)
    assert shares @ r.values[rows] == pytest.approx(r.smoothed[2], abs=1e-6)
    assert repr(r)


def test_missing_values_and_islands_get_no_average():
    with pytest.warns(tk.TeachkitWarning, match="no neighbour"):
        r = tk.moving_average([1, np.nan, 3, 4, 6], W.lattice(1, 5), missing="drop")
    assert r.smoothed == pytest.approx([np.nan, np.nan, 4, 4.5, 4], nan_ok=True)


@pytest.mark.filterwarnings("ignore::teachkit.TeachkitWarning")
@pytest.mark.parametrize("key", reference.AREAS)
def test_the_correlogram_agrees_with_spdep(key):
    areas, expected = reference.layer(key), reference.AREAS[key]
    r = tk.correlogram(areas[expected["variable"]], W.queen(areas), orders=2, permutations=0)
    assert r.statistic == pytest.approx(
        [expected["moran"]["statistic"], expected["moran"]["second_order"]], abs=1e-9
    )
    assert "No shuffles" in repr(r)


@pytest.mark.parametrize("cumulative", [False, True])
def test_each_order_is_morans_test_under_the_same_seed(cumulative):
    values, w = np.random.default_rng(1).normal(size=36), W.lattice(6, 6)
    shares = []
    with listening(shares.append):
        r = tk.correlogram(values, w, orders=3, cumulative=cumulative, seed=5)
    alone = tk.moran(values, w.of_order(3, cumulative=cumulative), seed=5)
    assert r.to_frame().loc[3, ["statistic", "p_value"]].tolist() == [alone.statistic, alone.p_value]
    assert shares == sorted(shares) and shares[-1] == 1


def test_a_chessboard_alternates_and_the_map_runs_out():
    board = (np.indices((4, 4)).sum(axis=0) % 2).ravel()
    with pytest.warns(tk.TeachkitWarning, match="stops at order 6"):
        r = tk.correlogram(board, W.lattice(4, 4), orders=9, seed=1)
    assert r.statistic == pytest.approx([-1, 1, -1, 1, -1, 1])
    assert r.n.tolist() == [16, 16, 16, 16, 12, 4]
    assert "chessboard" in repr(r)


def test_k_is_that_of_the_highest_significant_i():
    areas = tk.datasets.load("columbus")
    xy, z = areas.centroid.get_coordinates(), (areas["crime"] - areas["crime"].mean()).to_numpy()
    order = np.argsort(cdist(xy, xy), axis=1)
    plain = [z @ z[order[:, 1 : k + 1]].mean(axis=1) / (z @ z) for k in range(1, 9)]
    r = tk.choose_k(areas["crime"], areas, candidates=range(1, 9), seed=1)
    assert r.statistic == pytest.approx(plain)
    assert r.k == np.argmax(plain) + 1 == r.weights.counts[0] == r.to_frame()["chosen"].idxmax()


def test_searching_for_k_raises_false_alarms_and_p_search_does_not():
    rng = np.random.default_rng(2)
    xy = rng.random((30, 2))
    runs = [
        tk.choose_k(rng.normal(size=30), xy, candidates=[1, 3, 6, 12], permutations=99, seed=seed)
        for seed in range(150)
    ]
    assert (
        np.mean([r.k_uncorrected is not None for r in runs]) > 0.08 > np.mean([r.k is not None for r in runs])
    )
    assert all((r.k == r.k_uncorrected) if r.p_search <= 0.05 else r.k is None for r in runs)
    assert "chooses none" in repr(next(r for r in runs if r.k is None))


@given(st.integers(2, 7), st.integers(2, 7), st.integers(0, 99))
def test_profiles_of_a_grid_are_its_rows_and_columns(rows, columns, seed):
    cells = np.random.default_rng(seed).exponential(size=(rows, columns))
    areas = grid(cells)
    r = tk.row_column_profiles(areas["value"], areas, rows=rows, columns=columns)
    assert r.rows.mean == pytest.approx(cells.mean(axis=1))
    assert r.columns.median == pytest.approx(np.median(cells, axis=0))
    assert r.rows.explained == pytest.approx(cells.mean(axis=1).var() / cells.var())
    assert len(r.to_frame()) == rows + columns


def test_profiles_tell_a_trend_from_an_extreme_value():
    ramp, spike = grid(np.indices((8, 8))[1]), grid(np.ones((8, 8)))
    spike.loc[9, "value"] = 100
    assert "changes from west to east" in repr(tk.row_column_profiles(ramp["value"], ramp))
    said = repr(tk.row_column_profiles(spike["value"], spike))
    assert "No clear trend" in said and "extreme values" in said


def test_profiles_align_by_id_and_refuse_missing_values_by_name():
    values = pd.Series({"E": 2, "D": 7, "C": np.nan, "B": 6, "A": 9})
    with pytest.raises(tk.TeachkitError, match="no value: C"):
        tk.row_column_profiles(values, ZONES)
    r = tk.row_column_profiles(values, ZONES, rows=3, missing="drop")
    assert r.rows.mean == pytest.approx([7.5, np.nan, 4.5], nan_ok=True)


def test_orders_that_would_fill_the_memory_are_refused(monkeypatch):
    monkeypatch.setattr(sys.modules["teachkit.engine.scale.correlogram"], "_MOST_LINKS_IN_ALL", 60)
    line = tk.Weights.lattice(1, 10)  # 18, 34 and 48 links up to orders 1, 2 and 3
    assert tk.correlogram(range(10), line, orders=2, cumulative=True).links.tolist() == [18, 34]
    with pytest.raises(tk.TeachkitError, match="Past order 2"):
        tk.correlogram(range(10), line, orders=3, cumulative=True)
