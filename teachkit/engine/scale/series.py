"""Moran's I of one variable under several sets of weights."""

from __future__ import annotations

from contextvars import copy_context
from typing import Any

import numpy as np

from teachkit.engine.autocorrelation.moran import MoranResult, moran
from teachkit.engine.progress import listening, report_progress
from teachkit.engine.result import Result, result
from teachkit.engine.weights import Weights
from teachkit.language import collecting_warnings


@result
class MoranSeries(Result):
    """Several tests of Moran's I, all made under one seed.

    Attributes
    ----------
    tests : tuple of MoranResult
        Each test in full.
    statistic : ndarray
        Moran's I of each test.
    expected : ndarray
        Its mean under chance, −1/(n − 1).
    z : ndarray
        Its distance from that mean, in standard deviations.
    p_value : ndarray
        The permutation p-value of each test, with no correction for their number.
    permutations : int
        The number of shuffles in each test.
    alternative : str
        The tail or tails counted.
    seed : int
        The one seed of all the tests.
    notes : tuple of str
        The warnings given during the calculation.
    """

    tests: tuple[MoranResult, ...]
    permutations: int
    alternative: str
    seed: int

    @property
    def statistic(self) -> np.ndarray:
        return np.array([test.statistic for test in self.tests])

    @property
    def expected(self) -> np.ndarray:
        return np.array([test.expected for test in self.tests])

    @property
    def z(self) -> np.ndarray:
        return np.array([test.z for test in self.tests])

    @property
    def p_value(self) -> np.ndarray:
        return np.array([test.p_value for test in self.tests])


def one_of_many(values: np.ndarray, w: Weights, done: int, total: int, **options: Any) -> MoranResult:
    """Run one test of a series: its progress is a part of the whole, and its warnings stay in its notes."""
    outer = copy_context()
    with collecting_warnings(), listening(lambda share: outer.run(report_progress, done + share, total)):
        test = moran(values, w, **options)
    report_progress(done + 1, total)
    return test
