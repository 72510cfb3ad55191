"""Classes, rates and degrees, worked out."""
