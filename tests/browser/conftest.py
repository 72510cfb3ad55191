import os

import pytest

from tests.browser.harness import HOLDER, browsing, find_chromium, find_firefox


def _require(found, name, variable):
    if not found:
        reason = f"no {name} was found: install one, or name it in {variable}"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session", autouse=True)
def browser_is_installed():
    _require(find_chromium(), "Chromium or Chrome", "TEACHKIT_CHROMIUM")


@pytest.fixture(scope="session")
def firefox_is_installed():
    _require(find_firefox(), "Firefox", "TEACHKIT_FIREFOX")


@pytest.fixture(scope="package")
def site(browser_is_installed):
    with browsing() as show:
        yield show


@pytest.fixture(scope="package")
def shared_page(site):
    shown = site(f"import os; {HOLDER}")
    yield shown
    shown.close()


@pytest.fixture
def show(shared_page):
    """Open a widget, given as code. The test fails if the page or kernel reports an error.

    Tests share one page and kernel, which take longer to start than most tests take to run.
    """
    yield shared_page.open
    faults = shared_page.take_faults()
    shared_page.open("os.environ.pop('TEACHKIT_ACCELERATOR', None); ipywidgets.Label('…')")
    assert faults == []


@pytest.fixture
def show_alone(site):
    """As ``show``, in a new page and kernel: for a test that alters either, or needs another size."""
    opened = []
    yield lambda code, **options: opened.append(site(code, **options)) or opened[-1]
    for shown in opened:
        shown.close()
