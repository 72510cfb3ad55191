"""What G, K and L share: their distances, their simulation envelopes and the global test."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from teachkit.engine.inputs.checks import float_array, number_between, positive_number, whole_number
from teachkit.engine.points.advice import advised
from teachkit.engine.points.pattern import Pattern, hull_corners
from teachkit.engine.points.random_points import Simulator
from teachkit.engine.progress import report_progress
from teachkit.engine.result import Result, read_only, result, table
from teachkit.language import TeachkitError, _

if TYPE_CHECKING:
    import pandas as pd

MOST_SIMULATIONS = 9_999
MOST_DISTANCES = 1_001
_INTERVALS = 50


@result
class Curve(Result):
    """A function of distance beside its simulations.

    Attributes
    ----------
    distances : ndarray
        The distances h.
    observed : ndarray
        The function at each distance.
    theoretical : ndarray
        The curve to expect by chance, with no edge effect.
    simulated : ndarray
        The m simulated curves, one in each row.
    simulations : int
        Their number, m.
    mean : ndarray
        Their mean at each distance. With no simulations, this, the envelope and the test are NaN.
    lower : ndarray
        Their minimum at each distance. With ``upper`` it forms a pointwise envelope, which tests one distance
        chosen beforehand and is not a confidence band.
    upper : ndarray
        Their maximum at each distance.
    side : ndarray of int
        At each distance: 1 above the envelope, −1 below it, 0 within it.
    pointwise_level : float
        2/(m + 1): the chance that a random pattern is outside the envelope at one given distance.
    escapes : ndarray of bool
        For each simulation, whether it leaves the envelope of the others somewhere.
    overall_mean : ndarray
        The mean of all m + 1 curves, the observed one included. K's is taken on the scale of L.
    deviations : ndarray
        At each distance, the observed curve minus the mean of all m + 1 curves. K's are those of L.
    deviation : float
        The greatest absolute deviation: the statistic of the global test.
    simulated_deviations : ndarray
        The same for each simulation.
    count : int
        How many simulations stray at least as far as the observed curve.
    p_value : float
        (count + 1)/(m + 1): the global test, over all the distances at once.
    n : int
        The number of events.
    area : float
        The area of the region.
    unit : str
        The unit of length.
    seed : int
        The seed that repeats the random draws.
    notes : tuple of str
        The warnings given during the calculation.
    """

    distances: np.ndarray
    observed: np.ndarray
    theoretical: np.ndarray
    simulated: np.ndarray
    n: int
    area: float
    unit: str
    seed: int

    @property
    def simulations(self) -> int:
        return len(self.simulated)

    def _across(self, summary: Callable[..., np.ndarray]) -> np.ndarray:
        return summary(self.simulated, axis=0) if self.simulations else np.full(len(self.distances), np.nan)

    @property
    def mean(self) -> np.ndarray:
        return self._across(np.mean)

    @property
    def lower(self) -> np.ndarray:
        return self._across(np.min)

    @property
    def upper(self) -> np.ndarray:
        return self._across(np.max)

    @property
    def side(self) -> np.ndarray:
        """At each distance: 1 above the envelope, −1 below it, 0 within it."""
        tie = 1e-10 * np.abs(self.observed)
        return (self.observed - tie > self.upper).astype(int) - (self.observed + tie < self.lower)

    @property
    def pointwise_level(self) -> float:
        """2/(m + 1): the chance that a random pattern is outside the envelope at one given distance."""
        return 2 / (self.simulations + 1) if self.simulations else np.nan

    @property
    def escapes(self) -> np.ndarray:
        """For each simulation, whether it leaves the envelope of the others somewhere: a false alarm."""
        if self.simulations < 2:
            return np.zeros(self.simulations, dtype=bool)
        ordered, tie = np.sort(self.simulated, axis=0), 1e-10 * np.abs(self.simulated)
        return ((self.simulated + tie < ordered[1]) | (self.simulated - tie > ordered[-2])).any(axis=1)

    def _tested(self, curves: np.ndarray) -> np.ndarray:
        """Put curves on the scale on which their deviations are compared."""
        return curves

    @cached_property
    def _gaps(self) -> np.ndarray:
        # The observed curve enters the mean too, so that chance treats all m + 1 curves alike.
        curves = self._tested(np.vstack([self.observed, self.simulated]))
        return read_only(curves - curves.mean(axis=0))

    @property
    def deviations(self) -> np.ndarray:
        """At each distance, the observed curve minus the mean of all the curves. K's are those of L."""
        return self._gaps[0] if self.simulations else np.full(len(self.distances), np.nan)

    @property
    def overall_mean(self) -> np.ndarray:
        """The curve from which the deviations are measured."""
        return self.observed - self.deviations

    @property
    def deviation(self) -> float:
        """The statistic of the global test: the greatest deviation, up or down."""
        return float(np.abs(self.deviations).max())

    @property
    def simulated_deviations(self) -> np.ndarray:
        return np.abs(self._gaps[1:]).max(axis=1)

    @property
    def count(self) -> int:
        """How many simulations stray at least as far as the observed curve."""
        tie = 1e-10 * float(np.abs(self._tested(self.observed)).max() + self.deviation)
        return int((self.simulated_deviations >= self.deviation - tie).sum())

    @property
    def p_value(self) -> float:
        """The global test, over all the distances at once."""
        return (self.count + 1) / (self.simulations + 1) if self.simulations else np.nan

    def after(self, simulations: int) -> Self:
        """Return the result as it stood after its first few simulations.

        Parameters
        ----------
        simulations : int
            How many to keep.

        Returns
        -------
        GResult, KResult or CrossKResult
            The same curve, with the envelope and test of those simulations.
        """
        return replace(self, simulated=self.simulated[: whole_number("simulations", simulations)])

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each distance."""
        names = ["observed", "theoretical", *(["mean", "lower", "upper"] if self.simulations else [])]
        return table({"distance": self.distances, **{name: getattr(self, name) for name in names}})


class FairSimulator(Simulator):
    """Random patterns which, where the region is the events' convex hull, keep the events at its corners."""

    def __init__(self, pattern: Pattern, seed: int) -> None:
        super().__init__(pattern, seed)
        self._kept = hull_corners(pattern)

    def xy(self, k: int) -> np.ndarray:
        xy = super().xy(k)
        xy[: len(self._kept)] = self._kept
        return xy


