"""Global methods for values on areas."""

from teachkit.engine.autocorrelation.bivariate import moran_bivariate
from teachkit.engine.autocorrelation.comparison import global_indices
from teachkit.engine.autocorrelation.geary import geary
from teachkit.engine.autocorrelation.generator import autocorrelated_values
from teachkit.engine.autocorrelation.getis_ord import getis_ord
from teachkit.engine.autocorrelation.join_counts import join_counts
from teachkit.engine.autocorrelation.moran import moran

__all__ = [
    "autocorrelated_values",
    "geary",
    "getis_ord",
    "global_indices",
    "join_counts",
    "moran",
    "moran_bivariate",
]
