"""One p-value for several tests made on the same shuffles."""

from collections.abc import Sequence

import numpy as np

from teachkit.engine.inference.permutation import PermutationTest


def overall_p(tests: Sequence[PermutationTest]) -> float:
    """Return how often the most extreme test of a shuffle is as extreme as the most extreme of the map.

    This is Westfall and Young's minimum p. The map and its shuffles are ranked together in each test, and
    equal ranks are told apart by their distance from the mean, so many tests do not need more shuffles than
    one. It is never below the smallest p of the tests themselves. A folded test counts as two-sided.
    """
    if not tests[0].permutations:
        return float("nan")
    scores = np.max([_extremeness(test) for test in tests], axis=0)
    return max(float((scores >= scores[0] - 1e-9).mean()), min(test._p_verdict for test in tests))


def _extremeness(test: PermutationTest) -> np.ndarray:
    """For the map and then each shuffle: minus how many go as far, plus a fraction that breaks ties."""
    values = np.append(test.statistic, test.simulated)
    ordered = np.sort(values)
    at_most = np.searchsorted(ordered, values + test._tie, side="right")
    at_least = len(values) - np.searchsorted(ordered, values - test._tie, side="left")
    as_far = {"greater": at_least, "less": at_most}.get(test.alternative, np.minimum(at_least, at_most))
    distance = np.abs(values - values.mean())
    return distance / (distance + values.std() + test._tie) - as_far
