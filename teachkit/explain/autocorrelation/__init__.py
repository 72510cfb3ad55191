"""Global autocorrelation: the explanations."""
