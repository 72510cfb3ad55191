"""Sampling and trend surfaces: the explanations."""
