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
