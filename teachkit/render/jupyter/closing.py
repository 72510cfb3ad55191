"""ipywidgets keeps every widget until it is closed, and closing one leaves its parts open."""

from typing import Any

from ipywidgets import Widget


def close_all(item: Any) -> None:
    """Close a widget, or a collection of them, with every widget that it holds."""
    if isinstance(item, dict | list | tuple):
        for part in item.values() if isinstance(item, dict) else item:
            close_all(part)
    elif isinstance(item, Widget) and item.comm is not None:
        parts = [getattr(item, name) for name in item.keys]
        item.close()
        close_all(parts)
