"""Where a message will be read: a widget has controls to name, and code has arguments."""

from teachkit.language.errors import _collector


def in_widget() -> bool:
    """Tell whether a widget is at work. It gathers the warnings, to show them inside itself."""
    return _collector.get() is not None
