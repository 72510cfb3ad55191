"""The correlogram: Moran's I among neighbours, neighbours of neighbours, and so on."""

from __future__ import annotations

from itertools import accumulate, islice
from typing import TYPE_CHECKING, Any

import numpy as np

from teachkit.engine.autocorrelation.moran import MoranResult
from teachkit.engine.inference.permutation import check_test
from teachkit.engine.inputs.checks import whole_number
from teachkit.engine.result import result, table
from teachkit.engine.sample import aligned, prepare
from teachkit.engine.scale.series import MoranSeries, one_of_many
from teachkit.engine.weights import Weights
from teachkit.engine.weights.orders import rings
from teachkit.language import TeachkitError, _, collecting_warnings, warn

if TYPE_CHECKING:
    import pandas as pd

MOST_ORDERS = 100


@result
class CorrelogramResult(MoranSeries):
    """Arrays have one entry for each order, from 1."""

    cumulative: bool
    links: np.ndarray
    """The links of each order among the areas used, counted in both directions."""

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

    def _quantile(self, share: float) -> np.ndarray:
        return np.array([np.quantile(t.simulated, share) if t.permutations else np.nan for t in self.tests])

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each order."""
        names = ("n", "links", "statistic", "expected", "z", "p_value", "lower", "upper")
        return table({name: np.array(getattr(self, name)) for name in names}, self.orders).rename_axis(
            "order"
        )


def correlogram(
    values: Any,
    w: Weights,
    *,
    orders: int = 5,
    cumulative: bool = False,
    permutations: int = 999,
    alternative: str = "folded",
    missing: str = "raise",
    seed: int | None = None,
) -> CorrelogramResult:
    """Moran's I with ``w.of_order(k)``, for k from 1 to ``orders``: how far does resemblance reach?

    Only the links of ``w`` count, not their weights. An area with no neighbour of some order is left out
    of that order alone. An order is a number of steps, not a distance, and a trend across the whole map
    gives a slow fall to negative values even with no local dependence.

    >>> correlogram(range(1, 10), Weights.lattice(3, 3), orders=2).statistic.round(4).tolist()
    [0.5556, -0.1111]
    """
    permutations, alternative, seed = check_test(permutations, alternative, seed)
    orders = whole_number("orders", orders, 1, MOST_ORDERS)
    notes = list(prepare(w, values, missing=missing).notes)
    x = aligned(values, w)
    options = {"permutations": permutations, "alternative": alternative, "missing": missing, "seed": seed}

    tests: list[MoranResult] = []
    links = []
    each_order = islice(rings(w.sparse), orders)
    for ring in accumulate(each_order) if cumulative else each_order:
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
        alternative=alternative,
        seed=seed,
        notes=tuple(notes),
    )
