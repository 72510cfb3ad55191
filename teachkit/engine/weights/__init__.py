"""Spatial weights: who is whose neighbour, and how much each counts."""

from teachkit.engine.weights.weights import Weights

__all__ = ["Weights"]
