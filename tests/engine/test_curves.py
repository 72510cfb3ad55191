import math
import tracemalloc
from itertools import combinations

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import cdist, pdist

import teachkit as tk
from teachkit.engine.points.cross_k import shuffled_labels
from teachkit.engine.points.random_points import Simulator
from teachkit.engine.progress import listening
from tests import reference

SQUARE = shapely.box(0, 0, 1, 1)
RAGGED = shapely.Polygon([(0, 0), (3, 0), (3, 1), (1, 1), (1, 3), (0, 3)])
CORNERS = tk.Pattern([(0, 0), (0, 1), (1, 0), (1, 1)], SQUARE)
FUNCTIONS = [tk.g_function, tk.k_function, tk.l_function]


@pytest.mark.filterwarnings("ignore:.*share their place")
@pytest.mark.parametrize("key", reference.POINTS)
def test_matches_spatstat(key):
    p, expected = reference.pattern(key), reference.POINTS[key]
    h = expected["distances"]
    assert tk.g_function(p, h).observed == pytest.approx(expected["g"], rel=1e-6)
    for correction in ["none"] if "uganda" in key else ["none", "isotropic"]:  # see test_edge_correction
        k = np.array(expected[f"k_{correction}_unbiased"])
        assert tk.k_function(p, h, correction=correction, unbiased=True).observed == pytest.approx(
            k, rel=1e-6
        )
        paper = np.sqrt(k * (p.n - 1) / p.n / np.pi) - h
        assert tk.l_function(p, h, correction=correction).observed == pytest.approx(paper, rel=1e-6)


def test_corners_of_the_unit_square():
    plain = tk.k_function(CORNERS, [0.9, 1, 1.1], correction="none")
    assert plain.pairs.tolist() == [0, 8, 8]
    assert plain.observed.tolist() == [0, 0.5, 0.5]
    assert tk.k_function(CORNERS, 1.1).observed == pytest.approx([2])  # a quarter of each circle is inside


def test_a_distance_counts_despite_rounding():
    p = tk.Pattern([(0.1 * i, 0.5) for i in range(1, 10)], SQUARE)
    assert tk.g_function(p, [0.0999, 0.1]).observed.tolist() == [0, 1]
    assert tk.k_function(p, [0.0999, 0.1]).pairs.tolist() == [0, 16]


def test_duplicates_are_pairs_at_distance_zero():
    p = tk.Pattern([(0.5, 0.5)] * 3 + [(0.2, 0.2)], SQUARE)
    with pytest.warns(tk.TeachkitWarning, match="share their place"):
        assert tk.g_function(p, [0]).observed.tolist() == [0.75]
    with pytest.warns(tk.TeachkitWarning, match="share their place"):
        assert tk.k_function(p, [0]).observed.tolist() == [6 / 16]


def test_distances_too_long_for_the_region_are_explained():
    with pytest.warns(tk.TeachkitWarning, match="longer than the region"):
        assert tk.k_function(CORNERS, [50], correction="none").observed.tolist() == [12 / 16]
    with pytest.warns(tk.TeachkitWarning, match="limited to 100"):
        assert tk.k_function(CORNERS, [math.sqrt(2)]).weighted_pairs == pytest.approx([8 * 4 + 4 * 100])


def test_many_events_in_blocks_match_all_the_distances():
    p, h = tk.clustered_points(RAGGED, 1500, seed=1), [0.01, 0.1, 0.8]
    apart = pdist(p.xy)
    assert tk.k_function(p, h).pairs.tolist() == [2 * (apart <= d).sum() for d in h]
    backwards = tk.Pattern(p.xy[::-1], RAGGED)
    assert tk.k_function(backwards, h).observed == pytest.approx(tk.k_function(p, h).observed)


@pytest.mark.slow
def test_memory_is_bounded_at_ten_thousand_events():
    p = tk.random_points(SQUARE, 10_000, seed=1)
    tracemalloc.start()
    try:
        k = tk.k_function(p, [0.1])
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 60e6  # one n × n array would take 800 MB
    assert k.observed == pytest.approx(k.theoretical, rel=0.02)


