import geopandas as gpd
import numpy as np
import openpyxl
import pandas as pd
import pytest

import teachkit as tk

TABLE = pd.DataFrame(
    {"name": ["=1+1", "São João; d'El", "-a"], "v": [1.234, -0.5, np.nan], "n": [1, 20000, 3]}
)


def test_a_csv_suits_the_spreadsheet_of_its_language(tmp_path):
    tk.save_table(TABLE, tmp_path / "en.csv")
    tk.set_language("pt")
    tk.save_table(TABLE, tmp_path / "pt.csv")
    assert (
        (tmp_path / "pt.csv").read_bytes().decode()
        == "\ufeffname;v;n\r\n'=1+1;1,2340;1\r\n\"São João; d'El\";-0,5;20000\r\n'-a;;3\r\n"
    )
    assert list(pd.read_csv(tmp_path / "en.csv")["v"][:2]) == [1.234, -0.5]


@pytest.mark.parametrize("name", ["a.csv", "a.XLSX"])
@pytest.mark.parametrize("language", ["en", "pt"])
def test_it_reads_back(tmp_path, name, language):
    tk.save_table(TABLE, tmp_path / name, language=language)
    pd.testing.assert_frame_equal(tk.read_table(tmp_path / name), TABLE)


def test_a_workbook_has_no_formulas(tmp_path):
    tk.save_table(TABLE.rename(columns={"v": "=A1"}), tmp_path / "a.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx").active
    assert [(sheet[at].value, sheet[at].data_type) for at in ("B1", "A2", "B2")] == [
        ("=A1", "s"),
        ("=1+1", "s"),
        (1.234, "n"),
    ]


@pytest.mark.parametrize("ids", [None, "code"])
def test_a_result_goes_on_its_map(tmp_path, ids):
    areas = tk.datasets.load("minas_gerais_microregions").assign(FID="a", Name="b", geom=1)
    result = tk.local_moran(list(areas["density"]), tk.Weights.queen(areas, ids=ids), seed=1)
    tk.save_table(result, tmp_path / "a.gpkg", areas=areas[::-1])
    saved = gpd.read_file(tmp_path / "a.gpkg")[::-1]
    assert (list(saved["code"]), list(saved["cluster"])) == (list(areas["code"]), list(result.cluster))
    assert saved.crs == areas.crs and list(saved.bounds["minx"]) == list(areas.bounds["minx"])


def test_a_pattern_keeps_its_place(tmp_path):
    pattern = tk.datasets.load("sao_paulo_largest_180")
    tk.save_table(pattern, tmp_path / "a.gpkg")
    city = gpd.read_file(tmp_path / "a.gpkg").to_crs(4326).geometry[0]
    assert (city.x, city.y) == pytest.approx((-46.64, -23.55), abs=0.02)


def test_nothing_is_replaced_or_left_behind(tmp_path):
    zones, path = tk.datasets.load("five_zones"), tmp_path / "a.csv"
    path.write_text("mine")
    for data, target, options, message in (
        (TABLE, path, {}, "already exists"),
        (TABLE, tmp_path / "a.gpkg", {}, "needs shapes"),
        (TABLE, tmp_path / "a.shp", {}, "gpkg"),
        (TABLE, tmp_path / "no" / "a.csv", {}, "folder"),
        (
            tk.moran(zones["value"], tk.Weights.queen(zones)),
            path,
            {"areas": zones, "overwrite": True},
            "row for each",
        ),
    ):
        with pytest.raises(tk.TeachkitError, match=message):
            tk.save_table(data, target, **options)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "mine")
    tk.save_table(zones, path, overwrite=True)
    assert list(tk.read_table(path)["value"]) == [9, 6, 1, 7, 2]


def neighbors_as_geoda_finds_them(folder):
    """Look up a weights file's ids in the column that its header names, and name the areas."""
    saved, key = gpd.read_file(folder / "a.gpkg"), (folder / "w.gal").read_text().split()[3]
    assert saved[key].is_unique and saved[key].dtype.kind != "f"
    name = dict(zip(saved[key].astype(str), saved["name"], strict=True))
    links = tk.Weights.read(folder / "w.gal").neighbors
    return {name[str(area)]: "".join(sorted(name[str(j)] for j in others)) for area, others in links.items()}


ZONES = {"A": "BD", "B": "ACDE", "C": "BE", "D": "ABE", "E": "BCD"}


@pytest.mark.parametrize(
    "index", [list("ABCDE"), range(5), [40, 3, 2, 7, 0], pd.Index(list("vwxyz"), name="c")]
)
@pytest.mark.parametrize("with_result", [False, True])
def test_a_saved_map_goes_with_its_weights_file(tmp_path, index, with_result):
    zones = tk.datasets.load("five_zones").set_axis(index)
    w = tk.Weights.queen(zones)
    w.write(tmp_path / "w.gal")
    if with_result:
        tk.save_table(tk.local_moran(zones["value"], w, seed=1), tmp_path / "a.gpkg", areas=zones[::-1])
    else:
        tk.save_table(zones[::-1], tmp_path / "a.gpkg")
    assert neighbors_as_geoda_finds_them(tmp_path) == ZONES


def test_weights_whose_ids_are_not_in_the_column_id_say_so(tmp_path):
    zones = tk.datasets.load("five_zones").reset_index(drop=True)
    with pytest.warns(tk.TeachkitWarning, match='key="name"'):
        tk.Weights.queen(zones, ids="name").binary().write(tmp_path / "w.gal")
    zones["id"] = [4, 3, 2, 1, 0]
    with pytest.warns(tk.TeachkitWarning, match="does not hold these ids"):
        tk.Weights.queen(zones).write(tmp_path / "w.gal", overwrite=True)
    tk.Weights.queen(zones, ids="id").write(tmp_path / "w.gal", overwrite=True)
    tk.save_table(zones, tmp_path / "a.gpkg")
    assert neighbors_as_geoda_finds_them(tmp_path) == ZONES
