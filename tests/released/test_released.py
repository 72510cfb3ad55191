"""Every name, default, field, flag, kernel and exercise of a release is still there.

Stored answer files are opened in ``tests/classroom/test_exercises.py``.
"""

import json

import pytest

from tests.released.surface import PARTS, RECORDS


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("release", sorted(RECORDS.glob("*.json")), ids=lambda path: path.stem)
def test_nothing_that_was_released_has_changed(release, part):
    promised, present = json.loads(release.read_text(encoding="utf-8"))[part], dict(PARTS[part]())
    assert promised
    assert {fact: present.get(fact) for fact in promised} == promised


def test_a_hub_settings_file_that_was_copied_still_loads():
    from teachkit.classroom.servers import _send_without_delay  # as deploy/jupyter_server_config.py does

    assert callable(_send_without_delay)
