"""Which frames and variations are recorded, apart from the page that plays them."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import teachkit as tk
from teachkit.classroom.site.pointing import with_limits
from teachkit.classroom.site.recording import kept_steps, record
from teachkit.classroom.site.variations import Variations
from teachkit.language import using
from teachkit.scene.frame import Frame
from teachkit.scene.stages import Repeat, Simulation, Steps
from teachkit.widgets.registry import widgets
from tools import messages


def demonstration(name, *values, **options):
    return widgets()[name].demonstration(*values, **options)


def test_a_long_simulation_keeps_its_round_numbers():
    steps = Steps(["start", Simulation("shuffle", 999, "permutations"), "conclusion"])
    assert kept_steps(steps, 120) == [*range(10), *range(10, 100, 10), *range(100, 1000, 100), 999, 1000]


@given(st.lists(st.integers(0, 3000), min_size=1, max_size=4), st.sampled_from([30, 120]))
def test_each_stage_keeps_its_ends_and_a_short_one_all(counts, whole):
    steps = Steps(Repeat(str(place), count) for place, count in enumerate(counts))
    kept = kept_steps(steps, whole)
    assert kept == sorted(set(kept))
    for stage in filter(None, (steps[str(place)] for place in range(len(counts)))):
        own = [step for step in kept if step in stage]
        assert (own[0], own[-1]) == (stage[0], stage[-1])
        assert len(own) == len(stage) if len(stage) <= whole else len(own) <= 31


def test_lists_multiply_and_a_single_value_holds_throughout():
    declared = [{"correction": ["fdr"], "shuffle": [1]}, {"permutations": 99, "shuffle": [2]}]
    variations = Variations(demonstration("Lisa", "five_zones"), declared)
    found = [tuple(map(one.value, ("correction", "shuffle", "permutations"))) for one in variations.variants]
    assert found == [
        *[("none", 0, 999), ("fdr", 0, 999), ("none", 1, 999), ("fdr", 1, 999)],
        *[("none", 0, 99), ("none", 2, 99)],
    ]
    both = variations.variants[3]
    assert variations.destination(both, {"correction": "none"}) == 2
    assert variations.destination(both, {"shuffle": 2}) == 5
    assert variations.destination(both, {"shuffle": 3}) is None


def test_an_option_is_set_after_the_one_that_would_undo_it():
    variations = Variations(demonstration("MoranScatter"), [{"column": ["inc"], "data": "columbus"}])
    assert variations.variants[-1].has({"data": "columbus", "column": "inc"})


@pytest.mark.parametrize(
    ("variation", "hint"),
    [
        ({"corection": ["fdr"]}, "corection"),
        ({"correction": ["holm"]}, "holm"),
        ({"click": {"from": "end"}}, "end"),
        ({"click": {"from": "clusters", "anywhere": ["mapp"]}}, "mapp"),
    ],
)
def test_a_mistaken_declaration_is_refused(variation, hint, tmp_path):
    with pytest.raises(tk.TeachkitError, match=hint):
        record(demonstration("Lisa", "five_zones", permutations=19), [variation], tmp_path)


@pytest.mark.parametrize("clickable", [False, True])
def test_both_languages_warn_of_the_same_requests_for_the_mouse(clickable):
    def warned(text, language):
        with using(language):
            return "Python]" in with_limits(Frame([], sentence=text), clickable=clickable).sentence

    ours = messages.in_source(messages.PACKAGE / "widgets")
    pairs = [one[:2] for one in messages.in_catalogues() if one[0] in ours and isinstance(one[0], str)]
    asking = [english for english, _portuguese in pairs if warned(english, "en")]
    assert "Drag any point" in asking and ("Click an area" in asking) != clickable
    assert [pair for pair in pairs if warned(pair[1], "pt") != (pair[0] in asking)] == []
    assert not any(re.match("Press", text) for text in asking)
