"""DATASUS's .dbf and .dbc."""

import gzip
import io
import struct
import zipfile

import numpy as np
import pandas as pd
import pyogrio
import pytest

import teachkit as tk
from teachkit.data.reading import dbc as compression
from teachkit.engine.progress import Stopped, listening
from tests.data.dbase_files import RECORDS, dbc, dbf

EXPECTED = {
    "ID_MN_RESI": ["350950", "350950", "355030"],
    "DT_NOTIFIC": ["2019-01-31", "2020-02-29", ""],
    "CS_RACA": ["01", "04", ""],
    "IDADE": [34, 7, 61],
    "BAIRRO": ["SÃO JOSÉ", "CONCEIÇÃO", ""],
}


def cells(path, **options):
    return tk.read_table(path, **options).astype(object).fillna("").to_dict("list")


def zipped(content, name):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (dbf(), "DENGSP19.DBF"),
        (dbf()[:-1], "download"),
        (dbf().replace(b"\r", b"\0"), "as_cnes_ends_its_header.dbf"),
        (dbc(dbf()), "DENGSP19.dbc"),
        (gzip.compress(dbf()), "a.dbf.gz"),
        (zipped(dbf(), "POPSBR19.DBF"), "a.zip"),
        (zipped(dbc(dbf()), "DENGSP19.dbc"), "arquivo.zip"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_codes_stay_text_in_every_wrapping(write, content, name):
    assert cells(write(content, name)) == EXPECTED


@pytest.mark.parametrize("encoding", ["cp1252", "cp850", "utf-8"])
@pytest.mark.parametrize("mark", [0, 2, 0x57])
@pytest.mark.parametrize("name", ["SÃO PAULO", "São João", "ITAÚNA", "Mogi Guaçu", "Piauí", "CONCEIÇÃO"])
def test_the_letters_tell_the_encoding_whatever_the_header_says(write, encoding, mark, name):
    path = write(dbf([("NOME", "C", 20)], [(name,)], encoding=encoding, mark=mark), "a.dbf")
    assert cells(path) == cells(path, encoding=encoding) == {"NOME": [name]}


def test_it_agrees_with_gdal_on_a_file_that_gdal_wrote(tmp_path):
    rng = np.random.default_rng(1)
    frame = pd.DataFrame(
        {
            "a": rng.integers(-999, 999, 300),
            "b": rng.normal(size=300).round(6),
            "c": rng.choice(["é", "007"], 300),
        }
    )
    frame.loc[5, "b"] = np.nan
    pyogrio.write_dataframe(frame, tmp_path / "a.dbf", driver="ESRI Shapefile")
    pd.testing.assert_frame_equal(tk.read_table(tmp_path / "a.dbf"), frame)


def test_deleted_records_are_left_out_and_reported(write):
    table = tk.read_table(write(dbf(deleted=[1]), "a.dbf"))
    assert table["IDADE"].tolist() == [34, 61]
    assert "deleted, and left out: 1" in table.attrs["report"]


def test_numbers(write):
    fields = [("CODMUN", "N", 9), ("V", "N", 5), ("I", "I", 4), ("NOTA", "M", 10)]
    records = [
        ("350950.0", v, struct.pack("<i", i), "1") for v, i in [("1,5", 256), ("*****", -1), ("99", 0)]
    ]
    with pytest.warns(tk.TeachkitWarning, match="left out: NOTA"):
        found = cells(write(dbf(fields, records), "a.dbf"), na_values=99)
    assert found == {"CODMUN": ["350950"] * 3, "V": [1.5, "", ""], "I": [256, -1, 0]}
    with pytest.warns(tk.TeachkitWarning, match="read as missing: line 3"):
        tk.read_table(write(dbf([("V", "N", 3)], [("1",), ("1x",)]), "a.dbf"))


def test_records_are_filtered_and_counted_by_municipality(write):
    path = write(dbc(dbf()), "DENGSP.dbc")
    areas = tk.read_areas(path, rows="count", where={"IDADE": range(60)}, absent="zero").set_index("name")
    counts = areas.drop(columns="area_km2").select_dtypes("number").iloc[:, 0]
    assert (counts["Campinas"], counts.sum()) == (2, 2)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (dbf()[:-30], "2 of its 3 records"),
        (dbf(count=2), "more records than the 2"),
        (dbf()[:100], "list of columns"),
        (dbf(count=47_000_000), "47,000,000 records"),
        (dbc(dbf(count=47_000_000)), "47,000,000 records"),
        (dbc(dbf())[:-20], "cut short"),
        (dbc(dbf()[:-1], repeats=5000), "could not be read"),
        (dbf(deleted=range(len(RECORDS))), "no rows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refused(write, content, cause):
    with pytest.raises(tk.TeachkitError, match=cause):
        tk.read_table(write(content, "a.dbf"))


def test_the_library_in_plain_python_gives_the_same_and_its_absence_is_told(write, monkeypatch):
    path = write(dbc(dbf()), "a.dbc")
    monkeypatch.delitem(compression.LIBRARIES, "datasus_dbc")
    assert cells(path) == EXPECTED
    monkeypatch.delitem(compression.LIBRARIES, "climasus_readdbc")
    with pytest.raises(tk.TeachkitError, match="TabWin"):
        tk.read_table(path)


@pytest.mark.parametrize("content", [dbf(), dbc(dbf())], ids=["dbf", "dbc"])
def test_reading_can_be_stopped(write, content):
    def stop(_share):
        raise Stopped

    with listening(stop), pytest.raises(Stopped):
        tk.read_table(write(content, "a.dbf"))
