"""Baumont's way of choosing the number of nearest neighbours."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from teachkit.engine.autocorrelation.moran import MoranResult
from teachkit.engine.inference.permutation import check_test
from teachkit.engine.inputs.checks import number_between, whole_number
from teachkit.engine.inputs.ids import rows_of_places
from teachkit.engine.inputs.places import places_of
from teachkit.engine.inputs.synonyms import synonym
from teachkit.engine.inputs.types import Ids, Locations, Missing, Variable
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
    """Moran's I for each number of nearest neighbours. Arrays have one entry for each k tried.

    Attributes
    ----------
    candidates : ndarray of int
        The values of k tried, in increasing order.
    k : int or None
        The one with the highest I; None unless ``p_search`` is at most ``alpha``.
    k_uncorrected : int or None
        Baumont's choice: the highest I among those whose own p is at most ``alpha``.
    weights : Weights or None
        The weights of ``k``.
    p_search : float
        The p-value of the highest I when every shuffled map may also pick its own best k.
    alpha : float
        The level at which an I counts as significant.
    significance : float
        The former name of ``alpha``.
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
        return _p_search(self.tests)

    @property
    def k_uncorrected(self) -> int | None:
        passing = np.where(self.p_value <= self.alpha, self.statistic, -np.inf)
        return int(self.candidates[passing.argmax()]) if np.isfinite(passing).any() else None

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each k."""
        columns = {name: getattr(self, name) for name in ("statistic", "z", "p_value")}
        return table({**columns, "chosen": self.candidates == self.k}, self.candidates).rename_axis("k")


def _p_search(tests: Sequence[MoranResult]) -> float:
    best = np.max([test.simulated for test in tests], axis=0)
    highest = max(test.statistic for test in tests)
    return float(((best >= highest - 1e-12).sum() + 1) / (len(best) + 1))


@synonym("significance", of="alpha")
def choose_k(
    values: Variable,
    x: Locations,
    *,
    candidates: Iterable[int] | None = None,
    alpha: float = 0.05,
    permutations: int = 999,
    ids: Ids | None = None,
    lonlat: bool | None = None,
    missing: Missing = "raise",
    seed: int | None = None,
) -> ChooseKResult:
    """Try each number k of nearest neighbours, and keep the one with the highest significant Moran's I.

    This is Baumont's rule, as Almeida reports it. The tests count the upper tail, and the rule tends to pick
    a small k. Judged by each k's own p, it finds one in about a fifth of random maps, because it has twenty
    tries. So the highest I is judged by ``p_search``, against the highest I of each shuffle; the rule as
    published is ``k_uncorrected``.

    Parameters
    ----------
    values : str, array_like, Series or dict
        The name of a column of the map or of the Pattern's values, or one number for each place. A Series or
        a dict is matched by id, and anything else by position.
    x : GeoDataFrame, Pattern, list of shapes or array_like
        The places: a map, or one row of x and y for each. Polygons stand at their centroids.
    candidates : iterable of int, optional
        The values of k to try. By default 1 to 20, or to n − 2 on a small map.
    alpha : float, default 0.05
        A k is chosen if ``p_search`` is at most this.
    permutations : int, default 999
        The number of shuffles for each k, at least 1.
    ids : str or iterable, optional
        The name of the column that holds the ids, or the ids themselves. By default, the index of the map or
        table. Anything else has only row numbers, to which labelled values cannot be matched.
    lonlat : bool, optional
        Whether the coordinates are longitude and latitude, so that distances are great-circle kilometres on a
        sphere of radius 6,371.0088 km. By default a map's CRS decides, and bare coordinates are planar.
    missing : {"raise", "drop"}, default "raise"
        Whether a missing value is refused, or its row is left out.
    seed : int, optional
        Fixes the random draws. Without it one is drawn, and the result keeps it.

    Returns
    -------
    ChooseKResult
        The chosen ``k``, its ``weights`` and ``p_search``; for each k tried, ``statistic`` and ``p_value``.

    References
    ----------
    .. [1] Almeida, E. *Econometria espacial aplicada*, chapter 4, after Baumont (2004).

    Examples
    --------
    Places come in pairs that share a value, so one neighbour gives I = 1.

    >>> xy = [(10 * pair + step, 0) for pair in range(6) for step in (0, 1)]
    >>> r = tk.choose_k(np.repeat([1, 9, 2, 8, 3, 7], 2), xy, candidates=[1, 2, 3], seed=1)
    >>> r.k, round(float(r.statistic[0]), 6)
    (1, 1.0)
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
        best = ks[np.argmax([test.statistic for test in tests])] if _p_search(tests) <= alpha else None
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
