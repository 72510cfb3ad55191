"""Map files and points."""

import json
import zipfile

import geopandas as gpd
import numpy as np
import pyproj
import pytest
import shapely

import teachkit as tk
from teachkit.data.reading import source

NAMES = ["São Paulo", "Poá"]
TOWNS = "nome;Latitude;Longitude\nSão Paulo;-23,5505;-46,6333\nCampinas;-22,9056;-47,0608\n"


@pytest.fixture
def areas():
    return gpd.GeoDataFrame(
        {"name": NAMES, "v": [1.5, 2.0]}, geometry=shapely.box([-47, -46], -24, [-46, -45], -23), crs=4674
    )


def pack(path, folder, *files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.write(file, f"{folder}/{file.name.upper()}")
            archive.writestr(f"__MACOSX/{folder}/._{file.name}", "")
    return path


@pytest.mark.parametrize("suffix", ["shp", "gpkg", "geojson", "kml"])
def test_formats_loose_and_zipped(areas, tmp_path, suffix):
    areas.to_file(tmp_path / f"a.{suffix}", driver="LIBKML" if suffix == "kml" else None)
    for path in (tmp_path / f"a.{suffix}", pack(tmp_path / "z.zip", "malhas/2022", *tmp_path.glob("a.*"))):
        read = tk.read_areas(path).rename(columns=str.lower)
        assert (list(read["name"]), list(read["v"])) == (NAMES, [1.5, 2])
        assert read.crs.is_geographic and shapely.equals(read.geometry.array, areas.geometry.array).all()


@pytest.mark.parametrize("encoding", ["latin1", "utf-8"])
@pytest.mark.parametrize("claim", [None, "UTF-8", "1252"])
def test_a_shapefile_reads_whole_whatever_its_cpg_says(areas, tmp_path, encoding, claim):
    areas.to_file(tmp_path / "a.shp", encoding=encoding)
    (tmp_path / "a.cpg").unlink()
    if claim:
        (tmp_path / "a.cpg").write_text(claim)
    assert list(tk.read_areas(tmp_path / "a.dbf")["name"]) == NAMES


def test_missing_parts(areas, tmp_path):
    areas.to_file(tmp_path / "a.shp")
    (tmp_path / "a.prj").unlink()
    with pytest.warns(tk.TeachkitWarning, match="no CRS"):
        assert tk.read_areas(tmp_path / "a.shp").crs == "EPSG:4674"
    assert tk.read_areas(tmp_path / "a.shp", crs=4326).crs == "EPSG:4326"
    (tmp_path / "a.shx").unlink()
    with pytest.raises(tk.TeachkitError, match="shx part is missing"):
        tk.read_areas(tmp_path / "a.shp")


def geojson(*shapes):
    features = [
        {
            "type": "Feature",
            "properties": {"name": f"f{k}"},
            "geometry": shape and shapely.geometry.mapping(shape),
        }
        for k, shape in enumerate(shapes)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def test_invalid_and_foreign_shapes_are_reported(write):
    bow_tie = shapely.Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])
    with pytest.warns(tk.TeachkitWarning) as said:
        read = tk.read_areas(
            write(geojson(shapely.box(3, 0, 4, 1), bow_tie, None, shapely.Point(0, 0)), "a.json")
        )
    assert [str(warning.message).split(": ")[1] for warning in said] == ["f1.", "f2, f3."]
    assert list(shapely.area(read.geometry.array)) == [1, 2] and read.is_valid.all()


def test_metres_are_not_taken_for_degrees(write):
    with pytest.warns(tk.TeachkitWarning, match="plain x and y"):
        assert tk.read_areas(write(geojson(shapely.box(3e5, 7e6, 4e5, 8e6)), "a.geojson")).crs is None


def test_layers(areas, tmp_path):
    path = tmp_path / "a.gpkg"
    areas.to_file(path, layer="both")
    areas.set_geometry(areas.representative_point()).to_file(path, layer="seats")
    assert (len(tk.read_areas(path)), tk.read_points(path, path).names) == (2, tuple(NAMES))
    areas[:1].to_file(path, layer="one")
    with pytest.raises(tk.TeachkitError, match='layer="both"'):
        tk.read_areas(path)
    assert len(tk.read_areas(path, layer="one")) == 1


