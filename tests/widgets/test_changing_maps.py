"""What a widget keeps, and what it says, when its map, variable or another control changes."""

import geopandas as gpd
import numpy as np
import pytest
import shapely

import teachkit as tk
from teachkit.scene.controls import Action, Choice, Slider
from teachkit.scene.marks import Labels
from teachkit.scene.pointer import Pointer
from teachkit.widgets.registry import widgets

MICRO, TOWNS = "minas_gerais_microregions", "belo_horizonte"
PAINTABLE = ["MoranSteps", "GlobalIndices", "JoinCounts"]
WITH_A_VARIABLE = [*PAINTABLE, "MoranPermutation", "Correlogram", "Stationarity", "MovingAverage"]


def opened(name, *values, **options):
    return widgets()[name].demonstration(*values, **options)


def notes(shown):
    return " ".join(shown.state.notes)


def stroke(shown, *places, panel="map"):
    held = {}
    for kind, (x, y) in zip(["press", *["drag"] * len(places)], places, strict=False):
        shown = shown.changed(**shown.answer(Pointer(panel=panel, kind=kind, x=x, y=y, stroke=held)))
    return shown


@pytest.mark.parametrize("name", [*WITH_A_VARIABLE, "Lisa"])
@pytest.mark.parametrize("column", [None, "density"])
def test_another_map_keeps_the_variable_or_says_that_it_has_none(name, column):
    first = opened(name, MICRO, column)
    variable = first.areas.variable
    kept = first.changed(data=TOWNS)
    assert kept.areas.variable == variable and "This map has no" not in notes(kept)
    lost = kept.changed(data="columbus")
    assert f"no “{variable}”, so the variable is “{lost.areas.variable}”" in notes(lost)
    assert "Este mapa não tem" in notes(lost.changed(language="pt", step=1))
    assert "This map has no" not in notes(lost.changed(column="inc"))
    back = lost.changed(data="nc_sids").changed(data=MICRO)
    assert back.areas.variable == variable and "This map has no" not in notes(back)


def test_a_map_has_its_own_variable_again_when_the_newest_is_lacking():
    shown = opened("Stationarity", "columbus", "inc").changed(data="nc_sids").changed(column="bir74")
    assert shown.changed(data="columbus").areas.chosen_column == "inc"


def test_the_users_own_values_and_weights_wait_with_their_map():
    areas = tk.datasets.load("columbus")
    values, w = np.arange(49.0), tk.Weights.knn(areas, k=3)
    away = opened("MoranPermutation", areas, values, w).changed(data=MICRO)
    assert "This map has no" in notes(away) and "neighbours changed" in notes(away)
    back = away.changed(data=areas)
    assert back.result.statistic == tk.moran(values, w).statistic and not notes(back)


def test_a_rule_that_a_map_is_too_small_for_gives_way_and_returns():
    small = opened("MoranPermutation", "columbus", weights="knn8").changed(data="five_zones")
    assert "from “8 nearest” to “queen”" in notes(small)
    assert small.changed(data="columbus").areas.rule == "knn8"
    with pytest.raises(tk.TeachkitError, match="another rule under Neighbours"):
        small.changed(weights="knn6")
    assert "from “rook” to “queen”" in notes(opened("MoranSteps", "slope").changed(data="columbus"))


@pytest.mark.parametrize("name", PAINTABLE)
@pytest.mark.parametrize("away", [{"data": "checkerboard"}, {"column": "inc"}])
def test_a_painting_waits_with_its_map_and_variable(name, away):
    painted = opened(name, "columbus", "crime", edits={0: 1, 7: 0})
    assert "(painted)" in painted.state.heading
    gone = painted.changed(**away)
    assert (
        not gone.painting.edits
        and "Your painting stays" in notes(gone)
        and "painted" not in gone.state.heading
    )
    back = gone.changed(**{option: painted.options[option] for option in away})
    assert back.painting.edits == {0: 1, 7: 0} and not notes(back)
    assert painted.changed(weights="rook").painting.edits == painted.painting.edits
    assert (
        not back.changed(edits=None).changed(**away).changed(data="columbus", column="crime").painting.edits
    )


def test_the_cut_and_a_painting_survive_each_other():
    shown = opened("JoinCounts", "columbus", "crime", edits={0: 1}).changed(cut=0.75)
    assert (shown.painting.edits, shown.result.n_black) == ({0: 1}, 13)
    assert shown.changed(column="inc").cut == 0.75


