"""Local Geary: how much does each area differ from its neighbours?"""

from typing import Any

import numpy as np

from teachkit.engine.autocorrelation.sums import mean_of
from teachkit.engine.inference.permutation import check_test
from teachkit.engine.inputs.checks import one_of
from teachkit.engine.local.conditional import NeighborSums
from teachkit.engine.local.many_tests import check_level
from teachkit.engine.local.moran import standardize
from teachkit.engine.local.results import PermutedResult, permutation_fields
from teachkit.engine.result import result
from teachkit.engine.sample import prepare
from teachkit.engine.weights import Weights


@result
class LocalGearyResult(PermutedResult):
    """Local Geary. A small cᵢ is "HH", "LL" or, astride the mean, "alike"; a large one is "unlike"."""

    CLASSES = ("HH", "LL", "alike", "unlike")
    _COLUMNS = ("standardized", "statistic", "expected")

    standardized: np.ndarray
    expected: np.ndarray
    """The mean of cᵢ when the neighbours are redrawn. It grows with the area's distance from the mean."""
    mean: float
    sd: float
    half: bool

    def _intercept_and_slope(self, used: int) -> tuple[float, float]:
        return 0.0, (0.5 if self.half else 1) / self.sd**2


def local_geary(
    values: Any,
    w: Weights,
    *,
    ddof: int = 0,
    half: bool = False,
    permutations: int = 999,
    alternative: str = "folded",
    alpha: float = 0.05,
    correction: str = "none",
    missing: str = "raise",
    seed: int | None = None,
) -> LocalGearyResult:
    """cᵢ = Σⱼ wᵢⱼ (zᵢ − zⱼ)², where z is the standardised value. Small means alike.

    ``half=True`` divides by 2, as Almeida does, so that chance gives about 1 on average over the map.
    Other options are as in ``local_moran``.

    >>> round(float(local_geary(range(1, 10), Weights.lattice(3, 3)).statistic[0]), 2)
    0.75
    """
    permutations, alternative, seed = check_test(permutations, alternative, seed)
    alpha, correction = check_level(alpha, correction)
    ddof, half = one_of("ddof", ddof, (0, 1)), bool(one_of("half", half, (False, True)))
    sample = prepare(w, values, missing=missing)
    z, sd = standardize(sample.values, ddof)
    n, scale = len(z), 0.5 if half else 1

    sums = NeighborSums(sample.values, sample.weights.sparse, seed, squared_differences=True)
    higher, lower = sums.tails(permutations)
    lag = sums.w @ z

    return LocalGearyResult(
        statistic=sample.spread(scale * sums.observed / sd**2),
        standardized=sample.spread(z),
        expected=sample.spread(scale * sums.total_weight * (n * z**2 + (z**2).sum()) / (n - 1)),
        mean=mean_of(sample.values),
        sd=sd,
        half=half,
        alpha=alpha,
        correction=correction,
        notes=sample.notes,
        _weights=w,
        _kind=np.select([higher < lower, (z > 0) & (lag > 0), (z < 0) & (lag < 0)], [3, 0, 1], 2),
        **permutation_fields(sample, sums, (higher, lower), permutations, alternative),
    )
