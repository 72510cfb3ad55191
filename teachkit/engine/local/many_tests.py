"""One test for each area is many tests: corrections that keep false alarms in check."""

from typing import Literal, TypeAlias, get_args

import numpy as np

from teachkit.engine.inputs.checks import one_of, positive_number
from teachkit.language import TeachkitError, _

Correction: TypeAlias = Literal["none", "fdr", "bonferroni"]
CORRECTIONS = get_args(Correction)


def check_level(alpha: float, correction: Correction | None) -> tuple[float, Correction]:
    """Check the two arguments that decide which areas are significant."""
    if positive_number("alpha", alpha) >= 1:
        raise TeachkitError(
            _("alpha is a share below 1, not {value}. For 5%, write alpha=0.05.", value=alpha)
        )
    return float(alpha), one_of("correction", "none" if correction is None else correction, CORRECTIONS)


def at_most(p: np.ndarray | float, limit: np.ndarray | float) -> np.ndarray:
    """p ≤ limit, where 0.05 / 5 counts as 0.01 whatever the rounding. NaN is never at most anything."""
    return np.asarray(p <= limit * (1 + 1e-12))


def tails(alternative: str) -> int:
    """Count the tails that share α in a correction. A folded p may come from either, and is not doubled."""
    return 2 if alternative == "folded" else 1


def threshold(p: np.ndarray, alpha: float, correction: str, alternative: str = "two-sided") -> float:
    """Return the largest p-value that counts as significant. NaN is no test.

    Bonferroni divides α by the m tests. The false discovery rate (Benjamini and Hochberg) sorts the
    p-values and stops at the last rank r whose p is within r · α / m; where there is none, r is 1. Folded
    p-values are half the two-sided ones, so both corrections halve their limits.
    """
    ranked = np.sort(p[~np.isnan(p)])
    if correction == "none" or not len(ranked):
        return alpha
    limits = alpha * np.arange(1, len(ranked) + 1) / (tails(alternative) * len(ranked))
    passed = np.flatnonzero(at_most(ranked, limits))
    return float(limits[passed[-1] if correction == "fdr" and len(passed) else 0])
