"""The widgets. Each has a module of its own here: ``ClarkEvans`` is in ``clark_evans.py``.

A widget's module, and with it the widget libraries, is loaded when the widget is first asked for.
"""

import importlib
import pkgutil
from typing import Any

from teachkit.language import _, suggestion

_MODULES = {
    module.name.title().replace("_", ""): module.name
    for module in pkgutil.iter_modules(__path__)
    if not module.ispkg
}
__all__ = sorted(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(
            _("There is no widget {name!r}. {hint}", name=name, hint=suggestion(name, __all__))
        )
    return getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
