"""What the builders of weights say of a map's faults, and that they say nothing of good maps."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import teachkit as tk
from teachkit.engine.map_checks import shapes as checker
from teachkit.language import collecting_warnings
from tests import reference
from tests.widgets import find

W = tk.Weights
CASES = reference.EXPECTED.parent / "data" / "cases"


def squares(side=4, size=1.0, crs=None, **columns):
    cells = [
        shapely.box(x * size, y * size, (x + 1) * size, (y + 1) * size)
        for y in range(side)
        for x in range(side)
    ]
    return gpd.GeoDataFrame({"code": [f"T{k}" for k in range(side**2)], **columns}, geometry=cells, crs=crs)


def with_centre(*bounds):
    """Return 3 × 3 squares, with another box for the one in the middle."""
    areas = squares(3)
    areas.loc[4, "geometry"] = shapely.box(*bounds)
    return areas


def said(build, *arguments, **options):
    with collecting_warnings() as notes:
        build(*arguments, **options)
    return " ".join(notes)


@pytest.mark.parametrize("name", tk.datasets.catalog().query("kind == 'areas'").index)
def test_bundled_maps_draw_no_warning(name):
    assert said(W.rook, tk.datasets.load(name)) == ""


@pytest.mark.parametrize("name", ["guerry", "sp_metro_od_zones", "sp_city_districts", "world_co2"])
def test_other_real_maps_draw_no_warning(name):
    assert said(W.rook, gpd.read_file(reference.shared_file(f"data/reference/{name}.geojson"))) == ""


@pytest.mark.parametrize("build", [W.queen, W.rook, W.knn, W.distance_band])
@pytest.mark.parametrize("change", [lambda s: s, shapely.reverse, lambda s: shapely.buffer(s, 0.003)])
def test_copies_are_told_under_every_rule_however_they_are_drawn(build, change):
    areas = squares()
    copies = areas.iloc[[5, 6]].assign(geometry=lambda rows: change(rows.geometry.array))
    told = said(build, pd.concat([areas, copies], ignore_index=True))
    assert told.startswith("2 shapes are on the map more than once: T5, T6.") and "position" not in told


def test_a_list_of_shapes_is_checked_and_bare_points_are_not():
    assert "more than once: 0" in said(W.queen, [*squares().geometry, shapely.box(0, 0, 1, 1)])
    assert said(W.queen, list(squares().centroid.buffer(0.7))) == ""
    assert said(W.distance_band, [(0, 0), (0, 0), (1, 1)]) == ""


def test_two_levels_and_a_town_without_its_hole():
    districts = squares(2, size=2).assign(code=list("ABCD"))
    told = said(W.queen, pd.concat([squares(), districts], ignore_index=True))
    assert "16 areas (T0, T1, T2, T3 and 12 more) lie inside others (A, B, C, D)" in told
    assert 'nested="inner"' in told and "overlap" not in told
    town = shapely.box(0.4, 0.4, 0.6, 0.6)
    assert 'nested="cut"' in said(W.knn, [*squares().geometry, town])
    assert said(W.queen, [*squares().difference(town), town]) == ""


@pytest.mark.parametrize("gap", [1e-5, 1e-3, 0.02])
def test_a_gap_is_told_with_a_tolerance_that_bridges_it(gap):
    areas = with_centre(1, 1, 2 - gap, 2)
    told = said(W.queen, areas)
    assert "1 pair of areas has a narrow gap" in told and "T4 – T5." in told
    tolerance = float(told.split("tolerance=")[1].split()[0])
    assert [build(areas, tolerance=tolerance).counts[4] for build in (W.queen, W.rook)] == [8, 4]
    assert said(W.knn, areas) == ""


def test_a_wedge_costs_only_the_rook_a_neighbour():
    pair = [shapely.box(0, 0, 1, 1), shapely.Polygon([(1, 0), (2, 0), (2, 1), (1.01, 1)])]
    assert said(W.queen, pair) == "" and "narrow gap" in said(W.rook, pair)


def test_slivers_are_told():
    assert "1 pair of areas overlaps, which can make false neighbours: T4 – T5." in said(
        W.rook, with_centre(1, 1, 2.005, 2)
    )


def test_rivers_streets_holes_and_thin_areas_are_no_gaps():
    assert said(W.rook, with_centre(1, 1, 1.9, 2)) == ""
    assert said(W.rook, squares().buffer(-0.05, join_style="mitre")) == ""
    assert said(W.rook, squares(3).drop(index=4)) == ""
    assert said(W.rook, [*with_centre(1, 1, 1.99, 2).geometry, shapely.box(1.99, 1, 2, 2)]) == ""
    banks = gpd.GeoSeries([shapely.box(0, 0, 5e4, 5e4), shapely.box(5e4 + 400, 0, 1e5, 5e4)], crs=31983)
    assert said(W.rook, banks) == ""


def test_parts_and_water_are_told_unless_they_were_accepted():
    assert 'same "GEOCODIGO"' in said(W.queen, gpd.read_file(CASES / "islands_as_rows.geojson"))
    areas = gpd.read_file(CASES / "lagoons.geojson")
    assert "water body, where nobody lives: Lagoa dos Patos" in said(W.queen, areas)
    areas.attrs["kept"] = ["water"]
    assert said(W.queen, areas) == ""


def test_a_map_is_examined_once_and_again_when_it_changes(monkeypatch):
    calls, find, areas = [], checker._find, squares(size=1.2345)
    monkeypatch.setattr(checker, "_find", lambda *given: calls.append(1) or find(*given))
    for build in (W.queen, W.rook, W.knn):
        build(areas.copy())
    assert len(calls) == 1
    areas.loc[0, "geometry"] = areas.geometry[1]
    assert "more than once" in said(W.queen, areas)


@pytest.mark.parametrize("seed", range(5))
def test_nested_and_overlapping_boxes_agree_with_arithmetic(seed):
    random = np.random.default_rng(seed)
    low = random.uniform(0, 10, (25, 2))
    high = low + random.uniform(0.3, 3, (25, 2))
    shared = (np.minimum(high[:, None], high) - np.maximum(low[:, None], low)).clip(0).prod(axis=2)
    share = (shared / (high - low).prod(axis=1)[:, None]) * (1 - np.eye(25))
    faults = checker.faults_of(shapely.box(*low.T, *high.T))
    assert set(zip(*faults.nested[:2], strict=True)) == set(zip(*np.nonzero(share >= 0.9), strict=True))
    assert len(faults.overlaps.i) and (share[faults.overlaps.i, faults.overlaps.j] > 0).all()


def test_a_widget_tells_of_copies_whatever_its_neighbours():
    widget = tk.widgets.HotSpots(gpd.read_file(CASES / "tracts_twice.geojson"), "v")
    assert "16 shapes are on the map more than once" in find(widget, "tk-notes").value
    widget.close()


@pytest.mark.parametrize(
    "text",
    [
        (CASES / "pairs_with_column_names.gwt").read_text(encoding="utf-8"),
        "Origem;Destino;Distância (km)\r\n101;102;12,5\r\n102;101;12,5\r\n102;103;20\r\n103;102;20\r\n",
        '"from" "to" "dist"\n"1" 101 102 1\n"2" 102 101 1\n"3" 102 103 7\n"4" 103 102 7\n',
    ],
)
def test_a_table_of_distances_gives_only_its_links(tmp_path, text):
    (tmp_path / "a.gwt").write_text(text, encoding="utf-8", newline="")
    with pytest.warns(tk.TeachkitWarning, match="seems to hold distances"):
        w = W.read(tmp_path / "a.gwt")
    assert w.ids == (101, 102, 103)
    assert w.sparse.toarray().tolist() == [[0, 1, 0], [0.5, 0, 0.5], [0, 1, 0]]


def test_a_table_of_weights_or_of_bare_pairs(tmp_path):
    file = tmp_path / "a.gwt"
    file.write_text("from,to,weight\nA,B,1\nA,C,3\nB,A,2\n")
    assert W.read(file).sparse.toarray()[0].tolist() == [0, 0.25, 0.75]
    file.write_text("de para\nA B\nB A\n")
    assert W.read(file, ids=["C", "B", "A"]).neighbors == {"C": [], "B": ["A"], "A": ["B"]}
    with pytest.raises(tk.TeachkitError, match="not in ids: B"):
        W.read(file, ids=["A"])
    file.write_text("de para peso\nA B 1\n\nB A x\n")
    with pytest.raises(tk.TeachkitError, match="Line 4"):
        W.read(file)