@pytest.mark.parametrize("function", FUNCTIONS)
def test_simulations_are_the_same_function_of_random_patterns(function):
    p = tk.random_points(RAGGED, 30, seed=1)
    r = function(p, min_distance=0.1, max_distance=0.5, intervals=4, simulations=9, seed=1)
    assert r.distances == pytest.approx([0.1, 0.2, 0.3, 0.4, 0.5])
    curves = [function(tk.Pattern(Simulator(p, 1).xy(k), RAGGED), r.distances).observed for k in range(9)]
    assert r.simulated == pytest.approx(np.array(curves))
    for got, summary in ((r.lower, np.min), (r.mean, np.mean), (r.upper, np.max)):
        assert got == pytest.approx(summary(curves, axis=0))
    assert r.after(4).p_value == function(p, r.distances, simulations=4, seed=1).p_value
    assert list(r.to_frame()) == ["distance", "observed", "theoretical", "mean", "lower", "upper"]
    assert math.isnan(r.after(0).p_value)
    assert not any(np.array_equal(curve, r.observed) for curve in curves)  # although the seeds are equal


def test_the_grid_of_cells_changes_no_simulated_point():
    p = tk.datasets.load("sao_paulo_largest_180")
    many = tk.random_points(p, 20_000, seed=1)
    warm = Simulator(many, 5)
    warm.xy(0)
    assert np.array_equal(warm.xy(3), Simulator(many, 5).xy(3))


def test_the_correction_removes_the_bias():
    p = tk.random_points(RAGGED, 100, seed=1)
    options = {"unbiased": True, "simulations": 60, "seed": 2}
    assert tk.k_function(p, [0.6], **options).mean == pytest.approx([math.pi * 0.36], rel=0.02)
    assert tk.k_function(p, [0.6], correction="none", **options).mean < 0.75 * math.pi * 0.36


@pytest.mark.slow
def test_monte_carlo_tests_reject_at_their_nominal_rate():
    rejected, trials = [], 200
    for seed in range(trials):
        p, options = tk.random_points(RAGGED, 25, seed=seed), {"simulations": 9, "seed": seed}
        halves = tk.Pattern(p.xy[:10], p.region), tk.Pattern(p.xy[10:], p.region)
        curve = tk.l_function(p, correction="none", **options)
        tests = [
            tk.g_function(p, **options),
            curve,
            tk.cross_k_function(*halves, correction="none", **options),
        ]
        tests.append(tk.clark_evans(p, **options).monte_carlo)
        rejected.append([*(test.p_value <= 0.2 for test in tests), curve.side.any()])
    *rates, somewhere = np.mean(rejected, axis=0)
    assert rates == pytest.approx([0.2] * 4, abs=3 * math.sqrt(0.2 * 0.8 / trials))
    assert somewhere > 0.5


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize(
    ("make", "word"),
    [(tk.clustered_points, "Clustered"), (tk.inhibited_points, "Regular"), (tk.gradient_points, "Clustered")],
)
def test_the_generators_are_found_out(function, make, word):
    r = function(make(SQUARE, 200, strength=1, seed=3), simulations=39, seed=1)
    assert r.p_value == 1 / 40
    assert word in repr(r)


@pytest.mark.parametrize("n", [1, 2, 3, 300])
def test_inhibited_points_keep_their_distance(n):
    p = tk.inhibited_points(RAGGED, n, strength=0.9, seed=n)
    assert p.n == n
    assert (pdist(p.xy) >= 0.9 * 0.7 * math.sqrt(5 / n)).all()


def test_cross_k_matches_a_plain_count_for_every_shuffle():
    xy, h = tk.random_points(SQUARE, 600, seed=1).xy, [0.05, 0.2]
    first, second = tk.Pattern(xy[:200], SQUARE), tk.Pattern(xy[200:], SQUARE)
    r = tk.cross_k_function(first, second, h, correction="none", simulations=3, seed=4)
    labels = [np.arange(600) < 200, *(shuffled_labels(200, 600, 4, k) for k in range(3))]
    plain = [[(cdist(xy[a], xy[~a]) <= d).mean() for d in h] for a in labels]
    assert np.vstack([r.observed, r.simulated]) == pytest.approx(np.array(plain))


