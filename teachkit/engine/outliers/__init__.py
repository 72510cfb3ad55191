"""Areas that stand out, from all the others or from their neighbours."""

from teachkit.engine.outliers.box_plot import BoxPlotResult, box_plot
from teachkit.engine.outliers.cartogram import CartogramResult, cartogram
from teachkit.engine.outliers.influence import (
    MoranWithoutResult,
    SpatialOutliersResult,
    moran_without,
    spatial_outliers,
)
from teachkit.engine.outliers.ranking import RankingResult
from teachkit.engine.outliers.scatter import MoranScatterResult, moran_scatter
from teachkit.engine.outliers.tails import (
    DeviationResult,
    PercentileResult,
    deviation_classes,
    percentile_classes,
)

__all__ = [
    "BoxPlotResult",
    "CartogramResult",
    "DeviationResult",
    "MoranScatterResult",
    "MoranWithoutResult",
    "PercentileResult",
    "RankingResult",
    "SpatialOutliersResult",
    "box_plot",
    "cartogram",
    "deviation_classes",
    "moran_scatter",
    "moran_without",
    "percentile_classes",
    "spatial_outliers",
]
