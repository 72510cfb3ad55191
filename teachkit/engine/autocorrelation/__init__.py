"""Global methods for values on areas."""

from teachkit.engine.autocorrelation.bivariate import BivariateMoranResult, moran_bivariate
from teachkit.engine.autocorrelation.comparison import GlobalIndicesResult, global_indices
from teachkit.engine.autocorrelation.geary import GearyResult, geary
from teachkit.engine.autocorrelation.generator import autocorrelated_values
from teachkit.engine.autocorrelation.getis_ord import GetisOrdResult, getis_ord
from teachkit.engine.autocorrelation.index import Pairs
from teachkit.engine.autocorrelation.join_counts import JoinCountsResult, JoinTest, join_counts
from teachkit.engine.autocorrelation.moran import MoranResult, moran

__all__ = [
    "BivariateMoranResult",
    "GearyResult",
    "GetisOrdResult",
    "GlobalIndicesResult",
    "JoinCountsResult",
    "JoinTest",
    "MoranResult",
    "Pairs",
    "autocorrelated_values",
    "geary",
    "getis_ord",
    "global_indices",
    "join_counts",
    "moran",
    "moran_bivariate",
]
