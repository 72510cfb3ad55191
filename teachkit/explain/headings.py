"""A result's table with headings and classes in words, for those who read it away from the notebook."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import singledispatch
from typing import TYPE_CHECKING, Any

from teachkit.engine.autocorrelation.bivariate import BivariateMoranResult
from teachkit.engine.autocorrelation.comparison import GlobalIndicesResult
from teachkit.engine.autocorrelation.geary import GearyResult
from teachkit.engine.autocorrelation.getis_ord import GetisOrdResult
from teachkit.engine.autocorrelation.join_counts import JoinCountsResult, JoinTest
from teachkit.engine.autocorrelation.moran import MoranResult
from teachkit.engine.local.geary import LocalGearyResult
from teachkit.engine.local.getis_ord import LocalGResult
from teachkit.engine.local.moran import LocalMoranResult
from teachkit.engine.local.ord_o import LocalOResult
from teachkit.engine.local.results import AreaTest, LocalResult, PermutedResult
from teachkit.engine.local.robustness import RobustnessResult
from teachkit.engine.mapping import CrudeRatesResult, DegreeLengthsResult, MapClassesResult
from teachkit.engine.outliers.cartogram import CartogramResult
from teachkit.engine.outliers.column import SixClasses
from teachkit.engine.outliers.influence import MoranWithoutResult, SpatialOutliersResult
from teachkit.engine.outliers.ranking import RankingResult
from teachkit.engine.outliers.scatter import MoranScatterResult
from teachkit.engine.outliers.tails import DeviationResult, PercentileResult
from teachkit.engine.points import PointCounts
from teachkit.engine.points.clark_evans import ClarkEvansResult, Donnelly, MonteCarlo
from teachkit.engine.points.cross_k import CrossKResult
from teachkit.engine.points.curve import Curve
from teachkit.engine.points.lineup import LineupResult
from teachkit.engine.points.pattern import Pattern
from teachkit.engine.points.random_points import RejectionSampling
from teachkit.engine.regimes.conditional import CELLS, ConditionalSlopes
from teachkit.engine.regimes.false_alarms import ChowFalseAlarmsResult
from teachkit.engine.regimes.regression import RegressionResult
from teachkit.engine.scale.choose_k import ChooseKResult
from teachkit.engine.scale.correlogram import CorrelogramResult
from teachkit.engine.scale.moving_average import MovingAverageResult
from teachkit.engine.scale.profiles import ProfilesResult
from teachkit.engine.surfaces.choosing import ChosenPlaces
from teachkit.engine.surfaces.comparison import ChoiceComparison
from teachkit.engine.surfaces.trend import TrendSurfaceResult
from teachkit.engine.weights import Weights
from teachkit.explain.autocorrelation.global_indices import index_names
from teachkit.explain.autocorrelation.join_counts import join_names
from teachkit.explain.local.clusters import class_names, corrections
from teachkit.explain.outliers import global_outliers
from teachkit.explain.outliers.moran_scatter import kind_names
from teachkit.explain.permutation import alternatives
from teachkit.explain.regimes.regimes import cell_names
from teachkit.explain.surfaces.trend import criteria
from teachkit.language import _, number

if TYPE_CHECKING:
    import pandas as pd

_ABOUT_THE_VARIABLE = ("statistic", "cluster", "class", "kind", "smoothed", "fitted", "residual")


@dataclass(frozen=True)
class Wording:
    columns: Mapping[str, str] = field(default_factory=dict)
    """The headings that are this result's own, over those of ``_usual``."""
    classes: Mapping[str, Mapping[Any, str]] = field(default_factory=dict)
    """For a column of codes, their names."""
    rows: str = ""
    """The heading of the table's index, where that is more than a count or the areas' ids."""
    row_names: Mapping[Any, str] = field(default_factory=dict)


