"""How values vary across a map and with distance: smoothing, correlograms and drift."""

__all__: list[str] = []
