"""What the map of each kind of local result shows, and the note that says how it was made."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import singledispatch
from typing import Any

import numpy as np

from teachkit.engine.inference.least_squares import Fit
from teachkit.engine.local import (
    LocalGearyResult,
    LocalGResult,
    LocalMoranResult,
    LocalOResult,
    RobustnessResult,
)
from teachkit.engine.local.results import LocalResult, PermutedResult
from teachkit.engine.mapping import CrudeRatesResult, MapClassesResult
from teachkit.engine.outliers.box_plot import BoxPlotResult
from teachkit.engine.outliers.column import SixClasses
from teachkit.engine.outliers.influence import SpatialOutliersResult
from teachkit.engine.outliers.ranking import RankingResult
from teachkit.engine.outliers.scatter import MoranScatterResult
from teachkit.engine.outliers.tails import DeviationResult
from teachkit.engine.points.in_areas import PointCounts
from teachkit.engine.regimes.regression import RegressionResult
from teachkit.engine.scale.moving_average import MovingAverageResult
from teachkit.engine.surfaces.trend import TrendSurfaceResult
from teachkit.engine.weights import Weights
from teachkit.explain.local.clusters import chance_caveat, class_names, corrections, evidence, shortage
from teachkit.explain.outliers import global_outliers
from teachkit.explain.outliers.moran_scatter import kind_names, quadrant_names
from teachkit.explain.permutation import alternatives
from teachkit.language import TeachkitError, _, number
from teachkit.render.printing import palettes
from teachkit.render.printing.shading import Classing, Shading, named_classes
from teachkit.scene.ranges import range_labels


@dataclass(frozen=True)
class ResultMap:
    title: str
    heading: str | None
    """What the legend is headed. None stands for the variable's name."""
    shading: Shading
    """In the result's order."""
    ids: Sequence[Hashable]
    names: Sequence[str] | None
    values: np.ndarray
    """The variable that was studied, by which its column is recognised."""
    note: str = ""
    second: np.ndarray | None = None
    """The z of a bivariate method's other variable."""
    several: bool = False
    """Whether other variables than ``values`` took part."""


@singledispatch
def result_map(result: Any, classing: Classing) -> ResultMap:
    """Return what to draw for a result."""
    raise TeachkitError(
        _(
            "This result is not one value or class for each area, so it has no map. Give a local result, "
            "such as that of local_moran, or a column of values."
        )
    )


def has_map(result: Any) -> bool:
    return result_map.dispatch(type(result)) is not result_map.dispatch(object)


def _sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def _rule_in_words(rule: tuple[Any, ...]) -> str:
    words: dict[str, Callable[..., str]] = {
        "queen": lambda: _("queen contiguity"),
        "rook": lambda: _("rook contiguity"),
        "knn": lambda k: _("the {k} nearest", k=k),
        "band": lambda reach, unit: _("those within {distance}", distance=f"{number(reach)} {unit}".strip()),
        "inverse": lambda power, reach, unit: (
            _("inverse distance to the power {power}", power=power)
            + (f", ≤ {number(reach)} {unit}".rstrip() if reach else "")
        ),
        "flows": lambda: _("by flows"),
        "times": lambda: _("by travel times"),
        "order": lambda k, cumulative, base: (
            f"{_rule_in_words(base)}, "
            + (_("up to order {k}", k=k) if cumulative else _("of order {k}", k=k))
        ),
    }
    return words[rule[0]](*rule[1:]) if rule else _("as given by the author")


def _neighbors(w: Weights) -> str:
    said = {"rule": _rule_in_words(w._rule), "mean": w.counts.mean()}
    if w.standardized:
        return _("{rule} ({mean:.1f} on average), row-standardised", **said)
    return _("{rule} ({mean:.1f} on average), not standardised", **said)


def _neighbors_line(w: Weights) -> str:
    return _("Neighbours: {neighbors}.", neighbors=_neighbors(w))


def _test_line(r: LocalResult) -> str:
    side = alternatives()[r.alternative]
    if not isinstance(r, PermutedResult):
        test = _("Test on the ranks of {n} areas ({side})", n=r.tests, side=side)
    elif r.permutations:
        test = _(
            "Test of {n} areas with {count} conditional permutations ({side}; seed {seed})",
            n=r.tests,
            count=r.permutations,
            side=side,
            seed=str(r.seed),
        )
    else:
        raise TeachkitError(
            _("With permutations=0 no area was tested, so there are no clusters to map. Use 999 or more.")
        )
    if r.correction == "none":
        return _("{test}; α = {alpha}, with no correction for multiple tests.", test=test, alpha=r.alpha)
    return _(
        "{test}; α = {alpha}, with the {name} correction.",
        test=test,
        alpha=r.alpha,
        name=corrections()[r.correction],
    )


