"""Every widget in Notebook 6.5, on the oldest libraries that teachkit admits, which are Google Colab's.

The kernel passes for Colab's, and like that one loses what is sent from a thread.
"""

import json
import os
import re

import pytest
from playwright.sync_api import expect

import teachkit as tk
from tests.browser.harness import HOLDER, Shown, select
from tests.browser.like_colab import MANAGER, SLOW_NETWORK, WATCH_STEPS
from tests.browser.test_explorer import upload
from tests.browser.test_figure_form import opened_form
from tests.browser.test_front_ends import opened, write_notebook
from tools import oldest

VIEW = "application/vnd.jupyter.widget-view+json"
# A widget whose work goes on until ``go`` is set: that on all its trials, or with seed 2 on any.
SLOW = """
import threading
from teachkit.engine.progress import report_progress
from teachkit.widgets.autocorrelation.moran_permutation import MoranPermutation
from teachkit.widgets.live import live_class
go = threading.Event()
class Slow(MoranPermutation):
    def compute(self):
        while (self.permutations > 19 or self.seed == 2) and not go.is_set():
            sum(range(10_000))
            report_progress(1, 4)
        return super().compute()
"""


@pytest.fixture(scope="module")
def notebook(tmp_path_factory):
    if not oldest.PYTHON.exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("run python -m tools.oldest first")
    folder = tmp_path_factory.mktemp("oldest")
    setup = "import ipykernel, os, teachkit as tk; open('kernel', 'w').write(ipykernel.get_connection_file())"
    answers = f"os.environ['TEACHKIT_ANSWERS'] = {str(folder)!r}"
    colab = "from tests.browser import like_colab; like_colab.pass_for_colab(get_ipython())"
    write_notebook(folder / "old.ipynb", f"w = None; {colab}; {setup}; {answers}; {HOLDER}")
    with opened(folder, "notebook", "--ip=127.0.0.1", "--allow-root", python=oldest.PYTHON) as page:
        page.add_init_script(SLOW_NETWORK)
        page.goto(page.url.partition("/tree")[0] + "/notebooks/old.ipynb")
        page.wait_for_function(
            "window.Jupyter?.notebook?.kernel?.info_reply?.status && Jupyter.notebook.kernel.widget_manager"
        )
        page.evaluate("Jupyter.notebook.execute_all_cells()")
        page.wait_for_selector(".jupyter-widgets")
        yield Shown(page, [], (folder / "kernel").read_text())


@pytest.fixture
def shown(notebook):
    yield notebook
    notebook.page.evaluate("window.roundTrip = 0")
    assert notebook.ask("like_colab.lost", "os.environ.pop('TEACHKIT_ACCELERATOR', None)") == []


@pytest.mark.parametrize("name", tk.widgets.__all__)
def test_it_draws_and_steps(shown, name):
    english = shown.open(f"tk.widgets.{name}()").text
    assert shown.press("end").ask("w.n_steps - w.step") == 1
    assert shown.text != english and shown.page.locator(".tk-fault").count() == 0
    drawn = ".tk-marks path[d^=M], .tk-fills path, .tk-areas canvas, .bqplot path.line[d^=M]"
    expect(shown.page.locator(drawn).first).to_be_attached()


@pytest.mark.parametrize("accelerated", [0, 1])
def test_a_point_can_be_dragged(shown, accelerated):
    shown.ask("None", f"os.environ['TEACHKIT_ACCELERATOR'] = '{accelerated}'")
    shown.open("tk.widgets.ClarkEvans('random', n=10)").page.locator(
        ".tk-widget"
    ).scroll_into_view_if_needed()
    shown.drag("points", shown.ask("w.pattern.xy[0].tolist()"), (70, 30))
    assert shown.ask("w.pattern.xy[0].tolist()") == pytest.approx([70, 30], abs=1)
    assert f"= {shown.ask('w.result.index'):.4f}" in shown.text
    assert shown.ask("list(w._view.pages.values())") == [bool(accelerated)]


def test_a_cell_gets_the_live_view_and_the_still_picture(shown):
    assert shown.ask("ipywidgets.__version__").startswith("7.7")
    things = {
        "tk.widgets.RandomPoints()": "image/png",
        "tk.widgets.Explorer('five_zones')": "image/png",
        "tk.exercise('02-dale')": "text/html",
        "tk.exercises('02')": "text/html",
        "Gallery('en')": "text/plain",
    }
    for thing, still in things.items():
        code = "from teachkit.apps.gallery import Gallery\n"
        code += f"data, about = get_ipython().display_formatter.format({thing})"
        kinds, metadata = shown.ask("list(data), about", code)
        assert {VIEW, still} <= set(kinds)
        assert metadata[VIEW] == {"colab": {"custom_widget_manager": {"url": MANAGER}}}


def test_this_kernel_does_lose_what_a_thread_sends(shown):
    shown.open("ipywidgets.Label('before')")
    shown.run("import threading; t = threading.Thread(target=w.send, args=[{}]); t.start(); t.join()")
    assert shown.ask("like_colab.lost.pop()") == "comm_msg"


