import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import teachkit as tk
from teachkit.engine.inference.permutation import _argsort_keys, shuffle_order
from tests import reference

GRID = tk.Weights.lattice(3, 3)
ONE_TO_NINE = np.arange(1.0, 10)


def textbook_moran(values, w):
    z, matrix = np.asarray(values) - np.mean(values), w.sparse.toarray()
    return len(z) / matrix.sum() * (z @ matrix @ z) / (z @ z)


@pytest.mark.filterwarnings("ignore:1 area has no neighbour")
@pytest.mark.parametrize("key", reference.AREAS)
def test_agrees_with_spdep(key):
    areas, case = reference.layer(key), reference.AREAS[key]
    result = tk.moran(
        areas[case["variable"]], tk.Weights.queen(areas), permutations=9999, alternative="greater", seed=1
    )
    for name in ("statistic", "expected", "variance_normality", "variance_randomization"):
        assert getattr(result, name) == pytest.approx(case["moran"][name], rel=1e-6)
    p = case["moran"]["p_greater_99999"]
    assert result.p_value == pytest.approx(p, abs=4 * np.sqrt(p * (1 - p) / 9999) + 2e-4)


def test_moments_and_p_match_every_arrangement_of_the_five_zones():
    zones = tk.datasets.load("five_zones")
    w = tk.Weights.queen(zones)
    every = np.array([textbook_moran(order, w) for order in itertools.permutations(zones["value"])])
    result = tk.moran(zones["value"], w, permutations=20_000, alternative="greater", seed=1)
    assert result.expected == pytest.approx(every.mean())
    assert result.variance_randomization == pytest.approx(every.var())
    assert result.p_value == pytest.approx((every >= result.statistic - 1e-12).mean(), abs=0.006)


def test_ties_count():
    result = tk.moran([1, 0, 0, 1], tk.Weights.lattice(2, 2), permutations=9999, alternative="less", seed=1)
    assert result.p_value == pytest.approx(1 / 3, abs=0.02)


@given(st.integers(0, 999), st.integers(1, 700))
def test_shuffle_k_is_the_same_for_any_total_and_can_be_shown(seed, count):
    long = tk.moran(ONE_TO_NINE, GRID, permutations=700, seed=seed)
    short = tk.moran(ONE_TO_NINE, GRID, permutations=count, seed=seed)
    assert long.after(count).p_value == short.p_value
    shown = ONE_TO_NINE[shuffle_order(9, seed, count - 1)]
    assert short.simulated[-1] == pytest.approx(textbook_moran(shown, GRID), abs=1e-12)


def test_the_two_sided_test_keeps_its_false_alarm_rate():
    rng, w = np.random.default_rng(1), tk.Weights.lattice(5, 5)
    tests = [tk.moran(rng.normal(size=25), w, permutations=199, seed=seed) for seed in range(600)]
    assert np.mean([test.p_two_sided <= 0.05 for test in tests]) == pytest.approx(0.05, abs=0.025)
    assert np.mean([test.p_value <= 0.05 for test in tests]) == pytest.approx(0.10, abs=0.035)


def test_an_island_is_left_out_by_name():
    w = tk.Weights.from_neighbors({**GRID.neighbors, "Ilha": []})
    with pytest.warns(tk.TeachkitWarning, match="left out: Ilha"):
        result = tk.moran([*ONE_TO_NINE, 20], w)
    assert (result.n, round(result.statistic, 4)) == (9, 0.5556)


def test_a_missing_value_is_refused_unless_dropped():
    values = np.where(ONE_TO_NINE == 5, np.nan, ONE_TO_NINE)
    with pytest.raises(tk.TeachkitError, match="1 area has no value: 4"):
        tk.moran(values, GRID)
    ring = tk.Weights.from_neighbors({i: [(i - 1) % 8, (i + 1) % 8] for i in range(8)})
    assert tk.moran(values, GRID, missing="drop").statistic == pytest.approx(
        textbook_moran([1, 2, 3, 6, 9, 8, 7, 4], ring)
    )


def test_dropping_a_value_can_make_an_island():
    with pytest.warns(tk.TeachkitWarning, match="no neighbour and was left out: 0"):
        assert tk.moran([1, np.nan, 3, 4, 5], tk.Weights.lattice(1, 5), missing="drop").n == 3


def test_a_series_is_aligned_by_id():
    w = tk.Weights.from_neighbors({"A": ["B"], "B": ["A", "C"], "C": ["B"]})
    assert tk.moran(pd.Series({"C": 9, "A": 1, "B": 2}), w).values.tolist() == [1, 2, 9]
    with pytest.raises(tk.TeachkitError, match="no value for A"):
        tk.moran(pd.Series({"C": 9, "D": 1, "B": 2}), w)


@pytest.mark.parametrize(
    ("values", "options", "cause"),
    [
        ([7] * 9, {}, "0/0"),
        ([1, 2, 3], {}, "each of the 9 areas or places, and has 3"),
        ([*range(8), np.inf], {}, "infinite in: 8"),
        (ONE_TO_NINE, {"alternative": "two sided"}, "Did you mean 'two-sided'"),
        (ONE_TO_NINE, {"permutations": 10**9}, "limit is 1,000,000"),
    ],
)
def test_bad_input_names_its_cause(values, options, cause):
    with pytest.raises(tk.TeachkitError, match=cause):
        tk.moran(values, GRID, **options)


@pytest.mark.parametrize(("n", "alike"), [*itertools.product([1, 2, 64, 105, 8192], [0, 30, 50]), (8193, 0)])
def test_the_quick_argsort_orders_the_keys(n, alike):
    keys = np.random.PCG64(n).random_raw((5, n)) >> alike  # the first bits alike, so that shortened keys tie
    order = _argsort_keys(keys.copy())
    assert (np.sort(order, axis=1) == np.arange(n)).all()
    assert (np.take_along_axis(keys, order.astype(int), 1) == np.sort(keys, axis=1)).all()


@pytest.mark.parametrize("method", [tk.moran, tk.geary, tk.getis_ord, tk.local_moran, tk.local_geary])
@pytest.mark.parametrize("values", [ONE_TO_NINE * 1e-300, [*range(8), 1.79e308]])
def test_sizes_that_would_overflow_or_vanish_are_refused(method, values):
    with pytest.raises(tk.TeachkitError, match="too large or too small"):
        method(values, GRID)


@pytest.mark.parametrize("unit", [1e-59, 1e59])
def test_any_size_short_of_that_gives_the_same_index(unit):
    assert tk.moran(ONE_TO_NINE * unit, GRID).statistic == pytest.approx(5 / 9)
