"""Global methods for values on areas."""

from teachkit.engine.areas.moran import moran

__all__ = ["moran"]
