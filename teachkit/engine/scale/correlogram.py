"""The correlogram: Moran's I among neighbours, neighbours of neighbours, and so on."""

from __future__ import annotations

from functools import cached_property
from itertools import accumulate, islice
from typing import TYPE_CHECKING

import numpy as np

from teachkit.engine.autocorrelation.moran import MoranResult
from teachkit.engine.inference.overall import overall_p
from teachkit.engine.inference.permutation import check_test
from teachkit.engine.inputs.checks import whole_number
from teachkit.engine.inputs.types import Alternative, Missing, Values
from teachkit.engine.result import result, table
from teachkit.engine.sample import aligned, prepare
from teachkit.engine.scale.series import MoranSeries, one_of_many
from teachkit.engine.weights import Weights
from teachkit.engine.weights.orders import rings
from teachkit.language import TeachkitError, _, collecting_warnings, warn

if TYPE_CHECKING:
    import pandas as pd

MOST_ORDERS = 100
_MOST_LINKS_IN_ALL = 45_000_000  # every order keeps its weights, and all must fit in 2 GB


@result
class CorrelogramResult(MoranSeries):
    """Moran's I by order of neighbourhood. Arrays have one entry for each order.

    Attributes
    ----------
    orders : ndarray of int
        The orders, from 1.
    cumulative : bool
        Whether each order includes those below it.
    n : ndarray of int
        The number of areas that have a neighbour of each order.
    links : ndarray of int
        The links of each order among those areas, counted in both directions.
    lower : ndarray
        With ``upper``, the middle 95% of the shuffled maps; NaN with no shuffles.
    upper : ndarray
        The upper end of that range.
    p_overall : float
        The p of the whole curve: how often some order of a shuffled map is as extreme as the most extreme
        order here. It is two-sided unless a tail was fixed.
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

    cumulative: bool
    links: np.ndarray

    @property
    def orders(self) -> np.ndarray:
        return np.arange(1, len(self.tests) + 1)

    @property
    def n(self) -> np.ndarray:
        """The areas that have a neighbour of each order."""
        return np.array([test.n for test in self.tests])

    @property
    def lower(self) -> np.ndarray:
        """With ``upper``, the middle 95% of the shuffled maps, order by order."""
        return self._quantile(0.025)

    @property
    def upper(self) -> np.ndarray:
        return self._quantile(0.975)

    @cached_property
    def p_overall(self) -> float:
        return overall_p(self.tests)

    def _quantile(self, share: float) -> np.ndarray:
        return np.array([np.quantile(t.simulated, share) if t.permutations else np.nan for t in self.tests])

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each order."""
        names = ("n", "links", "statistic", "expected", "z", "p_value", "lower", "upper")
        return table({name: np.array(getattr(self, name)) for name in names}, self.orders).rename_axis(
            "order"
        )


def correlogram(
    values: Values,
    w: Weights,
    *,
    orders: int = 5,
    cumulative: bool = False,
    permutations: int = 999,
    alternative: Alternative = "folded",
    missing: Missing = "raise",
    seed: int | None = None,
) -> CorrelogramResult:
    """Work out Moran's I among neighbours, neighbours of neighbours, and so on: how far does likeness reach?

    Order k is ``moran`` on ``w.of_order(k)``, all under one seed. An area with no neighbour of some order is
    left out of that order alone, and paths may cross areas with no value. An order is a number of steps, not
    a distance, and a trend across the whole map gives a slow fall to negative values even with no local
    dependence. Each order's p is not corrected for their number, so the conclusion speaks of an order only
    if ``p_overall``, the test of the whole curve, is at most 0.05.

    Parameters
    ----------
    values : array_like, Series or dict
        One number for each area. A Series or a dict is matched by id, and anything else by position.
    w : Weights
        The neighbours of order 1. Only the links count, not their weights.
    orders : int, default 5
        The highest order, up to 100. Where the map is too small, it stops earlier with a warning. All the
        orders together may hold 45 million links.
    cumulative : bool, default False
        Let each order include those below it.
    permutations : int, default 999
        The number of shuffles for each order; 0 for no test.
    alternative : {"folded", "two-sided", "greater", "less"}, default "folded"
        The tail to count. "folded" takes the smaller one, and "two-sided" doubles it.
    missing : {"raise", "drop"}, default "raise"
        Whether a missing value is refused, or its row is left out.
    seed : int, optional
        Fixes the random draws. Without it one is drawn, and the result keeps it.

    Returns
    -------
    CorrelogramResult
        For each order: ``statistic``, ``z``, ``p_value``, ``n``, ``links``, ``lower`` and ``upper``. For
        the whole curve, ``p_overall``.

    References
    ----------
    .. [1] Paiva, C. *Dependência espacial*.

    Examples
    --------
    >>> tk.correlogram(range(1, 10), tk.Weights.lattice(3, 3), orders=2).statistic.round(4).tolist()
    [0.5556, -0.1111]
    """
    permutations, side, seed = check_test(permutations, alternative, seed)
    orders = whole_number("orders", orders, 1, MOST_ORDERS)
    notes = list(prepare(w, values, missing=missing).notes)
    x = aligned(values, w)
    options = {"permutations": permutations, "alternative": side, "missing": missing, "seed": seed}

    tests: list[MoranResult] = []
    links: list[int] = []
    each_order = islice(rings(w.sparse), orders)
    for ring in accumulate(each_order) if cumulative else each_order:
        if sum(links) + ring.nnz > _MOST_LINKS_IN_ALL:
            raise TeachkitError(
                _(
                    "Past order {order}, this map has more links than memory holds. Ask for fewer orders.",
                    order=len(tests),
                )
            )
        of_order = w._relinked(ring)
        try:
            with collecting_warnings():
                used = prepare(of_order, x, missing=missing).weights
        except TeachkitError:
            break  # too few areas lie this far apart, or they all hold one value
        links.append(used.counts.sum())
        tests.append(one_of_many(x, of_order, len(tests), orders, **options))
    if len(tests) < orders:
        message = _(
            "The correlogram stops at order {order}: too few areas are further apart than that.",
            order=len(tests),
        )
        notes.append(warn(message))
    return CorrelogramResult(
        tests=tuple(tests),
        links=np.array(links),
        cumulative=bool(cumulative),
        permutations=permutations,
        alternative=side,
        seed=seed,
        notes=tuple(notes),
    )
