"""Local statistics: one value, and one test, for each area."""

__all__: list[str] = []
