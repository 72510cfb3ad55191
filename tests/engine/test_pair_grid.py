"""The translation correction and the grid, against exact overlaps and plain sums over every pair."""

import math
import tracemalloc
import warnings

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import cdist

import teachkit as tk
from teachkit.engine.points import counting
from teachkit.engine.points.cross_k import shuffled_labels
from teachkit.engine.points.pair_grid import PairGrid
from teachkit.engine.points.random_points import Simulator
from teachkit.engine.points.set_covariance import SetCovariance
from teachkit.engine.progress import listening

RECTANGLE = shapely.box(500, 700, 520, 705)
TRIANGLE = shapely.Polygon([(0, 0), (9, 2), (3, 7)])
WITH_HOLE_AND_ISLAND = TRIANGLE.difference(shapely.Point(4, 3).buffer(1)).union(shapely.box(8, 5, 9, 7))


@pytest.fixture(scope="module")
def state():
    return tk.datasets.load("sao_paulo_largest_180")


def overlap(region, step):
    return region.intersection(shapely.transform(region, lambda xy: xy + step)).area / region.area


def in_rectangle(first, second, h, corrected=True):
    """Σ 1/w over the pairs from some points to others, where w = (1 − |dx|/20)(1 − |dy|/5)."""
    dx, dy = (np.abs(first[:, None, axis] - second[:, axis]) for axis in (0, 1))
    weights, apart = 1 / ((1 - dx / 20) * (1 - dy / 5)) ** corrected, cdist(first, second)
    return np.array([weights[(apart <= d) & (apart > 0)].sum() for d in h])


def test_two_points_by_hand():
    p = tk.Pattern([(501, 701), (505, 704)], RECTANGLE)
    r = tk.k_function(p, [4.9, 5], correction="translation")
    assert r.observed == pytest.approx([0, 100 / 4 * 2 / (16 * 2 / 100)])
    assert (r.correction, r.cell, r.notes) == ("translation", 0, ())
    assert "translation edge correction" in repr(r)


def test_it_is_exact_in_a_rectangle():
    p, h = tk.clustered_points(RECTANGLE, 400, seed=1), [0.01, 0.5, 3]
    r = tk.k_function(p, h, correction="translation")
    assert r.weighted_pairs == pytest.approx(in_rectangle(p.xy, p.xy, h), rel=1e-9)


def test_the_shares_are_those_of_the_shifted_polygon(state):
    for region, reach in ((WITH_HOLE_AND_ISLAND, 12), (state.region, 150)):
        steps = np.random.default_rng(1).uniform(-0.7, 0.7, (12, 2)) * np.geomspace(1e-4, reach, 12)[:, None]
        exact = [overlap(region, step) for step in steps]
        assert SetCovariance(region, reach).share_inside(steps) == pytest.approx(exact, abs=0.003)


@pytest.mark.parametrize("correction", ["isotropic", "none"])
@pytest.mark.parametrize("h", [[0, 0.03, 0.1, 0.3, 1, 3], [0.02], [2]])
def test_the_grid_is_close_to_the_plain_sum(correction, h):
    p, corrected = tk.clustered_points(RECTANGLE, 1500, seed=2), correction != "none"
    r = tk.k_function(p, h, correction=correction, exact=False, simulations=1, seed=1)
    assert r.weighted_pairs == pytest.approx(in_rectangle(p.xy, p.xy, h, corrected), rel=0.01)
    assert r.pairs == pytest.approx(in_rectangle(p.xy, p.xy, h, False), rel=0.01)
    random = Simulator(p, 1).xy(0)
    assert r.simulated[0] == pytest.approx(in_rectangle(random, random, h, corrected) / 22_500, rel=0.02)
    assert r.correction == ("translation" if corrected else "none")
    assert "grid" in r.notes[0] and r.cell > 0


