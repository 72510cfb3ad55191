import pytest
from ipywidgets import Widget


@pytest.fixture(autouse=True)
def no_callback_fails(caplog):
    """A failure inside a callback is shown in the widget and logged; here it fails the test."""
    yield
    Widget.close_all()
    assert [record.getMessage() for record in caplog.get_records("call") if record.levelname == "ERROR"] == []
