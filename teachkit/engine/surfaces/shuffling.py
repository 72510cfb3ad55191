"""The two tests behind the verdict on a surface: of its fit, and of the likeness of its residuals."""

from collections.abc import Callable

import numpy as np

from teachkit.engine.inference.permutation import PermutationTest, simulate

_SEED = 1
_NEIGHBORS = 4
_USUAL_VALUES = 5_000_000  # shuffled in all, which takes a fraction of a second


def _test(statistic: Callable[[np.ndarray], np.ndarray], values: np.ndarray) -> PermutationTest:
    count = next((count for count in (999, 199, 99) if count * len(values) <= _USUAL_VALUES), 19)
    return PermutationTest(
        statistic=float(statistic(values[None])[0]),
        simulated=simulate(statistic, values, count, _SEED),
        alternative="greater",
        seed=_SEED,
    )


def fit_test(terms: np.ndarray, values: np.ndarray) -> PermutationTest:
    """Set R² beside that of the same surface fitted to the values shuffled among the places."""
    basis, deviations = np.linalg.qr(terms)[0], values - values.mean()
    return _test(lambda maps: ((maps @ basis) ** 2).sum(axis=1), deviations / np.linalg.norm(deviations))


def likeness_test(terms: np.ndarray, residuals: np.ndarray, xy: np.ndarray) -> PermutationTest:
    """Test Moran's I of the residuals, among each place's four nearest.

    Fitting a surface makes neighbouring residuals less alike, so it is fitted again to each shuffle.
    """
    from scipy.spatial import KDTree

    basis, n = np.linalg.qr(terms)[0], len(xy)
    nearest = KDTree(xy).query(xy, k=min(_NEIGHBORS + 1, n))[1]
    itself_last = np.argsort(nearest == np.arange(n)[:, None], axis=1, kind="stable")
    nearest = np.take_along_axis(nearest, itself_last, axis=1)[:, :-1]

    def moran(maps: np.ndarray) -> np.ndarray:
        left = maps - (maps @ basis) @ basis.T
        lag = sum(left[:, column] for column in nearest.T) / nearest.shape[1]
        return np.asarray((left * lag).sum(axis=1) / np.maximum((left**2).sum(axis=1), 1e-20))

    return _test(moran, residuals / np.linalg.norm(residuals))
