"""The mathematics, on arrays. Import its functions from ``teachkit``; these paths are internal."""
