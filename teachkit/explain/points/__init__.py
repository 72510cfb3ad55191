"""Point patterns: the explanations."""
