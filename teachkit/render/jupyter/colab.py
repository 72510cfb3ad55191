"""Google Colab draws widgets from other packages only in an output that names its custom widget manager."""

import sys
from typing import Any

_OUTPUT = "google.colab.output"  # Colab's kernel loads this as it starts


def in_colab() -> bool:
    return _OUTPUT in sys.modules


def manager_metadata() -> dict[str, Any]:
    """Turn that manager on, and name it. Colab does so itself for ``display``, but not for a cell's value."""
    output = sys.modules[_OUTPUT]
    if not _manager_url(output):  # or else the user has chosen one
        output.enable_custom_widget_manager()
    url = _manager_url(output)
    return {"colab": {"custom_widget_manager": {"url": url}}} if url else {}


def _manager_url(output: Any) -> str | None:
    """Colab has no public way to ask."""
    return getattr(getattr(output, "_widgets", None), "_installed_url", None)
