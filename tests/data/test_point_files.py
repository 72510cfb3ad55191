"""Files of points: their regions, the ways to type an angle, and mistyped coordinates."""

from collections import Counter
from pathlib import Path

import geopandas as gpd
import numpy as np
import pytest
import shapely

import teachkit as tk
from teachkit.data.reading import regions, slips
from teachkit.data.reading.coordinates import angle
from teachkit.data.reading.words import fold
from teachkit.language.errors import collecting_warnings

CASES = Path(__file__).parent / "cases"
CAMPINAS = "lon,lat\n-47.06,-22.90\n-47.07,-22.82\n-47.10,-22.95\n"
FIRST = (-47.17514, -22.17097)


def degrees(pattern):
    return gpd.GeoSeries.from_xy(*pattern.xy.T, crs=pattern.crs).to_crs(4326).get_coordinates().to_numpy()


def read(*arguments, **options):
    """Return the pattern, and its warnings other than the one about the hull."""
    with collecting_warnings() as told:
        pattern = tk.read_points(*arguments, **options)
    return pattern, " ".join(message for message in told if "convex hull" not in message)


def rows(xy):
    return "lon,lat\n" + "".join(f"{x:.6f},{y:.6f}\n" for x, y in xy)


@pytest.mark.parametrize(
    "region",
    [
        *("Campinas (SP)", "Campinas/SP", "campinas - sp", "Campinas, São Paulo", "CAMPINAS SP", "Campinas"),
        *(3509502, np.int64(3509502), 3509502.0, "3509502", "350950", "350950 Campinas", ["Campinas"]),
    ],
)
def test_a_municipality_is_a_region(write, region):
    assert tk.read_points(write(CAMPINAS), region).area == pytest.approx(794.6, rel=0.01)  # IBGE's figure


def test_several_municipalities_are_one_region(write):
    area = tk.read_points(write(CAMPINAS), ["Campinas", "Valinhos (SP)"]).area
    assert area == pytest.approx(794.6 + 148.5, rel=0.01)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Mogi Mirim", "3530805"),
        ("Embu-Guaçu", "3515103"),
        ("Santa Barbara d'Oeste", "3545803"),
        ("Brasília", "5300108"),
    ],
)
def test_names_of_municipalities(text, code):
    assert regions.municipality_code(text) == code


def test_every_entry_of_the_menu_names_its_own_municipality():
    names = regions.brazil.names("municipality")
    labels = [label for uf in regions.brazil.STATES for label in regions.municipalities(uf).values()]
    assert sorted(map(regions.municipality_code, labels)) == sorted(names)
    repeats = Counter(map(fold, [*names.values(), *regions.brazil.OTHER_NAME.values()]))
    unique = {name: code for code, name in names.items() if repeats[fold(name)] == 1}
    assert {name: regions.municipality_code(name) for name in unique} == unique
    assert list(regions.municipalities("SP"))[:4] == ["Adamantina", "Adolfo", "Aguaí", "Águas da Prata"]


@pytest.mark.parametrize(
    ("region", "message"),
    [
        ("Bom Jesus", r'"Bom Jesus \(PB\)", "Bom Jesus \(PI\)"'),
        ("Campinas (MG)", r"mean 'Campinas \(SP\)'"),
        ("Campinaz/SP", r"mean 'Campinas \(SP\)'"),
        ("Pinto Bandeira/RS", "newer than the bundled mesh"),
        (3509501, "code 3509501"),
        ("limite.shp", "no file"),
        ("", "neither a file"),
        ("Valinhos", "No point is inside"),
    ],
)
def test_regions_refused(write, region, message):
    with pytest.raises(tk.TeachkitError, match=message):
        tk.read_points(write(CAMPINAS), region)


