import pytest

from teachkit.classroom.exercises import catalog
from teachkit.classroom.exercises.desk import desk


@pytest.fixture(autouse=True)
def fresh_desk(tmp_path, monkeypatch):
    """Start with no student and no added exercise, and keep answers out of the home folder."""
    monkeypatch.setenv("TEACHKIT_ANSWERS", str(tmp_path / "kept"))
    desk.__init__()
    yield desk
    for name in [name for name, maker in catalog._makers.items() if not catalog._in_bank(maker)]:
        del catalog._makers[name]
