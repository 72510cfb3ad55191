"""A messy table reads as the clean one, or says why not."""

import csv
import gzip
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import teachkit as tk
from teachkit.data.reading import source
from teachkit.language import collecting_warnings

CLEAN = {
    "nome": ["São Paulo", "Açu", "Itu", "Poá"],
    "valor": [1234.5, 0.75, -3, 2010],
    "n": [12000, 7, 0, 1999],
}
ROWS = "São Paulo;1.234,5;12.000\nAçu;0,75;7\nItu;-3;0\nPoá;2010;1.999\n"
BRAZILIAN = "nome;valor;n\n" + ROWS
ENGLISH = 'nome,valor,n\nSão Paulo,"1,234.5","12,000"\nAçu,0.75,7\nItu,-3,0\nPoá,2010,1999\n'
reusing_files = settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=100)


def read(path, **options):
    table = tk.read_table(path, **options)
    return {name: [None if pd.isna(cell) else cell for cell in table[name]] for name in table}


@pytest.mark.parametrize(
    "text",
    [
        BRAZILIAN,
        ENGLISH,
        BRAZILIAN.replace(";", "\t"),
        BRAZILIAN.replace(";", " | "),
        BRAZILIAN.replace("\n", "\r"),
        BRAZILIAN.replace("\n", "\r\r\n"),
        BRAZILIAN.replace("\n", ";\n"),
        BRAZILIAN.replace("\n", "\n\n;;\n"),
        "".join(f";{line}\n" for line in BRAZILIAN.splitlines()),
        "sep=;\n" + BRAZILIAN,
        "Renda, por município, 2010\n\n" + BRAZILIAN,
        "Income, by town\n" + ENGLISH,
        "Título;;\nGerado em:;01/02/2024;\nAno;2010;\n" + BRAZILIAN,
        "Fonte: Prefeitura\n# comentário\n" + BRAZILIAN,
        BRAZILIAN + "TOTAL;3.242,25;14.006\nValores de 2010\n",
        BRAZILIAN + "\nFonte: Seade\n(1) Estimativa\nX;Valor inibido\n",
        "nome;valor;n\nTotal geral;3.242,25;14.006\n" + ROWS,
        BRAZILIAN.replace("Itu", "nome;valor;n\nItu"),
        BRAZILIAN.replace("1.234,5", "R$ 1.234,50").replace("-3", "-R$\xa03,00").replace("0,75", "0,75 €"),
        BRAZILIAN.replace("1.234,5", "1 234,5").replace("-3", "(3)").replace("0,75", "7,5E-1"),
    ],
)
def test_ordinary_variants_read_the_same(write, text):
    assert read(write(text)) == CLEAN


@pytest.mark.parametrize("encoding", ["utf-8-sig", "latin-1", "cp850", "mac_roman", "utf-16", "utf-16-be"])
def test_encodings(write, encoding):
    assert read(write(BRAZILIAN, encoding=encoding)) == CLEAN


def test_windows_punctuation_and_pasted_encodings(write):
    assert read(write("a;b\nD’Oeste – Ré;1\n", encoding="cp1252"))["a"] == ["D’Oeste – Ré"]
    assert read(write("a;b\nSão João;1\n".encode() + "Poá;2\n".encode("latin-1")))["a"] == ["São João", "Poá"]


@pytest.mark.parametrize("suffix", [".xlsx", ".ods"])
def test_spreadsheets_whatever_they_are_called(tmp_path, suffix):
    path = tmp_path / f"a{suffix}"
    pd.DataFrame(CLEAN | {"n": [1.234, 1.5, 7, 7]}).to_excel(path, index=False, startrow=2, startcol=1)
    assert read(path.rename(tmp_path / "a.csv")) == CLEAN | {"n": [1.234, 1.5, 7, 7]}


def test_an_old_excel_file():
    from tests.reference import EXPECTED

    assert read(EXPECTED.parent / "data" / "old_excel.xls") == CLEAN


def test_archives(write, tmp_path):
    assert read(write(gzip.compress(BRAZILIAN.encode()), "a.csv.gz")) == CLEAN
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("dados/a.CSV", BRAZILIAN)
        archive.writestr("__MACOSX/dados/._a.CSV", "")
        archive.writestr("leia-me.txt", "")
    assert read(tmp_path / "a.zip") == CLEAN


@pytest.mark.parametrize(
    "header",
    [
        "lugar;pop;;área;\n;2000;2010;2000;2010",
        ";pop;;área;\nlugar;2000;2010;2000;2010",
        "lugar;pop;pop;área;área\nlugar;2000;2010;2000;2010",
    ],
)
def test_several_header_rows(write, header):
    table = read(write(f"Título\n{header}\nA;1;2;3;4\nB;5;6;7;8\n"))
    assert list(table) == ["lugar", "pop 2000", "pop 2010", "área 2000", "área 2010"]
    assert table["área 2010"] == [4, 8]


