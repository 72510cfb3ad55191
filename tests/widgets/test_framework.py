"""Options, cached values, stages and registration, with no front end."""

import subprocess
import sys
from collections import Counter

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import teachkit as tk
from teachkit import authoring as a
from teachkit.scene.controls import Choice, Toggle
from teachkit.scene.stages import Steps
from teachkit.widgets.registry import widgets
from teachkit.widgets.standard import look

RUNS = Counter()


class Sums(a.Demonstration):
    count = a.option(3, a.whole_number)
    doubled = a.option(False, (False, True))
    mark = a.option(None, follows=["count"])

    @a.cached
    def terms(self):
        RUNS["terms"] += 1
        if self.count == 4:
            a.warn(a._("Density"))
        return np.arange(self.count)

    def compute(self):
        RUNS["compute"] += 1
        if self.count == 13:
            raise tk.TeachkitError("unlucky")
        return self.terms.sum() * (2 if self.doubled else 1)

    def stages(self):
        return ["start", a.Simulation("term", self.count, "count"), "total", "conclusion"]

    def frame(self):
        return a.Frame([], None, f"{self.stage} {self.done('term')} {a._('Density')}", "care" * self.at_end)

    def controls(self):
        return [a.Choice("count", "", {3: "3", 13: "13"})]


def demonstration(name):
    return widgets()[name].demonstration


def test_only_what_read_a_changed_option_is_worked_out_again():
    RUNS.clear()
    sums = Sums().changed(step=2).changed(language="pt", mark=1, seed=5)
    assert (RUNS["terms"], RUNS["compute"], sums.state.uses_seed) == (1, 1, False)
    assert (sums.changed(doubled=True).result, RUNS["terms"], RUNS["compute"]) == (6, 1, 2)
    assert (sums.changed(count=5).result, RUNS["terms"], sums.changed(count=5).mark) == (10, 2, None)
    assert (sums.result, sums.mark, sums.state.frame.sentence) == (3, 1, "term 2 Densidade")


def test_a_warning_stays_for_as_long_as_its_cause():
    sums = Sums(count=4).changed(doubled=True, language="pt")
    assert (sums.state.notes, sums.changed(count=5).state.notes) == (["Densidade"], [])


@pytest.mark.parametrize(
    ("step", "count", "after"),
    [(0, 9, "start 0"), (2, 9, "term 2"), (3, 2, "term 2"), (4, 9, "total 9"), (5, 1, "conclusion 1")],
)
def test_a_change_of_option_keeps_the_stage(step, count, after):
    assert Sums(step=step).changed(count=count).state.frame.sentence == f"{after} Density"


def test_more_trials_start_at_the_first_and_go_past_the_last():
    assert Sums().more_trials(1) == {"step": 1, "playing": False}
    assert Sums(step="end").more_trials(10) == {"step": 13, "playing": False, "count": 13}


@given(st.lists(st.integers(0, 300), min_size=1, max_size=5), st.integers(1, 30))
def test_thinned_steps_keep_both_ends_of_every_stage(counts, most):
    steps = Steps(a.Repeat(str(k), count) for k, count in enumerate(counts))
    kept, ends = steps.thinned(most + 1), np.cumsum(counts)
    assert kept == sorted(set(kept)) and len(kept) <= len(counts) * (most + 1)
    assert {step for end, n in zip(ends, counts, strict=True) if n for step in (end - n, end - 1)} <= set(
        kept
    )


def test_a_frame_cannot_keep_state():
    class Keeps(Sums):
        def frame(self):
            self.last = self.step

    with pytest.raises(tk.TeachkitError, match="@cached"):
        Keeps()


class Varies(Sums):
    def frame(self):
        RUNS["frame"] += 1
        return a.Frame([], None, str(RUNS["frame"]))


class Unfinished(Sums):
    def frame(self):
        return a.Frame([], None, a._("Density"))


class English(Sums):
    def frame(self):
        return a.Frame([], None, "words", "care")


class HalfEnglish(Sums):
    def controls(self):
        return [a.Toggle("doubled", a._("Only English"))]


@pytest.mark.parametrize(
    ("kind", "fault"),
    [
        (Sums, "unlucky"),
        (Varies, "depends on those before"),
        (Unfinished, "no caveat"),
        (English, "not translated"),
        (HalfEnglish, "no Portuguese: .*Only English"),
    ],
)
def test_the_standard_check_can_fail(kind, fault):
    with pytest.raises(AssertionError, match=fault):
        a.check_widget(kind)


def test_the_standard_check_accepts_only_the_refusals_that_it_is_told_of():
    a.check_widget(Sums, refuses=[("count", 13)])
    with pytest.raises(AssertionError, match="meant to refuse"):
        a.check_widget(Sums, refuses=[("count", 13), ("count", 3)])


