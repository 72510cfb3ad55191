"""The web site's player, opened from the disk, against the widget that it was recorded from."""

import itertools
import json
import re
from html import unescape

import numpy as np
import pytest
import shapely
from playwright.sync_api import expect

import teachkit as tk
from teachkit.classroom.site.players import player_assets, player_html
from teachkit.classroom.site.slot import Slot
from teachkit.render.page.markup import caption_html
from tests.browser.harness import chromium, firefox, new_page

_numbers = itertools.count()


class Played:
    def __init__(self, page, widget):
        self.page, self.widget = page, widget

    def settle(self):
        self.page.wait_for_selector(".tk-player[aria-busy=false]")
        return self

    def press(self, name, times=1):
        for _time in range(times):
            self.page.click(f".tk-do-{name}")
            self.settle()
        return self

    def choose(self, option, label):
        self.page.select_option(f".tk-option-{option} select", label=label)
        return self.settle()

    @property
    def step(self):
        return int(self.page.get_attribute(".tk-player", "data-step"))

    def shows(self, **options):
        """Check the words against those of the widget in Python, with these options."""
        wanted = caption_html(self.widget.changed(**options).state.frame)
        seen = re.sub(r" \[.*?Python\]", "", self.page.text_content(".tk-caption"))
        assert seen == unescape(re.sub("<.*?>", "", wanted))


def player_in(browser, folder):
    for name, text in player_assets().items():
        (folder / name).write_text(text, "utf-8")
    faults = []
    with browser() as running:
        page = new_page(running, faults)

        def play(widget, *variations, width=1000, above=0):
            name = f"widget{next(_numbers)}"
            html = player_html(widget, Slot(folder / name, name, "python.html", {"variations": variations}))
            (folder / f"{name}.html").write_text(
                '<!doctype html><meta charset="utf-8"><link rel="stylesheet" href="teachkit-player.css">'
                f'<script defer src="teachkit-player.js"></script><div style="height:{above}px"></div>{html}',
                "utf-8",
            )
            shown = getattr(widget, "_shown", widget)._whole()
            widget.close()
            page.set_viewport_size({"width": width, "height": 768})
            page.goto((folder / f"{name}.html").as_uri())
            return Played(page, shown) if above else Played(page, shown).settle()

        yield play
    assert faults == []


@pytest.fixture(scope="module")
def play(tmp_path_factory):
    yield from player_in(chromium, tmp_path_factory.mktemp("player"))


@pytest.fixture
def play_in_firefox(firefox_is_installed, tmp_path):
    yield from player_in(firefox, tmp_path)


@pytest.mark.parametrize("name", tk.widgets.__all__)
def test_every_widget_steps_and_fits_a_phone(play, name):
    played = play(getattr(tk.widgets, name)(language="pt"), width=390)
    played.shows()
    played.press("next").shows(step=1)
    played.press("end").shows(step="end")
    assert played.page.locator(".tk-surface").count() == len(
        played.widget.changed(step="end").state.frame.panels
    )
    assert played.page.locator(".tk-surface:not(:has(.tk-marks path, .tk-areas path, td))").count() == 0
    assert "NaN" not in played.page.inner_html(".tk-panels")
    assert played.page.evaluate("document.documentElement.scrollWidth") <= 390
    played.press("reset").shows(step=0)


def test_dots_stand_where_the_data_is(play):
    xy = np.array([(1, 1), (4, 1), (4, 5), (9, 5)])
    played = play(tk.widgets.ClarkEvans(tk.Pattern(xy, shapely.box(0, 0, 10, 10), names="ABCD")))
    paths = played.page.locator(".tk-key-points .tk-marks path").evaluate_all(
        "(all) => all.map((e) => e.getAttribute('d'))"
    )
    region, dots = (
        np.array(re.findall(r"([\d.]+),([\d.]+)", d), float)
        for d in (paths[0], next(d for d in paths if "h0" in d))
    )
    low, high = region.min(axis=0), region.max(axis=0)
    assert (high - low)[0] == pytest.approx((high - low)[1], abs=0.5)
    assert (dots - (low[0], high[1])) / (high - low) * (10, -10) == pytest.approx(xy, abs=0.02)
    assert played.page.inner_text(".tk-panel-title >> nth=0") == "Drag any point [needs Python]"
    assert played.page.get_attribute(".tk-needs-python a", "href") == "python.html"


def test_areas_have_the_colours_of_their_classes(play):
    played = play(tk.widgets.Lisa(step="end", permutations=99))
    paint = played.widget.state.frame.panels["map"].paint
    fills = played.page.locator(".tk-key-map .tk-areas path").evaluate_all(
        "(all) => all.map((e) => e.style.fill)"
    )
    wanted = [paint.palette[kind] for kind in paint.classes]
    assert fills == [f"rgb{tuple(bytes.fromhex(one[1:]))}" if one[0] == "#" else one for one in wanted]


