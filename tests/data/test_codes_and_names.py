"""Codes in the shapes that offices give them, and joins checked against the names beside the codes."""

import geopandas as gpd
import pytest

import teachkit as tk
from tests.data.test_joins import CASES, export, read, squares, values

RORAIMA = ["1400027", "1400050", "1400100", "1400159", "1400175", "1400209", "1400233", "1400282"]


@pytest.fixture(scope="module")
def mesh():
    return tk.datasets.load("brazil_municipalities")


@pytest.mark.parametrize("name", ["us_fips_new_mexico.csv", "health_macroregions.csv"])
def test_codes_that_only_look_like_ibges(name):
    with pytest.raises(tk.TeachkitError, match=r"disagree with the map's.*map="):
        read(CASES / name)


@pytest.mark.parametrize(
    "text",
    [
        "code,name,v\n13001,Appling,1\n13003,Atkinson,2\n13005,Bacon,3\n13007,Baker,4",
        "code,nom,v\n11,Aude,1\n12,Aveyron,2\n14,Calvados,4\n15,Cantal,5",
        "cod;nome;v\n3502;Sorocaba;1\n3503;Bauru;2\n3504;Marília;3\n3506;Araçatuba;4",
        "cod;nome;v\n350002;Santos;1\n350003;Sorocaba;2\n350004;Itapeva;3\n350005;Registro;4",
        "FIPS_Code,v\n41001,1\n41003,2\n41005,3",
        "code,county,v\n35001,Alder,1",
        "Região;v\n2901 Leste;1\n2902 Sul;2\n2903 Oeste;3\n2904 Extremo Sul;4",
        "cod;nome;v\n110001;Porto Velho;1\n110002;Guajará-Mirim;2\n110003;Jaru;3\n110004;Vilhena;4",
        "cod_ibge;nome;v\n1400027;Boa Vista;1\n1400050;Amajari;2\n1400100;Alto Alegre;3",
    ],
)
def test_other_codes_of_that_kind(write, text):
    with pytest.raises(tk.TeachkitError, match="map="):
        read(write(text))


@pytest.mark.parametrize(
    "text",
    [
        "cod;nome;v\n3549805;S.J. do Rio Preto;1\n3547809;Sto. André;2\n3515004;Embu das Artes;3",
        "cod;nome;v\n3550308;SÃ£o Paulo;1\n3523909;Itu (1);2\n3515004;Vila Nova;3",
        "cod_mun;nome;v\n3550308;Ana Lima;1\n3523909;Rui Melo;2\n3515004;Eva Dias;3",
        "cod;estado;v\n3550308;São Paulo;1\n2927408;Bahia;2\n2304400;Ceará;3",
        "cod;prefeito;v\n3550308;Ana Lima;1\n3523909;Rui Melo;2\n3515004;Eva Dias;3",
        "cod;nome;v\n2901;Extremo Oeste Baiano;1\n2905;Metrop. de Salvador;2\n2907;Sul Baiano (BA);3",
    ],
)
def test_other_names_are_no_fault(write, text):
    areas, said = read(write(text), absent="drop")
    assert (sorted(areas["v"]), said) == ([1, 2, 3], "")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("cod;capital;v\n35;São Paulo;1\n29;Salvador;2\n23;Fortaleza;3\n41;Curitiba;4", {}),
        ("sigla;chefe;v\nSP;Ana Lima;1\nBA;Rui Melo;2\nCE;Eva Dias;3\nPR;Ivo Reis;4", {}),
        ("cod;chefe;v\n35;Ana Lima;1\n29;Rui Melo;2\n23;Eva Dias;3\n41;Ivo Reis;4", {"on": "cod"}),
        ("cod;nome;v\n350002;Santos;1\n350003;Sorocaba;2\n350004;Itu;3\n350005;Jales;4", {"on": "nome"}),
    ],
)
def test_short_codes_beside_other_names_can_still_be_joined(write, text, options):
    areas, _said = read(write(text), absent="drop", **options)
    assert sorted(areas["v"]) == [1, 2, 3, 4]


def test_the_real_microregions_of_each_state_pass(write):
    rows = [row for row in export("sidra_microregions_edited.csv")[1][2:560] if row[1][:2] in "25 26 28 22"]
    for state in {row[1][:2] for row in rows}:
        own = [f"{row[1]};{row[2][:-5]};1" for row in rows if row[1][:2] == state]
        areas, said = read(write("\n".join(["cod;nome;v", *own])))
        assert (areas["v"].sum(), said) == (len(own), "")


def test_one_wrong_code_is_told(write):
    text = "cod;nome;v\n1400027;Amajari;1\n1400050;Alto Alegre;2\n1400159;Boa Vista;3"
    areas, said = read(write(text), absent="drop")
    assert values(areas, "v")["1400159"] == 3 and "1400159 is “Boa Vista” in the table and “Bonfim”" in said


