import itertools
from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy import stats
from scipy.spatial.distance import cdist

import teachkit as tk
from teachkit.explain import explain
from tests.reference import POINTS, layer

COFFEE = "expected/sao_paulo_coffee_top_100.geojson"
SQUARE = [(0, 0), (1, 0), (0, 1), (1, 1)]


@pytest.fixture(scope="module")
def state():
    return tk.datasets.load("sao_paulo_municipalities")


def places(n, seed=0):
    return tk.random_points(shapely.box(0, 0, 10, 10), n, seed=seed)


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1000, (5e5, 7.5e6)), (0.01, (5e5, 7.5e6))])
def test_r_squared_matches_r_in_any_units(degree, scale, shift):
    seats = layer(COFFEE).iloc[1:]
    xy = shapely.get_coordinates(seats.geometry) * scale + shift
    fit = tk.trend_surface(xy, list(seats["coffee_ha_1985"]), degree=degree)
    assert fit.r_squared == pytest.approx(POINTS[COFFEE]["trend_r2_degree_1_to_4"][degree - 1], abs=1e-8)
    assert fit.predict(xy) == pytest.approx(fit.fitted)


def test_a_plane_by_hand():
    fit = tk.trend_surface(SQUARE, [1, 3, 5, 11])
    assert fit.coefficients == pytest.approx([5, 2, 3])
    assert fit.r_squared == pytest.approx(1 - 4 / 56)
    assert (fit.f, fit.p_value) == pytest.approx((6.5, stats.f.sf(6.5, 2, 1)))
    assert fit.predict([(2, 0)]) == pytest.approx([8])


def test_a_quartic_is_recovered_away_from_the_data():
    def quartic(x, y):
        return 3 + x * y**3 - 2 * x**4 + y

    xy = places(40).xy
    fit = tk.trend_surface(xy, quartic(*xy.T), degree=4)
    assert fit.predict([(12, -3)]) == pytest.approx([quartic(12, -3)])
    assert fit.p_value == 0


def test_chance_r_squared_is_the_mean_over_every_shuffle():
    xy = places(5).xy
    fits = [tk.trend_surface(xy, order) for order in itertools.permutations([1, 2, 4, 9, 30])]
    assert np.mean([fit.r_squared for fit in fits]) == pytest.approx(fits[0].chance_r_squared)


def test_missing_values_keep_their_rows(state):
    with pytest.raises(tk.TeachkitError, match="199 areas have no value"):
        tk.trend_surface(state, "coffee_ha_1985")
    fit = tk.trend_surface(state, state["coffee_ha_1985"].iloc[::-1], missing="drop")
    assert np.array_equal(np.isnan(fit.residuals), state["coffee_ha_1985"].isna())
    known = state.dropna(subset="coffee_ha_1985").iloc[:5]
    assert fit.predict(known) == pytest.approx(fit.fitted[known.index])


@pytest.mark.parametrize(
    ("xy", "values", "degree", "message"),
    [
        (SQUARE, [1, 2, 3, 5], 2, "6 coefficients"),
        (SQUARE, [1, 2, 3, 5], 5, "cannot be 5"),
        (SQUARE, [7] * 4, 1, "7 everywhere"),
        (SQUARE, [1, 2, 3], 1, "each of the 4 areas or places"),
        (SQUARE, [1, 2, 3, np.inf], 1, "infinite"),
        (SQUARE, "height", 1, "no table"),
        ([(k, 2 * k) for k in range(6)], range(6), 1, "too few lines"),
        ([(k, 3) for k in range(6)], range(6), 1, "too few lines"),
        (list(itertools.product(range(2), range(9))), range(18), 2, "too few lines"),
    ],
)
def test_refusals(xy, values, degree, message):
    with pytest.raises(tk.TeachkitError, match=message):
        tk.trend_surface(xy, values, degree=degree)


def test_the_top_100_are_the_reference_pattern(state):
    top = tk.choose_places(state, "coffee_ha_1985", by="top")
    assert top.values.tolist() == layer(COFFEE)["coffee_ha_1985"].iloc[1:].tolist()
    assert (top.n_candidates, top.total) == (446, 682_475)
    assert tk.clark_evans(top.pattern).index == pytest.approx(0.647, abs=5e-4)


def test_a_place_on_the_threshold_is_taken():
    chosen = tk.choose_places(places(5), [0.1, 0.7, np.nan, 0.15, 0.05], by="share", share=0.1)
    assert chosen.rows.tolist() == [1, 3, 0]
    assert chosen.covered == pytest.approx(0.95)


def test_a_tie_at_the_cut_is_reported():
    with pytest.warns(tk.TeachkitWarning, match="tie"):
        assert tk.choose_places(places(4), [2, 9, 2, 1], by="top", n=2).rows.tolist() == [1, 0]


