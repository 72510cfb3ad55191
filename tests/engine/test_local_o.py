"""Oi: its variance against the full matrix, and its false alarms on correlated maps."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import teachkit as tk
from teachkit.engine.local.correlation import Correlation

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
    assert "own derivation" in repr(r)
    assert len(r.to_frame()) == 64


@pytest.mark.parametrize(("share", "reach"), [(0, 1), (0.9, 2)])
def test_false_alarms_stay_near_the_nominal_rate(share, reach):
    maps = fields(share, reach, 80)
    rate = np.mean([tk.local_o(x, XY, distance=1.5, alternative="two-sided").significant for x in maps])
    assert 0.02 < rate < 0.065
    if share:
        w = tk.Weights.distance_band(XY, distance=1.5)
        assert np.mean([np.abs(tk.local_g(x, w, star=True, permutations=0).z) > 1.96 for x in maps]) > 0.2


def test_pooled_sums_are_close_to_the_exact_ones():
    places, model = np.random.default_rng(1).random((4200, 2)), Correlation(1, 0.8, 0.1)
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
