import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import teachkit as tk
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
