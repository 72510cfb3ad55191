"""Smoothing and scale: the explanations."""
