"""Oi: is the mean inside a circle further from the mean outside than the map's own correlation explains?"""

from typing import Any

import numpy as np

from teachkit.engine.inference.permutation import ALTERNATIVES
from teachkit.engine.inputs.checks import one_of, positive_number
from teachkit.engine.inputs.ids import rows_of_places
from teachkit.engine.inputs.places import places_of
from teachkit.engine.inputs.values import read_values
from teachkit.engine.local.correlation import fit_correlation
from teachkit.engine.local.getis_ord import normal_p
from teachkit.engine.local.many_tests import check_level
from teachkit.engine.local.results import LocalResult
from teachkit.engine.progress import report_progress
from teachkit.engine.result import result
from teachkit.engine.sample import prepare
from teachkit.engine.weights import Weights
from teachkit.language import TeachkitError, _, listing, warn


@result
class LocalOResult(LocalResult):
    """Oi, with the correlation ρ(h) = share · exp(−h / reach) that was fitted to the map."""

    CLASSES = ("hot", "cold")
    _COLUMNS = ("inside", "mean_inside", "mean_outside", "statistic", "z")

    distance: float
    unit: str
    inside: np.ndarray
    """How many places are in each circle, the centre included."""
    mean_inside: np.ndarray
    mean_outside: np.ndarray
    variance: np.ndarray
    z: np.ndarray
    share: float
    reach: float
    sill: float
    """σ²: the variance of one value under the fitted model."""


def local_o(
    values: Any,
    places: Any,
    *,
    distance: float,
    alternative: str = "folded",
    alpha: float = 0.05,
    correction: str = "none",
    missing: str = "raise",
    ids: Any = None,
    lonlat: bool | None = None,
) -> LocalOResult:
    """Oᵢ = (mean within ``distance`` of place i, itself included) − (mean of all the rest).

    Oᵢ is a contrast aᵀx, so its variance is σ² · aᵀRa for a correlation matrix R, which is fitted to the
    data; z is read in the normal curve. This variance is teachkit's own derivation. A strong hot spot
    raises the fitted correlation and so hides itself in part. ``places``, ``distance``, ``ids`` and
    ``lonlat`` are as in ``Weights.distance_band``; other options are as in ``local_moran``.
    """
    alternative = one_of("alternative", alternative, ALTERNATIVES)
    alpha, correction = check_level(alpha, correction)
    distance = positive_number("distance", distance)
    w = Weights.distance_band(places, distance=distance, ids=ids, lonlat=lonlat, standardize=False)
    values = read_values(values, rows_of_places(places, w.n, ids))
    sample, where = prepare(w, values, missing=missing, least=5), places_of(places, lonlat)
    x, links, points = sample.values, sample.weights.sparse, where.space[sample.rows]
    n, m = len(x), sample.weights.counts + 1
    if (m == n).all():
        raise TeachkitError(
            _("Every circle covers the whole map, so nothing is left outside. Use a shorter distance.")
        )
    notes = sample.notes
    if (m == n).any():
        names = listing(sample.weights.names[row] for row in np.flatnonzero(m == n))
        notes += (warn(_("The circle covers the whole map, so there is no test, in: {names}.", names=names)),)

    rest = np.where(m < n, n - m, np.nan)
    total = links @ x + x
    mean_inside, mean_outside = total / m, (x.sum() - total) / rest

    # a is 1/m inside the circle and −1/(n − m) outside, so aᵀRa needs three sums of R.
    model = fit_correlation(x, points)
    row_sums, within = model.row_sums(points, pooled=bool(m.max() < n / 2)), np.empty(n)
    for i, neighbors in enumerate(np.split(links.indices, links.indptr[1:-1])):
        within[i] = model.row_sums(points[np.append(neighbors, i)]).sum()
        report_progress(i + 1, n)
    across = links @ row_sums + row_sums - within
    beyond = row_sums.sum() - within - 2 * across
    variance = model.variance * (within / m**2 - 2 * across / (m * rest) + beyond / rest**2)
    z = (mean_inside - mean_outside) / np.sqrt(variance)

    return LocalOResult(
        statistic=sample.spread(mean_inside - mean_outside),
        p_value=sample.spread(normal_p(z, alternative)),
        distance=distance,
        unit=where.unit,
        inside=sample.spread(m),
        mean_inside=sample.spread(mean_inside),
        mean_outside=sample.spread(mean_outside),
        variance=sample.spread(variance),
        z=sample.spread(z),
        share=model.share,
        reach=model.reach,
        sill=model.variance,
        alternative=alternative,
        alpha=alpha,
        correction=correction,
        notes=notes,
        _weights=w,
        _sample=sample,
        _kind=np.where(z > 0, 0, 1),
    )
