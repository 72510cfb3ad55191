"""Baumont's way of choosing the number of nearest neighbours."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from teachkit.engine.inference.permutation import check_test
from teachkit.engine.inputs.checks import number_between, whole_number
from teachkit.engine.inputs.ids import rows_of_places
from teachkit.engine.inputs.places import places_of
from teachkit.engine.inputs.synonyms import synonym
from teachkit.engine.inputs.values import read_values
from teachkit.engine.result import result, table
from teachkit.engine.sample import prepare
from teachkit.engine.scale.series import MoranSeries, one_of_many
from teachkit.engine.weights import Weights
from teachkit.language import TeachkitError, _, collecting_warnings, warn

if TYPE_CHECKING:
    import pandas as pd

_USUAL_MOST = 20


@result
class ChooseKResult(MoranSeries):
    """Arrays have one entry for each k tried. ``k`` and ``weights`` are None if no I is significant."""

    candidates: np.ndarray
    alpha: float
    k: int | None
    weights: Weights | None

    @property
    def significance(self) -> float:
        return self.alpha

    @property
    def p_search(self) -> float:
        """The p-value of the highest I when every shuffled map may also pick its own best k."""
        if not self.permutations:
            return float("nan")
        best = np.max([test.simulated for test in self.tests], axis=0)
        return float(((best >= self.statistic.max() - 1e-12).sum() + 1) / (self.permutations + 1))

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each k."""
        columns = {name: getattr(self, name) for name in ("statistic", "z", "p_value")}
        return table({**columns, "chosen": self.candidates == self.k}, self.candidates).rename_axis("k")


@synonym("significance", of="alpha")
def choose_k(
    values: Any,
    x: Any,
    *,
    candidates: Iterable[int] | None = None,
    alpha: float = 0.05,
    permutations: int = 999,
    ids: Any = None,
    lonlat: bool | None = None,
    missing: str = "raise",
    seed: int | None = None,
) -> ChooseKResult:
    """Try each k (1 to 20 by default), and keep the one with the highest significant Moran's I.

    ``x`` is as in ``Weights.knn``, and the tests count the upper tail. The winner's own p-value is too
    small, because it was picked for winning: report ``p_search``, which allows for the search.
    """
    permutations, alternative, seed = check_test(
        whole_number("permutations", permutations, 1), "greater", seed
    )
    alpha = number_between("alpha", alpha, 0, 1)
    places = places_of(x, lonlat)
    n = len(places.xy)
    rows = rows_of_places(x, n, ids)
    column = read_values(values, rows)
    if candidates is None:
        candidates = range(1, max(1, min(_USUAL_MOST, n - 2)) + 1)
    ks = sorted({whole_number("k", k, 1, n - 1) for k in candidates}) if np.iterable(candidates) else []
    if not ks:
        raise TeachkitError(_("candidates must list the values of k to try, such as range(1, 11)."))

    def nearest(k: int) -> Weights:
        links = Weights.knn(places.xy, k=k, lonlat=places.on_globe).sparse
        return Weights._among(rows, links, standardize=True)

    with collecting_warnings() as said:
        widest = Weights.knn(x, k=ks[-1], ids=None if ids is None else rows.ids, lonlat=lonlat)
        notes = prepare(widest, column, missing=missing).notes
    notes = (*map(warn, said), *(note for note in notes if note not in said))
    options = {"permutations": permutations, "alternative": alternative, "missing": missing, "seed": seed}
    with collecting_warnings():
        tests = [one_of_many(column, nearest(k), done, len(ks), **options) for done, k in enumerate(ks)]
        passing = {k: t.statistic for k, t in zip(ks, tests, strict=True) if t.p_value <= alpha}
        best = max(passing, key=passing.__getitem__, default=None)
        weights = None if best is None else nearest(best)
    return ChooseKResult(
        tests=tuple(tests),
        candidates=np.array(ks),
        alpha=alpha,
        k=best,
        weights=weights,
        permutations=permutations,
        alternative=alternative,
        seed=seed,
        notes=notes,
    )
