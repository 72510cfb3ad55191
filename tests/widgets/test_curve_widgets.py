import numpy as np
import pytest
import shapely

import teachkit as tk
from tests.widgets import press

SQUARE = shapely.box(0, 0, 10, 10)
VILLAGES = tk.Pattern([(1, 1), (4, 1), (4, 5), (9, 5)], SQUARE, unit="km", names="ABCD")
WIDGETS = ["GFunction", "KFunction"]


def marked(widget, panel, label):
    return next(mark.xy for mark in widget._now.state.frame.panels[panel].marks if mark.label == label)


def test_g_lights_the_events_that_it_counts():
    widget = tk.widgets.GFunction(VILLAGES, max_distance=6, intervals=6, step=4)
    assert "3 / 4 = 0.750" in repr(widget)
    assert marked(widget, "points", "has a neighbour within h").tolist() == [[1, 1], [4, 1], [4, 5]]


def test_g_against_the_mean_puts_chance_on_the_diagonal():
    widget = tk.widgets.GFunction(against="mean", step="end")
    assert np.array_equal(*marked(widget, "curve", "mean").T)


def test_the_arc_drawn_is_the_weight_given():
    widget = tk.widgets.KFunction(VILLAGES, event=1, max_distance=4, intervals=4, step=3)
    assert "Only 60.8% of the circumference through A" in repr(widget)  # 1 − acos(1/3)/π
    outside = marked(widget, "points", "arc outside")
    assert np.isfinite(outside[:, 0]).mean() == pytest.approx(0.392, abs=0.005)
    widget.correction = "none"
    assert "each event counts as 1" in repr(widget)


@pytest.mark.parametrize(("name", "function"), [("GFunction", tk.g_function), ("KFunction", tk.l_function)])
def test_after_any_edit_the_result_is_the_engines(name, function):
    widget = getattr(tk.widgets, name)(simulations=19, step="end")
    for change in ({"edits": {0: (50, 50)}}, {"edits": {0: None}}, {"margin": 0.1}, {"seed": 2}):
        widget.update(**change)
        fresh = function(widget.pattern, intervals=20, simulations=19, seed=widget.seed)
        assert np.array_equal(widget.result.simulated, fresh.simulated)
        assert np.array_equal(widget.result.observed, fresh.observed)


@pytest.mark.parametrize("name", WIDGETS)
def test_the_plus_buttons_go_to_the_simulations_and_past_their_end(name):
    widget = getattr(tk.widgets, name)(simulations=19, step=3)
    press(widget, "plus-10")
    assert "m = 10;" in repr(widget)
    shown = tk.Pattern(widget._now.state.frame.panels["simulated"].marks[-1].xy, widget.pattern.region)
    function = tk.g_function if name == "GFunction" else tk.l_function
    assert function(shown, intervals=20).observed == pytest.approx(widget.result.simulated[9])
    press(widget, "plus-10")
    assert "m = 20;" in repr(widget)


def test_two_kinds_show_the_shuffle_that_was_computed():
    first, second = tk.random_points(SQUARE, 12, seed=1), tk.random_points(SQUARE, 9, seed=2)
    widget = tk.widgets.KFunction(first, second, edits={21: (5, 5), 13: None}, simulations=19)
    assert (widget.result.n_first, widget.result.n_second) == (13, 8)
    press(widget, "plus-1")
    kinds = [tk.Pattern(marked(widget, "simulated", f"{kind} kind"), SQUARE) for kind in ("first", "second")]
    assert tk.cross_l_function(*kinds, intervals=20).observed == pytest.approx(widget.result.simulated[0])


@pytest.mark.parametrize("name", WIDGETS)
@pytest.mark.parametrize("options", [{"intervals": 1, "simulations": 1}, {"intervals": 2, "min_distance": 1}])
def test_every_step_works_with_two_points(name, options):
    widget = getattr(tk.widgets, name)(tk.Pattern([(0, 0), (9, 9)], SQUARE), **{"simulations": 2, **options})
    for step in range(widget.n_steps):
        widget.step = step
        assert "nan" not in repr(widget)
    assert "Too few simulations" in repr(widget)