def test_a_name_of_a_state_is_the_state_with_a_hint_if_the_points_are_the_citys(write):
    pattern, told = read(write("lon,lat\n-46.63,-23.55\n-46.70,-23.60\n"), "São Paulo")
    assert pattern.area > 240_000 and '"São Paulo (SP)"' in told
    assert read(write(CAMPINAS), "São Paulo")[1] == ""


def test_a_point_just_outside_a_bundled_outline_may_be_a_true_one(write):
    outline = regions.outlines(["3509502"]).iloc[0]
    x, y = max(shapely.get_coordinates(outline), key=lambda corner: corner[1])
    path = write(f"{CAMPINAS}{x},{y + 0.005}\n")
    with pytest.raises(tk.TeachkitError, match=r"line 5.*coarse: 1 point.*IBGE"):
        tk.read_points(path, "Campinas")
    assert "coarse" not in read(path, outline, outside="drop")[1]
    assert "coarse" not in read(write(CAMPINAS + "-46.63,-23.55\n"), "Campinas", outside="drop")[1]


@pytest.mark.parametrize("name", ["dms_curly.csv", "dms_spaces.csv"])
def test_angles_in_files(name):
    assert degrees(tk.read_points(CASES / name, "SP"))[0] == pytest.approx(FIRST, abs=1e-5)


@pytest.mark.parametrize(
    "text",
    [
        *(
            "22°10'15.5\"S",
            "22º 10´ 15,5´´ S",
            "22˚10′15.5″s",
            "22°10‘15,5“ Sul",
            "S 22 10 15,5",
            "S22°10'15.5",
        ),
        *("-22 10 15.5", "−22°10'15,5''", "– 22° 10’ 15,5”", "22:10:15.5S", "22-10-15.5 S", "-22_10_15.5"),
        *(
            "22d10m15.5s S",
            "-22d 10m 15.5s",
            "22o10'15.5\" S",
            "22 graus 10 min 15,5 seg sul",
            "22*10'15.5\"S",
        ),
        *("22S10'15.5\"", "22°10'15\"5 S", "22°10'15''.5S", "22.10.15,5 S", "221015.5S", "22°10.25833'S"),
        *(
            "22.170972° S",
            "22,170972S",
            "22Â°10'15.5\"S",
            "22°10'15.5\" (S)",
            "-22°10'15.5\"S",
            "-22d10.25833m",
        ),
    ],
)
def test_however_an_angle_is_typed(text):
    assert angle(text)[0] == pytest.approx(-(22 + 10 / 60 + 15.5 / 3600), abs=1e-6)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-0°30'", -0.5),
        ("0 30 0 N", 0.5),
        ("47°30'O", -47.5),
        ("47d30m0s", 47.5),
        ("9°59'60\"L", 10),
        ("0473000W", -47.5),
    ]
    + [
        (text, None) for text in ("22°61'", "22.5°10'", "N 22 10 S", "22 10 15 5 S", "Rua 22", "-22.1, -47.2")
    ],
)
def test_other_angles(text, value):
    assert angle(text)[0] == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("lat_g;lat_m;lat_s;lon_g;lon_m;lon_s\n-22;10;15,5;-47;10;30,5\n", ""),
        ("Latitude (S);Longitude (W)\n22 10 15,5;47 10 30,5\n", "taken as negative"),
    ],
)
def test_angles_in_several_columns_or_with_the_hemisphere_in_the_heading(write, text, told):
    pattern, said = read(write(text), "SP")
    assert degrees(pattern)[0] == pytest.approx(FIRST, abs=1e-5)
    assert told in said and bool(told) == bool(said)


def test_hemispheres_that_are_swapped_or_unwritten_are_told(write):
    with pytest.raises(tk.TeachkitError, match=r"line 3.*other column"):
        tk.read_points(write("lat;lon\n22 10 15 S;47 10 30 W\n47 10 30 W;22 10 15 S\n"), "SP")
    assert "no S or W" in read(write("lat;lon\n22°10';47°10'\n22°20';47°15'\n22°15';47°30'\n"))[1]
    assert 'x="lat" and y="lon"' in read(write(CAMPINAS.replace("lon,lat", "lat,lon")))[1]
    assert read(write(CAMPINAS.replace("-", "")))[1] == ""  # Arabia


