"""Join counts: on a map of two colours, how many borders are black-black, white-white and mixed?"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from teachkit.engine.autocorrelation.index import NormalTest, each_pair_once
from teachkit.engine.autocorrelation.sums import (
    cross_products,
    degrees,
    subtract_or_zero,
    weight_sums,
    z_score,
)
from teachkit.engine.inference.permutation import check_test, simulate
from teachkit.engine.inputs.checks import number_between
from teachkit.engine.result import Result, result, table
from teachkit.engine.sample import prepare
from teachkit.engine.weights import Weights
from teachkit.engine.weights.weights import as_weights
from teachkit.language import TeachkitError, _, listing, number, warn

if TYPE_CHECKING:
    import pandas as pd

KINDS = ("bb", "ww", "bw")


@result
class JoinTest(NormalTest):
    """The count of one kind of join. ``expected``, ``variance`` and ``z`` are for non-free sampling."""

    kind: str
    expected_free: float
    variance_free: float

    @property
    def z_free(self) -> float:
        return z_score(self.statistic, self.expected_free, self.variance_free)


@result
class JoinCountsResult(Result):
    """The three counts, each with its test. Arrays cover the n areas that were used."""

    bb: float
    ww: float
    bw: float
    joins: float
    tests: Mapping[str, JoinTest]
    """The moments and p-values of "bb", "ww" and "bw"."""
    n: int
    n_black: int
    probability: float
    """The chance of black under free sampling."""
    rows: np.ndarray
    """Where the areas used stand in the caller's weights."""
    is_black: np.ndarray
    weights: Weights

    @property
    def p_value(self) -> float:
        """The p of the mixed joins, which speak for both colours."""
        return self.tests["bw"].p_value

    def pairs(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """Return each join's two areas, its kind and how much it counts (a half if it is one-way)."""
        i, j, weight = each_pair_once(self.weights)
        return i, j, np.array(["ww", "bw", "bb"])[self.is_black[i].astype(int) + self.is_black[j]], weight / 2

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each kind of join."""
        names = ["statistic", "expected", "variance", "z", "p_normal", "p_value", "p_two_sided"]
        names += ["expected_free", "variance_free", "z_free"]
        return table({name: [getattr(self.tests[kind], name) for kind in KINDS] for name in names}, KINDS)


def join_counts(
    is_black: Any,
    w: Weights,
    *,
    probability: float | None = None,
    permutations: int = 999,
    alternative: str = "folded",
    missing: str = "raise",
    seed: int | None = None,
) -> JoinCountsResult:
    """Count the links between two black areas (bb), two white ones (ww) and one of each (bw).

    ``is_black`` holds True and False, or 1 and 0. Every link counts once, whatever its weight.
    Non-free sampling deals out exactly the colours on the map, as the permutations do. Free sampling tosses
    a coin for each area, black with ``probability`` (by default, the share of black areas).
    ``alternative`` applies to each count: clustering is "greater" for bb and ww, and "less" for bw.

    >>> result = join_counts([1] * 10 + [0] * 10, Weights.lattice(4, 5))
    >>> result.bb, result.ww, result.bw
    (13.0, 13.0, 5.0)
    """
    permutations, alternative, seed = check_test(permutations, alternative, seed)
    sample = prepare(as_weights(w).binary(), is_black, missing=missing, varying=False)
    x, matrix, n = sample.values, sample.weights.sparse, sample.weights.n
    _check_colors(x)
    black = int(x.sum())
    p = black / n if probability is None else number_between("probability", probability, 0, 1)
    sums, products, degree = weight_sums(matrix), cross_products(matrix), degrees(matrix)
    joins, notes = sums[0] / 2, sample.notes
    if (matrix != matrix.T).nnz:
        notes += (warn(_("Some links run one way only. Each of them counts as half a join.")),)

    def count(maps: np.ndarray) -> np.ndarray:
        bb = products(maps) / 2
        bw = np.einsum("ki,i->k", maps, degree) / 2 - 2 * bb  # a black area's joins are bb or bw
        return np.column_stack([bb, joins - bb - bw, bw])

    def without_replacement(b: int, w: int) -> float:
        ways = math.perm(black, b) * math.perm(n - black, w)
        return ways / math.perm(n, b + w) if ways else 0.0

    observed = count(x[None])[0]
    simulated = simulate(count, x, permutations, seed).reshape(-1, 3)
    tests = {}
    for column, kind in enumerate(KINDS):
        expected, variance = _moments(kind, without_replacement, *sums)
        expected_free, variance_free = _moments(kind, lambda b, w: p**b * (1 - p) ** w, *sums)
        tests[kind] = JoinTest(
            kind=kind,
            statistic=observed[column],
            simulated=simulated[:, column],
            alternative=alternative,
            seed=seed,
            expected=expected,
            variance=variance,
            expected_free=expected_free,
            variance_free=variance_free,
        )
    return JoinCountsResult(
        bb=observed[0],
        ww=observed[1],
        bw=observed[2],
        joins=joins,
        tests=tests,
        n=n,
        n_black=black,
        probability=p,
        rows=sample.rows,
        is_black=x == 1,
        weights=sample.weights,
        notes=notes,
    )


def _moments(
    kind: str, chance: Callable[[int, int], float], s0: float, s1: float, s2: float
) -> tuple[float, float]:
    """Return a count's mean and variance. ``chance(b, w)`` is that of b given areas black and w white.

    The square of a count is a sum over two joins, which are the same one, share an area, or lie apart.
    """
    if kind == "bw":
        same, sharing, apart = 2 * chance(1, 1), chance(2, 1) + chance(1, 2), 4 * chance(2, 2)
    else:
        same, sharing, apart = (chance(k, 0) if kind == "bb" else chance(0, k) for k in (2, 3, 4))
    mean = s0 / 2 * same
    mean_square = (s1 * same + (s2 - 2 * s1) * sharing + (s0**2 + s1 - s2) * apart) / 4
    return mean, subtract_or_zero(mean_square, mean**2)


def _check_colors(x: np.ndarray) -> None:
    others = np.unique(x[(x != 0) & (x != 1)])
    if len(others):
        raise TeachkitError(
            _(
                "Join counts need True and False, or 1 and 0, but the values include {examples}. Split them "
                "in two first, for example with values > values.median().",
                examples=listing(map(number, others[:3])),
            )
        )
    if x.min() == x.max():
        raise TeachkitError(
            _(
                "All {n} areas have the same colour, so there is nothing to compare. The map needs both "
                "colours.",
                n=len(x),
            )
        )
