"""Regimes: the explanations."""
