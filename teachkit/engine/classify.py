"""Classes for colouring a map of values."""

from dataclasses import dataclass

import numpy as np

from teachkit.engine.inputs.checks import one_of

SCHEMES = ("quantile", "equal", "deviation")


@dataclass(frozen=True)
class Classes:
    """Class k holds the values above ``edges[k]``, up to and including ``edges[k + 1]``."""

    edges: np.ndarray
    first_deviation: int | None = None
    """For classes of standard deviations: which of the six, from 0 for "below −2σ", the first here is."""

    def __len__(self) -> int:
        return len(self.edges) - 1

    def of(self, values: np.ndarray) -> np.ndarray:
        """Return each value's class, and −1 where it is missing."""
        return np.where(np.isnan(values), -1, np.searchsorted(self.edges[1:-1], values))


def classify(values: np.ndarray, scheme: str = "quantile", count: int = 5) -> Classes:
    """Cut values into equal counts, equal intervals, or at 0, 1 and 2 standard deviations from the mean.

    The classes run from the lowest value to the highest, and never beyond.
    """
    known = values[np.isfinite(values)]
    if not len(known):
        return Classes(np.zeros(2))
    low, high = known.min(), known.max()
    if one_of("scheme", scheme, SCHEMES) == "deviation":
        return deviations(known, known.mean(), known.std())
    shares = np.arange(1, count) / count
    inner = np.quantile(known, shares) if scheme == "quantile" else low + (high - low) * shares
    return Classes(np.concatenate([[low], np.unique(inner[inner < high]), [high]]))


def deviations(values: np.ndarray, mean: float = 0, sd: float = 1) -> Classes:
    """Cut at the mean, and at one and two standard deviations to each side, as far as the values reach."""
    low, high = np.nanmin(values), np.nanmax(values)
    if low == high:
        return Classes(np.array([low, high]), first_deviation=2)
    cuts = mean + sd * np.arange(-2, 3)
    inner = cuts[(cuts >= low) & (cuts < high)]
    return Classes(np.concatenate([[low], inner, [high]]), first_deviation=int((cuts < low).sum()))


def can_occur(limits: np.ndarray | float, values: np.ndarray) -> np.ndarray:
    """Tell which limits the variable could take. One with no negative value is taken to allow none."""
    return np.asarray((limits >= 0) | (np.nanmin(values) < 0))
