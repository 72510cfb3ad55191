import numpy as np
import pytest
import shapely

import teachkit as tk
from teachkit.scene.marks import Fill
from teachkit.scene.pointer import Pointer
from tests.widgets import choose, point, press

SQUARE = shapely.box(0, 0, 10, 10)


def test_the_coffee_study_shows_the_reference_figures():
    widget = tk.widgets.TrendSurface(by="top", step=2, draws=5)
    assert "0.6467" in repr(widget)
    widget.step = 5
    assert "10.6%" in repr(widget)
    press(widget, "plus-10")
    assert widget.result.draws == 10
    assert f"{widget.result.draw_index[9]:.3f}" in repr(widget)


def test_a_pattern_with_negative_values_does_without_the_threshold():
    points = tk.random_points(SQUARE, 40, seed=1)
    widget = tk.widgets.TrendSurface(points, points.xy[:, 0] - 5, degree=1, draws=3)
    assert list(widget.result.chosen) == ["random", "top"]
    for step in range(widget.n_steps):
        widget.step = step
        assert "nan" not in repr(widget)
    assert widget.result.surfaces["top"].r_squared == pytest.approx(1)
    with pytest.raises(tk.TeachkitError, match="none negative"):
        widget.by = "share"


def test_a_part_of_the_map_becomes_a_regime():
    areas = tk.datasets.load("columbus").set_index("polyid").iloc[::-1]
    widget = tk.widgets.ConditionalPlot(areas, y="crime", x="inc", step=11)
    inside = widget.result.cell == 8
    x, y = widget.result.xy[inside][0]
    point(widget, panel="map", kind="press", x=x, y=y, pixel=(1e-9, 1e-9))
    fit = tk.regression(areas, y="crime", x="inc", regimes=tk.regime_dummy(areas, widget.selection))
    assert fit.coefficients[1, 1] == pytest.approx(
        np.polyfit(areas["inc"][inside], areas["crime"][inside], 1)[0]
    )
    assert fit.coefficients[1, 1] == pytest.approx(widget.result.slopes[8])


def test_the_shuffle_shown_is_the_one_counted():
    widget = tk.widgets.ConditionalPlot("minas_gerais_municipalities", permutations=9, step=14)
    x, y = widget._now._pairs[widget._now._donors].T
    shown = tk.conditional_slopes(widget.result.xy, x=x, y=y, missing="drop", permutations=0)
    assert shown.statistic == pytest.approx(widget.result.simulated[2])


def test_a_cut_pushes_the_opposite_one_and_may_leave_a_single_part():
    widget = tk.widgets.ConditionalPlot(language="pt")
    widget.west = 0.9
    assert widget.east == pytest.approx(0.1)
    widget.update(west=1, north=1)
    for step in range(widget.n_steps):
        widget.step = step
        assert "nan" not in repr(widget)
    assert "não há o que comparar" in repr(widget)


@pytest.mark.parametrize("data", ["cardiff_juvenile", "columbus"])
def test_the_lineup_keeps_its_secret_until_the_reveal(data):
    widget = tk.widgets.Lineup(data)
    real = widget.result.real
    assert "real" not in [mark.label for mark in widget._now.state.frame.panels["pictures"].legend]
    x, y = widget._now._grid.corners[real - 1] + widget._now._grid.size / 2
    assert widget._now.tip(Pointer(panel="pictures", kind="hover", x=x, y=y)) == f"Picture {real}"
    choose(widget, "picture", str(real))
    press(widget, "vote")
    press(widget, "next")
    assert f"Found: the real picture is number {real}" in repr(widget)
    press(widget, "end")
    widget.seed = 2
    assert (widget.step, widget.votes) == (0, {})


def test_each_lineup_map_is_painted_with_its_own_values():
    widget = tk.widgets.Lineup("five_zones")
    darkest = [mark for mark in widget._now._pictures if isinstance(mark, Fill)][-1].xy
    corners = darkest[~np.isnan(darkest[:, 0])].reshape(20, 5, 2)
    for picture, ring in enumerate(corners):
        area = widget._now._table.geometry.area_at(
            *widget._now._grid.unplace(*ring[:4].mean(axis=0), picture)
        )
        assert widget.result.pictures[picture, area] == 9