def test_refusals(areas, tmp_path, write, monkeypatch):
    for content, message in (
        (geojson(shapely.Point(0, 0)), "read_points"),
        (geojson(), "no polygons"),
        ('{"type": "Feat', "could not be read"),
    ):
        with pytest.raises(tk.TeachkitError, match=message):
            tk.read_areas(write(content, "a.geojson"))
    monkeypatch.setattr(source, "MAP_BYTES", source.MB)
    with pytest.raises(tk.TeachkitError, match="more than 1 MB"):
        tk.read_areas(pack(tmp_path / "z.zip", "a", write(bytes(2 * source.MB), "big.shp")))


@pytest.mark.parametrize(
    "text",
    [
        TOWNS,
        "LNG,LAT\n-46.6333,-23.5505\n-47.0608,-22.9056\n",
        "nu_latitude;nu_longitude\n23°33'01,8\"S;46°37'59,88\"O\n22°54'20,16\"S;47°03'38,88\"W\n",
    ],
)
@pytest.mark.parametrize("region", ["SP", "sao paulo", shapely.box(-48, -24, -46, -22)])
def test_degrees_are_projected_to_true_distances(write, text, region):
    pattern = tk.read_points(write(text), region)
    metres = pyproj.Geod(ellps="WGS84").inv(-46.6333, -23.5505, -47.0608, -22.9056)[2]
    assert np.linalg.norm(pattern.xy[0] - pattern.xy[1]) == pytest.approx(metres / 1000, rel=1e-3)
    assert pattern.unit == "km" and pattern.crs.is_projected
    if isinstance(region, str):
        assert pattern.area == pytest.approx(248_219, rel=1e-3)  # IBGE's figure


def test_plain_and_projected_coordinates_are_kept(write):
    plain = tk.read_points(write("X,Y\n1,2\n3,4\n"), shapely.box(0, 0, 5, 5))
    assert (plain.xy.tolist(), plain.crs, plain.area) == ([[1, 2], [3, 4]], None, 25)
    path = write("leste;norte\n333287;7394588\n288642;7465437\n")
    utm = tk.read_points(path, "SP", crs="EPSG:31983")
    assert (utm.xy[0].tolist(), utm.unit) == ([333287, 7394588], "m")
    assert tk.read_points(write(TOWNS), "SP", to_crs=31983).xy[0] == pytest.approx(utm.xy[0], abs=10)


def test_points_on_the_edge_of_a_region_in_degrees_stay_inside(write):
    path = write("lon,lat\n-47.013,-24\n-46.987,-22\n-48,-23.011\n-46,-22\n")
    assert tk.read_points(path, shapely.box(-48, -24, -46, -22)).n == 4


def test_rows_are_named_by_their_lines(write):
    path = write(TOWNS + "Rio;-22,9;-43,2\nPerdido;;\nNulo;0;0\n")
    with (
        pytest.raises(tk.TeachkitError, match="on line 4"),
        pytest.warns(tk.TeachkitWarning, match="lines 5, 6"),
    ):
        tk.read_points(path, "SP")
    with pytest.warns(tk.TeachkitWarning):
        assert tk.read_points(path, "SP", outside="drop").names == ("São Paulo", "Campinas")
    with pytest.warns(tk.TeachkitWarning, match="convex hull"):
        assert tk.read_points(write(TOWNS + "Rio;-22,9;-43,2\n")).n == 3


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (TOWNS, {"x": "Latitude", "y": "Longitude"}, "swapped"),
        (TOWNS + "Itu;-232640;-472990\n", {}, "latitude: 4"),
        ("x;y\n333287;7394588\n", {}, "crs="),
        ("a;b\n1;2\n", {}, 'x="'),
        ("lat_a;lon_a;lat_b;lon_b\n1;2;3;4\n", {}, 'x="'),
        (TOWNS, {"to_crs": 4326}, "projected"),
    ],
)
def test_points_refused(write, text, options, message):
    with pytest.raises(tk.TeachkitError, match=message):
        tk.read_points(write(text), "SP", **options)