def test_cross_k_over_all_labellings_averages_to_k():
    p, h = tk.random_points(SQUARE, 6, seed=2), [0.3, 0.6]
    results = [
        tk.cross_k_function(tk.Pattern(p.xy[list(a)], SQUARE), tk.Pattern(np.delete(p.xy, a, 0), SQUARE), h)
        for a in combinations(range(6), 2)
    ]
    k = tk.k_function(p, h, unbiased=True).observed
    assert np.mean([r.observed for r in results], axis=0) == pytest.approx(k)
    assert results[0].theoretical == pytest.approx(k)


def test_cross_k_and_donnelly_match_spatstat():
    key = "expected/sao_paulo_largest_180.geojson"
    p, h = reference.pattern(key), reference.POINTS[key]["distances"][::3]
    r = tk.cross_k_function(tk.Pattern(p.xy[:60], p.region), tk.Pattern(p.xy[60:], p.region), h)
    assert r.observed == pytest.approx([739.70718435, 13303.64900425, 37311.15148256, 68644.24372461])
    redwood = tk.clark_evans(reference.pattern("data/reference/redwood.geojson"), correction="donnelly")
    assert redwood.donnelly.index == pytest.approx(0.58499062659)


def test_kinds_on_opposite_sides_keep_apart():
    xy = tk.random_points(SQUARE, 100, seed=1).xy
    west, east = tk.Pattern(xy[xy[:, 0] < 0.5], SQUARE), tk.Pattern(xy[xy[:, 0] >= 0.5], SQUARE)
    assert "keep apart" in repr(tk.cross_l_function(west, east, simulations=19, seed=1))
    with pytest.raises(tk.TeachkitError, match="different regions"):
        tk.cross_k_function(west, tk.Pattern(east.xy, RAGGED))


def test_donnelly_by_hand_and_against_simulation():
    r = tk.clark_evans(
        tk.random_points(shapely.box(0, 0, 20, 5), 25, seed=1),
        correction="donnelly",
        simulations=2000,
        seed=1,
    )
    assert r.d_expected == 1
    assert r.donnelly.d_expected == pytest.approx(1 + (0.0514 + 0.0412 / 5) * 50 / 25)
    assert r.donnelly.d_expected == pytest.approx(r.monte_carlo.d_expected, rel=0.015)
    assert r.donnelly.se == pytest.approx(r.monte_carlo.simulated.std(), rel=0.06)
    assert "Donnelly" in repr(r)
    assert "monte_carlo_p_value" in r.to_frame()
    with pytest.raises(tk.TeachkitError, match="rectangles only"):
        tk.clark_evans(tk.random_points(RAGGED, 9, seed=1), correction="donnelly")


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(({"distances": h}, "increasing") for h in ([], [2, 1], [-1], [np.nan], [[1, 2]])),
        ({"distances": ["a"]}, "numbers"),
        ({"distances": [1], "intervals": 3}, "not both"),
        ({"min_distance": 2, "max_distance": 1}, "below max_distance"),
        ({"intervals": 10**6}, "limit is 1,000"),
        ({"simulations": 10**6}, "limit is 9,999"),
    ],
)
def test_bad_options_are_refused(function, options, message):
    with pytest.raises(tk.TeachkitError, match=message):
        function(CORNERS, **options)


def test_work_too_large_is_refused_at_once():
    p = tk.random_points(SQUARE, 100_000, seed=1)
    for function in [*FUNCTIONS, tk.clark_evans]:
        with pytest.raises(tk.TeachkitError, match="The limit for this calculation is"):
            function(p, simulations=9999)
    with pytest.raises(tk.TeachkitError, match="limit is 2,000,000,000"):
        tk.k_function(p, [0.9], exact=True)


@pytest.mark.parametrize("function", FUNCTIONS)
def test_progress_only_moves_forward(function):
    p, seen = tk.random_points(SQUARE, 600, seed=1), []
    with listening(seen.append):
        function(p, simulations=3)
    assert seen == sorted(seen)
    assert seen[-1] == 1
