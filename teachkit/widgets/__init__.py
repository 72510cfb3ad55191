"""The widgets. Each has a module of its own here: ``ClarkEvans`` is in ``clark_evans.py``.

A widget's module, and with it the widget libraries, is loaded when the widget is first asked for.
"""

import importlib
from typing import Any

from teachkit.language import _, suggestion

_MODULES = {
    "RandomPoints": "widgets.points.random_points",
    "Lineup": "widgets.points.lineup",
    "ClarkEvans": "widgets.points.clark_evans",
    "GFunction": "widgets.points.g_function",
    "KFunction": "widgets.points.k_function",
    "TrendSurface": "widgets.surfaces.trend_surface",
    "Neighbors": "widgets.weights.neighbors",
    "MovingAverage": "widgets.scale.moving_average",
    "Correlogram": "widgets.scale.correlogram",
    "Stationarity": "widgets.scale.stationarity",
    "MoranSteps": "widgets.autocorrelation.moran_steps",
    "MoranPermutation": "widgets.autocorrelation.moran_permutation",
    "GlobalIndices": "widgets.autocorrelation.global_indices",
    "JoinCounts": "widgets.autocorrelation.join_counts",
    "Lisa": "widgets.local.lisa",
    "HotSpots": "widgets.local.hot_spots",
    "Robustness": "widgets.local.robustness",
    "MoranScatter": "widgets.outliers.moran_scatter",
    "OutlierMaps": "widgets.outliers.outlier_maps",
    "MapMovie": "widgets.outliers.map_movie",
    "ConditionalPlot": "widgets.regimes.conditional_plot",
    "Explorer": "apps.explorer.widget",
}
__all__ = sorted(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(
            _("There is no widget {name!r}. {hint}", name=name, hint=suggestion(name, __all__))
        )
    return getattr(importlib.import_module(f"teachkit.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