def in_words(result: Any, variable: str = "") -> pd.DataFrame:
    """Return ``result.to_frame()`` in the language in force. ``variable`` names what was analysed.

    A heading that has no words, as one of an outside method, stays as it is.
    """
    frame, own = result.to_frame(), wording(result)
    theirs: Collection[str] = result.values if isinstance(result, Pattern) else {}
    usual = {} if isinstance(result, Pattern) else _usual()
    if isinstance(result, ChosenPlaces):
        theirs = result.pattern.values.keys() - {"value"}
    headings = {name: words for name, words in {**usual, **own.columns}.items() if name not in theirs}
    classes = {"alternative": alternatives(), "tail": alternatives(), **own.classes}
    for name in frame.columns.intersection(list(headings)):
        names = {True: _("yes"), False: _("no")} if frame[name].dtype == bool else classes.get(name)
        if names:
            frame[name] = [str(names.get(code, code)) for code in frame[name]]
    if variable and "value" in frame:
        named = [name for name in _ABOUT_THE_VARIABLE if name in headings]
        headings |= {"value": variable, **{name: f"{headings[name]}: {variable}" for name in named}}
    lacks_variable = variable and "value" not in frame and not isinstance(result, Pattern | Weights)
    frame = frame.rename(columns=lambda name: str(headings.get(name, name)))
    if own.rows:
        frame = frame.rename(index=lambda row: str(own.row_names[row]) if own.row_names else row)
        frame = frame.rename_axis(str(own.rows)).reset_index()
    if lacks_variable:
        frame.insert(0, str(_("Variable")), variable, allow_duplicates=True)
    return frame


def _usual() -> dict[str, str]:
    """The headings that mean the same in most tables."""
    return {
        "name": _("Name"),
        "value": _("Value"),
        "x": _("Coordinate x"),
        "y": _("Coordinate y"),
        "n": _("Number of areas"),
        "mean": _("Mean"),
        "unit": _("Unit of length"),
        "seed": _("Seed"),
        "permutations": _("Number of permutations"),
        "alternative": _("Kind of test"),
        "tail": _("Tail counted"),
        "count": _("Permutations at least as extreme"),
        "p_value": _("p-value by permutation"),
        "p_two_sided": _("Two-sided p-value by permutation"),
        "p_normal": _("Two-sided p-value by the normal curve"),
        "expected": _("Expected by chance"),
        "variance": _("Variance under randomisation"),
        "variance_randomization": _("Variance under randomisation (repeated)"),
        "variance_normality": _("Variance under normality"),
        "z": _("z-score"),
        "z_normality": _("z-score under normality"),
        "weight_sum": _("Sum of the weights (S₀)"),
        "scale": _("Scaling factor of the index"),
        "sum_of_squares": _("Sum of squared deviations"),
        "cross_product": _("Weighted sum of cross products"),
        "standardized": _("Standardised value (z)"),
        "lag": _("Spatial lag of the standardised value (Wz)"),
        "quadrant": _("Quadrant of the Moran scatterplot (not tested)"),
        "fitted": _("Fitted value"),
        "residual": _("Residual"),
        "slope": _("Slope"),
        "intercept": _("Intercept"),
    }


def _in(heading: str, unit: str) -> str:
    return f"{heading} ({unit})" if unit else heading


def _p(r: Any) -> str:
    return _("p-value ({n} permutations, {side})", n=r.permutations, side=alternatives()[r.alternative])


@singledispatch
def wording(_result: Any) -> Wording:
    """Return the words of one kind of table. A new result registers its own with ``@wording.register``."""
    return Wording({"statistic": _("Observed statistic")})


# Points.


@wording.register
def _pattern(r: Pattern) -> Wording:
    return Wording({"name": _("Name"), **{axis: _in(_usual()[axis], r.unit) for axis in "xy"}})


@wording.register
def _candidates(_r: RejectionSampling) -> Wording:
    return Wording({"kept": _("Inside the region"), "acceptance_rate": _("Share kept so far")})


@wording.register
def _lineup(r: LineupResult) -> Wording:
    index = _("Clark–Evans index") if r.kind == "points" else _("Moran's I")
    return Wording({"real": _("Is the real one"), "index": index, "votes": _("Votes")}, rows=_("Picture"))


