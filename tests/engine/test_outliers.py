import statistics

import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.spatial.distance import pdist

import teachkit as tk
from teachkit.engine.outliers.ranking import ranking
from teachkit.engine.progress import listening


def test_trap_tukeys_hinges_leave_nine_inside_the_fence():
    box = tk.box_plot([1, 2, 3, 4, 5, 9])
    assert (box.lower_quartile, box.upper_quartile, box.outliers) == (2, 5, [])


@pytest.mark.parametrize("n", range(2, 14))
def test_hinges_lie_at_tukeys_depth(n):
    ordered = np.sort(np.random.default_rng(n).normal(size=n))
    depth = ((n + 1) // 2 + 1) / 2
    at = [int(np.floor(depth)) - 1, int(np.ceil(depth)) - 1]
    box = tk.box_plot(ordered[::-1])
    assert (box.lower_quartile, box.upper_quartile) == pytest.approx(
        (ordered[at].mean(), ordered[::-1][at].mean())
    )


@pytest.mark.parametrize("scale", [1, 0.1, 0.3, 0.7, 1e-9, -0.1, -1.1])
def test_a_value_on_the_fence_is_no_outlier(scale):
    assert tk.box_plot(np.array([1, 2, 3, 4, 5, 9.5]) * scale).outliers == []
    assert tk.box_plot(np.array([1, 2, 3, 4, 5, 9.501]) * scale).outliers == [5]


def test_the_strict_hinge_and_the_classes_of_the_box_map():
    values = dict(zip("abcdefghi", [-20, 2, 3, 4, 5, 6, 7, 8, 15], strict=True))
    box = tk.box_plot(values)
    assert list(box.classes) == [0, 1, 1, 2, 2, 3, 3, 4, 5]
    assert (box.outliers, box.whiskers) == (["a", "i"], (2, 8))
    assert tk.box_plot(values, hinge=3).outliers == ["a"]
    assert box.to_frame().loc["i", "outlier"]


def test_a_box_without_width_warns():
    with pytest.warns(tk.TeachkitWarning, match="no width"):
        assert tk.box_plot([0] * 9 + [1]).outliers == [9]


def test_percentile_classes():
    assert list(tk.percentile_classes(range(1000)).counts) == [10, 90, 400, 400, 90, 10]
    assert tk.percentile_classes(range(50)).outliers == []
    assert tk.percentile_classes(range(51)).outliers == [0, 50]
    with pytest.warns(tk.TeachkitWarning, match="same value"):
        tk.percentile_classes([0] * 70 + list(range(30)))


def test_deviation_classes():
    values = list(np.random.default_rng(0).normal(size=200))
    z = (np.array(values) - statistics.mean(values)) / statistics.pstdev(values)
    assert list(tk.deviation_classes(values).classes) == list(np.clip(np.floor(z) + 3, 0, 5))
    assert tk.deviation_classes([0.1] * 7).outliers == []


@pytest.mark.parametrize("method", [tk.box_plot, tk.percentile_classes, tk.deviation_classes])
def test_bad_input_is_refused_by_name(method):
    values, names = pd.Series([1, np.nan, 3, 4]), pd.Series(list("dcba"), index=[3, 2, 1, 0])
    with pytest.raises(tk.TeachkitError, match="no value: b"):
        method(values, names=names)
    dropped = method(values, missing="drop")
    assert (dropped.n, dropped.classes[1]) == (3, -1)
    assert "Areas" in repr(dropped)
    for wrong in ([], [1], [1, np.inf, 2], ["1", "2"], [[1, 2], [3, 4]], 5):
        with pytest.raises(tk.TeachkitError):
            method(wrong)
    for wrong in ("name", 3, ["a"]):
        with pytest.raises(tk.TeachkitError):
            method([1, 2, 3], names=wrong)


def assert_no_overlap(circles):
    i, j = np.triu_indices(len(circles.radii), 1)
    assert (pdist(circles.xy) >= (circles.radii[i] + circles.radii[j]) * (1 - 1e-9)).all()


@pytest.mark.parametrize("name", ["belo_horizonte", "sao_paulo_municipalities"])
def test_cartogram_is_proportional_without_overlaps_and_keeps_the_geography(name):
    areas = tk.datasets.load(name)
    circles = tk.cartogram(areas, areas["population"])
    assert_no_overlap(circles)
    assert circles.radii**2 / areas["population"].to_numpy() == pytest.approx(circles.scale**2)
    assert np.pi * (circles.radii**2).sum() == pytest.approx(0.4 * areas["area_km2"].sum(), rel=0.05)
    assert np.corrcoef(pdist(circles.xy), pdist(circles.origins))[0, 1] > 0.85


def test_cartogram_parts_circles_with_one_centre():
    circles = tk.cartogram([shapely.box(0, 0, 1, 1)] * 30, range(30))
    assert_no_overlap(circles)
    assert circles.radii[-1] > 0.1


def test_cartogram_of_awkward_values():
    squares = shapely.box([0, 1, 2], 0, [1, 2, 3], 1)
    with pytest.warns(tk.TeachkitWarning, match="negative"):
        circles = tk.cartogram(squares, [-4, 1, None], missing="drop")
    assert circles.radii[0] == pytest.approx(2 * circles.radii[1])
    assert circles.to_frame().iloc[2, 1:].isna().all()
    assert "largest circle is 0" in repr(circles)
    with pytest.raises(tk.TeachkitError, match="zero"):
        tk.cartogram(squares, [0, 0, 0])


def test_ranking_counts_the_joins_of_almeidas_grid():
    ranked = ranking(range(20), tk.Weights.lattice(4, 5))
    assert (ranked.joins[10], ranked.joins[20]) == (13, 31)
    assert ranked.expected_joins[10] == pytest.approx(31 * 10 * 9 / (20 * 19))
    assert list(ranking(range(20), tk.Weights.lattice(4, 5), descending=True).order[:2]) == [19, 18]


def test_ties_do_not_light_up_in_the_order_of_the_table():
    with pytest.warns(tk.TeachkitWarning, match="random order"):
        ranked = ranking([1] * 400, tk.Weights.lattice(20, 20))
    assert ranked.joins[100] < 1.5 * ranked.expected_joins[100]


def test_a_large_cartogram_takes_few_rounds_and_keeps_the_geography():
    areas, rounds = tk.datasets.load("brazil_municipalities").dropna(subset="population"), []
    with listening(rounds.append):
        circles = tk.cartogram(areas, areas["population"])
    assert len(rounds) < 25
    assert np.pi * (circles.radii**2).sum() == pytest.approx(0.4 * areas["area_km2"].sum(), rel=0.05)
    for row in range(0, len(areas), 5):
        gaps = np.hypot(*(circles.xy - circles.xy[row]).T) - circles.radii - circles.radii[row]
        assert np.delete(gaps, row).min() > -1e-9
    assert np.corrcoef(pdist(circles.xy[::5]), pdist(circles.origins[::5]))[0, 1] > 0.9


def test_the_table_of_classes_stays_within_the_values():
    """The quartiles are 4 and 8, and so the fences −2 and 14."""
    text = repr(tk.box_plot([2, 3, 4, 5, 6, 7, 8, 9, 17]))
    for line in ("low outlier | – | 0", "≤ 25% | 2 … 4 | 3", "high outlier | 14 … 17 | 1", "below zero"):
        assert line in text
    assert "below zero" not in repr(tk.box_plot([-1, 3, 4, 5, 6, 7, 8, 9, 17]))
    assert "−σ … 0 | 1 … 25 | 3" in repr(tk.deviation_classes([1, 1, 1, 97]))
