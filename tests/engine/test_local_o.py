"""Oi: its variance against the full matrix, and its false alarms on correlated maps."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.stats import binom, norm

import teachkit as tk
from teachkit.engine.local.correlation import Correlation
from teachkit.engine.local.rank_test import normal_scores, p_of_mean

XY = np.indices((8, 8)).reshape(2, -1).T.astype(float)
DISTANCES = cdist(XY, XY)


def fields(share, reach, count):
    root = np.linalg.cholesky(share * np.exp(-DISTANCES / reach) + (1 - share) * np.eye(64))
    return 20 + np.random.default_rng(1).normal(size=(count, 64)) @ root.T


def test_the_contrast_and_its_variance_match_the_full_matrices():
    x = fields(0.9, 2, 1)[0]
    r, inside = tk.local_o(x, XY, distance=1.5), DISTANCES <= 1.5
    a = inside / inside.sum(axis=1)[:, None] - ~inside / (~inside).sum(axis=1)[:, None]
    correlation = r.share * np.exp(-DISTANCES / r.reach) + (1 - r.share) * np.eye(64)
    assert r.share > 0
    assert r.statistic == pytest.approx(a @ x)
    assert r.variance == pytest.approx(r.sill * np.diag(a @ correlation @ a.T))
    assert r.sill == pytest.approx(((x - x.mean()) ** 2).sum() / (64 - correlation.sum() / 64))
    assert "own derivation" in repr(r)
    assert len(r.to_frame()) == 64


@pytest.mark.parametrize(("share", "reach"), [(0, 1), (0.9, 2)])
def test_false_alarms_stay_near_the_nominal_rate(share, reach):
    maps = fields(share, reach, 80)
    rate = np.mean([tk.local_o(x, XY, distance=1.5, alternative="two-sided").significant for x in maps])
    assert 0.015 < rate < 0.05
    if share:
        w = tk.Weights.distance_band(XY, distance=1.5)
        assert np.mean([np.abs(tk.local_g(x, w, star=True, permutations=0).z) > 1.96 for x in maps]) > 0.2


@pytest.mark.parametrize(("share", "reach"), [(0, 1), (0.9, 2)])
@pytest.mark.parametrize("zeros", [0, 0.9])
@pytest.mark.slow
def test_corrections_hold_on_skewed_maps_noisy_or_smooth(share, reach, zeros):
    logs = 2 * (fields(share, reach, 60) - 20)
    skewed = np.exp(logs) * (logs > np.quantile(logs, zeros, axis=1, keepdims=True))
    maps = [tk.local_o(x, XY, distance=1.5) for x in skewed]
    assert np.mean([r.significant for r in maps]) < 0.1
    for correction in ("bonferroni", "fdr"):
        assert np.mean([r.at(correction=correction).significant.any() for r in maps]) <= 0.05


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*no neighbour")
def test_shuffled_populations_have_no_hot_spot_and_their_own_variance():
    areas, random = tk.datasets.load("sao_paulo_municipalities"), np.random.default_rng(3)
    maps = [
        tk.local_o(random.permutation(areas["population"]), areas, distance=35, correction="bonferroni")
        for _ in range(20)
    ]
    assert sum(r.significant.any() for r in maps) <= 1
    assert sum(np.nanmin(r.p_normal) <= r.threshold for r in maps) >= 15  # the plain z fails
    assert [r.sill for r in maps] == pytest.approx([areas["population"].var()] * 20, rel=0.1)


def test_a_planted_hot_spot_is_found_whatever_the_scale_of_the_values():
    xy = np.indices((16, 16)).reshape(2, -1).T
    x = np.random.default_rng(4).normal(size=256) + 2.5 * (np.hypot(*(xy - 8).T) <= 1.5)
    r, skewed = (tk.local_o(v, xy, distance=1.5, correction="bonferroni") for v in (x, np.exp(3 * x)))
    assert r.cluster[8 * 16 + 8] == "hot"
    assert np.hypot(*(xy[r.significant] - 8).T).max() <= 1.5
    assert skewed.p_value == pytest.approx(r.p_value)

    x[0] = 1000  # the planted circle's mean is then below that of the rest
    assert tk.local_o(x, xy, distance=1.5).cluster[8 * 16 + 8] == "mixed"


def test_normal_scores_and_their_tails():
    assert normal_scores(np.array([5, 900, 1, 7])) == pytest.approx(norm.ppf([3 / 8, 7 / 8, 1 / 8, 5 / 8]))
    z, untied = np.array([-2.5, 0.3, 3]), normal_scores(np.arange(200))
    assert p_of_mean(z, untied, 9, "greater") == pytest.approx(norm.sf(z))
    assert p_of_mean(z, untied, 9, "less") == pytest.approx(norm.cdf(z))

    ones = np.arange(3, 8)  # among 10 values, each of which is 1 with probability 0.05
    z = (ones - 0.5) / np.sqrt(10 * 0.05 * 0.95)
    p = p_of_mean(z, normal_scores(np.arange(200) < 10), 10, "greater")
    assert (p > binom.sf(ones - 1, 10, 0.05) / 2).all()
    assert (norm.sf(z) < binom.sf(ones - 1, 10, 0.05) / 50).all()


def test_sums_within_circles_match_the_full_matrix():
    places, model = np.random.default_rng(1).random((400, 2)), Correlation(0.7, 0.2)
    inside = cdist(places, places) <= 0.15
    full = 0.7 * np.exp(-cdist(places, places) / 0.2) + 0.3 * np.eye(400)
    links = tk.Weights.distance_band(places, distance=0.15, standardize=False).sparse
    assert model.sums_within(places, links) == pytest.approx(np.diag(inside @ full @ inside.T))


def test_pooled_sums_are_close_to_the_exact_ones():
    places, model = np.random.default_rng(1).random((4200, 2)), Correlation(0.8, 0.1)
    assert model.row_sums(places, pooled=True) == pytest.approx(model.row_sums(places), rel=0.01)


def test_a_large_map_recovers_its_correlation():
    random = np.random.default_rng(2)
    xy = random.random((700, 2))
    x = np.linalg.cholesky(0.8 * np.exp(-cdist(xy, xy) / 0.05) + 0.2 * np.eye(700)) @ random.normal(size=700)
    r = tk.local_o(x, xy, distance=0.1)
    assert r.share == pytest.approx(0.8, abs=0.16)
    assert 0.025 < r.reach < 0.1


def test_circles_that_cover_the_map():
    with pytest.warns(tk.TeachkitWarning, match="covers the whole map"):
        r = tk.local_o(np.arange(64), XY, distance=6)
    assert np.isnan(r.p_value[27])
    assert r.cluster[27] == "NS"
    with pytest.warns(tk.TeachkitWarning), pytest.raises(tk.TeachkitError, match="shorter distance"):
        tk.local_o(np.arange(64), XY, distance=60)
