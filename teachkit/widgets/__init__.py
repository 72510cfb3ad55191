"""The widgets, such as ``tk.widgets.Lisa()``. Each is a module in its topic's folder, and registers itself.

The widget libraries are loaded when a widget is first asked for.
"""

from importlib import import_module as _import_module
from typing import Any as _Any


def _registered() -> dict[str, _Any]:
    return dict(_import_module(f"{__name__}.registry").widgets())


def __getattr__(name: str) -> _Any:
    from teachkit.language import _, suggestion

    if name == "__all__":
        return __dir__()
    known = {} if name.startswith("_") else _registered()
    if name not in known:
        raise AttributeError(
            _("There is no widget {name!r}. {hint}", name=name, hint=suggestion(name, known))
        )
    return known[name].widget


def __dir__() -> list[str]:
    return sorted(_registered())
