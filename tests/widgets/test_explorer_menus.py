"""From a download to a figure and a table, by the Explorer's menus alone."""

import re
import shutil
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest

import teachkit as tk
from teachkit.apps.explorer.data_page import DataPage
from teachkit.apps.explorer.figure_page import read_limits
from teachkit.data.reading import source
from teachkit.engine.progress import Stopped
from teachkit.language import collecting_warnings, using
from tests.data.dbase_files import dbc, dbf
from tests.widgets import choose, find, finish, parts, press, words
from tests.widgets.test_explorer import empty_folder, run, upload  # noqa: F401

CASES = Path(__file__).parents[1] / "data" / "cases"
RIO_BRANCO, XAPURI, CRUZEIRO = "120040", "120070", "120020"
ROWS = [
    *[(RIO_BRANCO, "03/02/2019", "A90")] * 3,
    *[(RIO_BRANCO, "15/06/2020", "A91")] * 2,
    (RIO_BRANCO, "15/06/2020", "B54"),
    (XAPURI, "20/01/2021", "A90"),
    *[(CRUZEIRO, "30/11/2020", "A90")] * 4,
]
NOTIFIED = "\n".join(["ID_MN_RESI;DT_NOTIFIC;ID_AGRAVO", *map(";".join, ROWS)]).encode()
WELLS = b"lon;lat;tipo\n-67,85;-9,97;a\n-67,9;-10,0;a\n-68,0;-10,05;b\n-72,67;-7,63;a\n"


def counts(explorer, column="count"):
    table = explorer.table
    return {code[:6]: n for code, n in zip(table["code"], table[column], strict=True) if n}


def table_of_the_code(explorer):
    return run("\n".join([*explorer.code().split("\n")[:-1], "areas"]))


def downloads(explorer):
    names = []

    def keep(name, content):
        names.append(name)
        Path(name).write_bytes(content)

    explorer._transfer.download = keep
    return names


def test_cases_are_counted_filtered_parted_by_year_added_up_and_moved_up(monkeypatch):
    explorer, opened, read = tk.widgets.Explorer("five_zones"), [], source.table_bytes
    monkeypatch.setattr(source, "table_bytes", lambda *given: opened.append(given) or read(*given))
    upload(explorer, **{"casos.csv": NOTIFIED})
    assert "“Rows of one area: count them”" in words(explorer) and explorer.table is None
    choose(explorer, "rows", "count them")
    assert counts(explorer) == {RIO_BRANCO: 6, XAPURI: 1, CRUZEIRO: 4}
    choose(explorer, "filter_by", "ID_AGRAVO")
    choose(explorer, "where", "all that start with A9")
    choose(explorer, "by", "DT_NOTIFIC")
    choose(explorer, "add_up", "Records 2019")
    choose(explorer, "add_up", "Records 2020")
    assert counts(explorer, explorer._page.variable.name) == {RIO_BRANCO: 5, CRUZEIRO: 4}
    choose(explorer, "up_to", "mesoregions")
    assert counts(explorer, "count 2019+2020") == {"1201": 4, "1202": 5}
    pd.testing.assert_frame_equal(run(explorer.code().split("\n")[0] + "\nareas"), explorer.table)
    choose(explorer, "up_to", "—")
    choose(explorer, "filter_by", "DT_NOTIFIC")
    choose(explorer, "where", "2020")
    choose(explorer, "by", "—")
    press(explorer, "where-0")
    assert explorer.where == {"DT_NOTIFIC": ["2020"]} and counts(explorer) == {RIO_BRANCO: 3, CRUZEIRO: 4}
    assert len(opened) == 2  # once for all the menus, and once by the code


def test_a_filter_that_leaves_nothing_can_be_taken_back():
    Path("c.csv").write_bytes(NOTIFIED)
    explorer = tk.widgets.Explorer("c.csv", rows="count", where={"ID_AGRAVO": "B54", "DT_NOTIFIC": 2019})
    assert "“Filter by”" in words(explorer) and "where=" not in words(explorer)
    press(explorer, "where-0")
    assert counts(explorer) == {RIO_BRANCO: 3}


def test_a_dbf_file_is_a_table_and_a_shapefiles_own_is_not_listed():
    cases = pd.DataFrame(ROWS, columns=["ID_MN_RESI", "DT_NOTIFIC", "ID_AGRAVO"])
    gpd.GeoDataFrame(cases, geometry=gpd.points_from_xy(range(11), range(11)), crs=4326).to_file("a.shp")
    explorer = tk.widgets.Explorer("five_zones")
    upload(explorer, **{"DENGAC20.dbf": Path("a.dbf").read_bytes()})
    choose(explorer, "rows", "count them")
    assert counts(explorer) == {RIO_BRANCO: 6, XAPURI: 1, CRUZEIRO: 4}
    listed = [label for label, _index in find(explorer, "tk-option-data").options]
    assert "uploads/DENGAC20.dbf" in listed and "a.dbf" not in listed


