"""Areas that stand out, from all the others or from their neighbours."""

__all__: list[str] = []
