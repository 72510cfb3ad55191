"""Methods for point patterns."""

from teachkit.engine.points.clark_evans import clark_evans, clark_evans_from_totals
from teachkit.engine.points.cross_k import cross_k_function, cross_l_function
from teachkit.engine.points.g_function import g_function
from teachkit.engine.points.generators import (
    clustered_points,
    gradient_points,
    inhibited_points,
    lattice_points,
)
from teachkit.engine.points.k_function import k_function, l_function
from teachkit.engine.points.pattern import Pattern
from teachkit.engine.points.random_points import random_points, rejection_sampling

__all__ = [
    "Pattern",
    "clark_evans",
    "clark_evans_from_totals",
    "clustered_points",
    "cross_k_function",
    "cross_l_function",
    "g_function",
    "gradient_points",
    "inhibited_points",
    "k_function",
    "l_function",
    "lattice_points",
    "random_points",
    "rejection_sampling",
]