def test_a_dbc_file_comes_with_its_population():
    explorer = tk.widgets.Explorer("five_zones")
    upload(explorer, **{"p.csv": b"codigo;populacao\n350950;1000\n355030;9000\n", "DENGSP.dbc": dbc(dbf())})
    choose(explorer, "rows", "count them")
    assert explorer.map == "uploads/p.csv" and counts(explorer) == {"350950": 2, "355030": 1}


def test_a_filter_is_never_named_in_a_title_without_being_applied():
    with pytest.raises(tk.TeachkitError, match="works as a file is read"):
        DataPage("columbus", where={"name": "1"})


@pytest.mark.parametrize(
    ("divisor", "heading"),
    [
        ("População estimada 2020", "v per 1,000 inhabitants"),
        ("pop2022", "v per 1,000 inhabitants"),
        ("População feminina", "v / População feminina × 1,000"),
        ("Nascidos vivos", "v / Nascidos vivos × 1,000"),
    ],
)
def test_only_a_whole_population_is_called_inhabitants(divisor, heading):
    areas = tk.datasets.load("five_zones").assign(**{"v": [1, 5, 2, 7, 3], divisor: 100})
    assert DataPage(areas, "v", per=divisor, times=1000).heading == heading


def test_a_changed_file_is_read_again():
    Path("c.csv").write_bytes(NOTIFIED)
    page = DataPage("c.csv", rows="count")
    Path("c.csv").write_bytes(NOTIFIED + f"\n{XAPURI};21/01/2021;A90".encode())
    assert page.changed(absent="zero").table["count"].sum() == 12


def test_a_stopped_upload_changes_nothing_and_can_be_read_after_all(monkeypatch):
    def stop(*_given):
        raise Stopped

    explorer = tk.widgets.Explorer("columbus", "hoval")
    with monkeypatch.context() as patched:
        patched.setattr(source, "table_bytes", stop)
        upload(explorer, **{"casos.csv": NOTIFIED})
    assert "Stopped" in words(explorer) and (explorer.data, explorer.column) == ("columbus", "hoval")
    press(explorer, "read-on")
    assert explorer.data == "uploads/casos.csv" and find(explorer, "tk-do-read-on").layout.display == "none"


def test_points_in_a_municipality_and_counted_in_areas():
    Path("p.csv").write_bytes(WELLS)
    explorer = tk.widgets.Explorer("p.csv", region="AC", outside="drop")
    choose(explorer, "municipality", "Rio Branco")
    assert explorer.table.n == 3 and 'region="Rio Branco (AC)"' in explorer.code()
    choose(explorer, "municipality", "the whole state")
    choose(explorer, "count_in", "municipalities")
    assert len(explorer.table) == 22 and counts(explorer) == {RIO_BRANCO: 3, CRUZEIRO: 1}
    choose(explorer, "filter_by", "tipo")
    choose(explorer, "where", "a")
    assert counts(explorer) == {RIO_BRANCO: 2, CRUZEIRO: 1}
    explorer.method = "MoranScatter"
    assert list(table_of_the_code(explorer)["count"]) == list(explorer.result.values)
    explorer.count_in = None
    assert (explorer.method, explorer.table.n) == (None, 3)


def test_points_that_come_with_a_population_are_counted_in_its_areas_of_their_state():
    explorer = tk.widgets.Explorer("five_zones")
    people = f"codigo;populacao\n{RIO_BRANCO};300\n{CRUZEIRO};50\n110020;400\n".encode()
    upload(explorer, **{"a.csv": people, "b.csv": WELLS})
    assert "Every area of AC without a point counts as zero" in words(explorer)
    choose(explorer, "per", "populacao")
    assert list(run(explorer.code() + "\nareas")["count / populacao"].dropna()) == [1 / 50, 3 / 300]


def test_points_are_counted_in_the_map_that_came_with_them():
    tk.datasets.load("five_zones").set_crs(31983).to_file("z.gpkg", index=False)
    inside = gpd.read_file("z.gpkg").representative_point().iloc[[0, 0, 3]]
    gpd.GeoDataFrame(geometry=inside.translate(0.01, 0).values).to_file("p.gpkg")
    explorer = tk.widgets.Explorer("five_zones")
    upload(explorer, **{name: Path(name).read_bytes() for name in ("z.gpkg", "p.gpkg")})
    choose(explorer, "count_in", "uploads/z.gpkg")
    assert list(explorer.table["count"]) == list(table_of_the_code(explorer)["count"]) == [2, 0, 0, 1, 0]


@pytest.mark.parametrize("language", ["en", "pt"])
@pytest.mark.parametrize(
    ("file", "menu"),
    [
        ("one_row_per_case.csv", "rows"),
        ("nodata_9999.geojson", "na_values"),
        ("borders_with_gap.geojson", "borders"),
        ("lagoons.geojson", "water"),
        ("kml_pins_and_labels.kml", "layer"),
    ],
)
def test_a_fault_names_its_menu_and_each_choice_in_it_works(file, menu, language):
    page = DataPage(shutil.copy(CASES / file, "."), language=language)
    state = page.state
    said = " ".join([*state.notes, state.frame.caveat, *page.opened.log.facts])
    (control,) = (one for one in state.controls if one.option == menu)
    assert (
        f"“{control.label}" in said and not control.more and not re.search(r"(?<!\+)\b[a-z_]+=|read_", said)
    )
    for value in control.choices:
        assert menu in page.changed(**{menu: value}).opened.log.choices