def test_rows_that_only_look_like_headers_or_notes(write):
    assert read(write("name;pop\nA;2010\nB;35\nC;\n")) == {"name": ["A", "B", "C"], "pop": [2010, 35, None]}
    assert read(write("name;2000;2010\nA;1;2\nFonte Boa;3;4\n"))["2010"] == [2, 4]
    assert read(write("sexo;n\nTotal;5\nHomens;2\nTotal;7\nHomens;3\n"))["n"] == [5, 2, 7, 3]
    assert read(write("valor\n1,5\n2,25\n3\n")) == {"valor": [1.5, 2.25, 3]}
    assert read(write("x y\n1.5  2\n3 4\n")) == {"x": [1.5, 3], "y": [2, 4]}
    assert read(write("a,b\nred,blue\ngreen,pink\n")) == {"a": ["red", "green"], "b": ["blue", "pink"]}


def test_a_table_without_a_header(write):
    with pytest.warns(tk.TeachkitWarning, match="header_line=1"):
        assert read(write("A;1.234,5\n")) == {"column_1": ["A"], "column_2": [1234.5]}
    assert read(write("idade;0;1\nA;5;6\n"), header_line=1) == {"idade": ["A"], "0": [5], "1": [6]}
    assert read(write("A;5\nB;6\n"), header_line=0)["column_2"] == [5, 6]


@pytest.mark.parametrize(("separator", "assumed", "other"), [(";", 1234, "."), (",", 1.234, ",")])
def test_an_ambiguous_column_says_what_was_assumed(write, separator, assumed, other):
    path = write("a;b\nA;1.234\nB;2.500\n".replace(";", separator))
    with pytest.warns(tk.TeachkitWarning, match=f'"b".*1.234.*decimal="{other}"'):
        assert read(path)["b"][0] == assumed
    assert (read(path, decimal=",")["b"], read(path, decimal=".")["b"]) == ([1234, 2500], [1.234, 2.5])


def test_the_rest_of_the_file_settles_it(write):
    assert read(write("a;b;c\nA;1.234;0.5\n"))["b"] == [1.234]
    assert read(write("a\tb\tc\nA\t1.234\t0,5\n"))["b"] == [1234]
    assert read(write("lat;lon\n-23.550;-46.633\n")) == {"lat": [-23.55], "lon": [-46.633]}


@pytest.mark.parametrize("stray", ["doze", "1.5"])
def test_a_stray_cell_is_named(write, stray):
    path = write(f"a;b\nA;1,5\nB;{stray}\nC;2,5\n")
    with pytest.warns(tk.TeachkitWarning, match=f"'{stray}' on line 3"):
        assert read(path)["b"][1] == stray
    assert read(path, na_values=[stray])["b"] == [1.5, None, 2.5]


def test_symbols(write):
    rows = "a;b\nA;-\nB;...\nC;..\nD;X\nE;4\n"
    assert read(write("Tabela 1 - Área\n" + rows))["b"] == [0, None, None, None, 4]
    with pytest.warns(tk.TeachkitWarning, match='dash="zero"'):
        assert read(write(rows))["b"] == [None, None, None, None, 4]
    assert read(write(rows), dash="zero")["b"][0] == 0


def test_codes_and_names_stay_text(write):
    table = read(
        write("Código,zone,iso,name,v,v\n3550308.0,007,NA,=1+1,1,2\n3509502.0,12,BR,<img src=x>,3,4\n")
    )
    assert table == {
        "Código": ["3550308", "3509502"],
        "zone": ["007", "12"],
        "iso": ["NA", "BR"],
        "name": ["=1+1", "<img src=x>"],
        "v": [1, 3],
        "v_2": [2, 4],
    }


def test_several_sheets_or_stacked_tables(write, tmp_path):
    block = '"Tabela 9 - Lavouras"\n"Variável - {}"\n'
    block += '"Município";"Ano"\n"Município";"2020"\n"Itu (SP)";"{}"\n"Fonte: IBGE"\n\n'
    stacked = write(block.format("Área", 5) + block.format("Valor", 6))
    book = openpyxl.Workbook()
    book.active.append(["Leia-me"])
    for name, value in (("Área", 5), ("Valor", 6)):
        sheet = book.create_sheet(name)
        sheet.append(["Município", 2020])
        sheet.append(["Itu (SP)", value])
    book.save(tmp_path / "a.xlsx")
    for path in (stacked, tmp_path / "a.xlsx"):
        with pytest.warns(tk.TeachkitWarning, match='sheet=: "Valor"'):
            assert read(path)["2020"] == [5]
        assert read(path, sheet="valor")["2020"] == [6]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no rows"),
        ("a;b\n", "no rows"),
        ("name,value\nA,1\nB,2,5\nC,3\n", "lines have more: 3"),
        ('a;b\nA;1\n"B;2\nC;3\n', "opens on line 3"),
        ('a;b\n"A;1\nB;2\nC";3\nD;4\n', "opens on line 2"),
        (b"PK\x03\x04 cut short", "could not be read"),
        (b"\xd0\xcf\x11\xe0 cut short", "could not be read"),
        ("<html><table></table></html>", "not a kind of file"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a kind of file"),
        ('{"type": "FeatureCollection"}', "read_areas"),
    ],
)
def test_refusals(write, content, message):
    with pytest.raises(tk.TeachkitError, match=message):
        read(write(content))


