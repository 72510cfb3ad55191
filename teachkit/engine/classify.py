"""Classes for colouring a map of values."""

from dataclasses import dataclass

import numpy as np

from teachkit.engine.inputs.checks import one_of

SCHEMES = ("quantile", "equal", "deviation")


@dataclass(frozen=True)
class Classes:
    """Class k holds the values above ``edges[k]``, up to and including ``edges[k + 1]``."""

    edges: np.ndarray

    def __len__(self) -> int:
        return len(self.edges) - 1

    def of(self, values: np.ndarray) -> np.ndarray:
        """Return each value's class, and −1 where it is missing."""
        return np.where(np.isnan(values), -1, np.searchsorted(self.edges[1:-1], values))


def classify(values: np.ndarray, scheme: str = "quantile", count: int = 5) -> Classes:
    """Cut values into equal counts, equal intervals, or at 0, 1 and 2 standard deviations from the mean."""
    known = values[np.isfinite(values)]
    if not len(known):
        return Classes(np.zeros(2))
    low, high = known.min(), known.max()
    if one_of("scheme", scheme, SCHEMES) == "deviation":
        inner = known.mean() + known.std() * np.arange(-2, 3)
        return Classes(np.concatenate([[-np.inf], inner, [np.inf]]))
    shares = np.arange(1, count) / count
    inner = np.quantile(known, shares) if scheme == "quantile" else low + (high - low) * shares
    return Classes(np.concatenate([[low], np.unique(inner[inner < high]), [high]]))
