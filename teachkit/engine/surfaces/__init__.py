"""Choosing which places to study, and fitting a trend to them."""

from teachkit.engine.surfaces.choosing import ChosenPlaces, choose_places
from teachkit.engine.surfaces.comparison import ChoiceComparison, compare_choices
from teachkit.engine.surfaces.trend import TrendSurfaceResult, trend_surface

__all__ = [
    "ChoiceComparison",
    "ChosenPlaces",
    "TrendSurfaceResult",
    "choose_places",
    "compare_choices",
    "trend_surface",
]
