"""Local statistics against spdep, hand calculation and the inputs that trip other software."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import false_discovery_control, norm

import teachkit as tk
from teachkit.engine.local.getis_ord import z_classes
from teachkit.engine.local.many_tests import at_most, threshold
from tests.reference import AREAS, layer

GRID, ONE_TO_NINE = tk.Weights.lattice(3, 3), np.arange(1.0, 10)
METHODS = [tk.local_moran, tk.local_g, tk.local_geary]
each_method = pytest.mark.parametrize("method", METHODS)


@pytest.mark.filterwarnings("ignore::teachkit.TeachkitWarning")
@pytest.mark.parametrize("key", AREAS)
def test_values_match_spdep(key):
    expected, areas = AREAS[key], layer(key)
    x, w = areas[expected["variable"]], tk.Weights.queen(areas)
    found = {
        "local_moran": tk.local_moran(x, w, permutations=0).statistic,
        "local_geary_ddof1": tk.local_geary(x, w, ddof=1, permutations=0).statistic,
        "local_g_z": tk.local_g(x, w.binary(), permutations=0).z,
        "local_g_star_z": tk.local_g(x, w.binary(), star=True, permutations=0).z,
    }
    for name, values in found.items():
        assert np.flatnonzero(np.isnan(values)).tolist() == expected["islands"]
        np.testing.assert_allclose(values[~np.isnan(values)], expected[name], rtol=1e-6, atol=1e-9)
    both = tk.local_moran_bivariate(x, areas[expected["other"]], w, permutations=0)
    assert np.nanmean(both.statistic) == pytest.approx(expected["moran_bivariate"], abs=1e-6)


@given(st.lists(st.integers(-50, 50), min_size=12, max_size=12).filter(lambda x: len(set(x)) > 1))
def test_local_values_add_up_to_the_global_and_ignore_units(x):
    w = tk.Weights.lattice(3, 4)
    r = tk.local_moran(x, w, permutations=99, seed=1)
    assert r.statistic.mean() == pytest.approx(tk.moran(x, w, permutations=0).statistic, abs=1e-12)
    for method in (tk.local_moran, tk.local_geary):
        plain, scaled = (method(v, w, permutations=99, seed=1) for v in (x, np.array(x) * 0.1 + 1000.3))
        assert plain.p_value.tolist() == scaled.p_value.tolist()
        assert plain.cluster.tolist() == scaled.cluster.tolist()


def test_g_by_hand():
    plain, star = (tk.local_g(ONE_TO_NINE, GRID.binary(), star=star) for star in (False, True))
    assert (plain.statistic[0], plain.expected[0]) == pytest.approx((6 / 44, 2 / 8))
    assert (star.statistic[0], star.expected[0]) == pytest.approx((7 / 45, 3 / 9))
    assert (star.statistic - star.expected) / np.sqrt(star.variance) == pytest.approx(star.z)
    assert star.p_normal == pytest.approx(norm.sf(np.abs(star.z)))
    assert z_classes(np.array([-3.5, -2, -0.9, 0.9, 1, 2.9, np.nan])).tolist() == [0, 1, 3, 3, 4, 5, -1]


@pytest.mark.parametrize("w", [GRID, GRID.binary()])
def test_g_star_z_is_the_same_for_binary_and_standardised_weights(w):
    assert tk.local_g(ONE_TO_NINE, w, star=True).z[0] == pytest.approx(-2.066, abs=5e-4)


def test_negative_values_keep_z_and_lose_the_share():
    with pytest.warns(tk.TeachkitWarning, match="negative"):
        r = tk.local_g(ONE_TO_NINE - 5, GRID, seed=1)
    assert np.isnan(r.statistic).all()
    assert r.z == pytest.approx(tk.local_g(ONE_TO_NINE, GRID).z)
    assert r.area(0).p_value == r.p_value[0]


def test_gi_of_a_giant_is_not_lost_to_rounding():
    x = np.append(1e11, ONE_TO_NINE[1:])
    assert tk.local_g(x, GRID).z[0] == pytest.approx(tk.local_g(ONE_TO_NINE, GRID).z[0], rel=1e-4)


def test_a_peak_among_low_neighbours_is_neither_hot_nor_cold():
    x = np.arange(100.0) % 7 + 10
    x[44], x[[34, 43, 45, 54]] = 500, 0
    r = tk.local_g(x, tk.Weights.lattice(10, 10), star=True, seed=1)
    assert r.z[44] > 2
    assert r.cluster[44] == "mixed"


def test_geary_by_hand():
    r = tk.local_geary(ONE_TO_NINE, GRID, half=True)
    assert r.statistic[0] == pytest.approx((1 + 9) / 2 / (60 / 9) / 2)
    assert r.expected[0] == pytest.approx(np.mean(np.arange(1, 9) ** 2) / (60 / 9) / 2)


@each_method
def test_a_missing_value_is_refused_or_dropped(method):
    x = np.where(ONE_TO_NINE == 5, np.nan, ONE_TO_NINE)
    with pytest.raises(tk.TeachkitError, match="no value: 4"):
        method(x, GRID)
    r = method(x, GRID, missing="drop")
    assert r.cluster[4] == "missing"
    assert np.flatnonzero(np.isnan(r.p_value)).tolist() == [4]
    with pytest.raises(tk.TeachkitError, match="has no test"):
        r.area(4)


@each_method
@pytest.mark.filterwarnings("ignore:z is 0")
def test_dropping_a_value_can_make_an_island(method):
    with pytest.warns(tk.TeachkitWarning, match="no neighbour"):
        r = method([1, np.nan, 3, 4, 5], tk.Weights.lattice(1, 5), missing="drop")
    assert r.cluster[:2].tolist() == ["isolated", "missing"]


@each_method
def test_an_island_changes_nothing_and_has_no_p(method):
    w = tk.Weights.from_neighbors({"island": [], **GRID.neighbors})
    with pytest.warns(tk.TeachkitWarning, match="island"):
        r = method([20, *ONE_TO_NINE], w, seed=1)
    alone = method(ONE_TO_NINE, GRID, seed=1)
    assert r.cluster[0] == "isolated"
    np.testing.assert_array_equal(r.p_value, [np.nan, *alone.p_value])
    assert r.area(0).neighbors.tolist() == [2, 4]
    assert not {0, 1} & {row for b in range(30) for row in r.area(0).drawn(b)}


@each_method
def test_equal_values_are_refused(method):
    with pytest.raises(tk.TeachkitError, match="0/0"):
        method([3] * 9, GRID)


def test_only_the_neighbours_of_a_lone_one_can_be_significant():
    x, w = np.arange(100) == 44, tk.Weights.lattice(10, 10)
    r = tk.local_moran(x, w, permutations=49_999, seed=1)
    assert np.flatnonzero(r.significant).tolist() == [34, 43, 45, 54]
    assert r.p_value[r.significant] == pytest.approx(4 / 99, abs=0.004)
    assert r.p_value[44] == 1
    with pytest.warns(tk.TeachkitWarning, match="0/0"):
        assert "cold" not in tk.local_g(x, w, seed=1).cluster


@pytest.mark.parametrize("x", [ONE_TO_NINE, ONE_TO_NINE * 0.1 + 0.7])
def test_an_area_at_the_mean_is_never_significant(x):
    r = tk.local_moran(x, GRID)
    assert (r.statistic[4], r.p_value[4], r.area(4).p_value, r.cluster[4]) == (0, 1, 1, "NS")


def test_a_series_is_matched_by_id():
    w = tk.Weights.from_neighbors({"A": ["B"], "B": ["A", "C"], "C": ["B"]})
    frame = tk.local_moran(pd.Series({"C": 9, "A": 1, "B": 2}), w).to_frame()
    assert frame["value"].to_dict() == {"A": 1, "B": 2, "C": 9}
    assert frame["quadrant"].tolist() == ["LL", "LH", "HL"]


def test_two_variables_take_the_test_from_y_and_the_class_from_x():
    areas = tk.datasets.load("columbus")
    w = tk.Weights.queen(areas)
    both = tk.local_moran_bivariate(areas["inc"], areas["crime"], w, seed=1)
    assert both.p_value.tolist() == tk.local_moran(areas["crime"], w, seed=1).p_value.tolist()
    assert [q[0] == "H" for q in both.quadrant] == (areas["inc"] > areas["inc"].mean()).tolist()


@given(st.lists(st.floats(1e-5, 1), min_size=1, max_size=30).map(lambda p: np.array(p) ** 3))
def test_corrections_match_scipy_and_the_definition(p):
    padded = np.append(p, np.nan)
    assert (
        at_most(p, threshold(padded, 0.05, "fdr")).tolist() == (false_discovery_control(p) <= 0.05).tolist()
    )
    assert threshold(padded, 0.05, "bonferroni") == pytest.approx(0.05 / len(p))


@each_method
def test_a_limit_out_of_reach_is_said_with_the_permutations_that_reach_it(method):
    x, w = np.arange(100), tk.Weights.lattice(10, 10)
    with pytest.warns(tk.TeachkitWarning, match="use more permutations .* at least 3,999"):  # 2n / α − 1
        r = method(x, w, permutations=3998, correction="bonferroni", seed=1)
    assert not r.significant.any()
    assert "Too few draws" in repr(r)
    assert r.at(correction="none").notes == ()
    with pytest.warns(tk.TeachkitWarning, match="at least 3,999"):
        assert len(r.at(correction="none").at(correction="bonferroni").notes) == 1
    enough = method(x, w, permutations=3999, correction="bonferroni", seed=1)
    assert enough.smallest_p == pytest.approx(enough.threshold)
    assert "Too few" not in repr(enough)


def test_too_few_permutations_give_no_verdict_of_chance():
    x, w = np.arange(100), tk.Weights.lattice(10, 10)
    r = tk.local_moran(x, w, permutations=9, seed=1)
    for result in (r, r.area(0), tk.robustness(x, w, w, permutations=9)):
        assert "Too few draws" in repr(result)
        assert "at least 19" in repr(result)


@each_method
@pytest.mark.parametrize("correction", ["fdr", "bonferroni"])
def test_a_correction_marks_the_same_areas_folded_or_two_sided(method, correction):
    areas = tk.datasets.load("columbus")
    folded, both = (
        method(areas["crime"], tk.Weights.queen(areas), permutations=9999, alternative=side, seed=1).at(
            correction=correction
        )
        for side in ("folded", "two-sided")
    )
    adjusted = false_discovery_control(both.p_value) if correction == "fdr" else 49 * both.p_value
    assert folded.significant.any()
    assert folded.significant.tolist() == both.significant.tolist() == (adjusted <= 0.05).tolist()


@pytest.mark.parametrize(
    "option", [{"alpha": 5}, {"alpha": 0}, {"correction": "holm"}, {"ddof": 2}, {"permutations": -1}]
)
def test_bad_options_are_refused_by_name(option):
    with pytest.raises(tk.TeachkitError, match=next(iter(option))):
        tk.local_moran(ONE_TO_NINE, GRID, **option)


def test_robustness_is_the_cross_table_of_two_cluster_maps():
    areas = tk.datasets.load("columbus")
    x, queen, near = areas["crime"], tk.Weights.queen(areas), tk.Weights.knn(areas, k=8)
    r = tk.robustness(x, queen, near, seed=2)
    crossed = pd.crosstab(*(tk.local_moran(x, w, seed=2).cluster for w in (queen, near)))
    assert r.to_frame().loc[crossed.index, crossed.columns].to_numpy().tolist() == crossed.to_numpy().tolist()
    assert r.counts.sum() == 49
    assert r.percent[0].sum() == pytest.approx(100)
    assert len(r.cell("NS", "HH")) == crossed.loc["NS", "HH"]
    assert tk.robustness(x, queen, queen).stable == 1
    with pytest.raises(tk.TeachkitError, match="same areas"):
        tk.robustness(x, queen, GRID)


@pytest.mark.parametrize("language", ["en", "pt"])
@pytest.mark.parametrize("permutations", [0, 99])
def test_results_explain_themselves_and_names_stay_text(language, permutations):
    tk.set_language(language)
    w = tk.Weights(GRID.sparse, names=["<img src=x>", *"BCDEFGHI"])
    for method in METHODS:
        r = method(ONE_TO_NINE, w, permutations=permutations, correction="fdr")
        assert "nan" not in repr(r).split()
        assert "&lt;img" in r.area("<img src=x>")._repr_html_()
        assert "<img" not in r.area(0)._repr_html_()