def check_distances(distances: Any, least: Any, greatest: Any, intervals: Any, usual: float) -> np.ndarray:
    """Return the distances as listed, or else equally spaced. ``usual`` is the default greatest one."""
    if distances is None:
        greatest = float(f"{usual:.2g}") if greatest is None else positive_number("max_distance", greatest)
        least = 0.0 if least is None else number_between("min_distance", least, 0)
        if least >= greatest:
            raise TeachkitError(
                _(
                    "min_distance is {least}, and must be below max_distance, which is {greatest}.",
                    least=least,
                    greatest=greatest,
                )
            )
        count = (
            _INTERVALS if intervals is None else whole_number("intervals", intervals, 1, MOST_DISTANCES - 1)
        )
        return np.linspace(least, greatest, count + 1)
    if not (least is None and greatest is None and intervals is None):
        raise TeachkitError(
            _("Give either distances, or min_distance, max_distance and intervals, not both.")
        )
    listed = np.atleast_1d(float_array("distances", distances))
    usable = listed.ndim == 1 and len(listed) and np.isfinite(listed).all()
    if not usable or listed[0] < 0 or (np.diff(listed) <= 0).any():
        raise TeachkitError(
            _("distances must be a list of increasing numbers, none below zero, such as [10, 20, 30].")
        )
    whole_number("len(distances)", len(listed), 1, MOST_DISTANCES)
    return listed


def with_rounding(distances: np.ndarray, pattern: Pattern) -> np.ndarray:
    """Stretch distances by the coordinates' rounding error, so that points 0.1 apart are within 0.1."""
    return distances + 8 * np.finfo(float).eps * np.abs(pattern.region.bounds).max()


def check_simulations(simulations: Any, work_each: float, most_work: float) -> int:
    """Return the number of simulations, or refuse at once a number that would take many minutes."""
    simulations = whole_number("simulations", simulations, 0, MOST_SIMULATIONS)
    if simulations * work_each > most_work:
        problem = _(
            "{simulations} simulations would take too long. The limit for this calculation is {most}.",
            simulations=simulations,
            most=int(most_work // work_each),
        )
        raise TeachkitError(advised(problem, "simulations", _("Ask for fewer, or use fewer points.")))
    return simulations


def simulate(curve: Callable[[int], Any], simulations: int, width: int) -> np.ndarray:
    """Return the curves of simulations 0, 1, 2 and so on, one in each row."""
    curves = np.empty((simulations, width))
    for k in range(simulations):
        curves[k] = curve(k)
        report_progress(k + 1, simulations)
    return curves
