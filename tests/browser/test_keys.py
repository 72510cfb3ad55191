"""Whose keys are whose: the widget's, a control's, or the notebook's."""

from playwright.sync_api import expect

from tests.browser.harness import select
from tests.browser.test_figure_form import opened_form
from tests.browser.test_front_ends import opened, run_in_jupyterlab


def test_in_jupyterlab_a_widget_fits_a_low_screen_and_leaves_the_notebook_its_shortcuts(tmp_path):
    code = "import teachkit as tk\ntk.widgets.MoranPermutation()"
    with run_in_jupyterlab(tmp_path, code) as page:
        expect(page.locator(".tk-marks")).to_have_count(2, timeout=120_000)
        page.set_viewport_size({"width": 1280, "height": 600})
        expect(page.locator(".tk-widget[data-short]")).to_be_visible()
        room = page.locator(".jp-WindowedPanel-outer:visible").bounding_box()["height"]
        assert page.locator(".tk-widget").bounding_box()["height"] <= room

        cells, saved = page.locator(".jp-Cell").count(), (tmp_path / "one.ipynb").read_text()
        page.click(".tk-do-next")
        for key in ("a", "d", "d", "ArrowRight"):
            page.keyboard.press(key)
        expect(page.locator(".tk-steps")).to_contain_text("Step 2 of")
        assert page.locator(".jp-Cell").count() == cells
        page.click(".tk-do-next")
        with page.expect_response(lambda reply: reply.request.method == "PUT" and "one.ipynb" in reply.url):
            page.keyboard.press("Control+s")
        assert (tmp_path / "one.ipynb").read_text() != saved

        form = opened_form(page)
        form.get_by_label("Source").fill("")
        form.get_by_label("Title").fill("")
        form.get_by_label("Title").click()
        for key in ("a", "Space", "d", "d", "Shift+Enter", "m", "ArrowLeft"):
            page.keyboard.press(key)
        expect(form.get_by_label("Title")).to_have_value("a dd\nm")
        form.get_by_label("Source").click()
        page.keyboard.type("b x")
        expect(form.get_by_label("Source")).to_have_value("b x")
        page.keyboard.press("Escape")
        expect(form).to_have_count(0)
        expect(page.locator(".tk-steps")).to_contain_text("Step 3 of")
        assert page.locator(".jp-Cell").count() == cells

        for run, control in enumerate((".tk-do-plus-10", ".tk-seed input"), 2):
            page.click(control)
            page.keyboard.press("Shift+Enter")
            expect(page.locator(".jp-InputPrompt").first).to_contain_text(f"[{run}]")
            expect(page.locator(".tk-steps")).to_contain_text("Step 0 of")


def test_in_the_gallery_the_keys_step_whatever_was_clicked_last(tmp_path):
    with opened(tmp_path, "teachkit", "present", "--language", "en") as page:
        page.click(".tk-do-ClarkEvans")
        expect(page.locator(".tk-marks")).to_be_attached()
        menu = page.locator(".tk-option-data select")
        menu.focus()
        select(menu, "Random (simulated)")
        page.keyboard.press("ArrowRight")
        expect(page.locator(".tk-steps")).to_contain_text("Step 1 of")
        expect(menu.locator("option:checked")).to_contain_text("Random")
        page.click(".tk-do-reseed")
        expect(page.locator(".tk-seed input")).to_have_value("2")
        page.keyboard.press("Space")
        expect(page.locator(".tk-do-play")).to_have_text("Pause")
        expect(page.locator(".tk-seed input")).to_have_value("2")
        page.keyboard.press("Escape")
        expect(page.locator(".tk-do-Lisa")).to_be_visible()
        page.set_viewport_size({"width": 390, "height": 844})
        assert page.locator(".tk-do-Lisa").evaluate("(e) => parseFloat(getComputedStyle(e).fontSize)") >= 14
        assert 300 < page.locator(".tk-do-Lisa").bounding_box()["width"] < 390


def test_a_control_reached_with_tab_keeps_its_own_keys(show):
    shown = show("tk.widgets.RandomPoints()").press("next")
    for key in ("Shift+Tab", "Shift+Tab", "Space"):
        shown.page.keyboard.press(key)
    assert shown.settle().ask("w.step, w.playing") == (0, False)  # it pressed Back