def test_rearranging_moves_the_painted_values():
    shown = stroke(opened("MoranSteps", "slope", brush="high"), (0.5, 5.5), (2.5, 5.5))
    painted = sorted(shown.result.values)
    assert painted != sorted(shown.areas.values)
    for change in ({"autocorrelation": -0.5}, {"autocorrelation": 0.3}, {"seed": 2}, {"weights": "queen"}):
        shown = shown.changed(**change)
        assert sorted(shown.result.values) == painted
        assert shown.result.statistic == pytest.approx(shown.painting.autocorrelation, abs=0.05)
    assert sorted(shown.changed(autocorrelation=None).result.values) == painted
    assert "(altered)" in shown.state.heading
    for again in (eval(shown.code()), shown.changed(data="hot_spot").changed(data="slope")):
        assert again.result.values.tolist() == shown.result.values.tolist()
    assert stroke(shown.changed(brush="low"), (5.5, 0.5)).result.values[35] == 1


def test_a_quick_stroke_paints_the_cells_between_its_events():
    white = [[0] * 5] * 4 + [[1] * 5]
    assert sorted(stroke(opened("JoinCounts", white), (0.5, 4.5), (4.5, 4.5)).painting.edits) == [
        0,
        1,
        2,
        3,
        4,
    ]
    assert sorted(stroke(opened("JoinCounts", white), (0.5, 4.5), (3.5, 1.5)).painting.edits) == [
        0,
        6,
        12,
        18,
    ]
    assert sorted(stroke(opened("JoinCounts", white), (0.5, 9), (0.5, -9)).painting.edits) == [0, 5, 10, 15]
    down = stroke(opened("GlobalIndices", "hot_spot", brush="high"), (0.5, 5.5), (0.5, 0.5), panel="geary")
    assert sorted(down.painting.edits) == [0, 6, 12, 18, 24, 30]


@pytest.mark.parametrize("name", PAINTABLE)
def test_a_grid_shows_the_letters_and_numbers_that_name_its_cells(name):
    shown = opened(name, [[1, 0, 1], [0, 1, 1]])
    panel = next(iter(shown.state.frame.panels.values()))
    letters, numbers = [mark for mark in panel.marks if isinstance(mark, Labels) and not mark.bold]
    west, _south, _east, north = panel.geometry.bounds
    assert west < numbers.xy[0, 0] < 0 and 2 < letters.xy[0, 1] < north
    for cell, (x, y) in zip(shown.areas.names, panel.geometry.centres, strict=True):
        column, row = np.abs(letters.xy[:, 0] - x).argmin(), np.abs(numbers.xy[:, 1] - y).argmin()
        assert cell == letters.texts[column] + numbers.texts[row]


def one_change(control):
    if isinstance(control, Action):
        return control.changes
    if isinstance(control, Choice):
        return {control.option: next(one for one in control.choices if one != control.shown)}
    if isinstance(control, Slider):
        return {control.option: control.low + 3 * control.step}
    return {control.option: not control.shown}


@pytest.mark.parametrize("name", WITH_A_VARIABLE)
@pytest.mark.slow
def test_every_control_keeps_the_stage(name):
    shown = opened(name, "columbus", "crime", **{"edits": {0: 1}} if name in PAINTABLE else {})
    for stage in shown.steps.stages:
        shown = shown.changed(step=shown.steps[stage.name].start)
        for change in [*map(one_change, shown.state.controls), {"seed": 2}]:
            assert shown.changed(**change).stage == stage.name, change


def test_free_sampling_is_tested_by_coin_tosses_and_concluded_so():
    shown = opened("JoinCounts", sampling="free", step="end")
    assert "against 15.5 expected" in shown.state.frame.sentence
    assert "against 16.3 expected" in shown.changed(sampling="nonfree").state.frame.sentence


def test_the_rows_are_numbered_from_the_north_as_their_axis_says():
    shown = opened("Stationarity", step="end")
    axis, r = shown.state.frame.panels["rows"].y, shown.result
    assert "1 is the northernmost" in axis.title and axis.ticks[max(axis.ticks)] == "1"
    assert r.rows.strip[r.xy[:, 1].argmax()] == 0


@pytest.mark.parametrize(("west", "south", "crs"), [(10, 58, 3857), (10, 58, 4326), (177, -19, 4326)])
def test_the_strips_lie_on_a_map_that_had_to_be_projected(west, south, crs):
    row, column = np.divmod(np.arange(36), 6)
    left = (west + column + 180) % 360 - 180
    squares = shapely.box(left, south + row, left + 1, south + row + 1)
    layer = gpd.GeoDataFrame({"value": row * 1.0 + column}, geometry=squares, crs=4326).to_crs(crs)
    shown = opened("Stationarity", layer, "value", rows=2, columns=2)
    left, bottom, right, top = shown.areas.geometry.bounds
    assert right - left < 1.2 * (top - bottom)
    assert shapely.total_bounds(shown._cells) == pytest.approx(
        (left, bottom, right, top), abs=0.2 * (top - bottom)
    )
