"""Global autocorrelation: the widgets."""