def _caution(r: LocalResult) -> str:
    """Say what a reader of the map alone could not know: how much of it may be chance."""
    if shortage(r) and not r.significant.any():
        return evidence(r)
    if r.correction != "none" or not r.significant.any():
        return ""
    return _sentences(chance_caveat(r, shuffled=True), evidence(r))


def _aside() -> dict[str, str]:
    return {kind: class_names()[kind] for kind in ("isolated", "missing")}


def _bivariate_line(bivariate: bool) -> str:
    return (
        _("Each class names the first variable in the area, then the second in its neighbours.") * bivariate
    )


@result_map.register
def _clusters(r: LocalResult, classing: Classing) -> ResultMap:
    bivariate = isinstance(r, LocalMoranResult) and r.bivariate
    neighbors = _neighbors_line(r._weights)
    title: str = (
        _("Clusters by the bivariate local Moran's I")
        if bivariate
        else _("Clusters by the local Moran's I (LISA)")
    )
    if isinstance(r, LocalGearyResult):
        title = _("Clusters by the local Geary's c")
    elif isinstance(r, LocalGResult):
        title = _("Hot and cold spots by {statistic}", statistic="Getis–Ord Gi" + "*" * r.star)
    elif isinstance(r, LocalOResult):
        title = _("Hot and cold spots by {statistic}", statistic="Ord–Getis Oi")
        neighbors = _("Neighbours: {neighbors}.", neighbors=_rule_in_words(("band", r.distance, r.unit)))
    names = {kind: class_names()[kind] for kind in r.counts}
    always = [kind for kind in names if kind not in ("mixed", "alike", "isolated", "missing")]
    shading = named_classes(r.cluster, names, classing.palette, always=always)
    note = _sentences(_bivariate_line(bivariate), _test_line(r), neighbors, _caution(r))
    second = r.neighbor_values if isinstance(r, LocalMoranResult) and bivariate else None
    return ResultMap(title, "", shading, r.ids, r.names, r.values, note, second, bivariate)


@result_map.register
def _robustness(r: RobustnessResult, classing: Classing) -> ResultMap:
    first = r.first
    names = {kind: class_names()[kind] for kind in first.CLASSES}
    names |= {"moved": _("Class changes"), "NS": class_names()["NS"], **_aside()}
    kinds = np.where(r.moved, "moved", first.cluster)
    shading = named_classes(kinds, names, classing.palette, always=(*first.CLASSES, "moved", "NS"))
    rules = _(
        "Neighbours: first, {first}; then, {second}.",
        first=_neighbors(first._weights),
        second=_neighbors(r.second._weights),
    )
    note = _sentences(_test_line(first), rules, _("False alarms can keep their class too."))
    title, heading = _("Robustness of the cluster map"), _("Class under both rules")
    return ResultMap(title, heading, shading, first.ids, first.names, first.values, note)


@result_map.register
def _six_classes(r: SixClasses, classing: Classing) -> ResultMap:
    palette = classing.palette or "blue-red"
    spans = range_labels(r.values, r.classes, r.breaks)
    names = global_outliers.class_names(r)
    labels = [span or "–" for span in spans]
    looks = palettes.graded("blue-red" if isinstance(palette, dict) else palette, 6)
    if isinstance(palette, dict):
        looks = palettes.with_own_colors(looks, palette, names, names, 6)
    title, note = _("Percentile map"), _("Classes: the percentiles 1, 10, 50, 90 and 99.")
    if isinstance(r, BoxPlotResult):
        title = _("Box map")
        note = _(
            "Classes: quartiles, and outliers over {hinge} interquartile ranges beyond them.", hinge=r.hinge
        )
    elif isinstance(r, DeviationResult):
        title = _("Standard deviation map")
        note = _("Classes: standard deviations (σ = {sd}) from the mean ({mean}).", sd=r.sd, mean=r.mean)
    shading = replace(Shading.with_missing(r.classes, looks, labels, palette), remarks=names)
    return ResultMap(title, None, shading, r.ids, r.names, r.values, note)


