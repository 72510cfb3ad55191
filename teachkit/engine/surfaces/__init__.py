"""Choosing which places to study, and fitting a trend to them."""

__all__: list[str] = []
