"""Neighbours and weights: the widgets."""
