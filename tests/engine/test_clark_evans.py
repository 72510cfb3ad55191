import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import teachkit as tk
from teachkit.engine.progress import listening
from teachkit.explain import explain
from tests import reference

SQUARE = shapely.box(0, 0, 10, 10)


@pytest.mark.parametrize("key", reference.POINTS)
def test_agrees_with_spatstat(key):
    result = tk.clark_evans(reference.pattern(key))
    for name in ("n", "area", "d_obs", "d_expected", "index", "z"):
        assert getattr(result, name) == pytest.approx(reference.POINTS[key][name], rel=1e-6)


@pytest.mark.parametrize("name", ["sao_paulo_coffee_top_100", "sao_paulo_largest_180"])
def test_the_bundled_cases_are_those_that_spatstat_saw(name):
    result = tk.clark_evans(tk.datasets.load(name))
    assert result.unit == "km"
    assert result.index == pytest.approx(reference.POINTS[f"expected/{name}.geojson"]["index"], rel=1e-5)


@pytest.mark.parametrize(
    ("n", "total", "d_expected", "se", "index", "z"),
    [
        (100, 1447.5, 24.866, 1.300, 0.5821, -7.99),
        (73, 989.5, 29.103, 1.781, 0.4658, -8.73),
        (100, 1185.0, 24.866, 1.300, 0.4766, -10.01),
    ],
)
def test_table_one_of_gerardi_and_sanchez(n, total, d_expected, se, index, z):
    r = tk.clark_evans_from_totals(n=n, area=247_320, distance_sum=total)
    assert (round(r.d_expected, 3), round(r.se, 3), round(r.index, 4), round(r.z, 2)) == (
        d_expected,
        se,
        index,
        z,
    )


@pytest.mark.parametrize(("kind", "index"), [("square", 2), ("hexagonal", 2.1491)])
def test_large_lattices(kind, index):
    assert tk.clark_evans(tk.lattice_points(SQUARE, 40_000, kind=kind)).index == pytest.approx(
        index, abs=0.01
    )


@given(st.integers(2, 40), st.integers(0, 999), st.floats(1e-3, 1e4))
def test_matches_all_pairs_and_ignores_the_unit(n, seed, scale):
    pattern = tk.random_points(SQUARE, n, seed=seed)
    apart = np.hypot(*(pattern.xy[:, None] - pattern.xy).T) + np.diag([np.inf] * n)
    result = tk.clark_evans(pattern)
    assert result.distances == pytest.approx(apart.min(axis=1))
    scaled = tk.Pattern(pattern.xy * scale, shapely.box(0, 0, 10 * scale, 10 * scale))
    assert tk.clark_evans(scaled).index == pytest.approx(result.index)


def test_identical_points_are_never_their_own_neighbour():
    with pytest.warns(tk.TeachkitWarning, match="3 points share"):
        result = tk.clark_evans(tk.Pattern([(1, 1)] * 3, SQUARE))
    assert (result.neighbors != np.arange(3)).all()
    assert result.index == 0


def test_one_point_is_refused_in_the_users_language():
    tk.set_language("pt")
    with pytest.raises(tk.TeachkitError, match="pelo menos 2 pontos"):
        tk.clark_evans(tk.Pattern([(1, 1)], SQUARE))


@pytest.mark.parametrize(
    "wrong", [{"n": 1}, {"n": 2.5}, {"area": 0}, {"area": "9"}, {"distance_sum": np.nan}]
)
def test_bad_totals_are_refused_by_name(wrong):
    with pytest.raises(tk.TeachkitError, match=next(iter(wrong))):
        tk.clark_evans_from_totals(**{"n": 5, "area": 9, "distance_sum": 3, **wrong})


def test_the_result_is_a_worked_calculation_in_either_language():
    result = tk.clark_evans_from_totals(n=100, area=247_320, distance_sum=1447.5, unit="<km>")
    assert "= 0.5821" in repr(result)
    assert "<km>" not in result._repr_html_()
    tk.set_language("pt")
    assert "= 0,5821" in repr(result)
    assert "Agrupado" in repr(result)
    assert result.to_frame().loc[0, "d_obs"] == 14.475
    with pytest.raises(AttributeError):
        result.index = 1


def alarms(results):
    return np.mean(["no evidence" not in explain(result).conclusion.lower() for result in results])


