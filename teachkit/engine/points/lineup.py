"""The lineup of Buja and others (2009): the real picture hidden among pictures made by chance."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from teachkit.engine.autocorrelation.moran import moran
from teachkit.engine.inference.permutation import PermutationTest, shuffle_order
from teachkit.engine.inference.randomness import check_seed, stream
from teachkit.engine.inputs.checks import float_array, whole_number
from teachkit.engine.points.clark_evans import clark_evans, clark_evans_from_totals
from teachkit.engine.points.nearest import nearest_neighbors
from teachkit.engine.points.pattern import Pattern, as_pattern
from teachkit.engine.points.random_points import uniform_xy
from teachkit.engine.progress import report_progress
from teachkit.engine.result import result, table
from teachkit.engine.sample import aligned
from teachkit.engine.weights import Weights
from teachkit.language import TeachkitError, _

if TYPE_CHECKING:
    import pandas as pd

PICTURES = 20
_HIDING = (1, 0)  # no shuffle or pattern draws from this stream


@result
class LineupResult(PermutationTest):
    """``statistic`` is the real picture's index (Clark-Evans or Moran); ``simulated``, the decoys'."""

    kind: str
    """Either "points" or "areas"."""
    pictures: np.ndarray
    """For each picture, the points' coordinates or the areas' values."""
    real: int
    """The number of the real picture, counted from 1."""
    votes: tuple[int, ...] = (0,) * PICTURES

    @property
    def indices(self) -> np.ndarray:
        """The index of each picture."""
        return np.insert(self.simulated, self.real - 1, self.statistic)

    @property
    def vote_rank(self) -> int:
        """How many pictures, the real one included, have at least as many votes as the real one."""
        return sum(count >= self.votes[self.real - 1] for count in self.votes)

    @property
    def vote_p_value(self) -> float:
        """The rank over 20. Voters all see the same decoys, so no majority can bring it below 1/20."""
        return self.vote_rank / PICTURES if any(self.votes) else math.nan

    def voted(self, votes: Any) -> LineupResult:
        """Return the same lineup with a count of votes for each picture."""
        return replace(self, votes=check_votes("votes", votes))

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each picture."""
        numbers = np.arange(1, PICTURES + 1)
        return table({"real": numbers == self.real, "index": self.indices, "votes": self.votes}, numbers)


def check_votes(name: str, votes: Any) -> tuple[int, ...]:
    """Return a count for each picture, from all the counts or from ``{picture: count}``."""
    if isinstance(votes, dict):
        given = {whole_number(name, picture, 1, PICTURES): count for picture, count in votes.items()}
        votes = [given.get(picture, 0) for picture in range(1, PICTURES + 1)]
    if float_array(name, votes).shape != (PICTURES,):
        raise TeachkitError(
            _("Give the votes as picture: count, such as {example}.", example="{3: 12, 17: 5}")
        )
    return tuple(whole_number(name, count) for count in votes)


def _hiding_place(seed: int, data: np.ndarray) -> int:
    """The place depends on the data too, so that one lineup does not give away the next."""
    return int(stream(seed, *_HIDING, len(data)).integers(PICTURES))


def point_lineup(pattern: Pattern, *, seed: int | None = None) -> LineupResult:
    """Hide a pattern among 19 random ones with as many points, in the same region."""
    pattern, seed = as_pattern(pattern), check_seed(seed)
    observed, decoys, indices = clark_evans(pattern), [], []
    for k in range(PICTURES - 1):
        decoys.append(uniform_xy(pattern.region, pattern.n, stream(seed, k)))
        total = float(nearest_neighbors(decoys[-1])[0].sum())
        indices.append(clark_evans_from_totals(n=pattern.n, area=pattern.area, distance_sum=total).index)
        report_progress(k + 1, PICTURES - 1)
    place = _hiding_place(seed, pattern.xy)
    return LineupResult(
        kind="points",
        pictures=np.insert(decoys, place, pattern.xy, axis=0),
        real=place + 1,
        statistic=observed.index,
        simulated=np.array(indices),
        alternative="folded",
        seed=seed,
        notes=observed.notes,
    )


def map_lineup(values: Any, w: Weights, *, seed: int | None = None) -> LineupResult:
    """Hide a map among 19 shuffles of its values. Islands and missing values stay where they are."""
    test = moran(values, w, permutations=PICTURES - 1, missing="drop", seed=seed)
    real = aligned(values, w)
    decoys = np.tile(real, (PICTURES - 1, 1))
    for k, decoy in enumerate(decoys):
        decoy[test.rows] = test.values[shuffle_order(test.n, test.seed, k)]
    place = _hiding_place(test.seed, real)
    return LineupResult(
        kind="areas",
        pictures=np.insert(decoys, place, real, axis=0),
        real=place + 1,
        statistic=test.statistic,
        simulated=test.simulated,
        alternative="folded",
        seed=test.seed,
        notes=test.notes,
    )
