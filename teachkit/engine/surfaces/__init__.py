"""Choosing which places to study, and fitting a trend to them."""

from teachkit.engine.surfaces.choosing import choose_places
from teachkit.engine.surfaces.comparison import compare_choices
from teachkit.engine.surfaces.trend import trend_surface

__all__ = ["choose_places", "compare_choices", "trend_surface"]