def _of_nearest_neighbours(unit: str) -> dict[str, str]:
    return {
        "n": _("Number of points"),
        "area": _in(_("Area of the region"), unit and f"{unit}²"),
        "perimeter": _in(_("Perimeter of the region"), unit),
        "distance_sum": _in(_("Sum of the distances to the nearest neighbour"), unit),
        "density": _("Points per unit of area"),
        "d_obs": _in(_("Mean distance to the nearest neighbour"), unit),
        "d_expected": _in(_("Mean distance expected by chance"), unit),
        "index": _("Clark–Evans index"),
        "se": _in(_("Standard error of the mean distance"), unit),
    }


@wording.register
def _clark_evans(r: ClarkEvansResult) -> Wording:
    columns = _of_nearest_neighbours(r.unit) | {"p_value": _("p-value")}
    tests = {
        "donnelly": _("Donnelly's edge correction"),
        "monte_carlo": _("Monte Carlo test"),
        "simulation": _("Simulation behind the verdict"),
    }
    columns |= {
        f"{test}_{name}": f"{title}: {columns[name]}"
        for test, title in tests.items()
        for name in ("d_expected", "index", "p_value")
    }
    textbook = {
        "p_value": _("p-value of the textbook's z (ignores the edge)"),
        "false_alarm_rate": _("Share of random patterns that the textbook's z rejects"),
    }
    return Wording(columns | textbook)


@wording.register
def _donnelly(r: Donnelly) -> Wording:
    return Wording(_of_nearest_neighbours(r.unit) | {"p_value": _usual()["p_normal"]})


@wording.register
def _monte_carlo(r: MonteCarlo) -> Wording:
    columns = _of_nearest_neighbours(r.unit)
    simulated = {
        "statistic": columns["d_obs"],
        "permutations": _("Number of simulations"),
        "count": _("Simulations at least as extreme"),
        "p_value": _("p-value by simulation"),
        "p_two_sided": _("Two-sided p-value by simulation"),
    }
    return Wording(columns | simulated)


@wording.register
def _curve(r: Curve) -> Wording:
    name = getattr(r, "function", "G")
    words = {"f": _("cross {f}", f=name) if isinstance(r, CrossKResult) else name, "n": r.simulations}
    return Wording(
        {
            "distance": _in(_("Distance"), r.unit),
            "observed": _("Observed {f}", **words),
            "theoretical": _("Expected {f} under chance", **words),
            "mean": _("Mean {f} of {n} simulations", **words),
            "lower": _("Lowest {f} of {n} simulations", **words),
            "upper": _("Highest {f} of {n} simulations", **words),
        }
    )


@wording.register
def _point_counts(_r: PointCounts) -> Wording:
    return Wording({"count": _("Points counted")})


# Mapping.


@wording.register
def _map_classes(_r: MapClassesResult) -> Wording:
    limits = {"class_from": _("Lower limit of the class"), "class_to": _("Upper limit of the class")}
    return Wording({"class_number": _("Number of the class, from the lowest"), **limits})


@wording.register
def _degree_lengths(_r: DegreeLengthsResult) -> Wording:
    return Wording(
        {
            "latitude": _("Latitude (degrees)"),
            "km_east_west": _("Kilometres in a degree of longitude"),
            "km_north_south": _("Kilometres in a degree of latitude"),
        }
    )


@wording.register
def _crude_rates(r: CrudeRatesResult) -> Wording:
    return Wording(
        {
            "cases": _("Number of cases"),
            "population": _("Population"),
            "rate": _("Crude rate") + f" × {number(r.times)}" * (r.times != 1),
            "count_rank": _("Rank by count"),
            "rate_rank": _("Rank by rate"),
        }
    )


# Surfaces and weights.


@wording.register
def _chosen(r: ChosenPlaces) -> Wording:
    return wording(r.pattern)


@wording.register
def _trend(r: TrendSurfaceResult) -> Wording:
    return Wording({"fitted": _("Trend surface of degree {degree}", degree=r.degree)})


@wording.register
def _choices(r: ChoiceComparison) -> Wording:
    columns = _of_nearest_neighbours(r.indices["random"].unit) | {
        "covered": _("Share of the total that the places hold"),
        "r_squared": _("R² of the trend surface"),
        "chance_r_squared": _("R² expected by chance"),
    }
    return Wording(columns, rows=_("Places chosen by"), row_names=criteria())


