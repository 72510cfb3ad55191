"""Tables put on maps. The real exports are checked against a plain reading of their own lines."""

import csv
from pathlib import Path

import geopandas as gpd
import openpyxl
import pytest
import shapely

import teachkit as tk
from teachkit.language import collecting_warnings
from tests.reference import shared_file

CASES = Path(__file__).parent / "cases"


def read(path, **options):
    with collecting_warnings() as said:
        areas = tk.read_areas(path, **options)
    return areas, " ".join(said)


def export(name):
    path = shared_file(f"data/reference/exports/{name}")
    if path.suffix == ".xlsx":
        return path, list(openpyxl.load_workbook(path).worksheets[0].values)
    with path.open(encoding="utf-8-sig", newline="") as file:
        return path, list(csv.reader(file, delimiter=";"))


def values(areas, column, key="code"):
    return dict(areas.set_index(key)[column].dropna())


def test_ipeadata():
    path, rows = export("ipeadata_gini.csv")
    areas, said = read(path)
    expected = {row[1]: float(row[3].replace(",", ".")) for row in rows[2:] if row[3]}
    expected.pop("2206720", None)  # Nazária, which is newer than the mesh
    assert values(areas, "2010") == expected
    assert said.startswith("32 rows match no area")
    assert "3599919 Santo Amaro" in areas.attrs["report"]


def test_sidra_microregions():
    path, rows = export("sidra_microregions_edited.csv")
    areas, said = read(path)
    assert values(areas, "taxa_alfab") == {row[1]: float(row[3].replace(",", ".")) for row in rows[2:560]}
    assert (said, areas["name"][0], areas.is_valid.all()) == ("", "Porto Velho", True)


def test_sidra_workbook():
    path, rows = export("sidra_population.xlsx")
    areas, said = read(path)
    assert len(areas) == 5564
    assert values(areas, "2021").items() <= {row[0]: row[2] for row in rows[4:-1]}.items()
    assert areas["2021"].notna().all() and said.startswith("6 rows match no area")


def test_sidra_names_only():
    path, rows = export("sidra_names_only.csv")
    areas, said = read(path)
    soy, column = dict(rows[5:]), "2022 Soja (em grão)"
    found = values(areas, column)
    assert found["5107008"] == int(soy["Poxoréu (MT)"])  # once spelt Poxoréo
    assert found["5208905"] == int(soy["Goiás (GO)"]) != int(soy["Goiás"])
    newer = [
        "Mojuí dos Campos (PA)",
        "Pinto Bandeira (RS)",
        "Paraíso das Águas (MS)",
        "Balneário Rincão (SC)",
        "Pescaria Brava (SC)",
        "Nazária (PI)",
    ]
    tonnes = [
        int(cell) for name, cell in soy.items() if name.endswith(")") and cell.isdigit() and name not in newer
    ]
    assert sum(found.values()) == sum(tonnes)
    assert "28 rows of other territorial levels" in said
    assert values(read(path, level="state")[0], column, "uf")["GO"] == int(soy["Goiás"])


def test_sidra_with_levels_that_share_names():
    path, rows = export("sidra_three_header_rows.csv")
    areas, said = read(path)
    assert (len(areas), set(areas["uf"])) == (167, {"RN"})
    town, region = (int(row[55]) for row in rows if row and row[0] == "Mossoró (RN)")
    assert values(areas, "2020 Melão", "name")["Mossoró"] == town != region
    assert areas["2010 Total"].sum() == sum(int(row[1]) for row in rows[6:173] if row[1].isdigit())
    assert "20 rows of other territorial levels" in said


def test_tabnet():
    path, rows = export("tabnet_deaths.csv")
    areas, said = read(path)
    assert "TabNet leaves out" in said and areas["Total"].isna().sum() == 2372
    assert (values(areas, "Total")["5300108"], values(areas, "Janeiro")["1100015"]) == (187, 0)
    zeros, said = read(path, absent="zero")
    known = set(zeros["code"].str[:6])
    assert zeros["Total"].sum(skipna=False) == sum(int(row[-1]) for row in rows[1:-1] if row[0][:6] in known)
    assert "TabNet" not in said and "Município ignorado" in said


