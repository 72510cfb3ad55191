"""The habits of statistical offices and field notes: footnote marks, dashes, entities, spaces and dBase."""

import gzip
import zipfile
from pathlib import Path

import geopandas as gpd
import openpyxl
import pandas as pd
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

import teachkit as tk

CASES = Path(__file__).parent / "cases"


def read(path, **options):
    table = tk.read_table(path, **options)
    return {name: [None if pd.isna(cell) else cell for cell in table[name]] for name in table}


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_footnotes_in_a_population_estimate():
    with pytest.warns(tk.TeachkitWarning, match=r"'400.500\(1\)' on line 5 as 400500"):
        table = read(CASES / "ibge_estimate_footnotes.xlsx")
    assert table["POPULAÇÃO ESTIMADA"] == [11000, 12000, 400500, 14000, 15000, 16000, 17250, 18000]


@pytest.mark.parametrize(
    "form",
    [
        *["{}(1)", "{} (12)", "{}(*)", "{} (**)", "{}*", "{} ***", "{}¹", "{}⁽²⁾", "{}(¹)", "{} [3]", "{}†"],
        *[
            "{}(1)(2)",
            "(*) {}",
            "(1) {}",
            "{} p",
            "{} bep",
            "{} (e)",
            "{} [x]",
            "{}E",
            "{}p",
            "{}ᵖ",
            "{}\xa0(1)",
        ],
    ],
)
@pytest.mark.parametrize("line", [2, 4])
def test_any_mark_beside_a_number(write, form, line):
    cells = ["1.200,5", "7", "80"]
    cells[line - 2] = form.format(cells[line - 2])
    with pytest.warns(tk.TeachkitWarning, match=f"footnote mark.*line {line}"):
        assert read(write("lugar;v\nA;{}\nB;{}\nC;{}\n".format(*cells)))["v"] == [1200.5, 7, 80]


def test_eurostat(write):
    path = write(
        "unit,geo\\TIME_PERIOD\t2019 \t2020 \nNR,AT\t12.5 \t13 p\nNR,BE\t: \t14 ep\nNR,BG\t7 b\t: c\n"
    )
    with pytest.warns(tk.TeachkitWarning, match="flag"):
        table = read(path)
    assert (table["2019"], table["2020"]) == ([12.5, None, 7], [13, 14, None])


def test_a_raised_digit_is_not_part_of_the_number(tmp_path):
    raised = TextBlock(InlineFont(vertAlign="superscript"), "1")
    rows = [["lugar", "n"], ["A", 11000], ["B", CellRichText("548.952", raised)]]
    with pytest.warns(tk.TeachkitWarning, match="548.952¹"):
        assert read(workbook(tmp_path / "a.xlsx", a=rows))["n"] == [11000, 548952]


@pytest.mark.parametrize("cells", [["12 s", "3 s"], ["1 (25)", "2 (50)", "3 (75)", "4 (10)"], ["5 E", "6 F"]])
def test_units_and_shares_are_no_marks(write, cells):
    assert read(write("lugar;v;n\n" + "".join(f"A;{cell};1\n" for cell in cells)))["v"] == cells


def test_a_year_with_a_note_is_a_heading(write):
    assert list(read(write("lugar;2010;2020 (1);2021*\nA;1;2;3\n"))) == ["lugar", "2010", "2020 (1)", "2021*"]


def test_a_note_in_place_of_a_number(write):
    path = write("lugar;n\nA;5\nB;(1)\nC;7\n\nNotas:\n(1) Município instalado em 2013.\n")
    with pytest.warns(tk.TeachkitWarning, match=r"\(1\).*note"):
        assert read(path)["n"] == [5, None, 7]


