"""Local statistics: the widgets."""