def test_a_draft_is_completed_and_long_work_is_stopped(shown):
    page, notes = shown.page, shown.page.locator(".tk-notes")
    shown.open("ipywidgets.Label('…')")
    shown.ask("None", f"{SLOW}\nw = live_class(Slow)(step='end'); holder.children = [w]")
    expect(notes).to_contain_text("on their way")
    page.click(".tk-do-stop")
    expect(notes).to_contain_text("Stopped. This picture")
    page.click(".tk-do-resume")
    expect(page.locator(".tk-progress .progress-bar")).to_have_css("width", re.compile("^[1-9]"))
    shown.ask("None", "threading.Timer(0.3, go.set).start()")  # so that it ends between requests
    expect(page.locator(".tk-steps")).to_contain_text("Step 999 of 999")
    expect(page.locator(".tk-progress")).to_be_hidden()

    shown.settle().ask("go.clear()")
    page.click(".tk-do-reseed")
    page.click(".tk-do-stop")
    expect(notes).to_contain_text("Stopped. Nothing was changed.")
    assert shown.settle().ask("w.seed") == 1


def test_a_far_kernel_is_asked_ahead_and_pause_keeps_the_step_on_show(shown):
    page = shown.open("tk.widgets.MoranPermutation(step=30, speed=4)").page
    page.evaluate("window.roundTrip = 800")
    page.click(".tk-do-play")
    pause_with_three_on_their_way = f"""() => {{
      const frame = +document.querySelector(".tk-widget").dataset.frame;
      if (!(window.lastAsked >= frame + 3)) return null;
      ({WATCH_STEPS})();
      document.querySelector(".tk-do-play").click();
      return [+document.querySelector(".tk-steps").textContent.match(/\\d+/), frame];
    }}"""
    step, frame = page.wait_for_function(pause_with_three_on_their_way).json_value()
    expect(page.locator(".tk-do-play")).to_have_text("Play")
    assert 3 <= shown.settle().ask("w._view.serial") - frame - 1 <= 8
    assert shown.ask("w.step, w.playing") == (step, False)
    assert page.evaluate("painted.length") == 1
    page.evaluate("window.painted = null")
    paused = shown.drawing()
    assert shown.open(f"tk.widgets.MoranPermutation(step={step}, speed=4)").drawing() == paused


def downloaded(page, ask):
    with page.expect_download() as download:
        ask()
    return download.value.path()


def test_a_picture_is_saved(shown):
    page = shown.open("tk.widgets.ClarkEvans()").page
    file = downloaded(page, lambda: select(page.locator(".tk-save select"), "Picture (PNG)"))
    assert file.read_bytes().startswith(b"\x89PNG")


def test_a_figure_is_saved_from_the_form(shown):
    page = shown.open("tk.widgets.ClarkEvans()").page
    form, cells = opened_form(page), page.locator(".cell").count()
    form.get_by_label("Title").fill("")
    form.get_by_label("Title").press_sequentially("a b dd")
    file = downloaded(page, lambda: page.keyboard.press("Enter"))
    assert file.read_bytes().startswith(b"\x89PNG")
    expect(form.get_by_role("status")).to_contain_text("a-b-dd.png")
    page.keyboard.press("Escape")
    expect(form).to_have_count(0)
    assert page.locator(".cell").count() == cells and shown.ask("w.step") == 0


def test_the_explorer_takes_a_file_and_gives_a_table(shown):
    page = shown.open("tk.widgets.Explorer('five_zones')").page
    upload(shown, tk.datasets.sample_file("sidra_population.xlsx"))
    file = downloaded(page, lambda: select(page.locator(".tk-export select"), "Table (CSV)"))
    assert len(file.read_text(encoding="utf-8").splitlines()) - 1 == shown.ask("len(w.table)") > 600
    for method in ("The permutation test", "Your data"):  # the second closes the widget that does the work
        shown.choose("method", method)
        expect(page.locator(".tk-title")).to_have_text(shown.ask("w.widget._now.heading"))


def test_an_exercise_is_answered_downloaded_and_loaded(shown):
    page = shown.open("task = tk.exercises('02-dale'); task._repr_mimebundle_(); task._card.box").page
    name, feedback = page.get_by_label("Name or enrolment number"), page.locator(".tk-feedback")
    name.press_sequentially("Ana Souza\n")
    expect(page.locator(".tk-files")).to_contain_text("are yours")
    page.get_by_label("Your answer").press_sequentially(f"{shown.ask('task[0].question.answer'):.3f}\n")
    expect(feedback).to_contain_text("Right!")
    file = downloaded(page, page.get_by_role("button", name="Download answers").click)
    assert json.loads(file.read_bytes())["student"] == "Ana Souza"

    name.fill("Bia")
    name.press("Enter")
    expect(page.locator(".tk-solved")).to_have_count(0)
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Load answers", exact=True).click()
    chooser.value.set_files(file)
    expect(name).to_have_value("Ana Souza")
    expect(page.locator(".tk-solved")).to_have_count(1)
