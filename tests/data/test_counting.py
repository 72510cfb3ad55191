"""Rows filtered, counted, summed and moved up, checked against plain counting."""

from collections import Counter

import numpy as np
import pytest

import teachkit as tk
from teachkit.data.reading.areas import load_areas
from teachkit.data.reading.log import Log
from teachkit.language import collecting_warnings
from tests.data.test_joins import CASES, export, read, squares, values

AMAJARI, ALTO_ALEGRE, BOA_VISTA = "1400027", "1400050", "1400100"
DEATHS = """DTOBITO;CODMUNOCOR;CODMUNRES;CAUSABAS;IDADE
15032019;140010;140010;A90;30
01122019;140010;140002;A91;5
20102020;140010;140010;I219;71
03012020;140010;140010;A90;14
05052021;140005;140005;I10;60
06052021;140010;140000;A90;15
"""


@pytest.fixture(scope="module")
def mesh():
    return tk.datasets.load("brazil_municipalities")


def positive(areas, column):
    return {code: value for code, value in values(areas, column).items() if value}


def test_one_row_for_each_case():
    with pytest.raises(tk.TeachkitError, match=r'1400100 Boa Vista .*rows="count".*rows="sum".*where=.*by='):
        read(CASES / "one_row_per_case.csv")
    areas, said = read(CASES / "one_row_per_case.csv", rows="count")
    assert positive(areas, "count") == {BOA_VISTA: 5, AMAJARI: 2, ALTO_ALEGRE: 1}
    assert (areas["count"] == 0).sum() == 12 and "Their count is zero" in said
    assert read(CASES / "one_row_per_case.csv", rows="count", absent="missing")[0]["count"].isna().sum() == 12
    summed, _said = read(CASES / "one_row_per_case.csv", rows="sum")
    assert values(summed, "PESO")[AMAJARI] == 3185 + 3222 and not {"SEXO", "contador"} & set(summed)


def test_bare_codes_that_repeat_name_the_option(write):
    assert 'rows="count"' in read(write("cod\n1400100\n1400100\n1400027"))[1]
    with pytest.raises(tk.TeachkitError, match='rows="count"'):
        read(write("cod\n" + "1400100\n1400027\n" * 3))


def test_residence_is_used_and_said(write):
    areas, said = read(write(DEATHS), rows="count")
    assert positive(areas, "count") == {BOA_VISTA: 3, AMAJARI: 1, ALTO_ALEGRE: 1}
    assert "place of residence" in said and 'on="CODMUNOCOR"' in said and "left out: 140000" in said
    assert positive(read(write(DEATHS), rows="count", on="CODMUNOCOR")[0], "count") == {
        BOA_VISTA: 5,
        ALTO_ALEGRE: 1,
    }


@pytest.mark.parametrize(
    ("where", "ages"),
    [
        ({"DTOBITO": 2019}, [30, 5]),
        ({"DTOBITO": "2010*"}, None),  # not the 20th of October
        ({"dtobito": range(2020, 2022)}, [71, 14, 60, 15]),
        ({"DTOBITO": "2020-01"}, [14]),
        ({"DTOBITO": "15/03/2019"}, [30]),
        ({"CAUSABAS": "a9*", "DTOBITO": ["2019", 2021]}, [30, 5, 15]),
        ({"CAUSABAS": "I21.9"}, [71]),
        ({"CAUSABAS": "I21"}, None),
        ({"IDADE": range(15)}, [5, 14]),
        ({"IDADE": "5.0"}, [5]),
        ({"CAUSABAS": "I10", "IDADE": 5}, None),
        ({"CAUSABAS": []}, None),
        ({"ano": 2019}, None),
        ("2019", None),
    ],
)
def test_where(write, where, ages):
    if ages is None:
        with pytest.raises(tk.TeachkitError, match="where"):
            tk.read_table(write(DEATHS), where=where)
    else:
        assert tk.read_table(write(DEATHS), where=where)["IDADE"].tolist() == ages


@pytest.mark.parametrize(
    "form", ["{y}-03-05", "05/03/{y}", "{y}0305", "503{y}", "{y}-03-05 10:20:00", "{y}03"]
)
def test_the_year_of_a_date(write, form):
    path = write("quando;v\n" + "\n".join(f"{form.format(y=year)};{year}" for year in (2018, 2019, 2020)))
    assert tk.read_table(path, where={"quando": 2019})["v"].tolist() == [2019]


def test_a_value_that_no_row_has_is_told(write):
    with pytest.warns(tk.TeachkitWarning, match="No row has 2091"):
        assert len(tk.read_table(write(DEATHS), where={"DTOBITO": [2019, 2091]})) == 2


def test_years_as_columns_and_added_up(write):
    areas, _said = read(write(DEATHS), rows="count", by="DTOBITO", add_up=[2019, 2020])
    row = areas.set_index("code").loc[BOA_VISTA]
    assert [row[f"count {year}"] for year in (2019, 2020, 2021, "2019+2020")] == [1, 2, 0, 3]


