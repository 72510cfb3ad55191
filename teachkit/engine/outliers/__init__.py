"""Areas that stand out, from all the others or from their neighbours."""

from teachkit.engine.outliers.box_plot import box_plot
from teachkit.engine.outliers.cartogram import cartogram
from teachkit.engine.outliers.influence import moran_without, spatial_outliers
from teachkit.engine.outliers.scatter import moran_scatter
from teachkit.engine.outliers.tails import deviation_classes, percentile_classes

__all__ = [
    "box_plot",
    "cartogram",
    "deviation_classes",
    "moran_scatter",
    "moran_without",
    "percentile_classes",
    "spatial_outliers",
]
