"""Local methods: one statistic and one test for each area."""

from teachkit.engine.local.geary import local_geary
from teachkit.engine.local.getis_ord import local_g
from teachkit.engine.local.moran import local_moran, local_moran_bivariate
from teachkit.engine.local.ord_o import local_o
from teachkit.engine.local.robustness import robustness

__all__ = ["local_g", "local_geary", "local_moran", "local_moran_bivariate", "local_o", "robustness"]