@pytest.mark.parametrize(
    ("region", "n", "textbook"),
    [("sao_paulo", 100, 0.28), (SQUARE, 30, 0.18), (shapely.box(0, 0, 20, 1), 25, 0.67)],
)
@pytest.mark.slow
def test_the_verdict_holds_its_level_where_the_textbooks_z_does_not(region, n, textbook):
    region = tk.datasets.load("sao_paulo_coffee_top_100") if region == "sao_paulo" else region
    results = [tk.clark_evans(tk.random_points(region, n, seed=seed)) for seed in range(800)]
    assert alarms(results) == pytest.approx(0.05, abs=0.02)
    assert np.mean([result.p_value <= 0.05 for result in results]) == pytest.approx(textbook, abs=0.04)
    assert results[0].false_alarm_rate == pytest.approx(textbook, abs=0.03)
    assert f"rejects {results[0].false_alarm_rate:.0%} of the random patterns" in repr(results[0])
    for result in results:
        low, high = result.simulation.usual_range
        assert (low <= result.d_obs <= high) == (result.simulation.p_value > 0.05)


@pytest.mark.slow
def test_the_verdict_holds_its_level_in_the_points_own_hull():
    results, curves = [], []
    for seed in range(200):
        xy = tk.random_points(SQUARE, 30, seed=seed).xy
        pattern = tk.Pattern(xy, shapely.MultiPoint(xy).convex_hull)
        results.append(tk.clark_evans(pattern, simulations=39, seed=seed))
        curves.append(tk.g_function(pattern, simulations=19, seed=seed).p_value <= 0.05)
    assert [alarms(results), np.mean(curves)] == pytest.approx([0.05, 0.05], abs=0.035)


def test_donnellys_stated_rate_in_a_narrow_strip():
    patterns = (tk.random_points(shapely.box(0, 0, 100, 1), 25, seed=seed) for seed in range(300))
    results = [tk.clark_evans(pattern, correction="donnelly") for pattern in patterns]
    assert alarms(result.donnelly for result in results) == pytest.approx(0.8, abs=0.05)
    assert alarms(results) < 0.08


def test_an_index_above_one_can_be_clustered():
    pairs = [(x + gap, 0.5) for x in np.linspace(1, 98, 12) for gap in (0, 1.1)]
    result = tk.clark_evans(tk.Pattern(pairs, shapely.box(0, 0, 100, 1)))
    assert result.index == pytest.approx(1.1 * 2 * 0.24**0.5)
    assert explain(result).conclusion.startswith("Clustered")
    assert "It would say “could be random”" in repr(result)


def test_the_same_call_gives_the_same_verdict_and_moving_a_point_simulates_nothing():
    pattern, progress = tk.random_points(SQUARE, 17, seed=1), []
    first = tk.clark_evans(pattern)
    assert first.monte_carlo is None
    assert first.to_frame().loc[0, "simulation_p_value"] == first.simulation.p_value
    assert first.simulation.p_value == tk.clark_evans(pattern, simulations=999, seed=1).monte_carlo.p_value
    with listening(progress.append):
        assert repr(tk.clark_evans(pattern)) == repr(first)
        repr(tk.clark_evans(tk.Pattern(pattern.xy / 2, SQUARE)))
        assert not progress
        repr(tk.clark_evans(pattern, seed=2))
    assert len(progress) == 999


def test_many_points_get_fewer_simulations_and_are_told():
    result = tk.clark_evans(tk.clustered_points(SQUARE, 20_000, seed=1))
    assert explain(result).conclusion.startswith("Clustered")
    assert "only 39 patterns were simulated, so p cannot fall below 0.05" in repr(result)


def test_without_a_simulation_the_words_name_the_textbook():
    totals = tk.clark_evans_from_totals(n=30, area=100, distance_sum=35)
    sliver = shapely.LineString([(0, 0), (1, 1)]).buffer(1e-9)
    for result in (totals, tk.clark_evans(tk.Pattern([(0, 0), (1, 1)], sliver))):
        assert result.simulation is None
        assert "Dispersed, by the textbook's z" in repr(result)
        assert "about 18% for 30 points in a square" in repr(result)


def test_duplicates_are_called_by_name():
    xy = [(1, 1), (5, 5), (1, 1)]
    for names, called in ((None, "P1, P3"), (["Assis", "Bauru", "Jaú"], "Assis, Jaú")):
        with pytest.warns(tk.TeachkitWarning, match=called):
            tk.clark_evans(tk.Pattern(xy, SQUARE, names=names))


@pytest.mark.parametrize(("kind", "index"), [("square", 2), ("hexagonal", (8 / 3**0.5) ** 0.5)])
def test_a_lattice_has_the_count_and_the_index_that_it_promises(kind, index):
    for n in (*range(4, 60), 100, 300):
        result = tk.clark_evans(tk.lattice_points(SQUARE, n, kind=kind))
        assert (result.n, result.index) == (n, pytest.approx(index))
    for region in (tk.datasets.load("sao_paulo_coffee_top_100"), shapely.box(0, 0, 20, 1)):
        assert [tk.lattice_points(region, n, kind=kind).n for n in (1, 5, 25, 100)] == [1, 5, 25, 100]