@pytest.mark.parametrize(
    "text",
    [
        "CD_MUN;v\n3523909;1\n3550308;2\n3515004;3",
        "onde;v\n352390;1\n355030;2\n351500;3",
        "v;codigo\n1;3.523.909\n2;3.550.308\n3;3.515.004",
        "Município;v\n352390 ITU;1\n355030 SAO PAULO;2\n351500 EMBU;3",
        "Município;v\nBrasil;9\nSão Paulo;8\nItu (SP);1\nSão Paulo (SP);2\nEmbu das Artes (SP);3",
        "MUNICÍPIO;V\nITU (SP);1\nSAO PAULO (SP);2\nEMBU (SP);3".replace("V\n", "v\n"),
        "lugar;v\nitu - sp;1\nsão paulo/SP;2\nembu, sp;3",
        "UF;cidade;v\nSP;Itu;1\nSP;São Paulo;2\nSP;Embu;3",
        "cidade;v\nItu;1\nSão Paulo;2\nEmbu;3",
        "Cód.;Local;v\n1;Brasil;9\n35;São Paulo;8\n35046;Sorocaba (SP);7\n3523909;Itu (SP);1\n3550308;São "
        "Paulo (SP);2\n3515004;Embu (SP);3",
    ],
)
def test_every_way_of_naming_a_municipality(write, text):
    areas, said = read(write(text))
    assert values(areas, "v") == {"3523909": 1, "3550308": 2, "3515004": 3}
    assert len(areas) == 645 and "642 areas have no row" in said


def test_the_samples_give_back_the_bundled_data():
    towns = tk.datasets.load("minas_gerais_municipalities")
    cattle, _said = read(tk.datasets.sample_file("sidra_cattle.csv"))
    assert values(cattle, "1985 Bovinos") == values(towns, "cattle_1985")
    both, _said = read(
        tk.datasets.sample_file("tabnet_cases.csv"),
        map=tk.datasets.sample_file("sidra_population.xlsx"),
        absent="zero",
    )
    assert values(both, "População") == values(tk.datasets.load("sao_paulo_municipalities"), "population")
    assert both["Casos"].sum() / both["População"].sum() == pytest.approx(5e-5, rel=0.06)


@pytest.mark.parametrize("regions_first", [False, True])
def test_levels_are_never_mixed(write, regions_first):
    towns, regions = (tk.datasets.load(f"minas_gerais_{name}") for name in ("municipalities", "microregions"))
    blocks = [[f"{name} (MG);1" for name in towns["name"]], [f"{name} (MG);2" for name in regions["name"]]]
    heading = "Microrregião e Município" if regions_first else "Município e Microrregião"
    path = write("\n".join([f"{heading};v", *blocks[regions_first], *blocks[not regions_first]]))
    assert list(read(path)[0]["v"]) == [1] * 853
    assert list(read(path, level="microregion")[0]["v"]) == [2] * 66
    assert list(read(write("\n".join(["nome;v", *blocks[1]])))[0]["v"]) == [2] * 66
    with pytest.raises(tk.TeachkitError, match="codes"):
        read(write("\n".join([f"{heading};v", *sorted(blocks[0] + blocks[1])])))


def test_regions_and_states(write):
    regions, _said = read(write("cod;nome;v\n24001;Mossoró (RN);1\n24018;Natal (RN);2"))
    assert (len(regions), values(regions, "v", "name")) == (19, {"Mossoró": 1, "Natal": 2})
    states, _said = read(write("estado;v\nSão Paulo;1\nGoiás;2\nAcre;3"))
    assert (len(states), values(states, "v", "uf")) == (27, {"SP": 1, "GO": 2, "AC": 3})


@pytest.mark.parametrize(
    "text",
    [
        "Região de Saúde (CIR);v\n35011 Alto do Tietê;1\n35012 Franco da Rocha;2",
        "Cód.;Região Geográfica Imediata;v\n110001;Porto Velho;1\n110002;Ariquemes;2",
        "bairro;casos\nLapa;12\nSé;35\nMooca;41",
        "Microrregião;v\nMossoró (RN);1\nNatal (RN);2",
    ],
)
def test_other_divisions_are_not_mistaken_for_these(write, text):
    with pytest.raises(tk.TeachkitError, match="map="):
        read(write(text))


