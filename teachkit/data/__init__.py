"""The bundled data sets, and reading and writing files. GeoPandas is loaded on first use."""

__all__: list[str] = []
