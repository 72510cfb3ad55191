"""Relations that change from one part of a map to another."""

__all__: list[str] = []
