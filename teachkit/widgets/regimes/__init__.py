"""Regimes: the widgets."""
