"""Puts the manual in the wheel, so that ``teachkit site`` needs no checkout. Hatchling runs this file.

A list in pyproject.toml could neither leave out the README's large recording nor allow a build without docs.
"""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_PATTERNS = ("docs/*.md", "docs/api/*.md", "docs/pictures/*.png", "examples/*.py", "NOTICE*.md", "LICENSE")


class ManualHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        for pattern in _PATTERNS:
            for path in sorted(Path(self.root).glob(pattern)):
                place = f"teachkit/manual/{path.relative_to(self.root).as_posix()}"
                build_data["force_include"][str(path)] = place