def test_names_are_checked_on_ones_own_map(write):
    own = squares(id=["1", "2", "3"], bairro=["Sé Velha", "Lapa", "Brás"])
    path = write("id;nome;v\n1;Savassi;1\n2;Pampulha;2\n3;Barreiro;3")
    with pytest.raises(tk.TeachkitError, match=r'disagree.*on="id"'):
        read(path, map=own)
    areas, said = read(path, map=own, on="id")
    assert list(areas["v"]) == [1, 2, 3] and "disagree" in said
    with pytest.raises(tk.TeachkitError, match="disagree"):
        read(
            CASES / "us_fips_new_mexico.csv",
            map=squares(CD_MICRO=["35001", "35003", "35005"], NM_MICRO=["Jales", "Votuporanga", "Catanduva"]),
        )


@pytest.mark.parametrize("named", [False, True])
def test_foreign_codes_join_their_own_map(named):
    own = squares(GEOID=["35001", "35003", "35005"], **{"NAME": ["Alder", "Birch", "Cedar"]} if named else {})
    assert list(read(CASES / "us_fips_new_mexico.csv", map=own)[0]["rate"]) == [4.0, 4.3, 4.6]


@pytest.mark.parametrize(
    ("name", "column", "unit"),
    [
        ("ibge_estimate_split_code.xlsx", "POPULAÇÃO ESTIMADA", 1000),
        ("rais_uf_first.csv", "estabelecimentos", 10),
    ],
)
def test_codes_and_names_in_parts(name, column, unit):
    areas, said = read(CASES / name, absent="drop")
    assert (values(areas, column), said) == ({code: n * unit for n, code in enumerate(RORAIMA, 1)}, "")


@pytest.mark.parametrize("digits", [5, 4])
@pytest.mark.parametrize("zeros", [True, False])
@pytest.mark.parametrize(
    "header", ["UF;COD. UF;COD. MUNIC;NOME DO MUNICÍPIO;POP", "Sigla;Código da UF;Código;Município;POP"]
)
def test_editions_of_the_population_estimates(write, mesh, digits, zeros, header):
    towns = mesh[mesh["uf"].isin(["RO", "AC", "DF"])]
    rows = [
        f"{uf};{code[:2]};{code[2 : 2 + digits].lstrip('' if zeros else '0')};{name}{' *' * (n % 9 == 0)};{n}"
        for n, (uf, code, name) in enumerate(towns[["uf", "code", "name"]].to_numpy())
    ]
    areas, said = read(write("\n".join([header, *rows])))
    assert (values(areas, "POP"), said) == ({code: n for n, code in enumerate(towns["code"])}, "")
    assert list(areas) == ["code", "name", "uf", "POP", "area_km2", "geometry"]


@pytest.mark.parametrize(
    "text",
    [
        "cod_tse;cod_ibge;nome;v\n3042;1400027;Amajari;1\n3050;1400050;Alto Alegre;2\n3018;1400100;Capital;3",
        "cod_mun_siafi;uf;ibge;v\n0010;RR;1400027;1\n0002;RR;1400050;2\n0005;RR;1400100;3",
        "uf;cod_mun;municipio;v\nRR;0010;Amajari;1\nRR;0002;Alto Alegre;2\nRR;0005;Boa Vista;3",
        "mun;v\n140002:Rr-Amajari;1\n140005:Rr-Alto Alegre;2\n140010:Rr-Boa Vista;3",
        "mun;v\nRR - Amajari;1\nRR/Alto Alegre;2\nRR-Boa Vista (1);3",
    ],
)
def test_other_offices_codes_give_way(write, text):
    areas, said = read(write(text), absent="drop")
    assert (values(areas, "v"), said) == (dict(zip(RORAIMA, [1, 2, 3], strict=False)), "")


@pytest.mark.parametrize("cut", ["3,1062E+14", "3.1062e+14", "310620000000000"])
def test_codes_that_a_spreadsheet_cut(write, cut):
    path = write((CASES / "tracts_sci.csv").read_text().replace("3,1062E+14", cut))
    for options in ({"map": CASES / "tracts_sci.geojson"}, {}):
        with pytest.raises(tk.TeachkitError, match="spreadsheet cut the digits"):
            read(path, **options)


@pytest.mark.parametrize("given", [lambda path: path, gpd.read_file], ids=["file", "layer"])
def test_islands_and_lagoons(given):
    areas, _said = read(CASES / "islands_as_rows.csv", map=given(CASES / "islands_as_rows.geojson"))
    assert (len(areas), areas["valor"].sum()) == (8, 360)
    areas, _said = read(CASES / "lagoons.csv", map=given(CASES / "lagoons.geojson"), absent="zero")
    assert areas["Casos"].count() == 11 and "Lagoa dos Patos" not in set(areas["NM_MUN"])


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Município", "{name} ({uf})"),
        ("UF;Código;Município", "{uf};{rest};{name}"),
        ("Cód.;Local", "{code};{name}"),
    ],
)
def test_long_tables_are_joined_as_short_ones(write, mesh, header, row):
    towns = mesh[mesh["uf"] == "RN"]
    places = [
        row.format(rest=town["code"][2:], **town) for town in towns[["code", "name", "uf"]].to_dict("records")
    ]
    lines = [f"{place};{year};{n}" for n, place in enumerate(places) for year in range(1970, 2020)]
    areas, said = read(write("\n".join([f"{header};ano;v", *lines])))
    assert (values(areas, "v 2019"), said) == ({code: n for n, code in enumerate(towns["code"])}, "")
