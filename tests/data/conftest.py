import pytest


@pytest.fixture
def write(tmp_path):
    """Put text or bytes in a file, and return its path."""

    def make(content, name="table.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return tmp_path / name

    return make
