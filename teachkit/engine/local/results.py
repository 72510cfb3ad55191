"""What the local statistics share: one test for each area, and a class for each outcome."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from teachkit.engine.inference.permutation import PermutationTest, p_from_counts
from teachkit.engine.inputs.checks import whole_number
from teachkit.engine.local import many_tests
from teachkit.engine.local.conditional import NeighborSums
from teachkit.engine.local.draws import drawn_neighbors
from teachkit.engine.local.many_tests import Correction
from teachkit.engine.result import Result, read_only, result, table
from teachkit.engine.sample import Sample
from teachkit.engine.weights import Weights
from teachkit.language import TeachkitError, _, suggestion, warn

if TYPE_CHECKING:
    import pandas as pd


@result
class LocalResult(Result):
    """Arrays have one entry for each area, in the weights' order, and NaN for areas left out."""

    CLASSES: ClassVar[tuple[str, ...]]
    """The classes of a significant area."""
    _COLUMNS: ClassVar[tuple[str, ...]]

    statistic: np.ndarray
    p_value: np.ndarray
    alternative: str
    alpha: float
    correction: Correction
    _weights: Weights
    _sample: Sample
    _kind: np.ndarray
    """For each area used, its place in CLASSES should it be significant."""

    @property
    def ids(self) -> tuple[Hashable, ...]:
        return self._weights.ids

    @property
    def names(self) -> tuple[str, ...]:
        return self._weights.names

    @property
    def n(self) -> int:
        """The number of areas used."""
        return len(self._sample.rows)

    @property
    def tests(self) -> int:
        """The number of areas with a p-value."""
        return int(np.isfinite(self.p_value).sum())

    @cached_property
    def values(self) -> np.ndarray:
        return read_only(self._sample.spread(self._sample.values))

    @cached_property
    def threshold(self) -> float:
        """The largest p-value that counts as significant, after the correction."""
        return many_tests.threshold(self.p_value, self.alpha, self.correction, self.alternative)

    @cached_property
    def significant(self) -> np.ndarray:
        return read_only(many_tests.at_most(self.p_value, self.threshold))

    @property
    def false_alarm_rate(self) -> float:
        """The share of areas that pass α by chance, with no correction. Ties can only lower it."""
        return min(1.0, self.alpha * many_tests.tails(self.alternative))

    @property
    def expected_false_alarms(self) -> float:
        """How many areas of a shuffled map pass α, on average, with no correction."""
        return self.tests * self.false_alarm_rate

    def _classes(self, shown: np.ndarray | bool) -> np.ndarray:
        code = self._sample.spread(self._kind, 0)
        code = np.select([self._sample.missing, self._sample.isolated, shown], [-1, -2, code], -3)
        return read_only(np.array([*self.CLASSES, "NS", "isolated", "missing"])[code])

    @cached_property
    def cluster(self) -> np.ndarray:
        """Each area's class: one of CLASSES, or "NS" (not significant), "isolated" or "missing"."""
        return self._classes(self.significant)

    @property
    def counts(self) -> dict[str, int]:
        """The number of areas in each class."""
        kinds = (*self.CLASSES, "NS", "isolated", "missing")
        return {kind: int((self.cluster == kind).sum()) for kind in kinds}

    def at(self, *, alpha: float | None = None, correction: Correction | None = None) -> Self:
        """Return the same tests, judged at another level or with another correction."""
        alpha, correction = many_tests.check_level(
            self.alpha if alpha is None else alpha, self.correction if correction is None else correction
        )
        return replace(self, alpha=alpha, correction=correction)._checked()

    def _under(self, correction: Correction) -> Self:
        """As ``at``, with no warning, for a second look at a result."""
        return replace(self, correction=correction)

    def _checked(self) -> Self:
        """Return the result with any warning that its level and correction call for."""
        return self

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each area, indexed by id."""
        columns = {name: getattr(self, name).copy() for name in (*self._COLUMNS, "p_value", "cluster")}
        return table({"name": self.names, "value": self.values.copy(), **columns}, self.ids)


@result
class PermutedResult(LocalResult):
    """A local statistic tested by conditional permutation."""

    permutations: int
    seed: int
    p_two_sided: np.ndarray
    _sums: NeighborSums
    _unreachable: str = ""
    """The note that says that no area can pass the correction, if that is so."""

    @property
    def smallest_p(self) -> float:
        """No p-value can be below this, with so many permutations."""
        return float(p_from_counts(0, 0, self.permutations, self.alternative))

    def _shortage(self) -> str:
        """Say how many permutations the limit calls for, or nothing if a lone area can reach it."""
        if not self.permutations or many_tests.at_most(self.smallest_p, self.threshold):
            return ""
        needed = self.smallest_p * (self.permutations + 1) / self.threshold
        return _(
            "With {count} draws p cannot go below {least}, and the limit is {limit}: use more permutations "
            "(Draws), at least {needed}, or a gentler limit.",
            count=self.permutations,
            least=self.smallest_p,
            limit=self.threshold,
            needed=math.ceil(needed * (1 - 1e-12)) - 1,
        )

    def _checked(self) -> Self:
        notes = tuple(note for note in self.notes if note is not self._unreachable)
        best = np.full(self.tests, self.smallest_p)  # FDR's limit is highest when all the areas pass
        limit = many_tests.threshold(best, self.alpha, self.correction, self.alternative)
        if self.correction == "none" or not self.permutations or many_tests.at_most(self.smallest_p, limit):
            return replace(self, notes=notes, _unreachable="")
        note = warn(_("No area can pass this correction. {reason}", reason=self._shortage()))
        return replace(self, notes=(*notes, note), _unreachable=note)

    @property
    def significant_two_sided(self) -> int:
        """How many areas are significant by their two-sided p-values."""
        limit = many_tests.threshold(self.p_two_sided, self.alpha, self.correction)
        return int(many_tests.at_most(self.p_two_sided, limit).sum())

    def _intercept_and_slope(self, used: int) -> tuple[float, float]:
        """Return a and b such that an area's statistic is a + b · (its sum over the neighbours)."""
        raise NotImplementedError

    def area(self, area: Hashable) -> AreaTest:
        """Return the worked test of one area, given by id or by name, as an ``AreaTest``."""
        return self._area_at(row_of(self.ids, self.names, area))

    def _area_at(self, row: int) -> AreaTest:
        if row not in self._sample.rows:
            raise TeachkitError(
                _(
                    "{name} has no test, because it has no value or no neighbour. Choose another area.",
                    name=self.names[row],
                )
            )
        used = int(np.searchsorted(self._sample.rows, row))
        intercept, slope = self._intercept_and_slope(used)
        neighbors, weights = self._sums.links(used)
        return AreaTest(
            statistic=intercept + slope * self._sums.observed[used],
            simulated=intercept + slope * self._sums.simulated(used, self.permutations),
            alternative=self.alternative,
            seed=self.seed,
            row=row,
            neighbors=self._sample.rows[neighbors],
            weights=weights,
            whole=self,
            _margin=abs(slope) * self._sums.tie[used],
        )


