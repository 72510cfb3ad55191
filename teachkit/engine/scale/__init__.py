"""How a pattern changes with the reach of the neighbourhood, and across the map."""

from teachkit.engine.scale.choose_k import ChooseKResult, choose_k
from teachkit.engine.scale.correlogram import CorrelogramResult, correlogram
from teachkit.engine.scale.moving_average import MovingAverageResult, moving_average
from teachkit.engine.scale.profiles import Profile, ProfilesResult, row_column_profiles

__all__ = [
    "ChooseKResult",
    "CorrelogramResult",
    "MovingAverageResult",
    "Profile",
    "ProfilesResult",
    "choose_k",
    "correlogram",
    "moving_average",
    "row_column_profiles",
]
