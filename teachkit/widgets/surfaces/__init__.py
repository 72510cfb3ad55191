"""Sampling and trend surfaces: the widgets."""
