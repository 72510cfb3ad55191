import numpy as np
import pytest
import shapely
from scipy import stats

import teachkit as tk
from teachkit.engine.points.lineup import map_lineup, point_lineup
from teachkit.explain import explain

GRID = tk.Weights.lattice(3, 3)


def test_the_real_pattern_is_among_random_ones_in_its_region():
    pattern = tk.datasets.load("sao_paulo_coffee_top_100")
    lineup = point_lineup(pattern, seed=3)
    assert [np.array_equal(xy, pattern.xy) for xy in lineup.pictures] == lineup.to_frame()["real"].tolist()
    assert shapely.intersects_xy(pattern.region, *lineup.pictures.reshape(-1, 2).T).all()
    gaps = np.linalg.norm(lineup.pictures[:, :, None] - lineup.pictures[:, None], axis=-1)
    assert lineup.indices == pytest.approx(np.sort(gaps)[..., 1].mean(axis=1) * 2 * pattern.density**0.5)
    assert lineup.p_value == 0.05


def test_decoy_maps_are_shuffles_and_carry_their_own_index():
    values = [1, 2, 3, 4, np.nan, 6, 7, 8, 9]
    lineup = map_lineup(values, GRID, seed=2)
    np.testing.assert_array_equal(lineup.pictures[lineup.real - 1], values)
    assert np.isnan(lineup.pictures[:, 4]).all()
    for picture, index in zip(lineup.pictures, lineup.indices, strict=True):
        np.testing.assert_array_equal(np.sort(picture), np.sort(values))
        assert tk.moran(picture, GRID, missing="drop", permutations=0).statistic == pytest.approx(index)


def test_every_hiding_place_is_equally_likely():
    places = [map_lineup(range(9), GRID, seed=seed).real for seed in range(300)]
    assert set(places) == set(range(1, 21))
    assert stats.chisquare(np.bincount(places)[1:]).pvalue > 0.01


def test_the_vote_is_a_rank_test():
    lineup = map_lineup(range(9), GRID, seed=1)
    real, other = lineup.real, lineup.real % 20 + 1
    assert np.isnan(lineup.vote_p_value)
    assert lineup.voted({real: 60}).vote_p_value == 0.05
    assert lineup.voted({real: 5, other: 5}).vote_p_value == 0.1
    assert lineup.voted({other: 1}).vote_p_value == 1


@pytest.mark.parametrize("votes", [{0: 1}, {21: 1}, {3: -1}, {3: "2"}, [1, 2], 7])
def test_bad_votes(votes):
    with pytest.raises(tk.TeachkitError):
        map_lineup(range(9), GRID, seed=1).voted(votes)


def test_the_index_step_gives_the_p_that_holds_its_level():
    lineups = [map_lineup(np.random.default_rng([1, k]).random(9), GRID, seed=k) for k in range(300)]
    shown = np.array([float(explain(one).steps["index"].formula.text[-4:]) for one in lineups])
    assert shown.min() == 0.1
    assert np.mean(shown <= 0.1) == pytest.approx(0.1, abs=0.035)


def test_the_corners_of_a_hull_do_not_give_the_real_pattern_away():
    xy = tk.random_points(shapely.box(0, 0, 1, 1), 12, seed=1).xy
    pattern = tk.Pattern(xy, shapely.MultiPoint(xy).convex_hull)
    for xy in point_lineup(pattern, seed=1).pictures:
        assert shapely.MultiPoint(xy).convex_hull.area == pytest.approx(pattern.area)
