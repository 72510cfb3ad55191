"""The weighted mean centre: a method, its explanation, a widget and an exercise, added from outside."""

from collections.abc import Iterable

import numpy as np

import teachkit as tk
from teachkit import authoring as a
from teachkit.authoring import _

a.add_portuguese(
    {
        "Weighted mean centre": "Centro médio ponderado",
        "Add {name}: the centre moves towards it.": "Inclua {name}: o centro se desloca na direção dele.",
        "The points balance at ({x:.1f}; {y:.1f}).": "Os pontos se equilibram em ({x:.1f}; {y:.1f}).",
        "The centre may lie where there is no point.": "O centro pode ficar onde não há ponto algum.",
        "The weights must be above zero.": "Os pesos devem ser maiores que zero.",
        "Each label is a weight. Find the centre's x.": "Cada rótulo é um peso. Calcule o x do centro.",
        "You left the weights out.": "Você deixou os pesos de fora.",
    }
)


@a.result
class MeanCentreResult(a.Result):
    xy: np.ndarray
    weights: np.ndarray
    centre: np.ndarray

    def spread_from(self, places: np.ndarray) -> np.ndarray:
        """The root mean square distance from each place to the points. It is least at the centre."""
        squares = ((places[:, None] - self.xy) ** 2).sum(axis=2)
        return np.sqrt(squares @ self.weights / self.weights.sum())


def mean_centre(places: tk.Pattern | np.ndarray, weights: np.ndarray | str) -> MeanCentreResult:
    xy, w = a.positions(places), a.values_for(places, weights)
    if not (w > 0).all():
        raise tk.TeachkitError(_("The weights must be above zero."))
    return MeanCentreResult(xy=xy, weights=w, centre=w @ xy / w.sum())


@a.explains(MeanCentreResult)
def worked_steps(r: MeanCentreResult) -> a.Explanation:
    total, (x, y) = r.weights.sum(), r.centre
    steps = {
        name: a.Step(name, a.eq(a.frac(f"Σ w·{name}", "Σ w"), a.frac(top, total), a.lit(mean, a.OBSERVED)))
        for name, top, mean in zip("xy", r.weights @ r.xy, r.centre, strict=True)
    }
    conclusion = _("The points balance at ({x:.1f}; {y:.1f}).", x=x, y=y)
    caveat = _("The centre may lie where there is no point.")
    return a.Explanation(_("Weighted mean centre"), steps, conclusion, caveat)


@a.register(_("Weighted mean centre"), takes="points")
class MeanCentre(a.Demonstration):
    """Add the points one by one, or drag them. They weigh their first column of values, or 1, 2, 3…"""

    points = a.EditingPoints(n=5)

    def compute(self) -> MeanCentreResult:
        pattern = self.points.pattern
        return mean_centre(pattern, next(iter(pattern.values), self.points.rows + 1))

    def stages(self) -> Iterable[a.Stage | str]:
        return [a.Repeat("point", self.points.pattern.n), "conclusion"]

    @a.cached
    def grid(self) -> a.Grid:
        return a.Grid(self.points.region)

    def frame(self) -> a.Frame:
        r, k = self.result, self.done("point")
        so_far = mean_centre(r.xy[:k], r.weights[:k])
        worked, spread = a.explain(so_far), so_far.spread_from(self.grid.xy)
        centre = a.Dots(so_far.centre, color=a.OBSERVED, shape="cross", size=16, label=worked.title)
        weights, distances = (
            a.ColorScale.smooth(_("weight"), r.weights),
            a.ColorScale.smooth("√(Σ w·d² / Σ w)", spread),
        )
        pulls = a.Lines(a.segments(so_far.centre, so_far.xy), color=a.GREY, width=0.8)
        surface = [self.grid.raster(spread, distances), centre]
        panels = [
            self.points.map(under=[pulls], over=[centre], colored=(r.weights, weights), weight=1),
            a.Map(
                "spread", _("Distances"), geometry=self.points.geometry, marks=surface, color_bar=distances
            ),
        ]
        formula = a.apart(*(step.formula for step in worked.steps.values()))
        if self.stage == "conclusion":
            return a.Frame(panels, formula, worked.conclusion, worked.caveat)
        return a.Frame(
            panels, formula, _("Add {name}: the centre moves towards it.", name=self.points.names[k - 1])
        )


@tk.add_exercise("example-centre")
def centre_exercise(draw: tk.Draw) -> tk.Calculation:
    r = mean_centre(draw.points(3, 1, 9), draw.integers(1, 9, 3))
    marks = [a.Dots(r.xy), a.Labels(r.xy, texts=[a.number(w) for w in r.weights], offset=(10, 10))]
    x, y = (a.Axis(name, 0, 10, ticks={k: str(k) for k in range(11)}) for name in "xy")
    return tk.Calculation(
        _("Weighted mean centre"),
        _("Each label is a weight. Find the centre's x."),
        figure=a.Plot("points", "", x=x, y=y, marks=marks),
        answer=r.centre[0],
        slips=[tk.Slip("unweighted", r.xy[:, 0].mean(), _("You left the weights out."))],
        solution=[r],
    )
