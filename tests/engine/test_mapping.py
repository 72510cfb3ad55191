"""Classes, rates and degrees, against hand calculation, enumeration and other libraries."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from pyproj import Geod
from scipy.stats import rankdata

import teachkit as tk
from teachkit.explain import explain

NINE = [2, 3, 4, 7, 13, 14, 17, 20, 38]


@pytest.mark.parametrize(
    ("classes", "counts", "squares"),
    [
        ("quantile", [3, 3, 3], [2, 86 / 3, 258]),
        ("equal", [6, 2, 1], [809 / 6, 4.5, 0]),
        ("natural", [4, 4, 1], [14, 30, 0]),
        ([20, 4], [3, 5, 1], [2, 94.8, 0]),
    ],
)
def test_nine_districts_by_hand(classes, counts, squares):
    found = tk.map_classes(NINE, classes=classes, count=3)
    assert found.counts.tolist() == counts
    assert found.squares == pytest.approx(squares)
    assert found.fit == pytest.approx(1 - sum(squares) / (2576 - 118**2 / 9))


@pytest.mark.parametrize("seed", range(5))
def test_no_other_breaks_fit_better_than_the_natural_ones(seed):
    values = np.sort(np.random.default_rng(seed).lognormal(size=11).round(1))
    least = min(
        sum(len(part) * part.var() for part in np.split(values, cuts))
        for cuts in combinations(range(1, 11), 3)
    )
    assert tk.map_classes(values, classes="natural", count=4).squares.sum() == pytest.approx(least)


def test_shares_are_matched_by_id_and_leave_out_areas_without_a_value():
    values = {"a": 1, "b": 2, "c": 9, "d": None}
    sizes, people = {"d": 500, "c": 20, "b": 30, "a": 50}, [10, None, 30, 99]
    found = tk.map_classes(values, classes=[5], sizes=sizes, people=people, missing="drop")
    assert (found.map_shares.tolist(), found.people_shares.tolist()) == ([0.8, 0.2], [0.25, 0.75])
    assert "lack the figure: b" in repr(found)
    table = found.to_frame()
    assert table.loc["c"].tolist() == ["c", 9, 2, 5, 9] and table.loc["d"][1:].isna().all()


def test_a_break_beyond_the_values_is_named():
    with pytest.warns(tk.TeachkitWarning, match="from 2 to 38, so these breaks were left out: 1, 50"):
        assert tk.map_classes(NINE, classes=[1, 10, 50]).breaks.tolist() == [10]


def test_equal_values_are_said_to_spoil_the_quantiles():
    found = tk.map_classes([0] * 8 + [1, 2])
    assert found.counts[0] == 8 and "equal values stay together" in explain(found).steps["breaks"].sentence


def test_close_limits_are_written_apart():
    assert "over 2,000.2, up to 2,000.3" in repr(
        tk.map_classes([2000.1, 2000.2, 2000.3], classes="equal", count=2)
    )


def test_rates_agree_with_the_published_ones():
    counties = tk.datasets.load("nc_sids")
    found = tk.crude_rates(counties["sid74"], counties["bir74"], times=1000)
    assert found.rates == pytest.approx(counties["sid_rate74"])
    assert found.overall == pytest.approx(1000 * 667 / 329_962)
    assert found.count_ranks.tolist() == rankdata(-counties["sid74"], "min").tolist()


def test_an_area_without_people_has_no_rate_and_no_place():
    with pytest.warns(tk.TeachkitWarning, match="no rate, in: b"):
        found = tk.crude_rates({"a": 1, "b": 9, "c": 3}, pd.Series({"c": 60, "b": 0, "a": 10}))
    assert np.array_equal(found.to_frame()[["count_rank", "rate_rank"]], [[2, 1], [np.nan] * 2, [1, 2]], True)
    assert (found.n, found.overall) == (2, 4 / 70)


def test_a_degree_is_within_one_percent_of_the_ellipsoids():
    latitudes, earth = np.arange(-88.0, 89, 8), Geod(ellps="WGS84")
    found, zero = tk.degree_lengths(latitudes), 0 * latitudes
    assert found.east_west == pytest.approx(
        earth.inv(zero, latitudes, zero + 1, latitudes)[2] / 1000, rel=0.01
    )
    assert earth.inv(zero, latitudes, zero, latitudes + 1)[2] / 1000 == pytest.approx(
        found.north_south, rel=0.01
    )


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: tk.map_classes(NINE, classes="jenks"), "natural"),
        (lambda: tk.map_classes(NINE, count=1), "2 or more"),
        (lambda: tk.map_classes([1, None, 3]), "has no value"),
        (lambda: tk.map_classes([1, 2], people=[5, -1], names=["a", "b"]), "negative in: b"),
        (lambda: tk.crude_rates([1, 2, 3], [5, None, 5]), "has no value"),
        (lambda: tk.crude_rates([1, 2], [0, 5]), "Fewer than two"),
        (lambda: tk.crude_rates([1, 2], [5]), "one value for each"),
        (lambda: tk.degree_lengths([7_400_000]), "from −90 to 90"),
        (lambda: tk.degree_lengths([]), "from −90 to 90"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, words):
    with pytest.raises(tk.TeachkitError, match=words):
        call()