HEADER = ["UF", "COD. UF", "COD. MUNIC", "NOME DO MUNICÍPIO", "POPULAÇÃO ESTIMADA"]
TITLE = ["ESTIMATIVAS INVENTADAS DA POPULAÇÃO RESIDENTE NOS MUNICÍPIOS, EM 1º DE JULHO"]
TOWNS = [["RR", 14, "00027", "Amajari"], ["RR", 14, "00050", "Alto Alegre"], ["RR", 14, "00100", "Boa Vista"]]
STATES = [TITLE, ["BRASIL E UNIDADES DA FEDERAÇÃO", None, "POPULAÇÃO"], *[["Estado", None, 500_000]] * 9]


@pytest.mark.filterwarnings("ignore:.*footnote mark", "ignore:The file has several tables")
@pytest.mark.parametrize(
    "top",
    [
        [TITLE, HEADER],
        [TITLE, [], TITLE, [], HEADER, []],
        [
            TITLE,
            ["U.F.", "COD", "COD", "NOME DO MUNICÍPIO", "POPULAÇÃO"],
            [None, "UF", "MUNIC", None, "ESTIMADA"],
        ],
        [
            TITLE,
            ["SIGLA", "COD", "COD", "NOME DO", "POPULAÇÃO"],
            ["UF", "UF", "MUNIC", "MUNICÍPIO", "ESTIMADA"],
        ],
    ],
)
@pytest.mark.parametrize(
    "people",
    [
        [11250, 812, 400500],
        ["11.250", "812", "400.500"],
        ["(*) 11.250", 812, "400 500"],
        ["11.250(1)", 812, 400500],
    ],
)
def test_editions_of_the_population_estimates(tmp_path, top, people):
    notes = [
        [],
        ["Fonte: exemplo."],
        ["Notas:"],
        ["(*) População judicial: 11.250 habitantes.", None, "(1) Outra."],
    ]
    rows = [*top, *([*town, count] for town, count in zip(TOWNS, people, strict=True)), *notes]
    table = read(workbook(tmp_path / "a.xlsx", **{"BRASIL E UFs": STATES, "Municípios": rows}))
    assert table["POPULAÇÃO ESTIMADA"] == [11250, 812, 400500]
    assert table["NOME DO MUNICÍPIO"] == ["Amajari", "Alto Alegre", "Boa Vista"]


def test_a_dash_among_indices_is_no_zero(write):
    with pytest.warns(tk.TeachkitWarning, match='missing value.*dash="zero"'):
        assert read(CASES / "dash_means_no_data.csv")["IDEB 2019"][2:5] == [4.3, None, 4.5]
    with pytest.warns(tk.TeachkitWarning, match='missing value.*dash="zero"'):
        table = read(write("Município;casos;nota\n140002 Amajari;-;4,1\n140005 Alto Alegre;2;-\n"))
    assert (table["casos"], table["nota"]) == ([0, 2], [4.1, None])


@pytest.mark.parametrize(
    "text",
    ["Município;v\nItu (SP);-\nPoá (SP);2\n", "Tabela 1 - Notas\nlugar;v\nA;-\nB;4,1\nC;4,4\nD;5,2\n"],
)
def test_a_doubtful_zero_is_told(write, text):
    with pytest.warns(tk.TeachkitWarning, match='read as zero.*dash="missing"'):
        assert read(write(text))["v"][0] == 0
    assert (read(write(text), dash="zero")["v"][0], read(write(text), dash="missing")["v"][0]) == (0, None)


def test_entities(write):
    with pytest.warns(tk.TeachkitWarning, match="A dash"):
        table = read(CASES / "ibge_cidades_entities.csv")
    assert table["Área Territorial - km² [2022]"][0] == 1000.25 and table["Município [-]"][4] == "Cantá"
    text = "Munic&iacute;pio;P&D;n\nOlho d&#39;&#xC1;gua;A&amp;B;1\nS&amp;atilde;o&nbsp;Jo&#227;o;R&pi;2\n"
    assert read(write(text)) == {
        "Município": ["Olho d'Água", "São João"],
        "P&D": ["A&B", "R&pi"],
        "n": [1, 2],
    }


def test_field_notes():
    assert read(CASES / "header_tabs_rows_spaces.txt")["Lat"][::9] == [-22.1732, -22.3086]
    soil = read(CASES / "geoeas_soil.txt")
    assert list(soil) == ["x", "y", "argila (%)"] and soil["y"][::7] == [396, 352]