def test_offers_are_made_though_the_reading_is_refused(write):
    log = Log()
    with collecting_warnings(), pytest.raises(tk.TeachkitError):
        load_areas(write(DEATHS + DEATHS.split("\n", 1)[1] * 2), log)
    assert log.choices["rows"] == (["count", "sum"], None)
    assert log.choices["on"] == (["CODMUNRES", "CODMUNOCOR"], "CODMUNRES")
    assert log.choices["up_to"][0] == ["microregion", "mesoregion", "state"]
    assert "DTOBITO" in log.choices["by"][0] and log.filters["DTOBITO"] == ["2019", "2020", "2021"]


def test_a_long_file_against_plain_counting(write, mesh):
    random = np.random.default_rng(14)
    towns = mesh[mesh["uf"].isin(["SE", "AL"])]
    cases = list(zip(random.choice(towns["code"], 9000), random.integers(2018, 2021, 9000), strict=True))
    path = write(
        "nome;ID_MN_RESI;NU_ANO\n"
        + "".join(f"Pessoa {n};{code[:6]};{year}\n" for n, (code, year) in enumerate(cases))
    )
    areas, _said = read(path, rows="count", by="NU_ANO")
    assert positive(areas, "count 2019") == Counter(code for code, year in cases if year == 2019)
    for level, column in (("microregion", "micro_code"), ("mesoregion", "meso_code")):
        region = dict(zip(towns["code"], towns[column], strict=True))
        areas, _said = read(path, rows="count", where={"NU_ANO": range(2019, 2021)}, up_to=level)
        assert values(areas, "count") == Counter(region[code] for code, year in cases if year > 2018)
        assert areas.is_valid.all() and areas["area_km2"].sum() == pytest.approx(towns["area_km2"].sum())


def test_other_states_do_not_become_zeros(write, mesh):
    cases = write("CODMUNRES\n" + "140010\n" * 40 + "140002\n355030\n530010\n")
    people = write("cod;pop\n" + "".join(f"{code};10\n" for code in mesh["code"]), "people.csv")
    for options, size in (({}, 15), ({"up_to": "microregion"}, 4), ({"up_to": "state"}, 1)):
        areas, said = read(cases, map=people, rows="count", absent="zero", **options)
        assert (len(areas), areas["count"].sum(), areas["pop"].sum()) == (size, 41, 150)
        assert "a few rows from DF, SP" in said and "no row" not in said
    assert set(read(cases, rows="count", where={"CODMUNRES": ["14*", "53*"]})[0]["uf"]) == {"RR", "DF"}


def test_a_state_with_no_case_of_one_cause_is_zero(write):
    path = write("cod_mun;uf;causa\n140010;RR;A\n140010;RR;B\n160030;AP;B\n160030;AP;B")
    assert values(read(path, rows="count", where={"causa": "A"}, up_to="state")[0], "count", "uf") == {
        "RR": 1,
        "AP": 0,
    }
    assert set(read(path, rows="count", where={"uf": "RR"})[0]["uf"]) == {"RR"}


def test_votes_of_one_candidate(write):
    path = write(
        "ANO_ELEICAO;SG_UF;CD_MUNICIPIO;NM_MUNICIPIO;NR_ZONA;NM_CANDIDATO;QT_VOTOS\n"
        "2022;RR;3018;BOA VISTA;1;ANA;10\n2022;RR;3018;BOA VISTA;5;ANA;7\n2022;RR;3018;BOA VISTA;1;JOÃO;4\n"
        "2022;RR;3042;AMAJARI;7;ANA;2\n2022;RR;3042;AMAJARI;7;JOÃO;1"
    )
    areas, said = read(path, where={"NM_CANDIDATO": "Ana"}, rows="sum", absent="drop")
    assert (values(areas, "QT_VOTOS"), said) == ({BOA_VISTA: 17, AMAJARI: 2}, "")
    assert not {"ANO_ELEICAO", "NR_ZONA"} & set(areas)
    assert values(read(path, by="NM_CANDIDATO", rows="sum")[0], "QT_VOTOS JOÃO") == {BOA_VISTA: 4, AMAJARI: 1}
    assert 'rows="sum"' in read(path, rows="count")[1]


def test_sums_that_would_mislead(write):
    with pytest.raises(tk.TeachkitError, match="twice"):
        read(write("cod;sexo;v\n1400100;Total;3\n1400100;Homens;1\n1400100;Mulheres;2"), rows="sum")
    assert (
        "several years"
        in read(write("cod;ano;pop\n1400100;2019;3\n1400100;2020;4\n1400027;2020;4"), rows="sum")[1]
    )
    path = write("cod;num_casos;Ano 2019;taxa;IDHM;% urbana;z;ano\n1400100;1;2;3;0,7;9;1,5;2019")
    areas, said = read(path, up_to="state", absent="zero")
    assert list(areas.columns[3:-2]) == ["num_casos", "Ano 2019", "z"]
    assert '"taxa", "IDHM", "% urbana"' in said and 'summed as amounts: "z"' in said
    assert "seem to be rates" in read(path, add_up=["taxa", "IDHM"])[1]
    with pytest.raises(tk.TeachkitError, match="nothing to sum"):
        read(write("Índice de Gini\ncod;2010\n1400100;0,5\n1400027;0,6"), up_to="state")


