import itertools
from functools import cache, partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import teachkit as tk
from teachkit.engine.inference import permutation
from teachkit.language import using
from tests import reference

GRID = tk.Weights.lattice(3, 3)
ONE_TO_NINE = np.arange(1.0, 10)
LOPSIDED = tk.Weights(np.random.default_rng(1).integers(0, 4, (6, 6)) * (1 - np.eye(6)), standardize=False)
SIX = np.array([0.0, 1, 1, 3, 7, 20])


def plain_moran(x, w):
    z = x - x.mean()
    return len(x) / w.sum() * (w * np.outer(z, z)).sum() / (z @ z)


def plain_geary(x, w):
    return (w * np.subtract.outer(x, x) ** 2).sum() / (2 * w.sum() * x.var(ddof=1))


def plain_g(x, w):
    return (w * np.outer(x, x)).sum() / (np.outer(x, x).sum() - x @ x)


def plain_joins(x, w):
    return [x @ w @ x / 2, (1 - x) @ w @ (1 - x) / 2, (w * np.not_equal.outer(x, x)).sum() / 2]


def with_itself(values, w, **options):
    return tk.moran_bivariate(values, values, w, **options)


PLAIN = [(tk.moran, plain_moran), (tk.geary, plain_geary), (tk.getis_ord, plain_g)]
INDICES = [tk.moran, tk.geary, tk.getis_ord, with_itself]


@pytest.mark.filterwarnings("ignore:1 area has no neighbour")
@pytest.mark.parametrize("key", reference.AREAS)
def test_agrees_with_spdep(key):
    areas, case = reference.layer(key), reference.AREAS[key]
    x, w = areas[case["variable"]], tk.Weights.queen(areas)
    for result, entry in [(tk.geary(x, w), "geary"), (tk.getis_ord(x, w.binary()), "getis_ord_binary")]:
        assert {name: getattr(result, name) for name in case[entry]} == pytest.approx(case[entry], rel=1e-6)
    if case.get("moran_bivariate") is not None:
        both = tk.moran_bivariate(x, areas[case["other"]], w)
        assert both.statistic == pytest.approx(case["moran_bivariate"], rel=1e-6)
    joins = tk.join_counts(x > x[w.counts > 0].median(), w)
    for name, value in case["join_counts_above_median"].items():
        field = name[3:].removesuffix("_nonfree") or "statistic"
        assert getattr(joins.tests[name[:2]], field) == pytest.approx(value, rel=1e-6), name


@pytest.mark.parametrize(("method", "plain"), PLAIN)
def test_moments_and_p_match_every_arrangement(method, plain):
    matrix = LOPSIDED.sparse.toarray()
    every = np.array([plain(np.array(x), matrix) for x in itertools.permutations(SIX)])
    result = method(SIX, LOPSIDED, permutations=20_000, alternative="less", seed=1)
    assert (result.statistic, result.expected, result.variance) == pytest.approx(
        (every[0], every.mean(), every.var())
    )
    assert result.p_value == pytest.approx((every <= every[0] + 1e-12).mean(), abs=0.012)
    assert result.pairs().contribution.sum() == pytest.approx(every[0])
    assert result.simulated[15_000] == pytest.approx(
        plain(SIX[permutation.shuffle_order(6, 1, 15_000)], matrix)
    )


def test_bivariate_moments_match_every_arrangement_of_y():
    x, matrix = np.array([3.0, 1, 4, 1, 5, 9]), LOPSIDED.sparse.toarray()
    zx, zy = (x - x.mean()) / x.std(), (SIX - SIX.mean()) / SIX.std()
    every = np.array([zx @ matrix @ y / matrix.sum() for y in itertools.permutations(zy)])
    result = tk.moran_bivariate(x, SIX, LOPSIDED, permutations=20_000, alternative="less", seed=1)
    assert (result.statistic, result.expected, result.variance) == pytest.approx(
        (every[0], every.mean(), every.var())
    )
    assert result.p_value == pytest.approx((every <= every[0] + 1e-12).mean(), abs=0.012)
    assert result.correlation == pytest.approx(np.corrcoef(x, SIX)[0, 1])


