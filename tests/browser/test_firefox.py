"""The core of the browser tests again, in Firefox."""

import json
import re
import time

import pytest
from playwright.sync_api import expect

import teachkit as tk
from tests.browser import test_first_widgets as first_widgets
from tests.browser.harness import HOLDER, PATIENCE, browsing, firefox, select


@pytest.fixture(scope="module")
def downloads(tmp_path_factory):
    return tmp_path_factory.mktemp("downloads")


@pytest.fixture(scope="module")
def site(firefox_is_installed, downloads):
    """This and the next stand in for Chromium's, under the fixtures ``show_alone`` and ``show``."""
    with browsing(browser=lambda: firefox(downloads)) as show:
        yield show


@pytest.fixture(scope="module")
def shared_page(site):
    shown = site(f"import os; {HOLDER}")
    assert "Firefox" in shown.page.evaluate("navigator.userAgent")
    yield shown
    shown.close()


def downloaded(folder, pattern):
    for _attempt in range(10 * PATIENCE):
        if found := [path for path in folder.glob(pattern) if path.stat().st_size]:
            return found[0]
        time.sleep(0.1)
    raise AssertionError(f"no {pattern} among {list(folder.iterdir())}")


@pytest.mark.parametrize("name", tk.widgets.__all__)
def test_it_draws_steps_and_fits(show, name):
    shown = show(f"tk.widgets.{name}()")
    start = shown.drawing()
    assert shown.press("next").ask("w.step") == 1
    assert shown.drawing() != start
    assert shown.clipped() == []
    assert shown.page.locator(".jupyter-widgets").first.bounding_box()["height"] <= 768
    assert shown.page.get_attribute(".tk-widget", "data-accelerated") == "true"


test_dragging = first_widgets.test_dragging_adding_and_deleting_change_the_index


def test_play_pauses_and_the_keys_and_menus_work(show, downloads):
    shown = show("tk.widgets.MoranPermutation()")
    shown.page.click(".tk-do-play")
    expect(shown.page.locator(".tk-steps")).to_contain_text(re.compile(r"Step ([4-9]|\d\d+) of"))
    step = shown.press("play").ask("w.step")
    shown.page.wait_for_timeout(700)
    shown.page.keyboard.press("ArrowRight")
    assert shown.settle().ask("w.step") == step + 1
    assert "99 + 1" in shown.choose("permutations", "99").press("end").text
    select(shown.page.locator(".tk-save select"), "Picture (PNG)")
    assert downloaded(downloads, "*.png").read_bytes().startswith(b"\x89PNG")


def test_an_exercise_is_answered_downloaded_and_loaded(show_alone, downloads, tmp_path):
    def opened(day, code):
        return show_alone(f"import os; os.environ['TEACHKIT_ANSWERS'] = {str(tmp_path / day)!r}\n{code}")

    shown = opened("monday", "tk.exercises('02-dale')")
    page, feedback = shown.page, shown.page.locator(".tk-feedback")
    page.get_by_label("Name or enrolment number").fill("Ana Souza")
    page.keyboard.press("Enter")
    expect(page.locator(".tk-unnamed")).to_have_count(0)
    right = shown.ask("w[0].question.answer")
    for value, words in ((2 * right, "Not yet"), (right, "Right!")):
        page.get_by_label("Your answer").fill(f"{value:.2f}")
        page.keyboard.press("Enter")
        expect(feedback).to_contain_text(words)
    page.get_by_role("button", name="Download answers").click()
    saved = downloaded(downloads, "*.json")
    assert len(json.loads(saved.read_bytes())["exercises"]["02-dale"]) == 2

    page = opened("tuesday", "tk.exercises('02')").page
    page.locator("[type=file]").set_input_files(saved)
    expect(page.get_by_role("button", name="✓ 2. Dale by hand")).to_be_visible()