def test_missing_parts_do_not_become_zero(write, mesh):
    towns = mesh[mesh["uf"] == "RR"]
    others = towns[towns["code"] != BOA_VISTA]
    rows = "cod;a;b\n" + "".join(f"{code};1;2\n" for code in others["code"])
    size = Counter(others["micro_code"])
    whole = {region: count for region, count in size.items() if region != "14001"}
    for options in ({}, {"empty_cells": "zero"}, {"absent": "drop"}):
        areas, said = read(write(rows), up_to="microregion", **options)
        assert values(areas, "a") == whole and "14001 (Boa Vista)" in said
    assert values(read(write(rows), up_to="microregion", absent="zero")[0], "a") == size
    gap = write(f"{rows}{BOA_VISTA};...;2")
    areas, said = read(gap, up_to="microregion", add_up={"c": ["a", "b"]})
    assert values(areas, "a") == whole and len(values(areas, "b")) == 4 and "empty_cells=" in said
    assert values(areas, "c") == {region: 3 * count for region, count in whole.items()}
    assert values(read(gap, up_to="microregion", empty_cells="zero")[0], "a") == size


@pytest.mark.parametrize("newer", ["2206720", "220672 Nazária"])
def test_what_the_mesh_lacks_counts_in_its_region(write, newer):
    teresina, unknown = ("2211001", "2200000") if newer.isdigit() else ("221100 Teresina", "220000 Ignorado")
    path = write(f"Município;v\n{teresina};100\n{newer};10\n{unknown};1")
    assert positive(read(path, up_to="state", absent="zero")[0], "v") == {"22": 111}
    areas, said = read(path, up_to="microregion", absent="zero")
    assert positive(areas, "v") == {"22003": 110} and f"left out: {unknown}" in said


def test_states_agree_with_the_offices_own_totals():
    path, rows = export("sidra_names_only.csv")
    areas, _said = read(path, up_to="state", absent="zero", empty_cells="zero")
    totals = {name: int(cell) for name, cell in rows[6:34] if cell.isdigit()}
    found = values(areas, "2022 Soja (em grão)", "name")
    assert len(totals) > 15 and {name: found[name] for name in totals} == totals


def test_two_tables_at_different_levels(write):
    people = write("uf;pop\nRR;600\nAP;800\nSP;9000", "people.csv")
    areas, _said = read(write(DEATHS), rows="count", up_to="state", map=people)
    assert areas[["uf", "pop", "count"]].to_numpy().tolist() == [["RR", 600, 6]]


def test_a_map_is_filtered_and_moved_up(tmp_path, mesh):
    towns = mesh.loc[mesh["uf"].isin(["RR", "AP"]), ["code", "uf", "geometry"]].assign(wells=2)
    towns.to_file(tmp_path / "a.gpkg")
    areas, said = read(tmp_path / "a.gpkg", where={"uf": "RR"}, up_to="state")
    assert (list(areas["wells"]), said) == ([30], "")
    assert "only a part" in read(tmp_path / "a.gpkg", where={"code": "14001*"}, up_to="state")[1]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"rows": "mean"}, "count"),
        ({"up_to": "microregion"}, "cannot be parted"),
        ({"by": "anno"}, "by cannot be"),
        ({"add_up": "a"}, "two columns"),
        ({"add_up": ["a", "a"]}, "twice"),
        ({"add_up": ["a", "name"]}, "text"),
        ({"add_up": {"a": ["a", "b"]}}, "already"),
    ],
)
def test_bad_options(write, options, cause):
    with pytest.raises(tk.TeachkitError, match=cause):
        read(write("uf;a;b\nSP;1;2\nRJ;3;4"), **options)


def test_codes_read_as_numbers_are_not_summed(write):
    path = write("MUNIC_RES;MUNIC_MOV;N_AIH;VAL_TOT\n140010;140010;141900001;1,5\n140010;140010;141900002;2")
    areas, said = read(path, rows="sum", absent="drop")
    assert (list(areas.columns[3:-2]), list(areas["VAL_TOT"]), said) == (["VAL_TOT"], [3.5], "")


def test_cases_in_a_few_areas_of_ones_own_map(write):
    path = write("id;bairro\n" + "".join(f"{n};LAPA\n" for n in range(5)) + "5;MOOCA\n6;")
    areas, said = read(path, map=squares(bairro=["Sé", "Lapa", "Mooca"]), rows="count")
    assert (
        list(areas["count"]) == [0, 5, 1]
        and "no row in the table: Sé." in said
        and "1 row matches no" in said
    )
