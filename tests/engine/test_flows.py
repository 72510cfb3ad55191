import numpy as np
import pandas as pd
import pytest

import teachkit as tk

W = tk.Weights
TRIPS = [("A", "B", 30), ("B", "A", 10), ("A", "C", 5), ("A", "C", 5), ("A", "A", 900)]


def dense(w):
    return w.sparse.toarray().tolist()


def test_flows_add_up_and_ignore_trips_within_an_area():
    assert dense(W.from_flows(TRIPS, standardize=False)) == [[0, 40, 10], [40, 0, 0], [10, 0, 0]]
    assert dense(W.from_flows(TRIPS, symmetric=False)) == [[0, 0.75, 0.25], [1, 0, 0], [0, 0, 0]]
    assert W.from_flows(TRIPS, least=11).islands == ["C"]


def test_long_wide_and_square_tables_agree():
    long = pd.DataFrame(TRIPS, columns=["from", "to", "trips"])
    square = pd.DataFrame([[0, 30, 900], [0, 0, 10], [0, 0, 0]], index=list("ABC"), columns=list("CBA"))
    square.loc["A", "C"] = 10
    expected = dense(W.from_flows(TRIPS))
    assert dense(W.from_flows(long)) == dense(W.from_flows(square)) == expected
    assert dense(W.from_flows(long.assign(year=1), columns=["from", "to", "trips"])) == expected


def test_ids_set_the_order_and_bring_in_areas_without_flows():
    w = W.from_flows(TRIPS, ids=list("DCBA"))
    assert (w.ids, w.islands) == (tuple("DCBA"), ["D"])


def test_travel_times_take_the_mean_of_the_directions_given():
    times = [("A", "B", 10), ("B", "A", 30), ("C", "A", 50), ("B", "C", np.inf), ("A", "A", 0)]
    assert dense(W.from_travel_times(times, standardize=False))[0] == pytest.approx([0, 1 / 20, 1 / 50])
    assert W.from_travel_times(times, within=20, power=0).neighbors == {"A": ["B"], "B": ["A"], "C": []}


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: W.from_flows([("A", "B", -1)]), "negative: A → B"),
        (lambda: W.from_flows([("A", "B", None)]), "Write 0"),
        (lambda: W.from_flows([("A", "B", "1,5")]), "must hold numbers"),
        (lambda: W.from_flows([("A", None, 1)]), "no destination"),
        (lambda: W.from_flows([(1, 2, 1)], ids=["1", "2"]), "not in ids: 1, 2"),
        (lambda: W.from_flows(TRIPS, ids="code"), "list every area"),
        (lambda: W.from_flows([]), "three columns"),
        (lambda: W.from_flows(np.ones((3, 3))), "three columns"),
        (lambda: W.from_flows(pd.DataFrame(np.ones((3, 3)))), "two ways"),
        (lambda: W.from_travel_times([("A", "B", 0)]), "zero or negative: A → B"),
        (lambda: W.from_travel_times(TRIPS), "more than one travel time: A → C"),
    ],
)
def test_bad_tables_name_their_cause(build, cause):
    with pytest.raises(tk.TeachkitError, match=cause):
        build()
