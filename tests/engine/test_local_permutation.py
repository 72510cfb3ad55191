"""The conditional permutation test against enumeration, a plain loop and shuffled maps."""

from fractions import Fraction
from functools import partial
from itertools import permutations

import numpy as np
import pytest
from scipy.stats import chisquare

import teachkit as tk
from teachkit.engine.local import draws
from teachkit.engine.local.draws import Draws

TIED = [0, 0, 1, 1, 1, 2, 2, 5, 0]
EQUAL = tk.Weights.lattice(3, 3).binary().sparse.toarray().astype(int)
UNEQUAL = EQUAL * np.random.default_rng(1).integers(1, 4, (9, 9))
TERMS = {
    tk.local_moran: lambda own, other, mean: (own - mean) * (other - mean),
    tk.local_g: lambda own, other, mean: other,
    tk.local_geary: lambda own, other, mean: (own - other) ** 2,
}
each_method = pytest.mark.parametrize("method", TERMS)


def exact_tails(method, x, matrix, i):
    """Try every choice of neighbours, in exact arithmetic."""
    mean, neighbors = Fraction(sum(x), len(x)), np.flatnonzero(matrix[i])
    terms = [int(81 * TERMS[method](x[i], other, mean)) for other in x]
    others = [j for j in range(len(x)) if j != i]
    sums = np.take(terms, list(permutations(others, len(neighbors)))) @ matrix[i, neighbors]
    observed = matrix[i] @ terms
    return (sums >= observed).mean(), (sums <= observed).mean()


@each_method
@pytest.mark.parametrize("matrix", [EQUAL, UNEQUAL], ids=["equal", "unequal"])
def test_p_values_match_enumeration_with_ties(method, matrix):
    exact = np.array([exact_tails(method, TIED, matrix, i) for i in range(9)]).T
    for side, expected in zip(("greater", "less"), exact, strict=True):
        r = method(np.array(TIED) * 0.1, tk.Weights(matrix), permutations=99_999, alternative=side, seed=1)
        assert r.p_value == pytest.approx(expected, abs=0.006)


@each_method
@pytest.mark.parametrize("rule", ["lattice", "unequal", "crowded"])
def test_the_fast_counts_are_those_of_a_plain_loop(method, rule):
    random = np.random.default_rng(2)
    x, xy = random.integers(0, 4, 36), random.random((36, 2))
    w = {
        "lattice": tk.Weights.lattice(6, 6),
        "unequal": tk.Weights(tk.Weights.lattice(6, 6).sparse * random.integers(1, 3, (36, 36))),
        "crowded": tk.Weights.distance_band(xy, distance=0.55),
    }[rule]
    r = method(x, w, permutations=60, alternative="greater", seed=3)
    for i in range(0, 36, 3):
        test, terms = r.area(i), TERMS[method](x[i], x, x.mean())
        drawn = [test.drawn(b) for b in range(60)]
        assert all(i not in rows and len(set(rows)) == w.counts[i] for rows in drawn)
        count = sum(
            terms[rows] @ test.weights >= terms[test.neighbors] @ test.weights - 1e-9 for rows in drawn
        )
        assert r.p_value[i] == test.p_value == (count + 1) / 61
        assert test.statistic == pytest.approx(r.statistic[i])


@pytest.mark.parametrize(("n", "width"), [(15, 3), (5, 4)])
def test_every_ordered_draw_is_equally_likely(n, width):
    rows = np.concatenate(list(Draws(n, width, 1).batches(100_000)))
    found, counts = np.unique(rows, axis=0, return_counts=True)
    assert found.tolist() == [list(row) for row in permutations(range(n), width)]
    assert chisquare(counts).pvalue > 0.001


@each_method
def test_a_seed_gives_the_same_draws_whatever_the_batch_or_total(method, monkeypatch):
    x, w = np.random.default_rng(1).random(64), tk.Weights.lattice(8, 8)
    whole = method(x, w, permutations=2500, seed=5)
    monkeypatch.setattr(draws, "_CELLS_AT_ONCE", 1)
    assert method(x, w, permutations=2500, seed=5).p_value.tolist() == whole.p_value.tolist()
    assert method(x, w, permutations=7, seed=5).area(9).simulated == pytest.approx(
        whole.area(9).simulated[:7]
    )


@each_method
@pytest.mark.parametrize(("side", "rate"), [("two-sided", 0.05), ("greater", 0.05), ("folded", 0.1)])
@pytest.mark.slow
def test_shuffled_maps_keep_the_nominal_false_alarm_rate(method, side, rate):
    random, w = np.random.default_rng(4), tk.Weights.lattice(15, 15)
    skewed, tied = random.lognormal(0, 1.5, 225), random.random(225) < 0.15

    def alarms(x):
        maps = (
            method(random.permutation(x), w, permutations=199, alternative=side, seed=s) for s in range(80)
        )
        return np.mean([r.significant for r in maps])

    assert alarms(skewed) == pytest.approx(rate, abs=0.012)
    assert alarms(tied) < rate + 0.005


STATISTICS = {
    "moran": tk.local_moran,
    "bivariate": lambda y, w, **options: tk.local_moran_bivariate(np.arange(w.n), y, w, **options),
    "geary": tk.local_geary,
    "gi": tk.local_g,
    "gi*": partial(tk.local_g, star=True),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", STATISTICS)
def test_corrections_and_the_conclusion_hold_their_level_with_the_default_tail(name):
    random, w = np.random.default_rng(5), tk.Weights.lattice(5, 5)
    skewed = random.lognormal(0, 2, 25)
    maps = [STATISTICS[name](random.permutation(skewed), w, permutations=1999, seed=s) for s in range(500)]
    for correction in ("bonferroni", "fdr"):  # 0.07 is two standard errors above 0.05
        assert 0.01 < np.mean([r.at(correction=correction).significant.any() for r in maps]) < 0.07
    for r in maps[:60]:
        assert ("more than chance" in repr(r)) == r.at(correction="fdr").significant.any()
        assert "about 2.5 areas (10%)" in repr(r)
    assert sum("may be a false alarm" in repr(r) for r in maps[:60]) > 40
