"""A lesson's widget in a page of the site."""

from html import escape
from typing import Any

from teachkit.classroom.site.slot import Slot


def player_assets() -> dict[str, str]:
    """Return the scripts and styles that a page with a widget loads, by file name."""
    return {}


def player_html(widget: Any, slot: Slot) -> str:
    """Write a widget's frames, and return the HTML that plays them."""
    return f"<pre>{escape(repr(widget))}</pre>"