@pytest.mark.parametrize(
    "text",
    [
        "x\ty\tz (m)\n1 2.5 3\n4 5 6.5\n",
        "x\ty\tz (m)\n1 2,5 3\n4 5 6,5\n",
        "x,y,z (m)\n1 2.5 3\n4 5 6.5\n",
        "x;y;z (m)\n1\t2,5\t3\n4\t5\t6,5\n",
        "x   y   z (m)\n  1   2.5   3  \n  4   5   6.5\n",
        "x  y  z (m)\n1\t2.5\t3\n4\t5\t6.5\n",
        "x\ty\tz (m)\n1\t2.5\t3\n4 5\t\t6.5\n",
        "Solo, 2003\n3\nx\ny\nz (m)\n 1  2.5  3\n 4  5  6.5\n",
        'Grade "A"\r\n 3 2 1 1\r\nx \r\ny\r\nz (m)\r\n0.1E+01\t2.5 3\r\n4 5 6.5\r\n',
        "\n3\nx\ny\nz (m)\n1,2.5,3\n4,5,6.5\n",
    ],
)
def test_tables_typed_with_spaces(write, text):
    assert read(write(text)) == {"x": [1, 4], "y": [2.5, 5], "z (m)": [3, 6.5]}


def test_spaces_that_part_nothing(write):
    assert read(write("a\tb\n1 234,5\t2\n7\t3\n")) == {"a": [1234.5, 7], "b": [2, 3]}
    assert read(write("a\tb\tc\n1\t\t2\n\t3\t4\n"))["b"] == [None, 3]
    assert read(write("lat,lon\n-22 10 15,-47 10 30\n-22 11 15,-47 12 30\n"))["lat"][0] == "-22 10 15"
    assert read(write("2010 2020\n\nlugar\tn\nSão Paulo\t1\nItu\t2\n"))["lugar"] == ["São Paulo", "Itu"]
    assert read(write("n\n1\nNA\n3\n")) == {"n": [1, None, 3]}
    assert read(write("id x y\nP1 1.5 2\nP2 3 4\n"))["x"] == [1.5, 3]


@pytest.mark.parametrize("code", ["-9999", "-9999,0", "-9.999,00"])
def test_a_code_for_no_data(write, code):
    path = write(f"lugar;chuva\nA;12,5\nB;{code}\nC;30\nD;0\n")
    with pytest.warns(tk.TeachkitWarning, match=r"na_values=\[-9999\]"):
        read(path)
    assert read(path, na_values=[-9999])["chuva"] == [12.5, None, 30, 0]


def test_codes_that_a_spreadsheet_cut_stay_as_written(write):
    assert read(CASES / "tracts_sci.csv")["Cod_setor"][0] == "3,1062E+14"
    table = read(write("id;pib\n3,55031E+14;1,23457E+11\n3,5095E+14;7,5E+11\n"))
    assert table == {"id": ["3,55031E+14", "3,5095E+14"], "pib": [123457000000, 750000000000]}


def test_a_dbase_file_alone_is_a_table(tmp_path, write):
    columns = {"nome": ["Poá", "Itu"], "n": [1, 2]}
    gpd.GeoDataFrame(columns, geometry=gpd.points_from_xy([0, 1], [0, 1]), crs=4326).to_file(
        tmp_path / "m.shp"
    )
    content = (tmp_path / "m.dbf").read_bytes()
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("dados/A.DBF", content)
    for path in (write(content, "a.DBF"), write(gzip.compress(content), "a.gz"), tmp_path / "a.zip"):
        assert read(path) == columns
    assert read(tmp_path / "a.DBF", where={"n": 2})["nome"] == ["Itu"]
    assert (
        len(tk.read_points(tmp_path / "m.dbf", gpd.GeoSeries.from_xy([0], [0]).buffer(2).set_crs(4326))) == 2
    )
