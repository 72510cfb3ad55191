"""The choices behind a map of values."""