def test_join_moments_match_every_colouring_even_with_one_way_links():
    matrix = LOPSIDED.binary().sparse.toarray()
    maps = np.array(list(itertools.product([0, 1], repeat=6)))
    counts, black = np.array([plain_joins(x, matrix) for x in maps]), maps.sum(axis=1)
    chance = 0.3**black * 0.7 ** (6 - black)
    x = np.array([1, 0, 0, 1, 0, 0])
    with pytest.warns(tk.TeachkitWarning, match="half a join"):
        result = tk.join_counts(x, LOPSIDED, probability=0.3, permutations=9999, alternative="less", seed=1)
    frame = result.to_frame()
    assert frame["statistic"].tolist() == plain_joins(x, matrix)
    assert frame["expected"].tolist() == pytest.approx(counts[black == 2].mean(axis=0))
    assert frame["variance"].tolist() == pytest.approx(counts[black == 2].var(axis=0))
    assert frame["expected_free"].tolist() == pytest.approx(chance @ counts)
    assert frame["variance_free"].tolist() == pytest.approx(chance @ counts**2 - (chance @ counts) ** 2)
    exact = (counts[black == 2] <= plain_joins(x, matrix)).mean(axis=0)
    assert frame["p_value"].tolist() == pytest.approx(exact, abs=0.02)


def test_almeidas_grids():
    w = tk.Weights.lattice(4, 5)
    halves, board = (
        tk.join_counts(np.arange(20) < 10, w, seed=1),
        tk.join_counts(np.arange(20) % 2, w, seed=1),
    )
    assert (halves.joins, halves.bb, halves.ww, halves.bw) == (31, 13, 13, 5)
    assert (board.bb, board.ww, board.bw) == (0, 0, 31)
    assert "colours cluster" in repr(halves)
    assert "colours alternate" in repr(board)


def test_g_keeps_its_variance_far_from_zero():
    ring = tk.Weights.from_neighbors({i: [(i - 1) % 9, (i + 1) % 9] for i in range(9)})
    # Where every area has as many neighbours, G is a straight-line function of I.
    assert tk.getis_ord(ONE_TO_NINE + 1e4, ring).z == pytest.approx(tk.moran(ONE_TO_NINE, ring).z, rel=1e-5)


@given(st.permutations(list(SIX)), st.sampled_from([1e-9, 1.0, 1e12]), st.sampled_from(INDICES))
def test_the_unit_of_measure_changes_nothing(x, unit, method):
    one, other = (method(np.array(x) * k, LOPSIDED, permutations=99, seed=1) for k in (1, unit))
    assert (other.statistic, other.z, other.p_value) == pytest.approx((one.statistic, one.z, one.p_value))


def test_every_arrangement_is_as_likely():
    ranks = permutation.simulate(lambda maps: maps @ [1, 4, 16, 64], np.arange(4.0), 48_000, 1)
    counts = np.unique(ranks, return_counts=True)[1]
    assert len(counts) == 24
    assert ((counts - 2000) ** 2 / 2000).sum() < 49.7  # chi-squared with 23 degrees of freedom, at 0.001


def test_threads_and_batches_do_not_change_the_shuffles(monkeypatch):
    run = partial(tk.moran, ONE_TO_NINE, GRID, permutations=500, seed=3)
    whole = run().simulated
    monkeypatch.setattr(permutation, "_VALUES_IN_BATCH", 100)
    monkeypatch.setattr(permutation, "_VALUES_WORTH_THREADS", 0)
    assert run().simulated == pytest.approx(whole, abs=1e-14)


@pytest.mark.parametrize("method", [*INDICES, tk.join_counts])
class TestTraps:
    @pytest.fixture
    def nine(self, method):
        return (ONE_TO_NINE > 4).astype(float) if method is tk.join_counts else ONE_TO_NINE.copy()

    def test_a_missing_value_is_refused_unless_dropped(self, method, nine):
        around = nine[[0, 1, 2, 5, 8, 7, 6, 3]]
        ring = tk.Weights.from_neighbors({i: [(i - 1) % 8, (i + 1) % 8] for i in range(8)})
        nine[4] = np.nan
        with pytest.raises(tk.TeachkitError, match="1 area has no value: 4"):
            method(nine, GRID)
        dropped = method(nine, GRID, missing="drop").to_frame()
        assert dropped["statistic"].tolist() == pytest.approx(
            method(around, ring).to_frame()["statistic"].tolist()
        )

    def test_dropping_a_value_can_make_an_island(self, method, nine):
        with pytest.warns(tk.TeachkitWarning, match="no neighbour and was left out: 0"):
            result = method([1, np.nan, *nine[2:5]], tk.Weights.lattice(1, 5), missing="drop")
        assert result.rows.tolist() == [2, 3, 4]

    def test_equal_values_are_refused(self, method):
        with pytest.raises(tk.TeachkitError, match="All 9 areas have the same"):
            method([1] * 9, GRID)

    def test_an_island_changes_nothing(self, method, nine):
        w = tk.Weights.from_neighbors({**GRID.neighbors, "Ilha": []})
        with pytest.warns(tk.TeachkitWarning, match="left out: Ilha"):
            result = method([*nine, 1 if method is tk.join_counts else 20], w, seed=1)
        pd.testing.assert_frame_equal(result.to_frame(), method(nine, GRID, seed=1).to_frame())

    def test_linking_everyone_warns_and_is_never_significant(self, method, nine):
        with pytest.warns(tk.TeachkitWarning, match="neighbour of every other"):
            result = method(nine, tk.Weights(1 - np.eye(9)), seed=1)
        if method is not with_itself:  # shuffling y alone does change that one
            assert result.p_value == 1
            assert result.to_frame()["z"].isna().all()

    def test_a_series_is_aligned_by_id(self, method, nine):
        mixed = pd.Series(nine).iloc[[4, 8, 0, 2, 7, 1, 3, 6, 5]]
        pd.testing.assert_frame_equal(
            method(mixed, GRID, seed=1).to_frame(), method(nine, GRID, seed=1).to_frame()
        )
        with pytest.raises(tk.TeachkitError, match="no value for 8"):
            method(mixed.rename({8: 99}), GRID)

    def test_the_weights_are_left_alone_and_the_result_explains_itself(self, method, nine):
        before = GRID.sparse.toarray()
        with using("pt"):
            assert "Esperado ao acaso" in method(nine, GRID)._repr_html_()
        assert "No shuffles" in repr(method(nine, GRID, permutations=0))
        assert (GRID.sparse.toarray() == before).all()


