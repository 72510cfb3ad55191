"""Neighbours and weights: the explanations."""
