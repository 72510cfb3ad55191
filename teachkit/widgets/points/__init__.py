"""Point patterns: the widgets."""
