"""How the pairs of K are counted: with which edge correction, one by one or on a grid, and the limits."""

import math

import numpy as np
import shapely

from teachkit.engine.inputs.checks import one_of, whole_number
from teachkit.engine.points.advice import advised
from teachkit.engine.points.curve import MOST_SIMULATIONS, check_simulations
from teachkit.engine.points.edge import Boundary
from teachkit.engine.points.pair_grid import PairGrid, pair_grid
from teachkit.engine.points.pairs import MOST_WEIGHT, Edge, PairSums
from teachkit.engine.points.pattern import Pattern
from teachkit.engine.points.set_covariance import SetCovariance
from teachkit.language import TeachkitError, Text, _, warn

CORRECTIONS = ("isotropic", "translation", "none")
MOST_PAIRS = 2_000_000_000
_ALWAYS_QUICK = 300
_PAIRS_IN_A_SECOND = 5_300_000
_GRID_WORK = 60_000
"""What one transform of the grid costs, in pairs counted one by one."""


def edge_for(region: shapely.Geometry, correction: str, reach: float) -> Edge:
    if correction == "translation":
        return SetCovariance(region, reach)
    return Boundary(region) if correction == "isotropic" else None


def observed_pairs(pattern: Pattern, distance: float) -> float:
    """Estimate the ordered pairs within a distance, from a few events."""
    from scipy.spatial import KDTree

    some = pattern.xy[:: max(1, pattern.n // 100)]
    return pattern.n * float(KDTree(pattern.xy).query_ball_point(some, distance, return_length=True).mean())


def random_work(pattern: Pattern, distance: float, correction: str) -> float:
    """Estimate the cost of one random pattern, in pairs: each event meets the events and edges in reach."""
    share = min(1.0, math.pi * min(distance, math.sqrt(pattern.area)) ** 2 / pattern.area)
    edges = int(shapely.get_num_coordinates(pattern.region)) * (correction == "isotropic")
    return pattern.n * share * (pattern.n + edges / 4)


def is_quick(pattern: Pattern, distance: float, *, two_kinds: bool) -> bool:
    """Tell whether a first envelope, counted pair by pair, takes about a second or less."""
    if pattern.n <= _ALWAYS_QUICK:
        return True
    once = max(random_work(pattern, distance, "isotropic"), observed_pairs(pattern, distance))
    each = 20 * pattern.n + (0 if two_kinds else random_work(pattern, distance, "isotropic"))
    return 2 * once + 19 * each <= _PAIRS_IN_A_SECOND


class Counting:
    """Decides how to count a pattern's pairs, and refuses at once what would take many minutes.

    ``pairs`` is how many the pattern has in reach, and ``work`` the cost of one simulation, pair by pair.
    """

    def __init__(
        self,
        pattern: Pattern,
        reach: np.ndarray,
        correction: str,
        exact: bool | None,
        simulations: int,
        *,
        pairs: float,
        work: float,
    ) -> None:
        one_of("correction", correction, CORRECTIONS)
        simulations = whole_number("simulations", simulations, 0, MOST_SIMULATIONS)
        self._pattern, self._asked = pattern, one_of("exact", exact, (None, False, True)) is not None
        if exact is None:
            exact = max(pairs, simulations * work) <= MOST_PAIRS
        self.grid: PairGrid | None = None if exact else pair_grid(pattern.region, reach)
        self.correction = "translation" if self.grid and correction == "isotropic" else correction
        if self.grid:
            pairs = observed_pairs(pattern, self.grid.short[-1]) if len(self.grid.short) else 0
            work = _GRID_WORK + 4 * pattern.n + min(pairs, work) / 20
        _check_pairs(pairs, self.grid.short.max(initial=0) if self.grid else reach[-1], bool(exact))
        self.simulations = check_simulations(simulations, work, MOST_PAIRS)

    @property
    def cell(self) -> float:
        return self.grid.cell if self.grid else 0.0

    def notes(self, distance: float, observed: PairSums) -> tuple[Text, ...]:
        """Say whether a grid was used, and warn where the distances are too long for the region."""
        return self._grid_note() + _warn_of_reach(self._pattern, distance, observed)

    def _grid_note(self) -> tuple[Text, ...]:
        if not self.grid:
            return ()
        unit = self._pattern.unit and f" {self._pattern.unit}"
        facts = {"n": self._pattern.n, "cell": float(f"{self.cell:.2g}"), "unit": unit}
        if self.correction == "none":
            note = _(
                "To be quick with {n} events, pairs are counted on a grid with cells {cell}{unit} wide, in "
                "the data and the simulations alike.",
                **facts,
            )
        else:
            note = _(
                "To be quick with {n} events, pairs are counted on a grid with cells {cell}{unit} wide, and "
                "with the translation edge correction, in the data and the simulations alike.",
                **facts,
            )
        return (note if self._asked else warn(note),)


def _check_pairs(pairs: float, distance: float, exact: bool) -> None:
    if pairs <= MOST_PAIRS:
        return
    problem = _(
        "About {pairs} pairs of points are within distance {distance}, and the limit is {most}.",
        pairs=int(float(f"{pairs:.2g}")),
        distance=float(distance),
        most=MOST_PAIRS,
    )
    if exact:
        raise TeachkitError(advised(problem, "exact", _("Use a smaller max_distance, or exact=False.")))
    raise TeachkitError(advised(problem, "region", _("Use a region that fits the points more closely.")))


def _warn_of_reach(pattern: Pattern, distance: float, sums: PairSums) -> tuple[Text, ...]:
    west, south, east, north = pattern.region.bounds
    diagonal = math.hypot(east - west, north - south)
    if distance > diagonal:
        problem = _(
            "The greatest distance, {distance}, is longer than the region's diagonal, {diagonal}. No pair "
            "is that far apart, so K stops growing and L falls, which is not regularity.",
            distance=float(distance),
            diagonal=diagonal,
        )
    elif sums.heaviest >= MOST_WEIGHT:
        problem = _(
            "Some pairs are so hard to see within this region that their weight was limited to {most}. The "
            "edge correction is unreliable there.",
            most=int(MOST_WEIGHT),
        )
    else:
        return ()
    return (warn(advised(problem, "max_distance", _("Use a smaller max_distance."))),)
