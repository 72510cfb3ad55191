"""Smoothing and scale: the widgets."""
