import re
from pathlib import Path

import geopandas as gpd
import numpy as np
import pytest

import teachkit as tk
from teachkit.language import collecting_warnings
from teachkit.widgets.registry import widgets
from tests.widgets import choose, find, finish, words


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def upload(explorer, **files):
    def send(buffers=(), **message):
        explorer._transfer._on_request(message, buffers)

    send(type="begin", files=[{"name": name, "size": len(content)} for name, content in files.items()])
    for index, content in enumerate(files.values()):
        send([content], type="piece", file=index)
    send(type="end")
    finish(explorer)


def run(code):
    *setup, last = code.split("\n")
    names = {"tk": tk}
    with collecting_warnings():
        exec("\n".join(setup), names)
        return eval(last, names)


@pytest.mark.parametrize("weights", ["queen", "knn4", "distance", "inverse"])
def test_a_rate_and_its_code(weights):
    explorer = tk.widgets.Explorer("tabnet_cases.csv", map="sidra_population.xlsx", weights=weights)
    assert (explorer.column, explorer._page.variable.name) == (None, "Casos")
    assert "TabNet leaves out" in words(explorer)
    choose(explorer, "absent", "zero")
    choose(explorer, "per", "População")
    choose(explorer, "times", "1,000")
    table = explorer.table
    assert list(table["Casos / População × 1 000"]) == list(1000 * table["Casos"] / table["População"])
    np.testing.assert_array_equal(run(explorer.code()).p_value, explorer.result.p_value)


def test_a_density_and_a_zero_divisor():
    explorer = tk.widgets.Explorer("nc_sids", "bir74", per="area")
    assert explorer.table["bir74 / km²"][0] == pytest.approx(1091 / 1137, rel=0.01)  # Ashe County
    explorer.per = "sid74"
    assert explorer.table["bir74 / sid74"].isna().sum() == 13
    np.testing.assert_array_equal(run(explorer.code()).statistic, explorer.result.statistic)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "name"), [(kind, name) for kind in ("areas", "points") for name in widgets(kind)]
)
def test_every_method_opens_on_the_data_and_has_its_code_and_table(kind, name):
    options = (
        {"data": "columbus", "column": "crime", "per": "inc", "weights": "rook"}
        if kind == "areas"
        else {"data": "coffee_seats.csv", "region": "SP"}
    )
    explorer = tk.widgets.Explorer(**options, method=name, step="end", language="pt")
    assert (explorer.method, explorer.step) == (name, explorer.n_steps - 1)
    again = run(explorer.code())
    assert repr(again) == repr(explorer)
    explorer.save("a.csv")
    assert len(Path("a.csv").read_text(encoding="utf-8").splitlines()) > 1
    again.close()
    explorer.close()


def test_the_language_carries_from_page_to_page():
    explorer = tk.widgets.Explorer("columbus")
    choose(explorer, "method", "The permutation test")
    choose(explorer, "language", "Português")
    choose(explorer, "method", "Seus dados")
    assert (explorer.method, explorer.language, explorer.n_steps) == (None, "pt", 3)


def test_uploads_stay_in_their_folder_and_replace_nothing():
    explorer = tk.widgets.Explorer("columbus", method="MoranScatter")
    first, second = (f"uf;v\nSP;1\nRJ;2\nMG;{n}\nES;3\n".encode() for n in (5, 9))
    for content in (first, first, second):
        upload(explorer, **{"../a.csv": content})
    assert {path.as_posix(): path.read_bytes() for path in Path().rglob("*.*")} == {
        "uploads/a.csv": first,
        "uploads/2/a.csv": second,
    }
    assert (explorer.data, explorer.method, explorer.table["v"].max()) == ("uploads/2/a.csv", None, 9)


def test_a_table_with_a_loose_shapefile():
    tk.datasets.load("five_zones").set_crs(31983).drop(columns="value").to_file("z.shp", index=False)
    parts = {path.name: path.read_bytes() for path in Path().glob("z.*")}
    explorer = tk.widgets.Explorer("z.shp")
    assert "no column of numbers" in words(explorer)
    upload(explorer, **parts, **{"t.csv": b"zona;v\nE;2\nD;7\nC;1\nB;6\nA;9\n"})
    assert (explorer.map, list(explorer.table["v"])) == ("uploads/z.shp", [9, 6, 1, 7, 2])


def test_a_file_that_cannot_be_read_offers_the_choice_that_settles_it():
    explorer = tk.widgets.Explorer("columbus")
    upload(explorer, **{"p.csv": b"lon;lat\n-46,6;-23,5\n-47,1;-22,9\n-49,4;-20,8\n-43,2;-22,9\n"})
    choose(explorer, "region", "São Paulo")
    assert "on line 5" in words(explorer) and explorer.result is None
    choose(explorer, "outside", "leave out")
    assert explorer.result.n == run(explorer.code()).n == 3
    upload(explorer, **{"a.pdf": b"%PDF-1.7"})
    assert "not a kind of file" in words(explorer)
    explorer._transfer._on_request({"type": "begin", "files": [{"name": "b.zip", "size": 10**10}]}, [])
    assert "more than 2,000 MB" in words(explorer)


def test_exports_and_text_that_stays_text():
    hostile = "<img src=x onerror=alert(1)>"
    Path("a.csv").write_text(
        f"uf;{hostile}\nSP;1\nRJ;2\nMG;5\nES;3\nBA;8\n{hostile};4\nFonte: {hostile}\n", encoding="utf-8"
    )
    explorer = tk.widgets.Explorer("a.csv", seed=77, method="MoranPermutation")
    explorer.save("r.html")
    page = Path("r.html").read_text(encoding="utf-8")
    assert set(re.findall(r'(?:src|href)="(.{14})', page)) == {"data:image/png"} and "<script" not in page
    assert all(
        part in page
        for part in ("Seed: 77", "Neighbours: queen", "999 permutations", "IBGE", "read_areas", "&lt;img")
    )
    explorer.method = None
    assert (
        hostile
        not in page + words(explorer) + find(explorer, "tk-python").value + find(explorer, "tk-table").value
    )
    explorer.save("a.gpkg")
    assert list(gpd.read_file("a.gpkg")["cluster"]) == list(explorer.result.cluster)
    with pytest.raises(tk.TeachkitError, match="already exists"):
        explorer.save("r.html")