@pytest.mark.slow
@pytest.mark.parametrize("name", widgets())
@settings(max_examples=3)
@given(picks=st.lists(st.integers(0, 10**6), min_size=6, max_size=6))
def test_a_frame_depends_on_the_options_and_not_on_the_way_to_them(name, picks):
    widget = demonstration(name)()
    for pick in picks:
        menus = [one for one in widget.state.controls if isinstance(one, Choice | Toggle)]
        menus = [one for one in menus if one.option not in ("data", "permutations", "simulations")]
        menu = menus[pick % len(menus)]
        values = list(getattr(menu, "choices", (False, True)))
        try:
            widget = widget.changed(**{menu.option: values[pick // 97 % len(values)]})
            widget = widget.changed(step=pick % len(widget.steps))
        except tk.TeachkitError:
            continue
    assert look(demonstration(name)(**widget.options)) == look(widget)


@pytest.mark.slow
def test_every_frame_is_built_without_a_library_for_widgets_drawing_or_map_files():
    code = """
import sys, teachkit.authoring
from teachkit.widgets.registry import widgets
assert all(entry.demonstration(step="end").state.frame.panels for entry in widgets().values())
heavy = {"ipywidgets", "traitlets", "bqplot", "ipyleaflet", "matplotlib", "pyogrio"}
print(sorted(heavy & set(sys.modules)))"""
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=300)
    assert run.stdout.strip() == "[]", run.stderr


def showing(*panels):
    return {"frame": lambda _self: a.Frame(list(panels))}


SQUARE = a.MapGeometry((0, 0, 1, 1))


@pytest.mark.parametrize(
    ("members", "said"),
    [
        ({"stage": a.option(3)}, "already uses the name 'stage'"),
        ({"areas": a.Areas(), "weights": a.option(1)}, "already uses the name 'weights'"),
        ({"more": a.option(1, follows=["cont"])}, "Did you mean 'count'"),
        ({"more": a.option(1, follows="count")}, "follows must be of type list"),
        ({"more": a.option(5, (1, 2))}, "more cannot be 5"),
        ({"regions": a.Areas()}, "cannot be 'regions'"),
        ({"selecting": a.Selecting}, "Add brackets"),
        ({"selecting": a.Selecting()}, "list areas too"),
        ({"frame": a.Demonstration.frame}, "a method named frame"),
        ({"stages": lambda _self: ["term", "term"]}, "these repeat: term"),
        ({"stages": lambda _self: ["terms"]}, "Did you mean 'terms'"),
        ({"stages": lambda _self: [a.Simulation("term", 3, "cont")]}, "Did you mean 'count'"),
        ({"frame": lambda _self: None}, "must be of type Frame"),
        ({"frame": lambda _self: a.Frame([], "words")}, "formula must be of type Formula"),
        (showing(a.Table("one", ""), a.Row([a.Table("one", "")])), "these repeat"),
        (showing(a.Table("one", "", pointer="select")), "pointer cannot be"),
        (showing(a.Plot("one", "", x="a", y="b")), "must be of type Axis"),
        (showing(a.Map("one", "", geometry=SQUARE, paint=np.ones(3))), "must be of type Paint"),
        (showing(a.Map("one", "", geometry=SQUARE, paint=a.choropleth(np.ones(3)))), "its paint has 3"),
        ({"frame": lambda _self: a.Dots(([1, 2, 3], [4, 5, 6]))}, "rows of"),
        ({"controls": lambda _self: [a.Toggle("doubld", "")]}, "Did you mean 'doubled'"),
        ({"controls": lambda _self: [a.Choice("count", "", [1, 2])]}, "must be of type Mapping"),
        ({"on_pointer": lambda self, _pointer: self}, "must be of type dict"),
    ],
)
def test_an_authors_mistake_is_named(members, said):
    with pytest.raises(tk.TeachkitError, match=said):
        type("Mine", (Sums,), members)().answer(a.Pointer(panel="one", kind="click", x=0, y=0))


def test_a_name_of_the_course_is_not_taken_over():
    with pytest.raises(tk.TeachkitError, match="already has a widget 'Lisa'"):
        a.register("Mine")(type("Lisa", (Sums,), {}))
    with pytest.raises(tk.TeachkitError, match="option named data"):
        a.register("Mine", takes="areas")(type("Mine", (Sums,), {}))
    with pytest.raises(tk.TeachkitError, match="must be of type str"):
        a.register(Sums)
    assert "Mine" not in widgets()


def test_points_keep_their_values_through_edits():
    soil = tk.Pattern([(1, 1), (4, 1), (9, 5)], shapely.box(0, 0, 10, 10), values={"zinc": [10, 20, 30]})
    widget = demonstration("ClarkEvans")(soil, edits={0: None, 1: (2, 8), 3: (8, 6)})
    assert widget.points.pattern.values["zinc"].tolist() == [20, 30, 30]
    assert widget.points.hover(a.Pointer(panel="points", kind="hover", x=2, y=8, row=0)) == "P2 · zinc: 20"


def test_another_radius_leaves_the_focus_where_it_was():
    kind = demonstration("HotSpots")
    near, far = (kind(distance=distance, permutations=9) for distance in (250, 500))
    assert near.changed(distance=500).row == near.row != far.row


def test_weights_without_ids_are_not_matched_to_a_sorted_map():
    areas = tk.datasets.load("minas_gerais_microregions").sort_values("cattle_per_km2")
    w = tk.Weights.knn(shapely.get_coordinates(shapely.centroid(areas.geometry.to_numpy())), lonlat=True)
    with pytest.raises(tk.TeachkitError, match="only row numbers"):
        demonstration("MoranPermutation")(areas, "cattle_per_km2", w)