def follow_lesson_11(play):
    widget = tk.widgets.Lisa("five_zones", area="A")
    played = play(widget, {"correction": ["fdr"], "shuffle": [1]}, {"click": {"from": "value"}})
    page = played.page
    played.press("next", 2).shows(step=2)
    assert "0.652" in page.inner_text(".tk-formula")
    page.click('.tk-key-map [data-row="2"]')
    played.settle().shows(step=2, area="C")
    expect(page.locator(".tk-tip")).to_have_text("C: 1")
    played.press("plus-1", 3).shows(step=5, area="C")
    played.press("plus-100").shows(step=102, area="C")  # the 100th draw is the nearest to the 103rd
    played.press("back").shows(step=92, area="C")
    page.click('.tk-key-map [data-row="0"]')
    played.settle().shows(step=92)
    played.press("end").choose("correction", "FDR").shows(step="end", correction="fdr")
    played.press("deal").shows(step="end", correction="fdr", shuffle=1)
    assert "needs Python" in played.press("deal").page.inner_text(".tk-notes")
    played.press("restore").shows(step="end", correction="fdr")
    assert page.locator(".tk-option-correction option").all_text_contents() == [
        *["no correction", "FDR", "(the others need Python)"]
    ]
    assert page.locator(".tk-option-permutations").count() == 0
    page.select_option(".tk-option-speed select", "16")
    page.click(".tk-do-play")
    expect(page.locator(".tk-do-play")).to_have_text("Pause")
    expect(page.locator(".tk-do-play")).to_have_text("Play")
    played.shows(step="end", correction="fdr")


def test_steps_variations_and_clicks(play):
    follow_lesson_11(play)


def test_the_same_in_firefox(play_in_firefox):
    follow_lesson_11(play_in_firefox)


def test_sliders_tick_boxes_seeds_and_keys(play):
    widget = tk.widgets.GFunction("clustered", step=5, simulations=19)
    played = play(widget, {"strength": [0.0, 1.0]}, {"seed": [2]})
    played.page.fill(".tk-option-strength input", "2")
    played.settle().shows(strength=1.0)
    played.press("reseed").shows(seed=2)
    played.press("reseed").shows()
    for key, step in (("ArrowRight", 6), ("End", "end"), ("Home", 0)):
        played.page.keyboard.press(key)
        played.shows(step=step)
    played = play(tk.widgets.MovingAverage("five_zones", step=2), {"include_self": [True]})
    played.page.check(".tk-option-include_self input")
    played.settle().shows(include_self=True)


def test_pause_stays_and_a_panel_can_be_enlarged(play):
    played = play(tk.widgets.RandomPoints(n=10))
    played.press("play").press("play")
    played.page.wait_for_timeout(1200)
    assert played.step in (1, 2) and played.page.inner_text(".tk-do-play") == "Play"
    played.page.click(".tk-do-enlarge >> nth=1")
    assert played.press("next").page.locator(".tk-surface").count() == 1
    played.page.keyboard.press("Escape")
    assert played.page.locator(".tk-surface").count() == 2


@pytest.mark.parametrize("width", [390, 1000])
def test_a_vote_goes_to_the_picture_that_was_clicked(play, width):
    played = play(tk.widgets.Lineup(), {"click": {"from": "vote", "anywhere": ["pictures"]}}, width=width)
    for picture in (1, 9, 20):
        number = played.page.locator(".tk-marks text", has_text=re.compile(f"^{picture}$"))
        number.evaluate("(label) => label.scrollIntoView({ block: 'center' })")
        box = number.bounding_box()
        played.page.mouse.click(box["x"] + 40, box["y"] + 45)
        played.settle().press("next").shows(votes={picture: 1}, step=1)
        lit = played.page.locator(".tk-marks path").first.bounding_box()
        assert (
            0 < number.bounding_box()["x"] - lit["x"] < 15 and abs(number.bounding_box()["y"] - lit["y"]) < 15
        )
        played.press("back")


def test_before_its_first_step_a_pick_gives_way_to_its_variant(play):
    played = play(tk.widgets.MovingAverage("five_zones", step="end"), {"click": {"from": "conclusion"}})
    played.page.click('[data-row="3"] >> nth=0')
    played.settle().shows(area="D")
    played.press("back").shows(step=5)


def test_frames_load_when_near_and_again_after_a_failure(play):
    played = play(tk.widgets.RandomPoints(n=10), {"seed": [2]}, above=3000)
    page = played.page
    page.wait_for_timeout(300)
    assert page.get_attribute(".tk-player", "aria-busy") is None
    assert "Random points" in page.inner_text(".tk-waiting")
    page.locator(".tk-player").scroll_into_view_if_needed()
    played.settle().shows()
    files = f"**/{json.loads(page.get_attribute('.tk-player', 'data-recording'))['folder']}/*.js"
    page.route(files, lambda route: route.abort())
    assert "could not be loaded" in played.choose("seed", "2").page.inner_text(".tk-notes")
    assert page.input_value(".tk-option-seed select") == "0"
    page.unroute(files)
    played.choose("seed", "2").press("end").shows(seed=2, step="end")


def test_a_users_text_stays_text(play):
    names = ["<b>A</b>", "B & C", '"><img src=x>', "</script>"]
    places = tk.Pattern([(1, 1), (4, 1), (4, 5), (9, 5)], shapely.box(0, 0, 10, 10), names=names, unit="<i>")
    page = play(tk.widgets.ClarkEvans(places, step="end")).page
    assert set(names) <= set(page.locator(".tk-marks text").all_text_contents())
    assert set(names) <= set(page.locator("td").all_text_contents())
    assert page.locator(".tk-player img").count() == 0