@wording.register
def _weights(_r: Weights) -> Wording:
    return Wording({"id": _("Id of the area"), "neighbor": _("Id of its neighbour"), "weight": _("Weight")})


# Scale.


@wording.register
def _moving_average(_r: MovingAverageResult) -> Wording:
    return Wording({"smoothed": _("Spatial moving average")})


@wording.register
def _profiles(_r: ProfilesResult) -> Wording:
    columns = {
        "direction": _("Strips"),
        "strip": _("Number of the strip"),
        "center": _("Coordinate of the strip's middle"),
        "count": _("Number of areas"),
        "median": _("Median"),
        "sd": _("Standard deviation"),
    }
    strips = {"row": _("rows, north to south"), "column": _("columns, west to east")}
    return Wording(columns, {"direction": strips})


@wording.register
def _correlogram(r: CorrelogramResult) -> Wording:
    columns = {
        "statistic": _("Moran's I"),
        "links": _("Number of links"),
        "p_value": _p(r),
        "lower": _("Lower end of the middle 95% of shuffled maps"),
        "upper": _("Upper end of the middle 95% of shuffled maps"),
    }
    return Wording(columns, rows=_("Neighbours up to order") if r.cumulative else _("Neighbours of order"))


@wording.register
def _choose_k(r: ChooseKResult) -> Wording:
    columns = {"statistic": _("Moran's I"), "p_value": _p(r), "chosen": _("Is the k chosen")}
    return Wording(columns, rows=_("Nearest neighbours (k)"))


# Global autocorrelation.


@wording.register
def _moran(_r: MoranResult) -> Wording:
    return Wording({"statistic": _("Moran's I")})


@wording.register
def _bivariate(_r: BivariateMoranResult) -> Wording:
    return Wording({"statistic": _("Bivariate Moran's I"), "correlation": _("Pearson's r in the same area")})


@wording.register
def _geary(_r: GearyResult) -> Wording:
    squares = _("Weighted sum of squared differences")
    return Wording({"statistic": _("Geary's c"), "squared_differences": squares})


@wording.register
def _getis_ord(_r: GetisOrdResult) -> Wording:
    return Wording(
        {
            "statistic": _("Getis-Ord G"),
            "neighbor_products": _("Weighted sum of the products of neighbours"),
            "all_products": _("Sum of the products of all pairs"),
        }
    )


@wording.register
def _indices(r: GlobalIndicesResult) -> Wording:
    columns = {"statistic": _("Value of the index"), "p_value": _p(r.moran)}
    return Wording(columns, rows=_("Index"), row_names=index_names())


def _of_joins(test: JoinTest) -> dict[str, str]:
    return {
        "kind": _("Kind of join"),
        "statistic": _("Number of joins"),
        "p_value": _p(test),
        "expected_free": _("Expected under free sampling"),
        "variance_free": _("Variance under free sampling"),
        "z_free": _("z-score under free sampling"),
    }


@wording.register
def _join_test(r: JoinTest) -> Wording:
    return Wording(_of_joins(r), {"kind": join_names()})


@wording.register
def _join_counts(r: JoinCountsResult) -> Wording:
    return Wording(_of_joins(r.tests["bw"]), rows=_("Kind of join"), row_names=join_names())


# Local statistics.


def _local(r: LocalResult, statistic: str, **columns: str) -> Wording:
    rule = {"name": statistic, "alpha": r.alpha, "correction": corrections()[r.correction]}
    columns |= {"statistic": statistic, "cluster": _("Class by {name} (α = {alpha}, {correction})", **rule)}
    if isinstance(r, PermutedResult):
        columns["p_value"] = _p(r)
    return Wording(columns, {"cluster": class_names(), "quadrant": class_names()})


@wording.register
def _local_moran(r: LocalMoranResult) -> Wording:
    if r.bivariate:
        return _local(r, _("Bivariate local Moran's I"), lag=_("Spatial lag of the second variable (Wz)"))
    return _local(r, _("Local Moran's I"))


@wording.register
def _local_geary(r: LocalGearyResult) -> Wording:
    return _local(r, _("Local Geary's c"))


