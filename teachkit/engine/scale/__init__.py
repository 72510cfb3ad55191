"""How a pattern changes with the reach of the neighbourhood, and across the map."""

from teachkit.engine.scale.choose_k import choose_k
from teachkit.engine.scale.correlogram import correlogram
from teachkit.engine.scale.moving_average import moving_average
from teachkit.engine.scale.profiles import row_column_profiles

__all__ = ["choose_k", "correlogram", "moving_average", "row_column_profiles"]