def test_two_kinds_on_the_grid_are_close_to_the_plain_sum():
    xy, h = tk.clustered_points(RECTANGLE, 1200, seed=3).xy, [0.03, 0.3, 3]
    kinds = tk.Pattern(xy[:400], RECTANGLE), tk.Pattern(xy[400:], RECTANGLE)
    r = tk.cross_k_function(*kinds, h, exact=False, simulations=2, seed=4)
    labels = [np.arange(1200) < 400, *(shuffled_labels(400, 1200, 4, k) for k in range(2))]
    plain = np.array([in_rectangle(xy[one], xy[~one], h) for one in labels]) * 100 / (400 * 800)
    assert np.vstack([r.observed, r.simulated]) == pytest.approx(plain, rel=0.01)
    assert r.theoretical == pytest.approx(in_rectangle(xy, xy, h) * 100 / (1200 * 1199), rel=0.01)


def test_the_grid_is_close_to_counting_one_by_one_in_a_real_outline(state):
    p = tk.clustered_points(state.region, 2000, seed=1)
    quick, plain = (tk.k_function(p, intervals=20, correction="translation", exact=e) for e in (False, True))
    assert quick.observed == pytest.approx(plain.observed, rel=0.01)


@pytest.mark.filterwarnings("ignore:.*share their place")
def test_the_grid_keeps_events_in_one_place_and_on_the_boundary():
    p = tk.Pattern([(500, 700)] * 3 + [(520, 705), (520, 704)], RECTANGLE)
    assert tk.k_function(p, [0, 0.5, 2], exact=False).pairs.tolist() == [6, 6, 8]
    with pytest.warns(tk.TeachkitWarning, match="longer than the region"):
        assert tk.k_function(p, [50], exact=False, correction="none").pairs.tolist() == [20]


@pytest.mark.slow
def test_twenty_thousand_events_get_their_envelope(state):
    p = tk.random_points(state, 20_000, seed=1)
    tracemalloc.start()
    try:
        with pytest.warns(tk.TeachkitWarning, match="20,000 events.*grid.*translation"):
            r = tk.k_function(p, intervals=10, simulations=99, seed=1)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 100e6
    assert r.mean == pytest.approx(math.pi * r.distances**2, rel=0.003)
    with pytest.raises(tk.TeachkitError, match="Ask for fewer"):
        tk.k_function(p, simulations=99, exact=True)


def test_the_grid_is_used_unasked_only_past_the_limit(monkeypatch):
    p = tk.random_points(RECTANGLE, 2000, seed=1)
    assert tk.l_function(p, [2.5]).correction == "isotropic"
    monkeypatch.setattr(counting, "MOST_PAIRS", 100_000)
    with pytest.warns(tk.TeachkitWarning, match="grid"):
        assert tk.l_function(p, [2.5]).correction == "translation"
    with warnings.catch_warnings(action="error"):
        assert tk.l_function(p, [2.5], exact=False).notes


def test_the_grid_reports_its_progress():
    first, second = (tk.random_points(RECTANGLE, 50, seed=seed) for seed in (1, 2))
    for function, patterns in ((tk.k_function, [first]), (tk.cross_k_function, [first, second])):
        seen = []
        with listening(seen.append):
            function(*patterns, simulations=3, exact=False)
        assert (seen, seen[-1], len(seen) >= 3) == (sorted(seen), 1, True)


@pytest.mark.slow
@pytest.mark.parametrize("two_kinds", [False, True])
def test_the_test_on_a_grid_holds_its_level(two_kinds, monkeypatch):
    """The grid is coarse, which is quick, and would show up any difference between data and simulations."""
    h, trials, rejected = np.linspace(0, 2, 6), 200, 0
    grid = PairGrid(TRIANGLE, h, cells=1000)
    monkeypatch.setattr(counting, "pair_grid", lambda *_given: grid)
    for seed in range(trials):
        options = {"exact": False, "simulations": 19, "seed": seed}
        if two_kinds:
            xy = np.random.default_rng(seed).permutation(tk.clustered_points(TRIANGLE, 80, seed=seed).xy)
            r = tk.cross_l_function(
                tk.Pattern(xy[:30], TRIANGLE), tk.Pattern(xy[30:], TRIANGLE), h, **options
            )
        else:
            r = tk.l_function(tk.random_points(TRIANGLE, 80, seed=seed), h, **options)
        rejected += r.p_value <= 0.05
    assert rejected / trials == pytest.approx(0.05, abs=2.5 * math.sqrt(0.05 * 0.95 / trials))
