"""Press the buttons, drag the points and read the numbers."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.harness import select

FOUR = (
    "import shapely; p = tk.Pattern([(1, 1), (4, 1), (4, 5), (9, 5)], shapely.box(0, 0, 10, 10), unit='km'); "
)


def test_dragging_adding_and_deleting_change_the_index(show):
    shown = show(FOUR + "tk.widgets.ClarkEvans(p)")
    assert "6.00 + 4.00 = 10.00 km" in shown.press("next", 3).text
    assert "3.75 2.5 = 1.5000" in shown.press("end").text  # (3 + 3 + 4 + 5) / 4, over 1 / (2 √0.04)

    shown.drag("points", (9, 5), (7, 6), (5, 5))
    assert shown.ask("w.result.index") == pytest.approx((3 + 3 + 1 + 1) / 4 / 2.5, abs=0.02)
    assert f"= {shown.ask('w.result.index'):.4f}" in shown.text

    shown.choose("tool", "Add").click("points", 9, 9)
    assert shown.ask("w.result.n") == 5
    shown.choose("tool", "Delete").click("points", 1, 1)
    assert shown.ask("w.pattern.names") == ("P2", "P3", "P4", "P5")

    shown.choose("tool", "Draw boundary").drag("points", (3, 4), (6, 4), (6, 6), (3, 6))
    assert shown.ask("w.result.n, w.result.area") == pytest.approx((2, 6), abs=0.6)
    shown.choose("tool", "Delete").click("points", 4, 5)
    assert "needs at least 2 points" in shown.text
    assert "= 1,5000" in shown.press("restore").choose("language", "Português").text


def test_shuffles_build_the_p_value_and_play_pauses(show):
    shown = show("tk.widgets.MoranPermutation()")
    assert "9 + 1 = 0.1000" in shown.press("plus-10").press("back").text
    centre = shown.ask(
        "w._now.areas.table.geometry.centres[w._now.areas.table.names.index('Belo Horizonte')].tolist()"
    )
    assert shown.hover("real", *centre) == "Belo Horizonte: 2,721,564"

    shown.page.click(".tk-do-play")
    expect(shown.page.locator(".tk-steps")).to_contain_text(re.compile(r"Step (1[4-9]|[2-9]\d|\d\d\d) of"))
    step = shown.press("play").ask("w.step")
    shown.page.wait_for_timeout(700)
    shown.page.keyboard.press("ArrowRight")
    assert shown.settle().ask("w.step") == step + 1

    assert "8,000 + 1" in shown.choose("permutations", "8,000").press("end").text
    assert "8,100 + 1" in shown.press("plus-100").text
    with shown.page.expect_download() as download:
        select(shown.page.locator(".tk-save select"), "Picture (PNG)")
    assert download.value.path().read_bytes().startswith(b"\x89PNG")


def test_long_work_shows_progress_and_can_be_stopped(show):
    shown = show("tk.widgets.MoranPermutation('brazil_municipalities', permutations=19, step=1)")
    expect(shown.page.locator(".tk-key-shuffled canvas")).to_be_visible()
    select(shown.press("more").page.locator(".tk-option-permutations select"), "99,999")
    expect(shown.page.locator(".tk-notes")).to_contain_text("on their way")
    assert "Stopped. This picture rests on only the first 19" in shown.press("stop").text
    expect(shown.page.locator(".tk-do-resume")).to_be_visible()
    assert "Stopped" not in shown.choose("permutations", "99").text
    assert shown.ask("w.result.permutations") == 99


def test_a_drawn_region_sets_the_ratio_of_areas(show):
    shown = show("tk.widgets.RandomPoints('circle', language='pt')")
    assert "78,5%" in shown.text
    shown.drag("map", (10, 10), (90, 10), (10, 90)).press("end")
    assert shown.ask("w.result.area_ratio") == pytest.approx(0.5, abs=0.04)
    assert "aceitos: 100" in shown.text


def test_a_name_stays_text(show):
    name = "<img src=x onerror=alert(1)>"
    shown = show(
        f"t = tk.datasets.load('five_zones'); t.loc['A', 'name'] = {name!r}; t.loc['A', 'value'] = None; "
        f"tk.widgets.MoranPermutation(t.rename(columns={{'value': {name!r}}}))"
    )
    assert shown.hover("real", 1, 3) == f"{name}: no value"
    assert shown.text.count(name) == 2
    assert shown.page.locator(".tk-widget img").count() == 0


def test_a_script_that_loads_too_slowly_is_started_again(show_alone):
    slow = "if (!window.slept) { window.slept = true; await new Promise((done) => setTimeout(done, 2500)); }"
    shown = show_alone(
        f"from teachkit.render.jupyter.live_view import PageScript as S; S._esm = {slow!r} + S._esm; "
        "tk.widgets.RandomPoints()"
    )
    assert "Candidate 1" in shown.press("next").text
    assert shown.ask("w._view.script.restarts") >= 1
