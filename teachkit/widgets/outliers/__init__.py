"""The Moran scatterplot and outliers: the widgets."""
