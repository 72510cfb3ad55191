"""No legend goes beyond what its values can be."""

import numpy as np
import pytest

from teachkit.engine.classify import SCHEMES, classify
from teachkit.explain.colors import DIVERGING
from teachkit.scene.color_scale import ColorScale
from teachkit.scene.paint import choropleth

SKEWED = np.array([10, 10, 10, 10, 10, 10, 10, 10, 10, 1010.0])  # the mean is 110, and σ 300


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("values", [SKEWED, -SKEWED, np.r_[SKEWED, np.nan], np.zeros(3), np.arange(2.0)])
def test_classes_run_from_the_lowest_value_to_the_highest(scheme, values):
    edges, paint = classify(values, scheme).edges, choropleth(values, scheme)
    assert (edges[0], edges[-1]) == (np.nanmin(values), np.nanmax(values))
    assert (np.diff(edges) >= 0).all()
    assert paint.classes.max() < len(paint.colors) == len(paint.labels)


def test_a_class_of_deviations_keeps_its_colour_when_others_are_absent():
    paint = choropleth(SKEWED, "deviation")
    assert paint.labels == ["10 – 110", "110 – 410", "410 – 710", "710 – 1,010"]
    assert paint.colors == list(DIVERGING[2:])
    assert choropleth(-SKEWED, "deviation").colors == list(DIVERGING[:4])


def test_a_colour_bar_of_amounts_stops_at_zero():
    ratios = ColorScale.smooth("", [0.2, 9], middle=1)
    assert (ratios.edges[0], ratios.edges[-1]) == (0, 9)
    below, above = (bytes.fromhex(ratios.colors[k][1:]) for k in ratios.classes([0.2, 1.8]))
    assert below[2] > below[0] and above[0] > above[2]  # blue, and then red
    assert ColorScale.smooth("", [0, 0]).edges[0] == ColorScale.banded("", [0, 0]).edges[0] == 0