def test_a_lost_minus_sign_is_told_by_line():
    path = CASES / "one_minus_sign_lost.csv"
    assert "line 12 (-47.25; 22.25), where it seems that a minus sign" in read(path)[1]
    with pytest.raises(tk.TeachkitError, match=r"line 12.*minus sign"):
        tk.read_points(path, "SP")
    assert read(path, "SP", outside="drop")[0].n == 10


@pytest.mark.parametrize("spread", [0.001, 0.3, 3, 9])
@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        (lambda x, y: (x, -y), "minus sign"),
        (lambda x, y: (-x, y), "minus sign"),
        (lambda x, y: (-x, -y), "minus sign"),
        (lambda x, y: (y, x), "swapped"),
        (lambda x, y: (x / 10, y), "decimal mark"),
    ],
)
def test_slips_among_points_of_a_farm_a_town_a_state_or_a_country(spread, slip, cause):
    xy = np.random.default_rng(2).uniform(-spread, spread, (40, 2)) + np.array([-48, -20])
    xy[[7, 30]] = slip(-48, -20)
    found = slips.strays(xy, degrees=True)
    assert list(found) == [7, 30] and cause in found[7]


@pytest.mark.parametrize("wrong", [10, 16])
def test_signs_lost_in_half_the_rows_or_more(wrong):
    xy = np.random.default_rng(5).normal((-47, -22), 0.1, (20, 2))
    xy[:wrong] *= -1
    assert list(slips.strays(xy, degrees=True)) == list(range(wrong))


def test_a_lost_digit_in_utm_is_told(write):
    xy = np.random.default_rng(3).uniform(0, 900, (12, 2)) + np.array([288_000, 7_465_000])
    xy[4, 1] = 746_512
    assert "line 6" in read(write(rows(xy).replace("lon,lat", "x,y")), crs=31983)[1]


def test_true_patterns_have_no_strays():
    rng = np.random.default_rng(4)
    towns = regions.brazil.mesh("municipality", set(regions.brazil.STATES)).representative_point()
    towns = towns.get_coordinates().to_numpy()
    samples = [towns[rng.choice(len(towns), rng.integers(4, 60))] for _ in range(300)]
    samples += [rng.normal((-47, -22), 0.1, (rng.integers(4, 60), 2)) for _ in range(300)]
    assert [xy for xy in [towns, *samples] if slips.strays(xy, degrees=True)] == []


@pytest.mark.parametrize(("name", "n"), [("header_tabs_rows_spaces.txt", 10), ("geoeas_soil.txt", 8)])
def test_plain_text_of_other_programs(name, n):
    pattern, told = read(CASES / name)
    assert (pattern.n, told) == (n, "")


def test_where_chooses_points_before_they_are_checked(write, tmp_path):
    path = write("ano,lon,lat\n2019,-47.06,-22.90\n2020,47.07,\n2019,-47.10,-22.95\n")
    assert degrees(tk.read_points(path, "SP", where={"ano": 2019}))[:, 0] == pytest.approx([-47.06, -47.10])
    shapes = gpd.GeoSeries.from_xy([-47, -48, -49], [-22, -22, -22], crs=4326)
    gpd.GeoDataFrame({"name": list("ABC"), "kind": list("xyx")}, geometry=shapes).to_file(tmp_path / "a.gpkg")
    assert tk.read_points(tmp_path / "a.gpkg", "SP", where={"kind": "x"}).names == ("A", "C")


def test_failed_geocoding_is_left_out_even_in_most_rows(write):
    pattern, told = read(write(CAMPINAS + "0,0\n" * 5))
    assert pattern.n == 3 and "5 rows have no coordinates" in told
