"""Lisa, HotSpots and Robustness show the engine's numbers, and answer the mouse."""

import numpy as np
import pytest

import teachkit as tk
from teachkit.scene.pointer import Pointer
from tests.widgets import choose, point, press, words

MINAS = tk.datasets.load("minas_gerais_microregions")
CATTLE, QUEEN = MINAS["cattle_per_km2"], tk.Weights.queen(MINAS)
ROW = {name: row for row, name in enumerate(MINAS["name"])}


@pytest.fixture
def make():
    made = []
    yield lambda name, *args, **options: made.append(getattr(tk.widgets, name)(*args, **options)) or made[-1]
    for widget in made:
        widget.close()


def touch(widget, panel, name, kind="click"):
    x, y = widget._now.areas.table.geometry.centres[ROW[name]]
    point(widget, panel=panel, kind=kind, x=x, y=y)


def test_the_draws_of_one_area_end_at_its_p_value_on_the_map(make):
    lisa = make("Lisa", permutations=99)
    touch(lisa, "map", "Uberaba")
    lisa.step = lisa.n_steps - 3
    expected = tk.local_moran(CATTLE, QUEEN, permutations=99, seed=1)
    assert f"{expected.p_value[ROW['Uberaba']]:.4f}" in words(lisa)
    press(lisa, "next")
    choose(lisa, "permutations", "999")
    assert lisa._now.state.frame.panels["map"].title == "Significance map"


def test_changed_values_stay_until_the_real_map_is_asked_for(make):
    lisa = make("Lisa", area="Bocaiúva", value=80, step="end")
    touch(lisa, "map", "Uberaba")
    assert lisa.result.cluster[ROW["Bocaiúva"]] == "HL"
    assert lisa.result.values[ROW["Uberaba"]] == CATTLE[ROW["Uberaba"]]
    copy = eval(lisa.code())
    assert copy.result.values.tolist() == lisa.result.values.tolist()
    copy.close()
    press(lisa, "restore")
    assert lisa.result.values.tolist() == CATTLE.tolist()
    assert MINAS.equals(tk.datasets.load("minas_gerais_microregions"))


def test_a_shuffle_deals_the_same_values(make):
    lisa = make("Lisa")
    press(lisa, "deal")
    assert sorted(lisa.result.values) == sorted(CATTLE)
    assert abs(lisa.result.global_statistic) < 0.25
    assert "false alarm" in words(lisa)


def test_two_variables(make):
    lisa = make("Lisa", column="population", other="area_km2")
    expected = tk.moran_bivariate(MINAS["population"], MINAS["area_km2"], QUEEN).statistic
    assert lisa.result.global_statistic == pytest.approx(expected)


@pytest.mark.parametrize("name", ["Lisa", "HotSpots"])
@pytest.mark.parametrize("area", ["Australia", "France"])
def test_an_area_without_a_test_says_so_at_every_step(make, name, area):
    widget = make(name, "world", weights="queen", area=area, permutations=3)
    assert "has no test" in words(widget)
    for step in range(widget.n_steps):
        widget.step = step
        assert "nan" not in repr(widget).split()


@pytest.mark.parametrize("name", ["Lisa", "HotSpots"])
@pytest.mark.parametrize("data", ["five_zones", "columbus", "nc_sids"])
def test_other_maps_step_through(make, name, data):
    widget = make(name, data, permutations=3)
    for step in range(widget.n_steps):
        widget.step = step
        assert widget._now.state.frame.sentence
    with pytest.raises(tk.TeachkitError, match="no area"):
        widget.area = "Atlantis"
    assert widget.area is None


def test_the_circle_holds_exactly_the_neighbours(make):
    spots = make("HotSpots", distance=250, step=1)
    touch(spots, "map0", "Curvelo", "drag")
    ring = tuple(map(tuple, spots._now._circles.circle(ROW["Curvelo"], 250)))
    inside = Pointer(panel="map0", kind="select", x=0, y=0, path=ring).encloses(spots._now._circles.centres)
    assert spots.result.statistic[ROW["Curvelo"]] == pytest.approx(CATTLE[inside].sum() / CATTLE.sum())
    assert len(spots._now.state.frame.panels["table"].rows) == inside.sum()
    choose(spots, "star", "Gi")
    assert "leaves Curvelo out" in words(spots)


def test_a_cell_of_the_table_names_the_areas_that_moved(make):
    widget = make("Robustness", step="end")
    first, second = (tk.local_moran(CATTLE, w, seed=1).cluster for w in (QUEEN, tk.Weights.knn(MINAS, k=8)))
    moved = MINAS["name"][np.flatnonzero((first == "LL") & (second == "NS"))]
    point(widget, panel="table", kind="click", x=1, y=2)
    assert len(moved) and ", ".join(moved) in words(widget)
    touch(widget, "first", "Frutal")
    assert widget.cell == ("HH", "HH")
    press(widget, "back")
    assert widget.cell is None