def test_every_candidate_is_equally_likely():
    pattern, values = places(6), [1, 100, np.nan, 0, 5, 2]
    draws = [tk.choose_places(pattern, values, n=2, seed=seed).rows for seed in range(400)]
    counts = np.bincount(np.ravel(draws))
    assert counts[2] == 0
    assert all(first != second for first, second in draws)
    assert stats.chisquare(np.delete(counts, 2)).pvalue > 0.01


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ([1, 2, 3], {"n": 4}, "only 3"),
        ([1, -2, 3], {"by": "share"}, "negative"),
        ([1, 2, 3], {"by": "share", "share": 0.6}, "largest holds 50"),
        ([1, 2, 3], {"by": "tpo"}, "Did you mean 'top'"),
    ],
)
def test_choices_refused(values, options, message):
    with pytest.raises(tk.TeachkitError, match=message):
        tk.choose_places(places(3), values, **options)


def test_the_comparison(state):
    study = tk.compare_choices(state, "coffee_ha_1985", simulations=30, seed=4)
    assert study.surfaces["top"].r_squared == pytest.approx(
        POINTS[COFFEE]["trend_r2_degree_1_to_4"][2], abs=1e-5
    )
    assert study.simulated_index[0] == pytest.approx(study.indices["random"].index)
    assert study.simulated_r_squared[0] == pytest.approx(study.surfaces["random"].r_squared)
    check = stats.pearsonr(study.simulated_index, study.simulated_r_squared)
    assert (study.correlation, study.p_value) == pytest.approx(tuple(check))
    assert study.to_frame()["n"].tolist() == [100, 59, 100]
    tk.set_language("pt")
    for part in (study, study.after(0), *study.chosen.values(), *study.surfaces.values()):
        assert "nan" not in repr(part)
        assert len(part.to_frame())


def test_drawing_every_place_leaves_no_correlation_to_report():
    study = tk.compare_choices(places(20), np.arange(20), n=20, degree=1, simulations=5, seed=1)
    assert np.isnan(study.correlation)


def verdicts(draw_values, degree=3, maps=200, n=100):
    """Return the shares of maps with a significant F, and with each verdict."""
    rng = np.random.default_rng(1)
    xy = rng.uniform(-1, 1, (n, 2))
    fits = [tk.trend_surface(xy, draw_values(xy, rng), degree=degree) for _map in range(maps)]
    said = [explain(fit).conclusion for fit in fits]
    shares = (np.mean([words.startswith(start) for words in said]) for start in ("There is", "No evidence"))
    return np.mean([fit.p_value <= 0.05 for fit in fits]), *shares


@pytest.mark.slow
def test_skewed_noise_is_seldom_called_a_trend():
    _f, _trend, nothing = verdicts(lambda xy, rng: rng.lognormal(0, 2, 100), maps=400)
    assert nothing == pytest.approx(0.95, abs=0.025)


@pytest.mark.slow
@pytest.mark.parametrize(("n", "reach", "f_at_least"), [(100, 0.1, 0.4), (100, 0.4, 0.9), (30, 0.4, 0.5)])
def test_patches_are_seldom_called_a_trend(n, reach, f_at_least):
    def patches(xy, rng):
        return np.linalg.cholesky(np.exp(-cdist(xy, xy) / reach)) @ rng.normal(size=n)

    f, trend, _nothing = verdicts(patches, n=n, maps=150)
    assert f > f_at_least
    assert trend < 0.07


def test_a_real_trend_is_found():
    _f, trend, nothing = verdicts(lambda xy, rng: xy[:, 0] + rng.normal(size=100), degree=1, maps=60)
    assert (trend > 0.7, nothing) == (True, 0)
    assert "There is a trend" in repr(tk.trend_surface(np.mgrid[:4, :4].reshape(2, -1).T, range(16)))


def test_the_shuffles_agree_with_all_the_arrangements():
    xy, values = [(0, 0), (1, 0), (3, 1), (0, 2), (2, 2), (4, 3)], [1, 2, 7, 3, 4, 20]
    design = np.column_stack([np.ones(6), xy])
    left = np.linalg.lstsq(design, np.transpose(list(itertools.permutations(values))))[1]
    fit = tk.trend_surface(xy, values)
    assert fit.shuffle_test.statistic == pytest.approx(fit.r_squared)
    assert fit.shuffle_test.p_value == pytest.approx(np.mean(left <= left[0] + 1e-9), abs=0.015)
    w = tk.Weights.knn(xy := np.random.default_rng(1).random((30, 2)), k=4)
    fit = tk.trend_surface(xy, np.sin(9 * xy[:, 0]))
    assert fit.residual_test.statistic == pytest.approx(tk.moran(fit.residuals, w, permutations=0).statistic)


def test_a_link_between_index_and_fit_is_seldom_seen_where_there_is_none():
    state, rng = tk.datasets.load("sao_paulo_municipalities"), np.random.default_rng(1)
    study = tk.compare_choices(state, "coffee_ha_1985", n=30, degree=1, simulations=200, seed=1)
    for count in (5, 200):
        unlinked = (
            replace(study, simulated_index=rng.permutation(study.simulated_index)).after(count)
            for _trial in range(1000)
        )
        assert np.mean([one.p_value <= 0.05 for one in unlinked]) == pytest.approx(0.05, abs=0.02)
