"""A test on ranks, which one giant value cannot sway."""

import numpy as np


def normal_scores(values: np.ndarray) -> np.ndarray:
    """Give each value the place of its rank on the normal curve. Equal values share their mean score."""
    from scipy.special import ndtri

    scores = ndtri((np.arange(len(values)) + 0.5) / len(values))
    group, sizes = np.unique(values, return_inverse=True, return_counts=True)[1:]
    return np.asarray((np.add.reduceat(scores, np.cumsum(sizes) - sizes) / sizes)[group])


def usual_spread(z: np.ndarray) -> float:
    """Estimate a standard deviation by the median deviation, which a few hot spots do not raise."""
    return float(1.4826 * np.nanmedian(np.abs(z - np.nanmedian(z))))


def p_of_mean(z: np.ndarray, scores: np.ndarray, count: np.ndarray, alternative: str) -> np.ndarray:
    """Return the p-value of z, a standardised mean of ``count`` independent scores.

    Without ties this is the normal curve's. Many ties, such as zeros, leave the scores with a long tail. So
    z is also read on a gamma curve with at least the mean's skewness and kurtosis, and the larger p is taken.
    """
    from scipy.special import gammaincc, ndtr

    standard = (scores - scores.mean()) / scores.std()
    squared_skewness = max(np.mean(standard**3) ** 2, (np.mean(standard**4) - 3) / 1.5)
    beyond = ndtr(-np.abs(z))
    if squared_skewness > 1e-6:
        shape = 4 * count / squared_skewness
        beyond = np.maximum(beyond, gammaincc(shape, shape + np.abs(z) * np.sqrt(shape)))
    if alternative in ("greater", "less"):
        return np.where((z > 0) == (alternative == "greater"), beyond, 1 - beyond)
    return np.asarray(2 * beyond if alternative == "two-sided" else beyond)
