import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import teachkit as tk


@pytest.fixture(scope="module")
def columbus():
    return tk.datasets.load("columbus")


def squared_residuals(design, y):
    return ((y - design @ np.linalg.lstsq(design, y)[0]) ** 2).sum()


def test_anselins_columbus_regression(columbus):
    fit = tk.regression(columbus, y="crime", x=["inc", "hoval"])
    assert fit.coefficients == pytest.approx([68.619, -1.597, -0.274], abs=5e-4)
    assert fit.standard_errors == pytest.approx([4.735, 0.334, 0.103], abs=5e-4)
    assert (fit.r_squared, fit.adjusted_r_squared) == pytest.approx((0.552, 0.533), abs=5e-4)


def test_regimes_match_a_model_with_interactions(columbus):
    fit = tk.regression(columbus, y="crime", x="inc", regimes="cp")
    x, y, d = (columbus[name].to_numpy() for name in ("inc", "crime", "cp"))
    design = np.column_stack([x**0, x, d, d * x])
    one, two = squared_residuals(design[:, :2], y), squared_residuals(design, y)
    f = (one - two) / 2 / (two / 45)
    assert (fit.chow_f, fit.chow_p_value) == pytest.approx((f, stats.f.sf(f, 2, 45)), rel=1e-9)
    assert fit.coefficients[1] == pytest.approx(np.polyfit(x[d == 1], y[d == 1], 1)[::-1])
    assert fit.residuals == pytest.approx(y - design @ np.linalg.lstsq(design, y)[0])
    assert "Chow" in repr(fit)


def test_residuals_keep_the_rows_and_can_be_explored(columbus):
    gappy = columbus.assign(inc=columbus["inc"].mask(columbus.index == 7))
    fit = tk.regression(gappy, y="crime", x="inc", missing="drop")
    assert np.flatnonzero(np.isnan(fit.residuals)).tolist() == [7]
    assert tk.moran(fit.residuals, tk.Weights.queen(gappy), missing="drop", permutations=0).n == 48


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"x": ["inc", "inc"]}, "follows exactly"),
        ({"x": "cp", "regimes": "cp"}, "Within regime 0"),
        ({"x": "icn"}, "Did you mean 'inc'"),
        ({"x": []}, "each of the 49"),
        ({"x": "inc", "regimes": "polyid"}, "regime 1 has 1"),
        ({"x": "inc", "regimes": ["a"] * 49}, "one regime"),
        ({"x": "inc", "regimes": ["a", "b"] * 24 + [None]}, "no value"),
    ],
)
def test_regressions_refused(columbus, options, message):
    with pytest.raises(tk.TeachkitError, match=message):
        tk.regression(columbus, y="crime", **options)


TOWNS = pd.DataFrame({"name": ["Ubá", "Bonito", "Itu", "Bonito"]}, index=["d", "c", "b", "a"])


@pytest.mark.parametrize(
    "selection",
    [
        ("d", "b"),
        ["Ubá", "b"],
        [True, False, True, False],
        [1, 0, 1, 0],
        pd.Series([False, True, False, True], index=list("abcd")),
    ],
)
def test_a_dummy_from_any_selection(selection):
    assert tk.regime_dummy(TOWNS, selection).to_dict() == {"d": 1, "c": 0, "b": 1, "a": 0}


def test_a_dummy_against_a_second_selection():
    assert tk.regime_dummy(TOWNS, "Itu", against=["d"]).fillna(-1).tolist() == [0, -1, 1, -1]
    with pytest.raises(tk.TeachkitError, match="both regimes: Itu"):
        tk.regime_dummy(TOWNS, "Itu", against=["b"])


@pytest.mark.parametrize(
    ("selection", "message"),
    [
        ([], "at least one"),
        (list("abcd"), "at least one"),
        ([4], "not on the map"),
        ("Uba", "not on the map"),
        ("Bonito", "More than one"),
    ],
)
def test_selections_refused(selection, message):
    with pytest.raises(tk.TeachkitError, match=message):
        tk.regime_dummy(TOWNS, selection)


GRID = np.array([(column, -row) for row in range(9) for column in range(9)])
CELL = 3 * (-GRID[:, 1] // 3) + GRID[:, 0] // 3


def test_each_cell_has_the_line_of_its_own_areas():
    rng = np.random.default_rng(0)
    x = 1e6 + rng.normal(size=81)
    y = CELL * (x - 1e6) + rng.normal(size=81)
    found = tk.conditional_slopes(GRID, x=x, y=y, seed=1)
    assert found.cell.tolist() == CELL.tolist()
    for k in range(9):
        line = stats.linregress(x[k == CELL], y[k == CELL])
        got = (found.slopes[k], found.intercepts[k], found.standard_errors[k])
        assert got == pytest.approx((line.slope, line.intercept, line.stderr))
    dummies, centred = np.eye(9)[CELL], (x - 1e6)[:, None]
    common = squared_residuals(np.hstack([dummies, centred]), y)
    separate = squared_residuals(np.hstack([dummies, dummies * centred]), y)
    assert found.statistic == pytest.approx((common - separate) / 8 / (separate / 63))
    assert found.p_value == 0.001
    assert found.overall_slope == pytest.approx(stats.linregress(x, y).slope)


def test_the_test_matches_exact_enumeration():
    x, y = np.array([1, 2, 4, 3, 5, 9.0]), np.array([1, 3, 6, 7, 4, 2.0])

    def f(west):
        d = np.isin(range(6), west)
        design = np.column_stack([x**0, d, x, d * x])
        return squared_residuals(design[:, :3], y) / squared_residuals(design, y)

    exact = np.mean([f(west) >= f((0, 1, 2)) - 1e-9 for west in itertools.combinations(range(6), 3)])
    row = [(k, 0) for k in range(6)]
    found = tk.conditional_slopes(row, x=x, y=y, east_breaks=(0.5, 1), permutations=9999, seed=1)
    assert found.p_value == pytest.approx(exact, abs=0.015)


def test_skewed_noise_raises_false_alarms_at_the_nominal_rate():
    rng = np.random.default_rng(1)
    alarms = 0
    for seed in range(300):
        x = rng.lognormal(size=81)
        y = x * rng.lognormal(size=81)
        alarms += tk.conditional_slopes(GRID, x=x, y=y, permutations=39, seed=seed).p_value <= 0.05
    assert 6 <= alarms <= 26


def test_cells_without_a_line():
    x = np.where(CELL == 4, 0.1, np.arange(81.0))
    found = tk.conditional_slopes(GRID, x=x, y=2 * x + 1, seed=1)
    assert np.flatnonzero(np.isnan(found.slopes)).tolist() == [4]
    assert found.p_value == 1
    whole = tk.conditional_slopes(GRID, x=x, y=x**2, east_breaks=(1, 1), north_breaks=(1, 1))
    assert np.isnan(whole.p_value)
    assert "nothing to compare" in repr(whole)
    with pytest.raises(tk.TeachkitError, match="two shares"):
        tk.conditional_slopes(GRID, x=x, y=x, east_breaks=(30, 60))


def test_residuals_are_shown_with_a_mean_of_zero():
    areas = tk.datasets.load("columbus")
    residuals, w = tk.regression(areas, y="crime", x="inc").residuals, tk.Weights.queen(areas)
    methods = (tk.moran, tk.geary, tk.moran_scatter, tk.local_moran, tk.local_geary)
    assert [method(residuals, w).mean for method in methods] == [0] * 5
    assert tk.deviation_classes(residuals).mean == 0