def test_wrong_names_and_options(write):
    path = write(BRAZILIAN)
    with pytest.raises(tk.TeachkitError, match=r"Did you mean 'table.csv'"):
        read(path.with_name("tabel.csv"))
    with pytest.raises(tk.TeachkitError, match="Did you mean 'decimal'"):
        tk.read_areas(path, decimals=",")
    for options in (
        {"encoding": "klingon"},
        {"separator": ";;"},
        {"header_line": 99},
        {"dash": 0},
        {"sheet": "b"},
    ):
        with pytest.raises(tk.TeachkitError):
            read(path, **options)


def test_limits_count_what_is_unzipped(write, tmp_path, monkeypatch):
    monkeypatch.setattr(source, "TEXT_BYTES", source.MB)
    monkeypatch.setattr(source, "WORKBOOK_BYTES", source.MB)
    big = b"1;2\n" * 300_000
    paths = [write(big), write(gzip.compress(big), "a.gz")]
    for name, member in (("a.zip", "a.csv"), ("a.xlsx", "xl/workbook.xml")):
        with zipfile.ZipFile(tmp_path / name, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(member, big)
        paths.append(tmp_path / name)
    for path in paths:
        with pytest.raises(tk.TeachkitError, match="more than 1 MB"):
            read(path)


def test_a_small_file_cannot_unfold_into_a_huge_table(tmp_path):
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("table", "office")
    )
    cell = '<table:table-cell table:number-columns-repeated="1000" office:value="1"/>'
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        row = f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>'
        archive.writestr("content.xml", f"<table:table {spaces}>{row}</table:table>")
    book = openpyxl.Workbook()
    for line in range(1, 700):
        book.active.cell(line, 1, 1)
    book.active["XFD1"] = 1
    book.save(tmp_path / "a.xlsx")
    for name in ("a.ods", "a.xlsx"):
        with pytest.raises(tk.TeachkitError, match="cells"):
            read(tmp_path / name)


NAMES = st.sampled_from(
    ["Itu", "São João d'Aliança", 'Rio "Novo"', "Sul, Norte", "a;b", "Fonte Boa", "Notre Dame"]
)


@pytest.mark.filterwarnings("ignore:.*a usual code for")
@reusing_files
@given(
    rows=st.lists(
        st.tuples(NAMES, st.integers(-(10**9), 10**9), st.integers(0, 10**7)), min_size=1, max_size=12
    ),
    separator=st.sampled_from(";,\t|"),
    marks=st.sampled_from([",.", ".,", " ,", " ."]),
    grouped=st.booleans(),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "cp1252", "utf-16"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    above=st.sampled_from([[], [["Renda média"]], [["Renda, 2010"], []], [["Exported", "today"], []]]),
    below=st.sampled_from([[], [["Total", "1", "2"]], [[], ["Fonte: Seade"], ["Notas"]]]),
)
def test_any_way_of_writing_a_table_gives_it_back(
    write, rows, separator, marks, grouped, end, encoding, quoting, above, below
):
    def written(value, form):
        return format(value, "," * grouped + form).translate(str.maketrans(",.", marks))

    body = [[name, written(cents / 100, ".2f"), written(count, "d")] for name, cents, count in rows]
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=end, quoting=quoting).writerows(
        [*above, ["lugar", "renda", "casos"], *body, *below]
    )
    names, cents, counts = map(list, zip(*rows, strict=True))
    assert read(write(text.getvalue(), encoding=encoding)) == {
        "lugar": names,
        "renda": list(np.array(cents) / 100),
        "casos": counts,
    }


@reusing_files
@given(st.one_of(st.binary(max_size=60), st.text('ab1.,;-"\n\t é#(X', max_size=60).map(str.encode)))
def test_any_file_gives_a_table_or_a_message(write, content):
    for reader in (tk.read_table, tk.read_areas, tk.read_points):
        with collecting_warnings():
            try:
                assert len(reader(write(content))) > 0
            except tk.TeachkitError as error:
                assert len(str(error)) > 20
