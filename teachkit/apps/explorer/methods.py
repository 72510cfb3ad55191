"""The widgets that the Explorer can open on the user's data."""

from typing import Any

from teachkit import widgets
from teachkit.apps.explorer.data_view import DataView
from teachkit.language import _
from teachkit.widgets.base import StepWidget


def methods(kind: str) -> dict[str, str]:
    """Name, in the course's order, the widgets for "areas" or for "points"."""
    named = (
        {
            "ClarkEvans": _("Nearest neighbour (Clark–Evans)"),
            "GFunction": _("G function"),
            "KFunction": _("K and L functions"),
        }
        if kind == "points"
        else {
            "Neighbors": _("Neighbours"),
            "MovingAverage": _("Moving average"),
            "MoranSteps": _("Moran's I, step by step"),
            "MoranPermutation": _("Permutation test"),
            "MoranScatter": _("Moran scatterplot"),
            "GlobalIndices": _("Moran, Geary and G"),
            "JoinCounts": _("Join counts"),
            "Correlogram": _("Correlogram"),
            "Stationarity": _("Stationarity"),
            "Lisa": _("Local Moran (LISA)"),
            "HotSpots": _("Hot spots"),
            "Robustness": _("Robustness of clusters"),
            "OutlierMaps": _("Outlier maps"),
            "MapMovie": _("Map movie"),
            "TrendSurface": _("Trend surface"),
            "ConditionalPlot": _("Conditional plot"),
            "Lineup": _("Lineup"),
        }
    )
    return {name: title for name, title in named.items() if name in widgets.__all__}


def open_method(name: str, view: DataView) -> StepWidget:
    """Open a widget on the data, variable and neighbours that the view has."""
    widget = getattr(widgets, name)
    options: dict[str, Any] = {"data": view._opened.data, "language": view.language, "seed": view.seed}
    if view._has_areas:
        chosen = {"data": view._table, "column": view._column, "weights": view.weights}
        options |= {option: value for option, value in chosen.items() if option in widget._declared()}
    return widget(**options)
