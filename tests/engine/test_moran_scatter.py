import numpy as np
import pandas as pd
import pytest

import teachkit as tk
from tests.reference import AREAS, layer

GRID = tk.Weights.lattice(3, 3)


@pytest.mark.filterwarnings("ignore::teachkit.TeachkitWarning")
@pytest.mark.parametrize("key", AREAS)
def test_slopes_and_cooks_distance_match_r(key):
    expected, areas = AREAS[key], layer(key)
    w, x = tk.Weights.queen(areas), areas[expected["variable"]]
    plot = tk.moran_scatter(x, w)
    assert plot.slope == pytest.approx(expected["moran"]["statistic"], abs=1e-6)
    assert plot.cooks_distance[plot.used] == pytest.approx(expected["cooks_distance"], abs=1e-6)
    assert (plot.z * plot.lag)[plot.used] == pytest.approx(expected["local_moran"], abs=1e-6)
    both = tk.moran_scatter(x, w, other=areas[expected["other"]])
    assert both.statistic == pytest.approx(expected["moran_bivariate"], abs=1e-6)


def test_five_zones_by_hand():
    zones = tk.datasets.load("five_zones")
    plot = tk.moran_scatter(zones["value"], tk.Weights.queen(zones))
    assert plot.lag * plot.sd == pytest.approx([1.5, -0.25, -1, 2 / 3, -1 / 3])
    assert list(plot.quadrant) == ["HH", "HL", "LL", "HH", "LL"]
    assert plot.shares == {"HH": 0.4, "LL": 0.4, "HL": 0.2, "LH": 0}
    assert plot.to_frame().loc["B", "quadrant"] == "HL"


def test_a_value_on_the_mean_is_low_whatever_the_rounding():
    for scale in (0.1, 0.7, 1 / 3, 1e9):
        assert tk.moran_scatter(np.arange(1, 10) * scale, GRID).quadrant[4] == "LL"


def test_islands_and_missing_values_keep_their_rows():
    chain = tk.Weights.lattice(1, 5)
    with pytest.raises(tk.TeachkitError, match="no value"):
        tk.moran_scatter([1, np.nan, 3, 4, 5], chain)
    with pytest.warns(tk.TeachkitWarning):
        found = tk.spatial_outliers([1, np.nan, 3, 4, 5], chain, missing="drop")
    assert list(found.kind) == ["isolated", "missing", "ordinary", "ordinary", "ordinary"]


def test_binary_weights_rescale_the_slope():
    values = np.random.default_rng(1).normal(size=9)
    plot = tk.moran_scatter(values, GRID.binary())
    assert plot.statistic == pytest.approx(tk.moran(values, GRID.binary()).statistic)
    assert plot.slope == pytest.approx(np.polyfit(plot.z, plot.lag, 1)[0])
    assert "S_0" in repr(plot)


def test_cooks_distance_is_the_move_of_the_line_without_each_point():
    plot = tk.moran_scatter(np.random.default_rng(2).lognormal(size=20), tk.Weights.lattice(4, 5))
    fitted = np.polyval(np.polyfit(plot.z, plot.lag, 1), plot.z)
    variance = ((plot.lag - fitted) ** 2).sum() / 18
    for i in range(20):
        line = np.polyfit(np.delete(plot.z, i), np.delete(plot.lag, i), 1)
        moved = ((np.polyval(line, plot.z) - fitted) ** 2).sum()
        assert plot.cooks_distance[i] == pytest.approx(moved / (2 * variance))


def test_cooks_distance_where_the_formula_breaks_down():
    assert not tk.moran_scatter([0, 1, 1, 0], tk.Weights.lattice(2, 2)).cooks_distance.any()
    assert tk.moran_scatter([1] + [0] * 8, GRID).cooks_distance[0] == np.inf


def test_far_points_when_the_line_rises():
    values = np.zeros((8, 8))
    values[:2, :3] = values[6, 6] = 10
    found = tk.spatial_outliers(values.ravel(), tk.Weights.lattice(8, 8))
    assert found.positive
    assert found.outliers == [54]
    assert found.leverage_points == [0, 1, 2, 8, 9, 10]
    assert tk.spatial_outliers(values.ravel(), tk.Weights.lattice(8, 8), sigmas=3).leverage_points == []


def test_the_quadrants_swap_roles_when_the_line_falls():
    values = (np.indices((8, 8)).sum(axis=0) % 2 * 2.0 - 1).ravel()
    values[[9, 54]] = -4, 4  # both among high neighbours
    w = tk.Weights.lattice(8, 8)
    found = tk.spatial_outliers(values, w)
    assert not found.positive
    assert (found.leverage_points, found.outliers) == ([9], [54])
    mirrored = tk.spatial_outliers(values, w, other=-values)
    assert mirrored.positive
    assert (mirrored.leverage_points, mirrored.outliers) == ([9], [54])


def test_a_far_lag_is_enough():
    values = np.zeros((7, 7))
    values[[2, 3, 3, 4], [3, 2, 4, 3]] = 1
    assert tk.spatial_outliers(values.ravel(), tk.Weights.lattice(7, 7)).kind[24] == "leverage"


def test_without_areas_equals_a_map_that_never_had_them():
    areas = tk.datasets.load("belo_horizonte")
    w = tk.Weights.queen(areas)
    capital = areas["name"] == "Belo Horizonte"
    rest = areas[~capital]
    plot = tk.moran_scatter(areas["population"], w)
    for chosen in ("Belo Horizonte", areas.index[capital], capital, capital[::-1], list(capital)):
        found = tk.moran_without(areas["population"], w, chosen)
        assert found.statistic == pytest.approx(
            tk.moran(rest["population"], tk.Weights.queen(rest), permutations=0).statistic
        )
        assert found.slope == pytest.approx(np.polyfit(plot.z[~capital], plot.lag[~capital], 1)[0])
    assert tk.moran_without(areas["population"], w, []).statistic == pytest.approx(plot.statistic)


def test_without_areas_says_what_goes_wrong():
    with pytest.raises(tk.TeachkitError, match="not on the map: Atlantis"):
        tk.moran_without(range(9), GRID, ["Atlantis"])
    with pytest.raises(tk.TeachkitError, match="fewer areas"):
        tk.moran_without(range(9), GRID, range(7))
    with pytest.raises(tk.TeachkitError, match="More than one area is called a"):
        tk.moran_without(range(9), tk.Weights(GRID.sparse, names="aabcdefgh"), "a")
    with pytest.warns(tk.TeachkitWarning, match="Left without neighbours"):
        assert tk.moran_without(range(9), GRID, [1, 3]).n == 6
    with pytest.warns(tk.TeachkitWarning, match="cannot be worked out"):
        assert np.isnan(tk.moran_without(range(9), GRID, [1, 3, 5, 7]).statistic)


def test_names_stay_text():
    w = tk.Weights(tk.Weights.lattice(4, 4).sparse, names=["<img src=x>", *"abcdefghijklmno"])
    values = pd.Series([50, *range(15)])
    for found in (
        tk.spatial_outliers(values, w),
        tk.moran_without(values, w, [0]),
        tk.box_plot(values, names=w.names),
    ):
        assert "&lt;img" in found._repr_html_()
        assert "<img" not in found._repr_html_()


def test_quadrants_agree_with_local_moran_on_tied_values():
    w = tk.Weights.lattice(5, 5)
    for seed in range(10):
        values = np.random.default_rng(seed).permutation(np.arange(25) % 5) / 10
        assert list(tk.moran_scatter(values, w).quadrant) == list(
            tk.local_moran(values, w, permutations=9).quadrant
        )
