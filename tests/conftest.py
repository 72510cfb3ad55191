import pytest
from hypothesis import settings

import teachkit as tk

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def english():
    tk.set_language("en")
    yield
    tk.set_language("en")


# Tests that start a browser or a kernel, run whole lessons or the bank of exercises, or simulate at length.
_SLOW = ("browser/", "course/", "lessons/", "test_bank.py", "test_kernel.py", "false_alarms")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if any(part in item.nodeid.partition("[")[0] for part in _SLOW):
            item.add_marker(pytest.mark.slow)