def test_repeated_areas(write):
    long, _said = read(
        write("cod;ano;v\n3523909;2000;1\n3523909;2010;2\n3550308;2000;3\n3550308;2010;4"), absent="drop"
    )
    assert (list(long["v 2000"]), list(long["v 2010"])) == ([1, 3], [2, 4])
    assert "counted once: 3" in read(write("cod;v\n3523909;1\n3523909;1\n3550308;2"))[1]
    with pytest.raises(tk.TeachkitError, match="lines 2, 4"):
        read(write("cod;v\n3523909;1\n3550308;2\n3523909;5"))


def test_two_columns_of_places(write):
    path = write("cod_origem;cod_destino;v\n3523909;3550308;1\n3550308;3515004;2")
    with pytest.raises(tk.TeachkitError, match="on="):
        read(path)
    assert values(read(path, on="cod_destino")[0], "v") == {"3550308": 1, "3515004": 2}


def squares(**columns):
    return gpd.GeoDataFrame(columns, geometry=shapely.box([0, 1, 2], 0, [1, 2, 3], 1), crs=31983)


def test_a_newer_brazilian_map_of_ones_own(write):
    own = squares(
        CD_MUN=["1504752", "1506807", "3550308"], NM_MUN=["Mojuí dos Campos", "Santarém", "São Paulo"]
    )
    for text in ("cod;v\n150680;2\n150475;1", "Município;v\nSantarém (PA);2\nMojuí dos Campos (PA);1"):
        areas, said = read(write(text), map=own)
        assert (list(areas["v"]), said) == ([1, 2], "")


def test_any_map_of_ones_own(write, tmp_path):
    squares(zona=["007", "008", "009"], bairro=["Sé", "Lapa", "Brás"], v=[0, 0, 0]).to_file(
        tmp_path / "a.gpkg"
    )
    areas, said = read(write("nome;v\nBRAS;3\nSE;1\nPari;4"), map=tmp_path / "a.gpkg")
    assert values(areas, "v", "bairro") == {"Sé": 1, "Brás": 3}
    assert "left out: Pari" in said and "1 area has no row" in said
    assert list(read(write("z;v\n9;3\n8;2\n7;1"), map=tmp_path / "a.gpkg", on=("z", "zona"))[0]["v"]) == [
        1,
        2,
        3,
    ]
    with pytest.raises(tk.TeachkitError, match="on="):
        read(write("z;v\n9;3\n8;2\n7;1"), map=tmp_path / "a.gpkg")


def test_a_column_that_two_tables_have_is_renamed_aloud_and_never_onto_another(tmp_path):
    (tmp_path / "cases.csv").write_text("uf;2022;2022_map\nSP;4;0\nRJ;8;0\n")
    (tmp_path / "people.csv").write_text("uf;2022\nSP;44\nRJ;16\n")
    with pytest.warns(tk.TeachkitWarning, match='people.csv also has a column "2022".*"2022_map_2"'):
        areas = tk.read_areas(
            tmp_path / "cases.csv", map=tmp_path / "people.csv", map_options={"absent": "drop"}
        )
    assert areas[["2022", "2022_map", "2022_map_2"]].to_numpy().tolist() == [[8, 0, 16], [4, 0, 44]]


@pytest.mark.filterwarnings("ignore::teachkit.TeachkitWarning")
@pytest.mark.parametrize("absent", ["zero", "missing", "drop"])
def test_the_order_of_two_tables_makes_no_difference(absent):
    files = [tk.datasets.sample_file(name) for name in ("tabnet_cases.csv", "sidra_population.xlsx")]
    one, other = (tk.read_areas(data, map=base, absent=absent) for data, base in (files, files[::-1]))
    columns = ["code", "Casos", "População"]
    assert one[columns].astype({"População": float}).equals(other[columns].astype({"População": float}))
    assert (one["Casos"] == 0).sum() == 300 * (absent == "zero")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"map_options": {"sheet": 2}}, "for a second table"),
        ({"map": "t", "map_options": {"shet": 2}}, "sheet"),
    ],
)
def test_map_options_are_checked(tmp_path, monkeypatch, options, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t").write_text("uf;v\nSP;4\nRJ;8\n")
    with pytest.raises(tk.TeachkitError, match=cause):
        tk.read_areas("t", **options)
