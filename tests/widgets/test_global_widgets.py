import numpy as np
import pytest

import teachkit as tk
from teachkit.widgets.autocorrelation.moran_permutation import MoranPermutation
from tests.widgets import choose, point, press, words


def touch(widget, panel, kind, x, y, **more):
    point(widget, panel=panel, kind=kind, x=x, y=y, pixel=(0.02, 0.02), **more)


def test_the_five_zones_by_hand():
    widget = tk.widgets.MoranSteps(step=3)
    assert "= 46" in repr(widget)
    touch(widget, "map", "click", 4.7, 2.1)  # the link from C to E
    assert "(0.5 + 0.3333) · (−4) · (−3) = 10" in repr(widget)
    widget.step = 11
    assert "20.83 − 8.75 = 12.08" in repr(widget)


def test_painting_changes_the_index_and_can_be_undone_or_restored():
    widget = tk.widgets.MoranSteps([[9, 9], [1, 1]], brush="low")
    touch(widget, "map", "press", 1.5, 1.5)
    widget.brush = "high"
    touch(widget, "map", "press", 1.5, 0.5)
    assert (widget.result.statistic, widget.step) == (pytest.approx(-1), 0)
    assert eval(widget.code()).result.values.tolist() == [9, 1, 1, 9]
    press(widget, "undo")
    assert widget.result.statistic == pytest.approx(0)


@pytest.mark.parametrize("target", [-0.8, 0, 0.5])
def test_the_slider_only_moves_values(target):
    widget = tk.widgets.MoranSteps("slope")
    before = sorted(widget.result.values)
    widget.autocorrelation = target
    assert sorted(widget.result.values) == before
    assert widget.result.statistic == pytest.approx(target, abs=0.05)


@pytest.mark.parametrize(
    ("grid", "said"),
    [("hot_spot", "All three agree"), ("cold_spot", "G finds no"), ("outlier", "None of the three")],
)
def test_the_grids_show_what_they_promise(grid, said):
    assert said in repr(tk.widgets.GlobalIndices(grid, step="end"))


def test_a_chosen_pair_is_worked_out_for_all_three():
    text = repr(tk.widgets.GlobalIndices([[1, 2, 6, 7]], pair=1, step="end"))
    assert all(part in text for part in ("B1 – C1", "(−2) · 2 = −4", "(2 − 6)² = 16", "2 · 6 = 12"))


def test_a_stroke_keeps_the_colour_it_started_with():
    widget, stroke = tk.widgets.JoinCounts(), {}
    for kind, y in (("press", 0.5), ("drag", 1.5), ("drag", 2.5), ("release", 2.5)):
        touch(widget, "map", kind, 0.5, y, stroke=stroke)
    assert (widget.edits, widget.result.bw) == ({15: 1, 10: 1}, 6)
    choose(widget, "sampling", "free (coin)")
    widget.step = 33
    assert "31 · 2 · 0.6 · 0.4 = 14.88" in repr(widget)


def test_a_real_map_is_cut_at_a_quantile():
    assert [tk.widgets.JoinCounts("columbus", "crime", cut=cut).result.n_black for cut in (0.5, 0.75)] == [
        24,
        12,
    ]


def test_the_permutation_widget_runs_each_index():
    widget = tk.widgets.MoranPermutation("columbus", "crime", step="end")
    for label, value, tail in (
        ("Geary's c", 0.540528, "less"),
        ("Getis-Ord G", 0.127807, "greater"),
    ):  # spdep
        choose(widget, "index", label)
        assert (widget.result.statistic, widget.result.tail) == (pytest.approx(value, abs=1e-6), tail)
        assert "p = 0.0020, two-sided" in words(widget)


@pytest.mark.parametrize("name", ["MoranSteps", "GlobalIndices", "JoinCounts"])
def test_missing_values_and_islands_go_through_every_stage(name):
    widget = getattr(tk.widgets, name)([[1, np.nan, 3, 4], [np.nan, 6, 7, 9]])
    for step in range(widget.n_steps):
        widget.step = step
    assert "left out: A1" in words(widget)
    assert "image/png" in widget._repr_mimebundle_()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"data": [1, 2, 3]}, "list of rows"),
        ({"data": [[1, 2], [3]]}, "different lengths"),
        ({"data": "slop"}, "Did you mean 'slope'"),
        ({"edits": {5: 1}}, "no row 5"),
        ({"edits": [1]}, "Give edits"),
        ({"edits": dict.fromkeys(range(5), 1)}, "0/0"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_lost(options, cause):
    widget = tk.widgets.MoranSteps()
    with pytest.raises(tk.TeachkitError, match=cause):
        widget.update(**options)
    assert widget.result.values.tolist() == [9, 6, 1, 7, 2]


def test_a_variable_without_values_is_refused():
    with pytest.raises(tk.TeachkitError, match="at least 3 areas"):
        tk.widgets.JoinCounts([[np.nan] * 4])


@pytest.mark.parametrize("alternative", ["folded", "two-sided", "greater", "less"])
@pytest.mark.parametrize("index", ["moran", "geary"])
def test_caption_count_and_picture_agree_at_every_shuffle(index, alternative):
    shown = MoranPermutation("columbus", "open", index=index, alternative=alternative, permutations=40)
    r, count = shown.result, 0
    upper = {"greater": True, "less": False}.get(alternative, (r.simulated > r.statistic).sum() <= 20)
    for k, value in enumerate(r.simulated, 1):
        frame = shown.changed(step=k).state.frame
        counts = (value > r.statistic) == upper
        count += counts
        assert f"({count} + 1) / ({k} + 1)" in frame.formula.text
        assert k == 40 or ("goes up" in frame.sentence) == counts
        shaded = frame.panels["histogram"].marks[0].xy[:, 0]
        assert (np.nanmax(shaded) > r.statistic) == upper
    assert count == r.count
