"""A map's scale bar, north arrow and graticule are true, and nothing covers the map."""

import re

import geopandas as gpd
import numpy as np
import pytest
import shapely
from pyproj import Geod

import teachkit as tk
from tests.render.drawn import SVG, Drawn, fill, rings

METRES = {"km": 1000, "m": 1}


def markers(places, crs):
    """Draw a small square at each longitude and latitude. Returns the drawing, and where on it they are."""
    size = np.ptp(places, axis=0).max() / 100
    layer = gpd.GeoSeries(shapely.buffer(shapely.points(places), size, cap_style="square"), crs=4326)
    drawn = Drawn(tk.thematic_map(layer.to_crs(crs), range(len(places)), zero_class=False))
    return drawn, np.array([shape.centroid.coords[0] for _color, shape in drawn.areas])


@pytest.mark.parametrize(
    ("places", "crs", "error"),
    [
        ([(-53, -22), (-44, -23), (-48, -25)], 4674, 0.002),
        ([(-73, -7), (-35, -7), (-53, -33), (-60, 5)], 4326, 0.02),
        ([(-73, -7), (-35, -7), (-53, -33), (-60, 5)], 3857, 0.02),
        ([(-73, -7), (-35, -7), (-53, -33), (-60, 5)], 5880, 0.04),
        ([(-46.64, -23.55), (-46.63, -23.55), (-46.635, -23.555)], 31983, 0.001),
        ([(10.6, 59.9), (10.9, 59.9), (10.7, 60)], 3857, 0.005),  # where Mercator's metres are half a metre
        ([(-84, 35), (-76, 36), (-78, 34)], 2264, 0.002),  # in feet
        ([(177, -17), (-179, -16), (179, -19)], 4326, 0.002),
    ],
)
def test_the_scale_bar_agrees_with_the_ellipsoid(places, crs, error):
    drawn, xy = markers(places, crs)
    at = next(k for k, text in enumerate(drawn.texts) if text in METRES)
    length = float(drawn.texts[at - 1].replace(",", "")) * METRES[drawn.texts[at]]
    points = drawn.part("scale-bar-2")[:, 0].max() - drawn.part("scale-bar-1")[:, 0].min()
    for k in range(1, len(places)):
        true = Geod(ellps="WGS84").inv(*places[0], *places[k])[2]
        assert np.hypot(*(xy[k] - xy[0])) * length / points == pytest.approx(true, rel=error)


def test_the_arrow_turns_with_the_meridian():
    drawn, xy = markers([(10, 69.9), (10, 70.1)], 32633)  # 5° west of the zone's middle
    tip, _wing, notch = drawn.part("north-1")[:3]
    arrow, meridian = (np.degrees(np.arctan2(east, -south)) for east, south in (tip - notch, xy[1] - xy[0]))
    assert meridian > 4 and arrow == pytest.approx(meridian, abs=0.1)


def test_the_graticule_is_named_where_it_lies():
    drawn, xy = markers([(-48, -24), (-51, -22), (-45, -22)], 4326)
    (label,) = (text for text in drawn.root.iter(f"{SVG}text") if text.text == "48°W")
    assert float(label.get("x")) == pytest.approx(xy[0, 0], abs=0.1)
    assert "Datum: WGS 84. Projection: Lambert azimuthal equal-area, centred on 23°S, 48°W." in drawn.words


@pytest.mark.parametrize(("name", "column"), [("world", "pop_2014"), ("columbus", "crime")])
def test_no_false_bar_or_arrow(name, column):
    areas = tk.datasets.load(name)
    drawn = Drawn(tk.thematic_map(areas, column))
    assert drawn.part("scale-bar-1") is None and drawn.part("north-1") is None
    with pytest.warns(tk.TeachkitWarning, match="scale_bar was left out"):
        tk.thematic_map(areas, column, scale_bar=True)


def test_degrees_labelled_as_metres_get_no_bar():
    areas = gpd.GeoSeries([shapely.box(-47, -23, -46, -22)], crs=31983)
    with pytest.warns(tk.TeachkitWarning, match="look like degrees"):
        assert Drawn(tk.thematic_map(areas, [1])).part("scale-bar-1") is None


@pytest.mark.parametrize("shape", [(1, 1), (8, 1), (1, 8), "minas_gerais_microregions", "nc_sids"])
def test_furniture_covers_neither_the_map_nor_other_furniture(shape):
    if isinstance(shape, str):
        areas = tk.datasets.load(shape)
    else:
        areas = gpd.GeoSeries([shapely.box(20, 5, 20 + shape[0], 5 + shape[1])], crs=4326)
    drawn = Drawn(tk.thematic_map(areas, np.arange(len(areas)) / 7, count=9, locator=True, unit="word " * 20))
    land = shapely.union_all([area for _color, area in drawn.areas])
    boxes = {id(path): shapely.MultiPoint(np.vstack(rings(path))).envelope for path in drawn.furniture[1:]}
    frame, *pieces = boxes.values()
    assert frame.contains(land) and all(frame.contains(box) and box.disjoint(land) for box in pieces)
    large = [boxes[id(p)] for p in drawn.furniture[1:] if fill(p) == "#ffffff" and boxes[id(p)].area > 50]
    assert len(large) == 4  # legend, locator, half the bar and half the arrow
    assert shapely.union_all(large).area == pytest.approx(sum(box.area for box in large))


def test_the_borders_of_states_are_drawn_over_their_areas():
    cells = [shapely.box(k, 0, k + 1, 1) for k in range(6)]
    drawn = Drawn(tk.thematic_map(gpd.GeoDataFrame({"uf": list("AAABBB")}, geometry=cells), range(6)))
    (borders,) = (
        path for path in drawn.root.iter(f"{SVG}path") if "stroke: #262626" in path.get("style", "")
    )
    cell = np.ptp(drawn.areas[0][1].bounds[::2])
    assert [np.ptp(ring[:, 0]) / cell for ring in rings(borders)] == pytest.approx([3, 3])


def test_the_locator_of_a_place_in_brazil_is_brazil():
    areas = gpd.GeoSeries([shapely.box(-47.1, -23, -47, -22.9)], crs=4674)
    assert re.search("SIRGAS 2000.*Locator: IBGE", tk.thematic_map(areas, [1], locator=True).notes[-1])
