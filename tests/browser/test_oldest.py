"""Every widget in Notebook 6.5, on the oldest libraries that teachkit admits, which are Google Colab's."""

import os

import pytest
from playwright.sync_api import expect

import teachkit as tk
from tests.browser.harness import HOLDER, Shown
from tests.browser.test_front_ends import opened, write_notebook
from tools import oldest


@pytest.fixture(scope="module")
def shown(tmp_path_factory):
    if not oldest.PYTHON.exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("run python -m tools.oldest first")
    folder = tmp_path_factory.mktemp("oldest")
    setup = "import ipykernel, os, teachkit as tk; open('kernel', 'w').write(ipykernel.get_connection_file())"
    answers = f"os.environ['TEACHKIT_ANSWERS'] = {str(folder)!r}"
    write_notebook(folder / "old.ipynb", f"w = None; {setup}; {answers}; {HOLDER}")
    with opened(folder, "notebook", "--ip=127.0.0.1", "--allow-root", python=oldest.PYTHON) as page:
        page.goto(page.url.partition("/tree")[0] + "/notebooks/old.ipynb")
        page.wait_for_function(
            "window.Jupyter?.notebook?.kernel?.info_reply?.status && Jupyter.notebook.kernel.widget_manager"
        )
        page.evaluate("Jupyter.notebook.execute_all_cells()")
        page.wait_for_selector(".jupyter-widgets")
        yield Shown(page, [], (folder / "kernel").read_text())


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
    for thing, still in (("tk.widgets.RandomPoints()", "image/png"), ("tk.exercise('02-dale')", "text/html")):
        kinds = shown.ask(f"list(get_ipython().display_formatter.format({thing})[0])")
        assert {"application/vnd.jupyter.widget-view+json", still} <= set(kinds)
