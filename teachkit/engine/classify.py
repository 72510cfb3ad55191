"""Classes for colouring a map of values."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from teachkit.engine.inputs.checks import float_array, one_of, whole_number
from teachkit.language import TeachkitError, _

SCHEMES = ("quantile", "equal", "deviation")
ALL_SCHEMES = ("quantile", "equal", "natural", "deviation")


@dataclass(frozen=True)
class Classes:
    """Class k holds the values above ``edges[k]``, up to and including ``edges[k + 1]``."""

    edges: np.ndarray
    first_deviation: int | None = None
    """For classes of standard deviations: which of the six, from 0 for "below −2σ", the first here is."""
    zero_apart: bool = False
    """Whether class 0 holds the zeros alone. ``first_deviation`` then speaks of class 1."""

    def __len__(self) -> int:
        return len(self.edges) - 1

    def of(self, values: np.ndarray) -> np.ndarray:
        """Return each value's class, and −1 where it is missing."""
        return np.where(np.isnan(values), -1, np.searchsorted(self.edges[1:-1], values))


def classify(
    values: np.ndarray, scheme: str | Sequence[float] = "quantile", count: int = 5, zero_apart: bool = False
) -> Classes:
    """Cut values by one of ``ALL_SCHEMES``, or at the limits given in place of a scheme.

    The classes run from the lowest value to the highest, and never beyond, so a limit outside the values
    is left out. With ``zero_apart``, and no negative value, the zeros are the first class, and the scheme
    cuts the other values.
    """
    rule = one_of("scheme", scheme, ALL_SCHEMES) if isinstance(scheme, str) else _limits(scheme)
    count = whole_number("count", count, 1)
    known = values[np.isfinite(values)]
    if not len(known):
        return Classes(np.zeros(2))
    low, high = known.min(), known.max()
    if zero_apart and low == 0 < high:
        others = classify(known[known > 0], scheme, count)
        return Classes(np.concatenate([[0, 0], others.edges[1:]]), others.first_deviation, zero_apart=True)
    shares = np.arange(1, count) / count
    if not isinstance(rule, str):
        inner = rule[rule >= low]
    elif rule == "deviation":
        return deviations(known, known.mean(), known.std())
    elif rule == "natural":
        inner = natural_breaks(known, count)
    else:
        inner = np.quantile(known, shares) if rule == "quantile" else low + (high - low) * shares
    return Classes(np.concatenate([[low], np.unique(inner[inner < high]), [high]]))


def _limits(given: Sequence[float]) -> np.ndarray:
    limits = float_array(_("the list of limits"), given)
    if limits.ndim != 1 or np.isnan(limits).any():
        raise TeachkitError(_("Give the limits of the classes as a list of numbers, such as [10, 50, 100]."))
    return limits


def natural_breaks(values: np.ndarray, count: int) -> np.ndarray:
    """Return the highest value of each class but the last, where Σ (value − mean of its class)² is least.

    This is Fisher's exact method, known to map makers by the name of Jenks. The best way to put the first j
    values in k classes is the best way to put some first i of them in k − 1, and the rest in one more.
    """
    distinct, times = np.unique(values, return_counts=True)
    if len(distinct) <= count:
        return distinct[:-1]
    z = (distinct - np.median(values)) / np.ptp(distinct)
    n, total, squares = (np.concatenate([[0], np.cumsum(times * z**power)]) for power in (0, 1, 2))

    def spread(start: Any, end: Any) -> np.ndarray:
        return squares[end] - squares[start] - (total[end] - total[start]) ** 2 / (n[end] - n[start])

    least = np.concatenate([[np.inf], spread(0, np.arange(1, len(n)))])
    starts = []
    for _class in range(count - 1):
        least, start = _with_one_more_class(least, spread)
        starts.append(start)
    end, breaks = len(distinct), []
    for start in reversed(starts):
        end = start[end]
        breaks.append(distinct[end - 1])
    return np.array(breaks[::-1])


def _with_one_more_class(
    before: np.ndarray, spread: Callable[[Any, Any], np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """For each j, return the least ``before[i] + spread(i, j)``, and its i.

    The best i never falls as j rises. So each j is sought only between the answers for a j to either side.
    """
    last = len(before) - 1
    least, start = np.full(last + 1, np.inf), np.zeros(last + 2, dtype=int)
    start[-1] = last
    for halving in reversed(range(last.bit_length())):
        gap = 2**halving
        ends = np.arange(gap, last + 1, 2 * gap)
        lowest = start[ends - gap]
        sizes = np.minimum(start[np.minimum(ends + gap, last + 1)], ends - 1) - lowest + 1
        firsts = np.cumsum(sizes) - sizes
        tried = np.arange(sizes.sum()) + np.repeat(lowest - firsts, sizes)
        sums = before[tried] + spread(tried, np.repeat(ends, sizes))
        best = np.lexsort((sums, np.repeat(ends, sizes)))[firsts]
        least[ends], start[ends] = sums[best], tried[best]
    return least, start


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
