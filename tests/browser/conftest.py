import os

import pytest

from tests.browser.harness import browsing, find_chromium


@pytest.fixture(scope="session", autouse=True)
def browser_is_installed():
    if not find_chromium():
        reason = "no Chromium or Chrome was found: install one, or name it in TEACHKIT_CHROMIUM"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="package")
def site(browser_is_installed):
    with browsing() as show:
        yield show


@pytest.fixture
def show(site):
    """Open a widget, given as code. The test fails if its page or kernel reports an error."""
    opened = []
    yield lambda code, **options: opened.append(site(code, **options)) or opened[-1]
    for shown in opened:
        shown.close()
