import pytest

from teachkit.classroom.exercises import catalog
from teachkit.classroom.exercises.answer_store import store


@pytest.fixture(autouse=True)
def empty_store(tmp_path, monkeypatch):
    """Start with no student and no added exercise, and keep answers out of the home folder."""
    monkeypatch.setenv("TEACHKIT_ANSWERS", str(tmp_path / "kept"))
    store.__init__()
    yield store
    for name in [name for name, maker in catalog._makers.items() if not catalog._in_bank(maker)]:
        del catalog._makers[name]
