"""The small parts that every widget's picture is made of."""

import numpy as np
import pytest

from teachkit.engine.classify import classify
from teachkit.scene.axis import Axis
from teachkit.scene.marks import boxes, segments
from teachkit.scene.paint import choropleth

LIFT = [np.nan, np.nan]


def test_an_axis_has_two_ticks_or_more():
    rng = np.random.default_rng(1)
    for low, span, room in zip(
        rng.normal(0, 50, 500), 10 ** rng.uniform(-3, 4, 500), range(500), strict=True
    ):
        ticks = Axis("", low, low + span).labels(room % 6)
        assert len(set(ticks.values())) >= 2


@pytest.mark.parametrize(
    ("low", "high", "first", "last"),
    [
        (5.037, 83.32, "5 – 21", "68 – 83"),
        (0, 10, "0 – 2", "8 – 10"),
        (0, 1, "0.0 – 0.2", "0.8 – 1.0"),
        (1000.01, 1000.06, "1,000.01 – 1,000.02", "1,000.05 – 1,000.06"),
    ],
)
def test_a_legend_has_the_same_decimals_throughout(low, high, first, last):
    values = np.linspace(low, high, 30)
    labels = choropleth(values, classify(values, "equal")).labels
    assert (labels[0], labels[-1]) == (first, last)


def test_boxes_and_segments_repeat_what_is_given_once():
    square = [[0, 0], [1, 0], [1, 2], [0, 2], [0, 0], LIFT]
    np.testing.assert_array_equal(boxes([0, 0], 0, 1, 2), square * 2)
    np.testing.assert_array_equal(
        segments((0, 0), [(1, 1), (2, 3)]), [[0, 0], [1, 1], LIFT, [0, 0], [2, 3], LIFT]
    )
    assert len(segments(np.empty((0, 2)), (1, 1))) == len(boxes([], 0, [], [])) == 0
