"""Join counts: on a map of two colours, how many borders are black-black, white-white and mixed?"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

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
from teachkit.engine.inference.randomness import stream
from teachkit.engine.inputs.checks import number_between
from teachkit.engine.inputs.types import Alternative, Missing, Values
from teachkit.engine.progress import report_progress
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
    """The test of one kind of join, from ``JoinCountsResult.tests``.

    Attributes
    ----------
    kind : {"bb", "ww", "bw"}
        The kind of join.
    statistic : float
        How many there are.
    expected : float
        The mean count over every arrangement of the colours: non-free sampling.
    p_value : float
        (count + 1) / (permutations + 1), doubled if ``alternative`` is "two-sided". NaN with no permutations.
    p_two_sided : float
        Twice the p of the nearer tail, and at most 1.
    simulated : ndarray
        The statistic of each shuffled map.
    permutations, alternative, seed : int, str, int
        The test's options, with the seed that was used.
    tail : {"greater", "less"}
        The side that is counted.
    extreme : ndarray of bool
        For each shuffle, whether it is at least as far into that tail as ``statistic``. Ties count.
    count : int
        How many shuffles are extreme.
    variance : float
        The variance over every arrangement of the colours ("under randomisation").
    z : float
        (statistic − expected) / √variance.
    p_normal : float
        The two-sided p of ``z`` on the normal curve.
    expected_free, variance_free, z_free : float
        The mean, variance and z under free sampling.
    notes : tuple of str
        Empty: the warnings are in the ``JoinCountsResult``.
    """

    kind: str
    expected_free: float
    variance_free: float

    @property
    def z_free(self) -> float:
        return z_score(self.statistic, self.expected_free, self.variance_free)


@result
class JoinCountsResult(Result):
    """The three join counts and their tests, from ``join_counts``.

    Attributes
    ----------
    bb, ww, bw : float
        The numbers of black-black, white-white and mixed joins.
    joins : float
        Their total.
    tests : mapping of str to JoinTest
        The moments and p-values of "bb", "ww" and "bw".
    p_value : float
        The p of the mixed joins, which speak for both colours.
    n : int
        The number of areas used.
    rows : ndarray of int
        Where those areas stand in the weights that were given.
    is_black : ndarray of bool
        The colour of each.
    n_black : int
        How many are black.
    probability : float
        The chance of black under free sampling.
    weights : Weights
        The 0/1 weights among the areas used.
    notes : tuple of str
        The warnings given during the calculation.
    """

    bb: float
    ww: float
    bw: float
    joins: float
    tests: Mapping[str, JoinTest]
    n: int
    n_black: int
    probability: float
    rows: np.ndarray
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
    is_black: Values,
    w: Weights,
    *,
    probability: float | None = None,
    permutations: int = 999,
    alternative: Alternative = "folded",
    missing: Missing = "raise",
    seed: int | None = None,
) -> JoinCountsResult:
    """Count the borders between two black areas (bb), two white ones (ww) and one of each (bw).

    When like colours cluster, there are fewer mixed joins than chance gives. Chance has two models. Non-free
    sampling rearranges exactly the colours on the map, as the permutations do. Free sampling tosses a coin
    for each area.

    Parameters
    ----------
    is_black : array_like, Series or dict
        True or False, or 1 or 0, for each area; both must occur. A list or array follows the order of the
        weights; a Series or dict is matched to them by id.
    w : Weights
        Who neighbours whom, such as ``tk.Weights.queen(areas)``. Areas without a neighbour are left out, with
        a warning. Every link counts once, whatever its weight, and a one-way link counts as half.
    probability : float, optional
        The chance of black under free sampling. By default, the share of black areas.
    permutations : int, default 999
        How many times the colours are shuffled over the map; 0 skips the test. At most 1,000,000, and at most
        10¹⁰ for areas × permutations.
    alternative : {"folded", "two-sided", "greater", "less"}, default "folded"
        The tail that the p-value counts. "folded" takes whichever the observed value is in, as GeoDa does;
        since the side is chosen after looking, p ≤ 0.05 then comes up in 10% of random maps. "two-sided"
        doubles that p. "greater" and "less" fix the side beforehand. It applies to each count: clustering is
        "greater" for bb and ww, and "less" for bw.
    missing : {"raise", "drop"}, default "raise"
        Whether areas without a value are refused or left out.
    seed : int, optional
        Fixes the shuffles, so that the p-value can be repeated. By default one is drawn, and the result
        reports it.

    Returns
    -------
    JoinCountsResult
        ``bb``, ``ww`` and ``bw`` are the counts, and ``tests["bb"]`` and so on their tests. ``p_value`` is
        that of bw, on which alone the conclusion rests: the smallest of three gives more false alarms.

    References
    ----------
    .. [1] Almeida, E. Econometria espacial aplicada, chapter 4.
    .. [2] Cliff, A. D. and Ord, J. K. (1981). Spatial processes: models and applications. London: Pion.

    Examples
    --------
    A grid of 4 rows and 5 columns has 31 joins. With its top half black, only the 5 across the middle are
    mixed, where chance gives 31 · 2 · (10 / 20) · (10 / 19).

    >>> result = tk.join_counts([1] * 10 + [0] * 10, tk.Weights.lattice(4, 5), seed=1)
    >>> result.bb, result.ww, result.bw
    (13.0, 13.0, 5.0)
    >>> round(result.tests["bw"].expected, 2)
    16.32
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


def free_test(r: JoinCountsResult) -> JoinTest:
    """Test the mixed joins under free sampling: each simulated map tosses a coin for every area."""
    mixed, matrix = r.tests["bw"], r.weights.sparse
    products, degree, coins = cross_products(matrix), degrees(matrix), stream(mixed.seed, 0)
    simulated, size = np.empty(mixed.permutations), max(1, 2**17 // r.n)
    for start in range(0, len(simulated), size):
        report_progress(start, len(simulated))
        batch = simulated[start : start + size]
        maps = (coins.random((len(batch), r.n)) < r.probability).astype(float)
        batch[:] = maps @ degree / 2 - products(maps)
    return replace(mixed, simulated=simulated, expected=mixed.expected_free, variance=mixed.variance_free)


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
