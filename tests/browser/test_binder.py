"""Binder's links, on a server that is started as Binder starts it, with the settings in binder/."""

import shutil
from pathlib import Path
from urllib.parse import parse_qs

import pytest
from playwright.sync_api import expect

from teachkit.classroom.binder import binder_query
from tests.browser.harness import free_port, serving, visiting

ROOT = Path(__file__).parents[2]


def connected_kernels(page, url):
    """The page names its kernel, and calls it idle, before the server has started one."""
    for _attempt in range(240):
        kernels = page.request.get(url).json()
        if any(kernel["connections"] for kernel in kernels):
            break
        page.wait_for_timeout(250)
    return kernels


@pytest.mark.parametrize(
    ("language", "lesson", "menu"),
    [("pt", "02-vizinho-mais-proximo.ipynb", "Arquivo"), ("en", None, "File")],
    ids=["a Portuguese lesson", "the bare link"],
)
def test_a_link_opens_one_notebook_with_menus_in_its_language(tmp_path, language, lesson, menu):
    shutil.copytree(ROOT / "lessons", tmp_path / "lessons")
    settings = tmp_path / ".state" / "JUPYTER_CONFIG_DIR"
    settings.mkdir(parents=True)
    shutil.copy(ROOT / "binder" / "jupyter_server_config.json", settings)
    (workspaces := settings / "lab" / "workspaces").mkdir(parents=True)  # as `workspaces import` writes it
    shutil.copy(ROOT / "binder" / "workspace.json", workspaces / "default-37a8.jupyterlab-workspace")
    port = free_port()
    options = ["--ip=127.0.0.1", f"--port={port}", "--allow-root", "--no-browser", "--LabApp.news_url=None"]
    options += ["--ServerApp.base_url=/user/ana/", "--IdentityProvider.token=secret"]
    place = f"doc/tree/{parse_qs(binder_query(language, lesson))['labpath'][0]}" if lesson else ""

    with (
        serving(["jupyterlab", *options], port, tmp_path) as address,
        visiting(f"{address}/user/ana/{place}?token=secret") as page,
    ):
        page.wait_for_selector(".jp-Notebook-ExecutionIndicator[data-status=idle]")
        expect(page.locator(".lm-MenuBar-itemLabel").first).to_have_text(menu)
        expect(page.locator(".jp-NotebookPanel")).to_have_count(1)
        expect(page.locator("#filebrowser")).to_be_hidden()
        expect(page.locator("#jp-title-panel-title input")).to_have_value(lesson or "00-start-here.ipynb")
        kernels = connected_kernels(page, f"{address}/user/ana/api/kernels?token=secret")
        assert [kernel["name"] for kernel in kernels] == [f"teachkit-{language}"]
        page.locator(".lm-MenuBar-itemLabel", has_text="Run").click()
        run_all = {"pt": "Executar todas as células", "en": "Run All Cells"}[language]
        expect(page.locator('.lm-Menu [data-command="runmenu:run-all"]')).to_contain_text(run_all)
