"""Any bytes give a result or a TeachkitError.

Each sample file is damaged in several seeded ways and given to its readers. For a longer search, set
``TEACHKIT_FUZZ`` to the number of copies of each file, and ``TEACHKIT_FUZZ_SEED`` to try other damage.
"""

import gzip
import io
import os
import random
import re
import traceback
import warnings
import zipfile
from functools import partial
from pathlib import Path

import geopandas as gpd
import pytest
import shapely

import teachkit as tk
from tests.data.dbase_files import dbc, dbf

HERE = Path(__file__).parent
COPIES = int(os.environ.get("TEACHKIT_FUZZ", 8))
SEED = os.environ.get("TEACHKIT_FUZZ_SEED", "0")
POINT_FILES = ("dms_", "geoeas", "header_tabs", "kml_pins", "one_minus", "points")
PIECES = [
    *(bytes([byte]) for byte in b"\0\n\r\t \"',;|-.*()[]{}<>&\\\x1a\xff\xc3"),
    *b"nan inf -inf 1e999 1e308 1e-320 -0 0 -1 -9999 null true [] {} ... Total =1+1".split(),
    *b"3509502 geometry name code 2019-13-45 \xff\xff\xff\x7f".split(),
    *(sign.encode() for sign in "²٣½−°\ufeff"),
    *(b"", b"9" * 30, b"9" * 5000),
]


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


CASES = {path.name: path.read_bytes() for path in sorted((HERE / "cases").iterdir())}
SAMPLES = CASES | {
    "old_excel.xls": (HERE / "old_excel.xls").read_bytes(),
    "records.dbf": dbf(),
    "records.dbc": dbc(dbf()),
    "records.zip": zipped({"records.dbf": dbf()}),
    "points.dbf": dbf([("LAT", "C", 12), ("LON", "N", 7)], [(f"22°{k * k}'S", f"-47.{k}") for k in range(5)]),
    "points.csv.gz": gzip.compress(CASES["one_minus_sign_lost.csv"], mtime=0),
    "table.csv.gz": gzip.compress(CASES["one_row_per_case.csv"], mtime=0),
    "table.zip": zipped({"table.csv": CASES["rais_uf_first.csv"]}),
    "neighbors.gal": b"0 4 map id\n01 1\n02\n02 2\n01 03\n03 1\n02\n04 0\n\n",
    "neighbors.gwt": b"0 3 map id\n1 2 0.5\n2 1 0.5\n2 3 1.5\n3 2 1.5\n",
}
WRITTEN_BY_GDAL = ["areas.shp.zip", "areas.gpkg", "points.shp.zip"]


def sample(name, folder):
    if name in SAMPLES:
        return SAMPLES[name]
    shapes = gpd.GeoSeries([shapely.box(k - 47, k % 2 - 23, k - 46, -21) for k in range(4)], crs=4326)
    shapes = shapes.representative_point() if name.startswith("points") else shapes
    gpd.GeoDataFrame({"name": list("ÁBCD"), "value": [1.5, 2, 3, 4]}, geometry=shapes).to_file(folder / name)
    return (folder / name).read_bytes()


def damaged(content, rng):
    """Return a copy with one fault. In an archive, it is most often within a member."""
    if content.startswith(b"\x1f\x8b") and rng.random() < 0.6:
        return gzip.compress(damaged(gzip.decompress(content), rng), mtime=0)
    if content.startswith(b"PK\3\4") and rng.random() < 0.7:
        archive = zipfile.ZipFile(io.BytesIO(content))
        members = {name: archive.read(name) for name in archive.namelist()}
        name = rng.choice([name for name in members if "theme" not in name])
        return zipped(members | {name: damaged(members[name], rng)})
    for _ in range(rng.choice([1, 1, 2, 5])):
        content = rng.choice([in_bytes, in_words, in_words, in_lines])(content, rng)
    return content


def in_bytes(content, rng):
    at = rng.randrange(min(len(content), rng.choice([64, 10**9])) + 1)
    before, after, piece = content[:at], content[at:], rng.choice([*PIECES, *[rng.randbytes(1)] * 20])
    return before + rng.choice([b"", piece + after, piece + after[len(piece) :], after[rng.randint(1, 40) :]])


def in_words(content, rng):
    """Replace a number or a word, once or wherever it stands, with an awkward one or with another."""
    words = list(re.finditer(rb"[-\w.]+", content))
    if not words:
        return content
    word, piece = rng.choice(words), rng.choice([rng.choice(PIECES), rng.choice(words)[0]])
    if rng.random() < 0.2 and len(piece) < 100:
        return content.replace(word[0], piece)
    return content[: word.start()] + piece + content[word.end() :]


def in_lines(content, rng):
    lines = content.splitlines(keepends=True)
    k = rng.randrange(len(lines) + 1)
    choices = [lines[:k], lines[k:], lines[:k] + lines[k + 1 :], lines[: k + 1] + lines[k:], lines[::-1]]
    return b"".join(rng.choice(choices))


def read_by_its_columns(path, rng):
    """Filter, part and add up by whatever columns the damaged table turns out to have."""
    table = tk.read_table(path)
    one, other = rng.choices(list(table), k=2)
    options = [{"where": {one: table[one].iloc[0]}}, {"by": one}, {"add_up": [one, other]}, {"on": one}]
    tk.read_areas(path, rows=rng.choice([None, "count", "sum"]), **rng.choice(options))


def readers(name, rng):
    """Return the calls to try on a copy: those that suit the file, and now and then one that does not."""
    if name.endswith((".gal", ".gwt")):
        return [tk.Weights.read, partial(tk.Weights.read, ids=[101, 102, 103], binary=False)]
    points = [tk.read_points, partial(tk.read_points, region=shapely.box(-50, -25, -40, -15), outside="drop")]
    options = [{}, {}, {"rows": "count"}, {"rows": "sum", "up_to": "microregion"}, {"absent": "zero"}]
    its_map = HERE / "cases" / name.replace(".csv", ".geojson")
    given = {"map": its_map} if name.endswith(".csv") and its_map.exists() else {}
    areas = [partial(read_by_its_columns, rng=rng), partial(tk.read_areas, **given, **rng.choice(options))]
    suited, others = (points, areas) if name.startswith(POINT_FILES) else (areas, points)
    return suited + [rng.choice(others)] * (rng.random() < 0.2)


@pytest.mark.timeout(600 + COPIES)
@pytest.mark.parametrize("name", [*SAMPLES, *WRITTEN_BY_GDAL])
def test_a_damaged_file_is_read_or_refused(name, tmp_path):
    content, faults = sample(name, tmp_path), {}
    for copy in range(COPIES):
        rng = random.Random(f"{SEED} {name} {copy}")
        path = tmp_path / f"{copy}_{name}"
        path.write_bytes(damaged(content, rng))
        for reader in readers(name, rng):
            try:
                with warnings.catch_warnings(action="ignore"):
                    reader(path)
            except tk.TeachkitError:
                pass
            except Exception as error:
                ours = [
                    at
                    for at in traceback.extract_tb(error.__traceback__)
                    if "teachkit" in Path(at.filename).parts
                ]
                place = f"{Path(ours[-1].filename).name}:{ours[-1].lineno} {type(error).__name__}"
                faults.setdefault(
                    place, f"{place}: {str(error)[:150]}; {path} {getattr(reader, 'keywords', '')}"
                )
    assert not faults, "\n".join(faults.values())
