"""The choices behind a map of values: its classes, counts or rates, and its projection."""

from teachkit.engine.mapping.classes import MapClassesResult, map_classes
from teachkit.engine.mapping.degrees import DegreeLengthsResult, degree_lengths
from teachkit.engine.mapping.rates import CrudeRatesResult, crude_rates

__all__ = [
    "CrudeRatesResult",
    "DegreeLengthsResult",
    "MapClassesResult",
    "crude_rates",
    "degree_lengths",
    "map_classes",
]
