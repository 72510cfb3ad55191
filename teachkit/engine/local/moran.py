"""Local Moran: each area's share of Moran's I, and whether chance explains it."""

from functools import cached_property
from typing import Any

import numpy as np

from teachkit.engine.autocorrelation.sums import mean_of
from teachkit.engine.inference.permutation import check_test
from teachkit.engine.inputs.checks import one_of
from teachkit.engine.local.conditional import NeighborSums, rounding
from teachkit.engine.local.many_tests import check_level
from teachkit.engine.local.results import PermutedResult, permutation_fields
from teachkit.engine.result import result
from teachkit.engine.sample import prepare
from teachkit.engine.weights import Weights


@result
class LocalMoranResult(PermutedResult):
    """Local Moran's I, with the cluster map's classes."""

    CLASSES = ("HH", "LL", "HL", "LH")
    _COLUMNS = ("standardized", "lag", "statistic", "quadrant")

    standardized: np.ndarray
    """zᵢ: the area's value, in standard deviations from the mean."""
    neighbor_values: np.ndarray
    """zⱼ: what each area gives as a neighbour. With two variables, this is the second."""
    lag: np.ndarray
    """Σⱼ wᵢⱼ zⱼ."""
    mean: float
    sd: float
    global_statistic: float
    """Σᵢ Iᵢ / S0, which is Moran's I where ddof is 0."""
    bivariate: bool
    _neighbor_sd: float

    @cached_property
    def quadrant(self) -> np.ndarray:
        """The quadrant of the Moran scatterplot, significant or not. The mean itself counts as low."""
        return self._classes(True)

    def _intercept_and_slope(self, used: int) -> tuple[float, float]:
        return 0.0, self.standardized[self._sample.rows[used]] / self._neighbor_sd


def local_moran(
    values: Any,
    w: Weights,
    *,
    permutations: int = 999,
    alternative: str = "folded",
    alpha: float = 0.05,
    correction: str = "none",
    ddof: int = 0,
    missing: str = "raise",
    seed: int | None = None,
) -> LocalMoranResult:
    """Iᵢ = zᵢ · Σⱼ wᵢⱼ zⱼ, where z is the standardised value.

    Each area keeps its value while its neighbours are redrawn from the rest of the map. With the default
    "folded" p-value and α = 0.05, about 10% of the areas of a random map come out significant: see
    ``alternative="two-sided"`` and ``correction="fdr"`` or ``"bonferroni"``. The variance divides by
    n − ``ddof``; GeoDa and esda use ``ddof=1``, which changes no p-value.

    >>> lisa = local_moran(range(1, 10), Weights.lattice(3, 3))
    >>> round(float(lisa.statistic[0]), 2), str(lisa.quadrant[0])
    (1.2, 'LL')
    """
    return _local_moran([values], w, permutations, alternative, alpha, correction, ddof, missing, seed)


def local_moran_bivariate(
    x: Any,
    y: Any,
    w: Weights,
    *,
    permutations: int = 999,
    alternative: str = "folded",
    alpha: float = 0.05,
    correction: str = "none",
    ddof: int = 0,
    missing: str = "raise",
    seed: int | None = None,
) -> LocalMoranResult:
    """Iᵢ = z(x)ᵢ · Σⱼ wᵢⱼ z(y)ⱼ: x here against y in the neighbours. Options are as in ``local_moran``.

    Only y is redrawn, so the test asks whether y is unusual around the area. x picks the class. A
    cluster is no evidence that x affects y.
    """
    return _local_moran([x, y], w, permutations, alternative, alpha, correction, ddof, missing, seed)


def standardize(values: np.ndarray, ddof: int) -> tuple[np.ndarray, float]:
    """Return z and the standard deviation. A value that is the mean but for rounding gets exactly 0."""
    deviations, sd = values - values.mean(), float(values.std(ddof=ddof))
    return np.where(np.abs(deviations) <= rounding(values), 0, deviations / sd), sd


def _local_moran(
    variables: list[Any],
    w: Weights,
    permutations: int,
    alternative: str,
    alpha: float,
    correction: str,
    ddof: int,
    missing: str,
    seed: int | None,
) -> LocalMoranResult:
    permutations, alternative, seed = check_test(permutations, alternative, seed)
    alpha, correction = check_level(alpha, correction)
    ddof = one_of("ddof", ddof, (0, 1))
    sample = prepare(w, *variables, missing=missing)
    z, sd = standardize(sample.columns[0], ddof)
    neighbor_z, neighbor_sd = standardize(sample.columns[-1], ddof)

    sums = NeighborSums(sample.columns[-1], sample.weights.sparse, seed)
    lag = np.where(np.abs(sums.observed) <= sums.tie, 0, sums.observed / neighbor_sd)
    statistic = z * lag + 0.0  # no negative zero

    # Iᵢ rises with the lag where zᵢ > 0 and falls where zᵢ < 0. Where zᵢ = 0, every draw is a tie.
    higher, lower = sums.tails(permutations)
    greater = np.select([z > 0, z < 0], [higher, lower], permutations)
    less = np.select([z > 0, z < 0], [lower, higher], permutations)

    return LocalMoranResult(
        statistic=sample.spread(statistic),
        standardized=sample.spread(z),
        neighbor_values=sample.spread(neighbor_z),
        lag=sample.spread(lag),
        mean=mean_of(sample.values),
        sd=sd,
        global_statistic=statistic.sum() / sums.total_weight.sum(),
        bivariate=len(variables) == 2,
        alpha=alpha,
        correction=correction,
        notes=sample.notes,
        _weights=w,
        _kind=np.where(z > 0, np.where(lag > 0, 0, 2), np.where(lag > 0, 3, 1)),
        _neighbor_sd=neighbor_sd,
        **permutation_fields(sample, sums, (greater, less), permutations, alternative),
    )
