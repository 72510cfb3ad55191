"""How often each verdict in words finds a pattern in a map that has none."""

import itertools
import warnings
from collections import Counter
from functools import cache

import numpy as np
import pytest
from scipy import stats

import teachkit as tk
from teachkit.engine.autocorrelation.join_counts import free_test
from teachkit.engine.inference.overall import overall_p
from teachkit.engine.inference.permutation import PermutationTest, shuffle_order
from teachkit.engine.inputs.places import places_of
from teachkit.explain import explain
from teachkit.explain.autocorrelation.join_counts import conclusion
from teachkit.explain.scale.correlogram import order_step

MAPS = 300
slow = pytest.mark.slow
each_kind = pytest.mark.parametrize("kind", ["normal", "populations"])


@cache
def region():
    areas = tk.datasets.load("belo_horizonte")
    return tk.Weights.queen(areas), places_of(areas).xy, areas["population"].to_numpy(float)


def noise(kind, count=MAPS):
    """Yield maps without a pattern, each with the options of its test."""
    rng, people = np.random.default_rng(3), region()[2]
    for seed in range(count):
        values = rng.normal(10, 1, len(people)) if kind == "normal" else rng.permutation(people)
        yield values, {"permutations": 99, "seed": seed}


def finds(result):
    return not explain(result).conclusion.startswith(("No", "There is no"))


def holds_its_level(alarms, count=MAPS):
    return alarms <= stats.binom.ppf(0.995, count, 0.05)


@slow
@each_kind
def test_the_global_indices_alone_and_together(kind):
    w, alarms = region()[0], Counter()
    for values, options in noise(kind):
        three = tk.global_indices(values, w, **options)
        found = {name: getattr(three, name) for name in ("moran", "geary", "getis_ord")}
        alarms["any folded"] += any(test.p_value <= 0.05 for test in found.values())
        found["three"] = three
        found["bivariate"] = tk.moran_bivariate(region()[2], values, w, **options)
        found["joins"] = joins = tk.join_counts(values > np.quantile(values, 0.75), w, **options)
        alarms.update(name for name, result in found.items() if finds(result))
        alarms["free"] += not conclusion(free_test(joins), free=True).startswith("No")
    assert alarms.pop("any folded") / MAPS == pytest.approx(0.2, abs=0.06)
    assert all(map(holds_its_level, alarms.values())) and alarms["three"] >= 5, alarms


@slow
@each_kind
def test_the_correlogram_with_all_its_captions(kind):
    alone = alarms = 0
    for values, options in noise(kind, 200):
        r = tk.correlogram(values, region()[0], orders=6, **options)
        captions = [order_step(r, order).sentence for order in r.orders]
        alarms += finds(r) or any("are more alike" in one or "differ more" in one for one in captions)
        alone += any(test.p_two_sided <= 0.05 for test in r.tests)
    assert holds_its_level(alarms, 200) and alone / 200 == pytest.approx(0.25, abs=0.08)


@slow
@each_kind
def test_the_choice_of_k(kind):
    runs = [tk.choose_k(values, region()[1], **options) for values, options in noise(kind, 100)]
    assert holds_its_level(sum(map(finds, runs)), 100)
    assert [finds(r) for r in runs] == [r.k is not None for r in runs]
    assert np.mean([r.k_uncorrected is not None for r in runs]) == pytest.approx(0.2, abs=0.09)


@each_kind
@pytest.mark.slow
def test_trends_by_row_and_column(kind):
    said = [
        explain(tk.row_column_profiles(x, region()[1], **options)).conclusion for x, options in noise(kind)
    ]
    assert holds_its_level(sum("changes" in one for one in said))
    assert kind != "normal" or holds_its_level(sum("extreme" in one for one in said))


@slow
def test_two_unrelated_autocorrelated_maps_often_pass_the_bivariate_test():
    w = region()[0]
    with warnings.catch_warnings(action="ignore"):
        maps = [tk.autocorrelated_values(w, moran=0.6, seed=seed) for seed in range(60)]
    pairs = [(maps[k], maps[k - gap]) for k in range(60) for gap in (1, 2, 3, 4)]
    results = [tk.moran_bivariate(x, y, w, permutations=99, seed=1) for x, y in pairs]
    passed = [explain(one).conclusion for one in results if finds(one)]
    assert len(passed) / len(results) == pytest.approx(1 / 3, abs=0.1)
    assert all("That alone shows no relation" in conclusion for conclusion in passed)


def test_a_folded_p_between_the_two_levels_is_no_evidence():
    areas = tk.datasets.load("columbus")
    w = tk.Weights.queen(areas)
    runs = (
        tk.moran(np.random.default_rng(seed).permutation(areas["crime"]), w, seed=1) for seed in range(999)
    )
    r = next(one for one in runs if 0.025 < one.p_value <= 0.05)
    assert not finds(r) and f"p = {2 * r.p_value:.4f}, two-sided" in explain(r).conclusion


def test_the_overall_p_by_hand():
    # Counting upwards, the map is 2nd in the first test and last in the second. Shuffles 1 and 2 are each
    # first somewhere; shuffle 3 is 2nd in the second test, but nearer its mean than the map is in the first.
    tests = [
        PermutationTest(statistic=observed, simulated=shuffles, alternative="greater", seed=0)
        for observed, shuffles in ((9, [10, 0, 1, 2]), (0, [1, 10, 3, 2]))
    ]
    assert overall_p(tests) == 3 / 5
    assert overall_p(tests[:1]) == tests[0].p_value == 2 / 5


def test_many_orders_need_no_more_shuffles_than_one():
    r = tk.correlogram(np.arange(60), tk.Weights.lattice(1, 60), orders=25, permutations=99, seed=1)
    assert r.p_overall == pytest.approx(0.02) and finds(r)


def test_coin_tosses_match_every_colouring_of_a_small_grid():
    w = tk.Weights.lattice(3, 3)
    links = np.argwhere(np.triu(w.sparse.toarray()))
    maps = np.array(list(itertools.product((0, 1), repeat=9)))
    mixed = (maps[:, links[:, 0]] != maps[:, links[:, 1]]).sum(axis=1)
    chance = (1 / 3) ** maps.sum(axis=1) * (2 / 3) ** (9 - maps.sum(axis=1))
    test = free_test(tk.join_counts([1] * 3 + [0] * 6, w, permutations=20_000, seed=1))
    assert test.p_value == pytest.approx(chance[mixed <= 3].sum(), abs=0.01)
    assert test.expected == pytest.approx(chance @ mixed)


def test_the_shares_of_shuffled_strips_are_those_of_the_shuffled_map():
    values, xy = np.random.default_rng(1).exponential(size=20), np.indices((5, 4)).reshape(2, -1).T
    r = tk.row_column_profiles(values, xy, rows=4, columns=5, permutations=3, seed=7)
    cells = values[shuffle_order(20, 7, 2)].reshape(5, 4)
    shares = [cells.mean(axis=axis).var() / cells.var() for axis in (0, 1)]
    assert [test.simulated[2] for test in r.tests] == pytest.approx(shares)