@pytest.mark.slow
def test_the_bundled_population_is_called_no_denominator_wherever_its_rate_goes():
    Path("t.csv").write_text(f"codigo;casos;population\n{RIO_BRANCO};5;9\n{XAPURI};2;7\n{CRUZEIRO};1;8\n")
    explorer = tk.widgets.Explorer("t.csv", map="brazil_municipalities", absent="zero", per="population")
    assert "no denominator" not in words(explorer)
    explorer.per = "population_map"
    assert "no denominator" in words(explorer)
    explorer.method = "MoranScatter"
    assert "no denominator" in words(explorer) and "no denominator" in explorer.figure(source="Mine").source
    explorer.save("a.csv", headings="words")
    assert pd.read_csv("a.csv")["Caution"].str.contains("no denominator").all()
    assert DataPage("belo_horizonte", "cattle_1985", per="population").cautions


@pytest.mark.slow
def test_a_map_for_print_by_menus_and_its_code():
    explorer = tk.widgets.Explorer("nc_sids", "sid74", per="bir74", times=1000, language="pt")
    names = downloads(explorer)
    press(explorer, "print")
    find(explorer, "tk-figure-title").value = "Óbitos por US$ 1 e R$ 2"
    find(explorer, "tk-figure-classes").value = "own"
    find(explorer, "tk-figure-limits").value = "um; dois"
    assert "Em “Limites”" in find(explorer, "tk-notes").value and find(explorer, "tk-do-svg").disabled
    find(explorer, "tk-figure-limits").value = "1,5; 3"
    press(explorer, "svg")
    assert names == ["mapa-obitos-por-us-1-e-r-2.svg"]
    drawing, rates = Path(names[0]).read_text(encoding="utf-8"), explorer.table["sid74 / bir74 × 1 000"]
    assert "Óbitos por US$ 1 e R$ 2" in drawing and f"3,0 ({(rates > 3).sum()})" in drawing
    again = run(explorer.code()).to_bytes("svg").decode()
    assert re.findall(r">([^<]+)</text", again) == re.findall(r">([^<]+)</text", drawing)
    press(explorer, "leave")
    assert explorer.widget in parts(explorer) and "thematic_map" not in explorer.code()


@pytest.mark.slow
def test_the_figure_follows_the_method_and_marks_altered_data():
    explorer = tk.widgets.Explorer("columbus", "crime", method="Lisa")
    explorer.widget.update(column="inc", shuffle=1)
    with collecting_warnings():
        figure = explorer.figure(source="Anselin")
        explorer.save("a.pdf")
    assert figure.title == "Clusters by the local Moran's I (LISA) – Income (US$ 1,000)"
    assert figure.source == "Anselin. Altered data, not the real: values shuffled."
    assert explorer.figure("variable", source="Anselin").source == "Anselin"
    assert Path("a.pdf").read_bytes().startswith(b"%PDF")


def test_a_rate_made_inside_a_method_is_not_exported_under_its_counts_name():
    explorer = tk.widgets.Explorer("nc_sids", "sid74", method="Classes")
    explorer.widget.update(per="bir74", times=1000)
    explorer.save("a.csv", headings="words")
    saved, deaths = pd.read_csv("a.csv"), "Sudden infant deaths, 1974–78"
    assert saved[deaths][0] == 1 and saved[f"{deaths} / bir74 × 1,000"][0] == pytest.approx(1000 / 1091)


def test_the_menu_exports_words_and_save_keeps_the_short_headings():
    Path("tab.csv").write_text("uf;Casos;População\nSP;4;400\nRJ;8;100\nMG;1;200\nES;3;50\nBA;2;100\n")
    explorer = tk.widgets.Explorer("tab.csv", "Casos", per="População", times=1000, language="pt")
    assert find(explorer, "tk-title").value == "Casos por 1.000 habitantes"
    names = downloads(explorer)
    find(explorer, "tk-export").label = "Planilha (xlsx)"
    finish(explorer)
    assert names == ["lisa-casos-por-1-000-habitantes.xlsx"]
    saved = pd.read_excel(names[0]).set_index("Nome")
    assert saved.loc["Rio de Janeiro", "Casos por 1.000 habitantes"] == 80
    assert "I de Moran local: Casos por 1.000 habitantes" in saved
    explorer.save("a.xlsx")
    assert {"statistic", "cluster", "value"} <= set(pd.read_excel("a.xlsx"))


@pytest.mark.parametrize(
    ("language", "text", "limits"),
    [
        ("pt", "2,5; 1.000", [2.5, 1000]),
        ("pt", "10, 20, 50", [10, 20, 50]),
        ("en", "10,20,50", [10, 20, 50]),
        ("en", "-1 0.5 1,000;", [-1, 0.5, 1000]),
    ],
)
def test_limits_are_read_as_people_type_them(language, text, limits):
    with using(language):
        assert read_limits(text) == limits