@pytest.mark.parametrize(
    ("method", "tail"),
    [(tk.moran, "less"), (tk.geary, "greater"), (tk.getis_ord, "less"), (tk.join_counts, "greater")],
)
def test_ties_count_on_a_checkerboard(method, tail):
    result = method([1, 0, 0, 1], tk.Weights.lattice(2, 2), permutations=9999, alternative=tail, seed=1)
    assert result.p_value == pytest.approx(1 / 3, abs=0.02)


@pytest.mark.parametrize(
    ("method", "values", "cause"),
    [
        (tk.getis_ord, ONE_TO_NINE - 3, "negative: 0"),
        (tk.getis_ord, [5] + [0] * 8, "0/0"),
        (tk.join_counts, ONE_TO_NINE, "include 2"),
        (partial(tk.join_counts, probability=2), ONE_TO_NINE > 4, "from 0 to 1"),
    ],
)
def test_bad_input_names_its_cause(method, values, cause):
    with pytest.raises(tk.TeachkitError, match=cause):
        method(values, GRID)


@given(st.floats(-0.4, 0.9), st.integers(0, 99))
def test_a_generated_map_has_the_chosen_index(target, seed):
    w = reference_weights()
    x = tk.autocorrelated_values(w, moran=target, seed=seed)
    assert plain_moran(x, w.sparse.toarray()) == pytest.approx(target, abs=1e-9)
    assert (x.mean(), x.std()) == pytest.approx((0, 1))


@cache
def reference_weights():
    return tk.Weights.queen(tk.datasets.load("columbus"))


def test_given_values_are_only_moved():
    w, values = tk.Weights.lattice(10, 10), np.arange(100.0)
    x = tk.autocorrelated_values(w, moran=-0.5, values=values, seed=1)
    assert sorted(x) == list(values) == list(range(100))
    assert plain_moran(x, w.sparse.toarray()) == pytest.approx(-0.5, abs=0.01)


def test_an_index_out_of_reach_warns():
    with pytest.warns(tk.TeachkitWarning, match="out of reach"):
        x = tk.autocorrelated_values(tk.Weights.lattice(2, 2), moran=0.9, seed=1)
    assert plain_moran(x, tk.Weights.lattice(2, 2).sparse.toarray()) == pytest.approx(0, abs=1e-6)


def test_what_is_zero_by_hand_is_zero():
    result = tk.moran([0.1, 0.2, 0.3], tk.Weights.lattice(1, 3))
    assert (result.deviations[1], result.statistic) == (0, 0)
    assert tk.geary([0.1, 0.2, -0.3], tk.Weights.lattice(1, 3)).mean == 0


def test_the_three_indices_together_warn_once_and_share_their_shuffles():
    w = tk.Weights.from_neighbors({**GRID.neighbors, "Ilha": []})
    with pytest.warns(tk.TeachkitWarning) as said:
        result = tk.global_indices([*ONE_TO_NINE, 20], w)
    assert len(said) == len({result.moran.seed, result.geary.seed, result.getis_ord.seed}) == 1
    assert result.to_frame()["statistic"].tolist() == pytest.approx([5 / 9, 1 / 3, 340 / 870])
