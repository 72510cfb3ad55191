"""The place in a lesson's page where a widget or the exercises go."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Slot:
    folder: Path
    """Where this slot's own files are to be written. It does not exist yet."""
    href: str
    """That folder as the page reaches it, with no slash at the end."""
    kernel_link: str
    """Where a reader goes to run this lesson with Python."""
    metadata: Mapping[str, Any] = field(default_factory=dict)
    """What the English notebook's code cell has under ``teachkit``."""
