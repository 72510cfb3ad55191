"""Local methods: one statistic and one test for each area."""

from teachkit.engine.local.geary import LocalGearyResult, local_geary
from teachkit.engine.local.getis_ord import LocalGResult, local_g
from teachkit.engine.local.moran import LocalMoranResult, local_moran, local_moran_bivariate
from teachkit.engine.local.ord_o import LocalOResult, local_o
from teachkit.engine.local.results import AreaTest
from teachkit.engine.local.robustness import RobustnessResult, robustness

__all__ = [
    "AreaTest",
    "LocalGResult",
    "LocalGearyResult",
    "LocalMoranResult",
    "LocalOResult",
    "RobustnessResult",
    "local_g",
    "local_geary",
    "local_moran",
    "local_moran_bivariate",
    "local_o",
    "robustness",
]
