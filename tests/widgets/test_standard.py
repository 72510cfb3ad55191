"""What the standard asks of every widget."""

import ipywidgets
import numpy as np
import pytest
from ipywidgets.widgets.widget import _instances

import teachkit as tk
from teachkit.widgets.base import StepWidget
from tests.widgets import find, finish, parts, press, words

STEPPING = [name for name in tk.widgets.__all__ if issubclass(getattr(tk.widgets, name), StepWidget)]


@pytest.fixture(params=STEPPING)
def widget(request):
    return getattr(tk.widgets, request.param)()


@pytest.mark.parametrize("name", tk.widgets.__all__)
def test_it_opens_with_a_still_picture_and_closes_whole(name):
    before = set(_instances)
    widget = getattr(tk.widgets, name)()
    assert (widget.step, widget.language) == (0, "en")
    assert "image/png" in widget._repr_mimebundle_()
    widget.step = widget.n_steps - 1
    assert widget.result is not None
    widget.close()
    assert [_instances[key] for key in set(_instances) - before] == []


def test_a_frame_depends_on_the_step_alone_and_is_in_both_languages(widget):
    last = widget.n_steps - 1
    steps = sorted({*range(min(last, 8)), *range(max(last - 8, 0), last + 1), last // 2})
    said = {}
    for language in ("en", "pt"):
        for step in [*steps, *reversed(steps)]:
            widget.update(step=step, language=language)
            assert said.setdefault((language, step), repr(widget)) == repr(widget)
            assert widget._scene.sentence
    assert all(said["en", step] != said["pt", step] for step in steps)


def test_the_buttons_move_the_step_and_it_ends_on_a_conclusion(widget):
    visited = []
    for name in ("back", "next", "end", "next", "back", "reset"):
        press(widget, name)
        visited.append(widget.step)
    last = widget.n_steps - 1
    assert visited == [0, 1, last, last, last - 1, 0]
    widget.step = 10**9
    assert widget.step == last
    assert widget._scene.caveat


def test_every_choice_works_or_says_why_not(widget):
    widget.step = "end"
    for control in widget._controls():
        initial = getattr(widget, control.option, None)
        for value in getattr(control, "choices", ()):
            if value not in ("brazil_municipalities", 99_999):
                widget._screen.set(**{control.option: value})
                finish(widget)
                assert getattr(widget, control.option) == value or "tk-error" in words(widget)
                repr(widget)
        if hasattr(control, "choices"):
            setattr(widget, control.option, initial)


def test_its_line_of_code_opens_it_again(widget):
    widget.update(seed=np.int64(7), step=1, language="pt")
    assert repr(eval(widget.code())) == repr(widget)


def test_a_refused_option_changes_nothing():
    widget = tk.widgets.MoranPermutation(step=5)
    before = widget.result
    with pytest.raises(tk.TeachkitError, match="Did you mean 'population'"):
        widget.update(seed=3, column="populaton")
    with pytest.raises(tk.TeachkitError, match="Did you mean 'permutations'"):
        tk.widgets.MoranPermutation(permutation=9)
    assert (widget.result, widget.seed, widget.column, widget.step) == (before, 1, None, 5)


def test_an_error_shows_inside_the_widget_in_its_language():
    widget = tk.widgets.RandomPoints(language="pt")
    find(widget, "tk-seed").value = -1
    assert "número inteiro" in words(widget)
    assert (widget.seed, find(widget, "tk-seed").value) == (1, 1)
    press(widget, "plus-10")
    assert (widget.step, "tk-error" in words(widget)) == (10, False)


def test_a_fault_shows_inside_the_widget_and_is_logged(monkeypatch, caplog):
    widget = tk.widgets.RandomPoints()
    monkeypatch.setattr(widget, "_compute", lambda: 1 / 0)
    press(widget, "reseed")
    assert "ZeroDivisionError" in words(widget)
    assert (widget.seed, len(caplog.records)) == (1, 1)
    caplog.clear()


def test_options_can_be_linked():
    widget, slider = tk.widgets.RandomPoints(), ipywidgets.IntSlider()
    ipywidgets.link((widget, "step"), (slider, "value"))
    slider.value = 7
    press(widget, "next")
    assert (widget.step, slider.value) == (8, 8)


def test_a_widget_that_nothing_shows_frees_its_parts_until_it_is_shown_again():
    widget = tk.widgets.ClarkEvans(step=3)
    count = len(list(parts(widget)))
    for event in ("mount", "unmount"):
        widget._screen._receive({"type": event, "view": "a"})
    assert len(list(parts(widget))) == 2
    widget._screen._receive({"type": "mount", "view": "b"})
    assert (len(list(parts(widget))), find(widget, "tk-steps").value) == (count, 3)


def test_a_map_that_the_page_has_moved_closes_whole():
    before = set(_instances)
    widget = tk.widgets.RandomPoints()
    leaflet = next(part for part in parts(widget) if hasattr(part, "dragging_style"))
    leaflet.style = leaflet.default_style  # as its view does
    widget.close()
    assert set(_instances) == before


def test_saving(tmp_path):
    from PIL import Image

    widget = tk.widgets.RandomPoints("circle", 2)
    for kind in ("png", "svg", "gif"):
        widget.save(tmp_path / f"a.{kind}")
    assert "<svg" in (tmp_path / "a.svg").read_text(encoding="utf-8")
    with Image.open(tmp_path / "a.gif") as film:
        assert (film.n_frames, widget.step) == (widget.n_steps, 0)
    with pytest.raises(tk.TeachkitError, match="already exists"):
        widget.save(tmp_path / "a.png")