@result_map.register
def _quadrants(r: MoranScatterResult, classing: Classing) -> ResultMap:
    shading = named_classes(
        r.quadrant, quadrant_names() | _aside(), classing.palette, always=list(quadrant_names())
    )
    untested = _("No test was made: every area falls in some quadrant, even on a random map.")
    note = _sentences(_bivariate_line(r.bivariate), _neighbors_line(r.weights), untested)
    title = _("Quadrants of the Moran scatterplot")
    return ResultMap(
        title,
        "",
        shading,
        r.weights.ids,
        r.weights.names,
        r.values,
        note,
        r.other_z if r.bivariate else None,
        r.bivariate,
    )


@result_map.register
def _spatial_outliers(r: SpatialOutliersResult, classing: Classing) -> ResultMap:
    names = {kind: name.capitalize() for kind, name in kind_names().items()} | {"ordinary": _("Neither")}
    shading, w = (
        named_classes(r.kind, names | _aside(), classing.palette, always=list(names)),
        r.scatter.weights,
    )
    rule = _(
        "Areas over {sigmas} standard deviations from the centre of the Moran scatterplot; no test was made.",
        sigmas=r.sigmas,
    )
    title = _("Spatial outliers and leverage points")
    return ResultMap(
        title, "", shading, w.ids, w.names, r.scatter.values, _sentences(rule, _neighbors_line(w))
    )


@result_map.register
def _moving_average(r: MovingAverageResult, classing: Classing) -> ResultMap:
    what = (
        _("Each area shows the mean of itself and its neighbours.")
        if r.include_self
        else _("Each area shows the mean of its neighbours, without its own value.")
    )
    note = _sentences(what, _("Smoothing makes patches even out of random values."))
    return ResultMap(
        _("Spatial moving average"), None, classing.shade(r.smoothed), r.ids, r.names, r.values, note
    )


@result_map.register
def _ranking(r: RankingResult, classing: Classing) -> ResultMap:
    return ResultMap("", None, classing.shade(r.values), r.weights.ids, r.weights.names, r.values)


@result_map.register
def _counts(r: PointCounts, classing: Classing) -> ResultMap:
    counts = r.counts.astype(float)
    note = _("Points outside every area: {outside} of {n}.", outside=len(r.outside), n=r.n_points)
    title, heading = _("Points counted"), _("Number of points")
    return ResultMap(
        title, heading, classing.shade(counts), r.ids, r.names, counts, note * bool(len(r.outside))
    )


@result_map.register
def _rates(r: CrudeRatesResult, classing: Classing) -> ResultMap:
    heading = _("Cases ÷ population") + f" × {number(r.times)}" * (r.times != 1)
    note, shading = _("Rates are unstable where the population is small."), classing.shade(r.rates)
    return ResultMap(_("Crude rate"), heading, shading, r.ids, r.names, r.cases, note, several=True)


@result_map.register
def _own_classes(r: MapClassesResult, classing: Classing) -> ResultMap:
    scheme = (tuple(r.breaks) or (r.edges[-1],)) if r.rule == "own" else r.rule
    shading = replace(classing, scheme=scheme, count=r.count, zero_class=False).shade(r.values)
    return ResultMap("", None, replace(shading, method=""), r.ids, r.names, r.values, shading.method)


def _fit_line(r: Fit) -> str:
    return f"R² = {number(r.r_squared, 3)}; n = {number(r.n)}."


@result_map.register
def _residuals(r: RegressionResult, classing: Classing) -> ResultMap:
    model = _("Least squares of {y} on {x}.", y=r.y, x=", ".join(r.x))
    note = _sentences(model, _("One equation for each regime.") * bool(r.regimes), _fit_line(r))
    shading = classing.shade(r.residuals, signed=True)
    return ResultMap(
        _("Regression residuals"), _("Observed − fitted"), shading, r.ids, None, r.values, note, several=True
    )


@result_map.register
def _trend(r: TrendSurfaceResult, classing: Classing) -> ResultMap:
    title = _("Trend surface of degree {degree}", degree=r.degree)
    note = _sentences(_("Each area shows the fitted value, not its own."), _fit_line(r))
    return ResultMap(title, None, classing.shade(r.fitted), range(len(r.fitted)), None, r.values, note)