@wording.register
def _local_g(r: LocalGResult) -> Wording:
    return _local(
        r,
        "Getis-Ord Gi" + "*" * r.star,
        numerator=_("Weighted sum over the neighbourhood"),
        denominator=_("Sum over the whole map") if r.star else _("Sum over all the other areas"),
    )


@wording.register
def _local_o(r: LocalOResult) -> Wording:
    return _local(
        r,
        "Ord-Getis Oi",
        inside=_("Places in the circle"),
        mean_inside=_("Mean inside the circle"),
        mean_outside=_("Mean outside the circle"),
        rank_z=_("z-score of the ranks"),
        p_value=_("p-value of the z-score of the ranks"),
    )


@wording.register
def _area_test(r: AreaTest) -> Wording:
    return Wording({"statistic": wording(r.whole).columns["statistic"], "row": _("Row of the area, from 0")})


@wording.register
def _robustness(r: RobustnessResult) -> Wording:
    names = class_names()
    columns = {
        kind: _("Areas that are {kind} with the second weights", kind=names[kind]) for kind in r.classes
    }
    return Wording(dict(columns), rows=_("Class with the first weights"), row_names=names)


# Outliers.


@wording.register
def _six_classes(r: SixClasses) -> Wording:
    rules = {PercentileResult: _("Percentile class"), DeviationResult: _("Standard-deviation class")}
    columns = {"class": rules.get(type(r), _("Box-plot class")), "outlier": _("In an outer class")}
    return Wording(columns, {"class": {-1: _("No value"), **dict(enumerate(global_outliers.class_names(r)))}})


@wording.register
def _cartogram(_r: CartogramResult) -> Wording:
    return Wording(
        {"x": _("x of the circle"), "y": _("y of the circle"), "radius": _("Radius of the circle")}
    )


@wording.register
def _ranking(r: RankingResult) -> Wording:
    return Wording(
        {
            "rank": _("Rank, from the highest") if r.descending else _("Rank, from the lowest"),
            "joins": _("Pairs of neighbours so far"),
            "expected_joins": _("Pairs of neighbours expected by chance"),
        }
    )


@wording.register
def _scatter(r: MoranScatterResult) -> Wording:
    columns = {"z": _usual()["standardized"], "cooks_distance": _("Cook's distance")}
    if r.bivariate:
        columns |= {"other": _("Second variable"), "lag": _("Spatial lag of the second variable (Wz)")}
    return Wording(columns, {"quadrant": class_names()})


@wording.register
def _spatial_outliers(r: SpatialOutliersResult) -> Wording:
    plot, kinds = wording(r.scatter), class_names() | kind_names() | {"ordinary": _("not far out")}
    kind = _("Kind of point in the Moran scatterplot")
    return Wording({**plot.columns, "kind": kind}, {**plot.classes, "kind": kinds})


@wording.register
def _without(_r: MoranWithoutResult) -> Wording:
    return Wording(
        {
            "statistic": _("Moran's I without the areas"),
            "slope": _("Slope without the areas"),
            "intercept": _("Intercept without the areas"),
            "statistic_before": _("Moran's I of the whole map"),
            "slope_before": _("Slope of the whole map"),
        }
    )


# Regimes.


@wording.register
def _regression(r: RegressionResult) -> Wording:
    return Wording({"value": r.y})


@wording.register
def _conditional(r: ConditionalSlopes) -> Wording:
    columns = {
        "slope": _("Slope of {y} on {x}", y=r.y_name, x=r.x_name),
        "standard_error": _("Standard error of the slope"),
    }
    return Wording(columns, rows=_("Part of the map"), row_names=dict(zip(CELLS, cell_names(), strict=True)))


@wording.register
def _false_alarms(r: ChowFalseAlarmsResult) -> Wording:
    columns = {
        "false_alarms": _("Share of false alarms at α = {alpha}", alpha=r.alpha),
        "as_large": _("Share of maps with an F as large as the real one"),
    }
    cases = {
        "beforehand": _("regimes chosen beforehand"),
        "residuals": _("regimes chosen where the residuals are high"),
        "outcome": _("regimes chosen where y is high"),
        "unequal": _("residuals as unequal as the real ones"),
        "smooth": _("residuals alike in neighbours"),
    }
    return Wording(columns, rows=_("Simulated case"), row_names=cases)
