"""RandomPoints, ClarkEvans and MoranPermutation, against values worked by hand."""

import math

import numpy as np
import pytest
import shapely

import teachkit as tk
from tests.widgets import choose, press, words

VILLAGES = tk.Pattern([(1, 1), (4, 1), (4, 5), (9, 5)], shapely.box(0, 0, 10, 10), unit="km", names="ABCD")


def test_a_mutual_pair_counts_twice():
    assert "3.00 + 3.00 = 6.00 km\nB and A are each other's nearest" in repr(
        tk.widgets.ClarkEvans(VILLAGES, step=2)
    )


def test_edits_move_add_and_delete():
    widget = tk.widgets.ClarkEvans(VILLAGES, edits={0: None, 3: (4, 7), 4: (4, 0)})
    assert widget.pattern.names == ("B", "C", "D", "P5")
    assert widget.result.distances.tolist() == [1, 2, 2, 1]
    press(widget, "restore")
    assert (widget.result.index, widget.step) == (pytest.approx(1.5), widget.n_steps - 1)


def test_growing_the_region_changes_dale_alone():
    result = tk.widgets.ClarkEvans(VILLAGES, margin=0.5).result
    assert (result.d_obs, result.area) == (3.75, pytest.approx(100 + 40 * 5 + math.pi * 25, rel=0.005))


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"edits": {0: None, 1: None, 2: None}}, "at least 2 points"),
        ({"edits": [1]}, "Give edits"),
        ({"boundary": [(0, 0), (1, 1), (2, 2)]}, "encloses nothing"),
        ({"data": "clusterd"}, "Did you mean 'clustered'"),
        ({"data": [(1, 2), (3, 4)]}, "needs a point pattern"),
    ],
)
def test_bad_points_are_refused(options, reason):
    with pytest.raises(tk.TeachkitError, match=reason):
        tk.widgets.ClarkEvans(**{"data": VILLAGES, **options})


def test_the_users_pattern_stays_on_the_menu():
    widget = tk.widgets.ClarkEvans(VILLAGES)
    choose(widget, "data", "Hexagonal lattice")
    assert widget.result.index == pytest.approx(2.1491, abs=1e-4)
    choose(widget, "data", "Your own")
    assert widget.data is VILLAGES


def test_a_boundary_that_crosses_itself_is_both_its_loops():
    widget = tk.widgets.RandomPoints("circle", boundary=[(0, 0), (10, 10), (10, 0), (0, 10)])
    assert widget.result.area_ratio == pytest.approx(0.5)


def test_the_shuffled_map_is_the_one_whose_index_is_shown():
    areas = tk.datasets.load("columbus")
    widget = tk.widgets.MoranPermutation(areas, "crime", step=300)
    z = areas["crime"].to_numpy()[widget._now._donors()] - areas["crime"].mean()
    assert z @ tk.Weights.queen(areas).sparse @ z / (z @ z) == pytest.approx(widget.result.simulated[299])


def test_more_shuffles_keep_the_first_ones():
    widget = tk.widgets.MoranPermutation(permutations=19, step=15)
    first = widget.result.simulated
    press(widget, "plus-10")
    assert (widget.step, widget.permutations) == (25, 25)
    np.testing.assert_allclose(widget.result.simulated[:19], first)


def test_weights_in_another_order_are_matched_by_id():
    links = {"E": "BCD", "A": "BD", "C": "BE", "B": "ACDE", "D": "ABE"}
    w = tk.Weights.from_neighbors({zone: list(others) for zone, others in links.items()})
    # Deviations 4, 1, −4, 2, −3 have lags 3/2, −1/4, −1, 2/3, −1/3.
    expected = (6 - 1 / 4 + 4 + 4 / 3 + 1) / 46
    assert tk.widgets.MoranPermutation("five_zones", weights=w).result.statistic == pytest.approx(expected)


def test_islands_are_named_inside_the_widget():
    widget = tk.widgets.MoranPermutation("sao_paulo_municipalities", permutations=9)
    widget.language = "pt"
    assert "ficou de fora: Ilhabela" in words(widget)
