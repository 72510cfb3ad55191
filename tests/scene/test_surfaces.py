"""Colour scales, rasters and contours show each value in the colour that the bar gives it."""

import base64
import io
import re

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from pyproj import Transformer

import teachkit as tk
from teachkit.authoring import Axis, ColorScale, Grid, Map, MapGeometry, Plot
from teachkit.render.jupyter.mercator import Placement
from teachkit.render.jupyter.overlay import mark_svg
from teachkit.render.still.drawing import draw_panels

SQUARE = shapely.box(0, 0, 10, 10)
FOUR = ColorScale("v", (0, 1, 2, 3, 4), ("#ff0000", "#00ff00", "#0000ff", "#000000"))
CELLS = [[0.5, 1.5], [2.5, np.nan]]  # red and green in the south; blue and nothing in the north


def test_bands_cover_the_heights_that_the_bar_names():
    grid, scale = Grid(SQUARE), ColorScale.banded("", [0, 8], amounts=True)
    bands = grid.contours(grid.xy[:, 0] - 1, scale)
    spans = [(np.nanmin(band.xy[:, 0]), np.nanmax(band.xy[:, 0])) for band in bands]
    assert np.allclose(spans, [(0, 1), (1, 3), (3, 5), (5, 7), (7, 10)])
    assert list(scale.ticks().values()) == ["0", "2", "4", "6"]
    assert list(scale.ticks()) == pytest.approx([0.2, 0.4, 0.6, 0.8])
    assert tuple(band.color for band in bands) == scale.colors


@given(st.lists(st.integers(-(10**6), 10**6), min_size=1, max_size=9), st.sampled_from([1e-6, 1, 1e6]))
def test_any_values_get_colours_in_their_order(values, unit):
    values = unit * np.sort(values)
    scales = [ColorScale.smooth("", values), ColorScale.smooth("", values, middle=0)]
    for scale in (*scales, ColorScale.banded("", values), ColorScale.banded("", values, amounts=True)):
        classes = scale.classes(values)
        assert (np.diff(scale.edges) > 0).all() and (np.diff(classes) >= 0).all()
        assert classes[0] >= 0 and classes[-1] < len(scale.colors) == len(scale.edges) - 1
        assert scale.ticks() and all(0 <= share <= 1 for share in scale.ticks())


def test_a_smooth_bar_puts_its_ticks_in_proportion():
    assert ColorScale.smooth("", [10, 50]).ticks() == {0: "10", 0.25: "20", 0.5: "30", 0.75: "40", 1: "50"}
    assert ColorScale.smooth("", [-1, 4], middle=0).ticks()[0.5] == "0"


def test_dots_take_the_colour_of_their_value():
    _rims, *dots = FOUR.dots([(1, 1), (2, 2), (3, 3)], [2.5, np.nan, -7])
    assert {one.xy[0, 0]: one.color for one in dots} == {1: "#0000ff", 2: "#a8a8a8", 3: "#ff0000"}


def test_a_grid_leaves_what_is_outside_its_region_clear():
    grid = Grid(shapely.Polygon([(0, 0), (10, 0), (0, 10)]), 3)
    raster = grid.raster(grid.xy[:, 0] / 5, FOUR)
    assert raster.rows.tolist() == [[1, 2, 3], [1, 2, 0], [1, 0, 0]]
    assert raster.xy.tolist() == [[-2.5, -2.5], [12.5, 12.5]]


def test_a_still_raster_has_north_at_the_top():
    panel = Map("map", "", geometry=MapGeometry(SQUARE.bounds), marks=[FOUR.raster(CELLS, SQUARE.bounds)])
    image = Image.open(io.BytesIO(draw_panels(panel, 300, 300))).convert("RGB")
    found = [image.getpixel((x * image.width, y * image.height)) for y in (0.7, 0.3) for x in (0.3, 0.7)]
    assert found == [(255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255)]


@pytest.mark.parametrize("tiles", [False, True])
def test_a_live_raster_lies_where_its_cells_are(tiles):
    crs, bounds = "EPSG:5880", (3e6, 7e6, 7e6, 10e6)  # all of Brazil, whose rows bend over tiles
    placement = Placement(MapGeometry(bounds, crs=crs), tiles)
    values = np.indices((20, 20)).sum(axis=0) % 4 + 0.5
    svg = mark_svg(FOUR.raster(values, bounds), placement, 1e-4)
    left, top, width, height = map(float, re.findall(r'(?:x|y|width|height)="([-\d.]+)"', svg)[:4])
    image = Image.open(io.BytesIO(base64.b64decode(re.search(r'base64,([^"]*)', svg)[1])))
    for row, column in [(0, 0), (0, 10), (10, 10), (19, 3), (18, 19)]:
        xy = np.array([3e6 + (column + 0.5) * 2e5, 7e6 + (row + 0.5) * 1.5e5])
        on_globe = Transformer.from_crs(crs, "EPSG:3857", always_xy=True).transform(*xy) - placement.origin
        x, y = 1e-4 * (on_globe if tiles else (xy - (5e6, 8.5e6)) / 4)
        pixel = ((x - left) / width * image.width, (-y - top) / height * image.height)
        assert image.getpixel(pixel) == 1 + (row + column) % 4


def test_a_plot_refuses_a_raster():
    with pytest.raises(tk.TeachkitError, match="draw contours"):
        Plot("plot", "", x=Axis("", 0, 1), y=Axis("", 0, 1), marks=[FOUR.raster(CELLS, SQUARE.bounds)])
