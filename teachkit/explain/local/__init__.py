"""Local statistics: the explanations."""
