"""The lineup of Buja and others (2009): the real picture hidden among pictures made by chance."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from teachkit.engine.autocorrelation.moran import moran
from teachkit.engine.inference.permutation import PermutationTest, shuffle_order
from teachkit.engine.inference.randomness import check_seed, stream
from teachkit.engine.inputs.checks import float_array, whole_number
from teachkit.engine.inputs.types import Values
from teachkit.engine.points.clark_evans import clark_evans, clark_evans_from_totals
from teachkit.engine.points.nearest import nearest_neighbors
from teachkit.engine.points.pattern import Pattern, as_pattern, hull_corners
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
    """A real picture hidden among 19 made by chance, as the ``Lineup`` widget gives it.

    Attributes
    ----------
    kind : {"points", "areas"}
        What the pictures show.
    pictures : ndarray
        For each picture, the points' coordinates or the areas' values.
    real : int
        The number of the real picture, counted from 1.
    votes : tuple of int
        The votes for each picture.
    vote_rank : int
        How many pictures, the real one included, have at least as many votes as the real one.
    vote_p_value : float
        That rank over 20; NaN with no votes. All voters see the same decoys, so no majority can bring it
        below 0.05.
    indices : ndarray
        The index of each picture: Clark-Evans for points, and Moran's I for areas.
    statistic : float
        The index of the real picture.
    simulated : ndarray
        The index of each decoy.
    permutations : int
        The number of simulated values.
    alternative : str
        The tail or tails that ``p_value`` counts.
    tail : str
        The side that is counted: "greater" or "less".
    extreme : ndarray of bool
        For each simulated value, whether it is at least as far into that tail as ``statistic``.
    count : int
        How many are.
    p_value : float
        (count + 1) / (permutations + 1), doubled if two-sided. NaN with no simulated value.
    p_two_sided : float
        Twice the smaller tail's p, and at most 1.
    seed : int
        The seed that repeats the random draws.
    notes : tuple of str
        The warnings given during the calculation.
    """

    kind: str
    pictures: np.ndarray
    real: int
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

    def voted(self, votes: ArrayLike | dict[int, int]) -> LineupResult:
        """Return the same lineup with a count of votes for each picture.

        Parameters
        ----------
        votes : array_like or dict
            All 20 counts, or ``{picture: count}``.

        Returns
        -------
        LineupResult
            The lineup with those votes.
        """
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
    """Hide a pattern among 19 random ones with as many points, in the same region.

    Where that is the points' own convex hull, every picture has its corners, which would give it away.
    """
    pattern, seed = as_pattern(pattern), check_seed(seed)
    observed, decoys, indices = clark_evans(pattern), [], []
    corners = hull_corners(pattern)
    for k in range(PICTURES - 1):
        decoys.append(uniform_xy(pattern.region, pattern.n, stream(seed, k)))
        decoys[-1][: len(corners)] = corners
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


def map_lineup(values: Values, w: Weights, *, seed: int | None = None) -> LineupResult:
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
