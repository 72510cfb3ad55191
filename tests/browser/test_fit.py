"""Widgets in a phone's width and with a finger, and one panel enlarged."""

import pytest

import teachkit as tk
from tests.browser.harness import HOLDER

TO_THE_TOP = "document.querySelector('.tk-widget').scrollIntoView()"
OUTSIDE = """(root) => [...root.querySelectorAll("button, select, input, .tk-surface, .slider-container")]
  .map((part) => [part, part.getBoundingClientRect(), root.getBoundingClientRect()])
  .filter(([part, its, box]) => its.width && !part.closest(".leaflet-container")
    && (its.right > box.right + 1 || its.bottom > box.bottom + 1 || its.left < box.left - 1))
  .map(([part]) => part.outerHTML.slice(0, 120))"""


@pytest.fixture(scope="module")
def phone(site):
    shown = site(HOLDER, width=390, height=844, touch=True)
    yield shown
    shown.close()


def touch(shown, *places):
    """Put a finger on the first of some pixels, pass over the others, and lift it."""
    tools = shown.page.context.new_cdp_session(shown.page)
    for at, (x, y) in enumerate(places):
        event = {"type": "touchMove" if at else "touchStart", "touchPoints": [{"x": x, "y": y}]}
        tools.send("Input.dispatchTouchEvent", event)
        shown.page.wait_for_timeout(30)
    tools.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    return shown.settle()


def line(start, end):
    return [[a + (b - a) * k / 8 for a, b in zip(start, end, strict=True)] for k in range(9)]


@pytest.mark.parametrize("name", tk.widgets.__all__)
def test_nothing_is_cut_off_on_a_phone_or_beside_the_file_list(phone, name):
    phone.open(f"tk.widgets.{name}(language='pt', step='end')").press("more")
    for width in (650, 390):
        phone.page.set_viewport_size({"width": width, "height": 844})
        box = phone.settle().page.locator(".tk-widget").bounding_box()
        assert box["x"] + box["width"] <= width
        assert phone.page.locator(".tk-widget").evaluate(OUTSIDE) == []
        assert phone.clipped() == []
    widths = phone.page.locator(".tk-surface, .tk-steps").evaluate_all(
        "(all) => all.map((e) => e.clientWidth)"
    )
    assert min(widths) > 200 and phone.take_faults() == []


def test_a_finger_drags_a_point_while_the_buttons_stay_in_sight(phone):
    phone.open("tk.widgets.ClarkEvans('random', n=10)").page.evaluate(TO_THE_TOP)
    assert phone.page.locator(".tk-do-next").bounding_box()["y"] < 844 - 30
    start = phone.pixel("points", *phone.ask("w.pattern.xy[0].tolist()"))
    touch(phone, *line(start, phone.pixel("points", 70, 30)))
    assert phone.ask("w.pattern.xy[0].tolist()") == pytest.approx([70, 30], abs=2)


def test_a_tap_selects_and_names_an_area_and_a_swipe_only_scrolls(phone):
    phone.open("tk.widgets.OutlierMaps(step='end')").page.evaluate(TO_THE_TOP)
    name, centre = phone.ask("w._now.areas.names[5], w._now.areas.geometry.centres[5].tolist()")
    before = phone.page.locator(".tk-key-map").bounding_box()["y"]
    x, y = phone.pixel("map", *centre)
    touch(phone, *line((x, y), (x, y - 120)))
    assert phone.page.locator(".tk-key-map").bounding_box()["y"] < before - 50
    assert phone.ask("len(w.selection)") == 0
    phone.page.wait_for_timeout(500)  # for the scroll to come to rest
    phone.page.locator(".tk-key-map").evaluate("(map) => map.scrollIntoView()")
    touch(phone, phone.pixel("map", *centre))
    assert phone.ask("len(w.selection)") == 1 and name in phone.page.inner_text(".tk-tip")


def test_an_enlarged_panel_fills_the_widget_in_larger_writing_until_escape(show):
    shown = show("tk.widgets.MoranPermutation(step=50)")
    size = "(text) => parseFloat(getComputedStyle(text).fontSize)"
    before = shown.page.locator(".tick text").first.evaluate(size)
    shown.page.locator(".tk-do-enlarge").last.click()
    assert shown.settle().page.locator(".tk-surface").bounding_box()["width"] > 1100
    assert shown.page.locator(".tick text").first.evaluate(size) > 1.2 * before
    for key in ("ArrowRight", "Escape"):
        shown.page.keyboard.press(key)
    assert (shown.settle().ask("w.step"), shown.page.locator(".tk-surface").count()) == (51, 3)


def test_nine_plots_take_a_row_to_themselves_beside_the_file_list(phone):
    phone.page.set_viewport_size({"width": 650, "height": 844})
    box = phone.open("tk.widgets.ConditionalPlot(step='end')").page.locator(".tk-key-plots").bounding_box()
    phone.page.set_viewport_size({"width": 390, "height": 844})
    assert box["width"] > 550 and box["height"] > 240
