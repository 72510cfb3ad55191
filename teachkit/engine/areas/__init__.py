"""Global methods for values on areas."""

from teachkit.engine.areas.bivariate import moran_bivariate
from teachkit.engine.areas.comparison import global_indices
from teachkit.engine.areas.geary import geary
from teachkit.engine.areas.generator import autocorrelated_values
from teachkit.engine.areas.getis_ord import getis_ord
from teachkit.engine.areas.join_counts import join_counts
from teachkit.engine.areas.moran import moran

__all__ = [
    "autocorrelated_values",
    "geary",
    "getis_ord",
    "global_indices",
    "join_counts",
    "moran",
    "moran_bivariate",
]
