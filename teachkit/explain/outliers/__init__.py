"""The Moran scatterplot and outliers: the explanations."""