@result
class AreaTest(PermutationTest):
    """One area's statistic beside its values when the neighbours are redrawn, from a result's ``area()``.

    Attributes
    ----------
    statistic : float
        The area's local statistic.
    p_value : float
        (count + 1) / (permutations + 1), doubled if ``alternative`` is "two-sided". NaN with no permutations.
    p_two_sided : float
        Twice the p of the nearer tail, and at most 1.
    simulated : ndarray
        The statistic with each draw of neighbours.
    permutations, alternative, seed : int, str, int
        The test's options, with the seed that was used.
    tail : {"greater", "less"}
        The side that is counted.
    extreme : ndarray of bool
        For each draw, whether it is at least as far into that tail as ``statistic``. Ties count.
    count : int
        How many draws are extreme.
    name, row : str, int
        The area's name, and where it stands in the weights.
    neighbors : ndarray of int
        The rows of its real neighbours.
    weights : ndarray
        The weight of each.
    whole : LocalMoranResult, LocalGearyResult or LocalGResult
        The result for the whole map.
    notes : tuple of str
        Empty: the warnings are in ``whole``.
    """

    row: int
    neighbors: np.ndarray
    weights: np.ndarray
    whole: PermutedResult
    _margin: float

    @property
    def name(self) -> str:
        return self.whole.names[self.row]

    @property
    def _tie(self) -> float:
        return self._margin

    def drawn(self, permutation: int) -> np.ndarray:
        """Return the rows that stood in for the neighbours in one permutation, counted from 0."""
        rows = self.whole._sample.rows
        draws = self.whole._sums.draws.row(whole_number("permutation", permutation))
        return rows[drawn_neighbors(draws, int(np.searchsorted(rows, self.row)), len(self.neighbors))[0]]


def row_of(ids: Sequence[Hashable], names: Sequence[str], area: Any) -> int:
    """Find an area by its id or, failing that, by its name."""
    if isinstance(area, Hashable) and area in ids:
        return ids.index(area)
    rows = [row for row, name in enumerate(names) if isinstance(area, str) and name == area]
    if len(rows) > 1:
        raise TeachkitError(
            _(
                "Several areas are called {name}. Give the id of one: {ids}.",
                name=area,
                ids=", ".join(repr(ids[row]) for row in rows[:10]),
            )
        )
    if not rows:
        raise TeachkitError(_("There is no area {area!r}. {hint}", area=area, hint=suggestion(area, names)))
    return rows[0]


def permutation_fields(
    sample: Sample, sums: NeighborSums, tails: tuple[np.ndarray, np.ndarray], permutations: int, side: str
) -> dict[str, Any]:
    """Return the fields of a PermutedResult that follow from the counts in the two tails."""

    def p(alternative: str) -> np.ndarray:
        values = p_from_counts(*tails, permutations, alternative)
        return sample.spread(values if permutations else values * np.nan)

    return {
        "p_value": p(side),
        "p_two_sided": p("two-sided"),
        "alternative": side,
        "permutations": permutations,
        "seed": sums.seed,
        "_sample": sample,
        "_sums": sums,
    }
