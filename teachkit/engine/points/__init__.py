"""Methods for point patterns."""

from teachkit.engine.points.clark_evans import clark_evans, clark_evans_from_totals
from teachkit.engine.points.generators import clustered_points, lattice_points
from teachkit.engine.points.pattern import Pattern
from teachkit.engine.points.random_points import random_points, rejection_sampling

__all__ = [
    "Pattern",
    "clark_evans",
    "clark_evans_from_totals",
    "clustered_points",
    "lattice_points",
    "random_points",
    "rejection_sampling",
]
