"""Moran's I by hand: the mean, the deviations, a product for each pair, the sum and its scaling."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from teachkit.engine.autocorrelation import moran
from teachkit.engine.autocorrelation.sums import zeroed
from teachkit.explain import explain
from teachkit.explain.colors import CHANCE, CLUSTERS, DIVERGING, FOCUS, GREEN, GREY, INK, OBSERVED, PINK
from teachkit.explain.formula import Formula, apart, eq, frac, lit, row, signed, sub
from teachkit.explain.permutation import significant
from teachkit.explain.wording import when_alone, with_hint
from teachkit.language import _, number
from teachkit.scene.axis import NO_AXIS, Axis
from teachkit.scene.frame import Column, Frame, Map, Plot, Table, some_rows
from teachkit.scene.marks import (
    Dots,
    Fill,
    Labels,
    Lines,
    Mark,
    boxes,
    curve,
    horizontal,
    segments,
    vertical,
)
from teachkit.scene.paint import Paint, categories, choropleth
from teachkit.scene.pointer import Pointer
from teachkit.scene.stages import Repeat, Stage
from teachkit.scene.state import Changes
from teachkit.widgets.autocorrelation.grids import is_small, value_grids, written
from teachkit.widgets.autocorrelation.pair_links import PairLinks
from teachkit.widgets.autocorrelation.rearranging import Rearranging
from teachkit.widgets.base import Demonstration
from teachkit.widgets.behaviours.areas import Areas
from teachkit.widgets.options import cached
from teachkit.widgets.registry import register

_MOST_ROWS = 120
_SIDES = {1: DIVERGING[3], -1: DIVERGING[2], 0: "#f7f7f7", 2: CLUSTERS["missing"]}
_ABOVE, _BELOW = DIVERGING[4], DIVERGING[1]


@register(_("Moran's I, step by step"), takes="areas", lesson=7)
class MoranSteps(Demonstration):
    """Work out Moran's I pair by pair, on a map that can be painted.

    ``data`` may also be a list of rows such as ``[[1, 2], [3, 4]]``, or one of the grids "slope",
    "checkerboard", "hot_spot", "cold_spot" and "outlier". A grid has rook neighbours by default.
    """

    areas = Areas(data="five_zones", weights=None, grids=value_grids)
    painting = Rearranging()

    @property
    def heading(self) -> str:
        return self.painting.marked(super().heading)

    def compute(self) -> Any:
        return moran(self.painting.values, self.areas.w, missing=self.areas.missing, seed=self.seed)

    @cached
    def _pairs(self) -> Any:
        return self.result.pairs()

    @cached
    def _products(self) -> np.ndarray:
        return self._pairs.weight * self._pairs.term

    @cached
    def _links(self) -> PairLinks:
        rows = self.result.rows
        return PairLinks(self.areas.table, rows[self._pairs.first], rows[self._pairs.second])

    def stages(self) -> Iterable[Stage | str]:
        yield from ("values", "mean", "deviations", "squares")
        yield Repeat("pair", len(self._links))
        yield from ("sum", "statistic", "expected", "conclusion")

    def on_pointer(self, pointer: Pointer) -> Changes | None:
        if pointer.kind == "click" and pointer.row is not None:
            return {"step": self.steps["pair"][self._links.under(pointer, np.inf) or 0], "playing": False}
        return super().on_pointer(pointer)

    def frame(self) -> Frame:
        done, current = self.done("pair"), self.current("pair")
        panels = [
            self._map(done, current),
            self._pair_table(done, current) if done else self._area_table(),
            Column([self._balance(done), self._ruler()]) if done else self._spread(),
        ]
        return Frame(panels, *(self._words(self.stage) if current is None else self._pair_words(current)))

    def _words(self, stage: str) -> tuple[Any, ...]:
        r, steps = self.result, explain(self.result).steps
        if stage == "values":
            sentence = with_hint(
                _("Are neighbours alike on this map?"), _("Press Next to turn that question into a number.")
            )
            return apart(eq("n", r.n), eq(_("pairs of neighbours"), len(self._links))), sentence
        if stage == "mean":
            formula = eq(
                _("mean"), frac(row("Σ ", sub("x", "i")), "n"), frac(r.values.sum(), r.n), lit(r.mean, GREY)
            )
            return formula, _("The mean divides the areas into high and low.")
        if stage == "deviations":
            k = int(r.deviations.argmax())
            example = eq(
                sub("z", self._name(k)), row(r.values[k], " − ", signed(r.mean)), lit(r.deviations[k], _ABOVE)
            )
            return apart(eq(sub("z", "i"), row(sub("x", "i"), " − ", _("mean"))), example), steps[
                "mean"
            ].sentence
        if stage == "squares":
            terms = [row(signed(z), "²") for z in r.deviations[:6]] + [row("…")] * (r.n > 6)
            formula = eq(
                row("Σ ", sub("z", "i"), "²"), row(*terms, between=" + "), lit(r.sum_of_squares, GREY)
            )
            return formula, _(
                "The sum of squares measures the whole variation. It will be the yardstick for the products."
            )
        if stage == "sum":
            plus, minus = self._totals(len(self._links))
            formula = eq(
                _double_sum(), row(lit(plus, GREEN), " − ", lit(minus, PINK)), lit(r.cross_product, OBSERVED)
            )
            return formula, _(
                "Pairs on the same side of the mean pull the sum up; pairs on opposite sides pull it down."
            )
        if stage == "statistic":
            return steps[stage].formula, _(
                "Dividing by the sum of squares removes the unit. S₀ is the sum of all the weights: when "
                "each row adds up to 1, it equals n."
            )
        if stage == "expected":
            return steps[stage].formula, steps[stage].sentence
        if not significant(r):
            sentence = (
                _("I is above what chance gives on average, but not by enough to rule chance out.")
                if r.statistic > r.expected
                else _("I is below what chance gives on average, but not by enough to rule chance out.")
            )
            if abs(r.statistic - r.expected) < 0.05:
                sentence = _("I is close to what chance gives on average.")
        elif r.statistic > r.expected:
            sentence = _("I is above what chance gives on average: neighbours tend to be alike.")
        else:
            sentence = _("I is below what chance gives on average: neighbours tend to be unlike.")
        formula = apart(steps["statistic"].formula, eq("E(I)", lit(number(r.expected, 4), CHANCE)))
        return (
            formula,
            sentence,
            _("A shuffled map can also land far from the average. The permutation test tells how often."),
        )

    def _pair_words(self, k: int) -> tuple[Formula, str]:
        r, pairs, product = self.result, self._pairs, self._products[k]
        i, j = pairs.first[k], pairs.second[k]
        w = r.weights.sparse
        formula = eq(
            row("(", sub("w", "ij"), " + ", sub("w", "ji"), ") · ", sub("z", "i"), " · ", sub("z", "j")),
            row(
                "(",
                w[i, j],
                " + ",
                w[j, i],
                ") · ",
                lit(signed(r.deviations[i]), FOCUS),
                " · ",
                lit(signed(r.deviations[j]), FOCUS),
            ),
            lit(product, GREEN if product >= 0 else PINK),
        )
        names = {"first": self._name(i), "second": self._name(j)}
        if product < 0:
            return formula, _(
                "{first} and {second} are on opposite sides of the mean, so their product is negative.",
                **names,
            )
        if product == 0:
            return formula, _(
                "{first} or {second} is exactly at the mean, so this pair adds nothing.", **names
            )
        if r.deviations[i] > 0:
            return formula, _(
                "{first} and {second} are both above the mean, so their product is positive.", **names
            )
        return formula, _(
            "{first} and {second} are both below the mean, and minus times minus is plus.", **names
        )

    def _name(self, k: int) -> str:
        return str(self.areas.names[self.result.rows[k]])

    def _totals(self, done: int) -> tuple[float, float]:
        """The positive and the negative products so far, each added up without its sign."""
        return self._products[:done].clip(0).sum(), (-self._products[:done]).clip(0).sum()

    def _map(self, done: int, current: int | None) -> Map:
        r, links, geometry = self.result, self._links, self.areas.geometry
        paint: Paint
        if not self.reached("deviations"):
            title, shown = self.painting.marked(self.areas.variable), self.painting.values
            paint = choropleth(shown)
        else:
            title, shown = _("Deviations from the mean, z"), np.full(len(self.painting.values), np.nan)
            shown[r.rows] = r.deviations
            sides = np.nan_to_num(np.sign(shown), nan=2)
            labels = {
                1: _("above the mean"),
                -1: _("below the mean"),
                2: _("left out") if r.n < len(shown) else "",
            }
            paint = categories(sides, _SIDES, labels)
        marks: list[Mark] = []
        if done:
            so_far = np.arange(len(links)) < done
            marks += links.graded(self._products, so_far & (self._products > 0), GREEN, _("same side"))
            marks += links.graded(self._products, so_far & (self._products < 0), PINK, _("opposite sides"))
        if current is not None:
            marks.append(
                Lines(
                    geometry.outline([links.first[current], links.second[current]]),
                    color=FOCUS,
                    width=4,
                    cursor=True,
                )
            )
        marks += written(self.areas.table, shown)
        return Map(
            "map",
            title,
            geometry=geometry,
            paint=paint,
            marks=marks,
            pointer=self.painting.pointer,
            weight=1.25,
        )

    def _area_table(self) -> Table:
        r, count = self.result, 2 + self.reached("deviations") + self.reached("squares")
        rows = [
            (self._name(k), r.values[k], z, z**2)[:count] for k, z in enumerate(r.deviations[:_MOST_ROWS])
        ]
        return Table(
            "table",
            when_alone(_("Areas"), _("The value of each area")),
            note=some_rows(len(rows), r.n),
            header=(_("Area"), "x", "z", "z²")[:count],
            rows=[*rows, *[("…",) * count] * (r.n > _MOST_ROWS)],
            footer=("Σ", r.values.sum(), 0, lit(r.sum_of_squares, GREY))[:count]
            if self.reached("mean")
            else (),
        )

    def _pair_table(self, done: int, current: int | None) -> Table:
        pairs, shown = self._pairs, range(max(0, done - _MOST_ROWS), done)
        plus, minus = self._totals(done)
        skip = 0 if self.areas.table.is_grid or is_small(self.areas.table) else 2  # long names need the room
        lines: list[tuple[Any, ...]] = [
            (_("Pair"), row(sub("z", "i"), sub("z", "j")), _("weight"), _("product")),
            *(
                (
                    f"{self._name(pairs.first[k])} – {self._name(pairs.second[k])}",
                    pairs.term[k],
                    pairs.weight[k],
                    self._products[k],
                )
                for k in shown
            ),
            ("Σ", "", pairs.weight[:done].sum(), lit(float(zeroed(plus - minus, plus)), OBSERVED)),
        ]
        header, *rows, footer = [(line[0], *line[1 + skip :]) for line in lines]
        signs = {line: self._products[k] > 0 for line, k in enumerate(shown) if self._products[k]}
        return Table(
            "table",
            _("Pairs of neighbours"),
            header=header,
            rows=rows,
            footer=footer,
            tints={(line, 3 - skip): GREEN if positive else PINK for line, positive in signs.items()},
            focus=None if current is None else len(shown) - 1,
            note=some_rows(len(rows), done),
        )

    def _spread(self) -> Plot:
        """Each value as a dot, which then hangs from the mean by its deviation."""
        r = self.result
        at, few = np.arange(1, r.n + 1), r.n <= 12
        marks: list[Mark] = [Lines(horizontal(r.mean), color=GREY, dashed=True, label=_("mean"))] * (
            self.reached("mean")
        )
        for side, color in ((r.deviations > 0, _ABOVE), (r.deviations <= 0, _BELOW)):
            tips = curve(at[side], r.values[side])
            if self.reached("deviations"):
                marks.append(
                    Lines(segments(curve(at[side], r.mean), tips), color=color, width=4 if few else 1.5)
                )
            marks.append(Dots(tips, color=color if self.reached("mean") else INK, size=11 if few else 5))
        x = Axis(
            _("Area"), 0.4, r.n + 0.6, ticks={k + 1: self._name(k)[:4] for k in range(r.n)} if few else None
        )
        return Plot(
            "spread",
            _("Values and their mean"),
            x=x,
            y=Axis.around(self.areas.variable, r.values),
            marks=marks,
        )

    def _balance(self, done: int) -> Plot:
        """The two kinds of product pull against each other, beside the sum of squares."""
        squares, (plus, minus) = self.result.sum_of_squares, self._totals(done)
        most_plus, most_minus = self._totals(len(self._links))
        marks = [
            Fill(boxes(0, 2.1, plus, 2.9), color=GREEN),
            Fill(boxes(-minus, 2.1, 0, 2.9), color=PINK),
            Fill(boxes(0, 1.1, plus - minus, 1.9), color=OBSERVED),
            Fill(boxes(0, 0.1, squares, 0.9), color=GREY),
            Lines(vertical(0), width=1),
        ]
        y = Axis("", 0, 3, ticks={2.5: "− | +", 1.5: "Σ", 0.5: "Σz²"})
        x = Axis.around(_("sum of products"), 0, -most_minus, most_plus, squares)
        return Plot("balance", _("Products against squares"), x=x, y=y, marks=marks, weight=1.3)

    def _ruler(self) -> Plot:
        r = self.result
        marks: list[Mark] = []
        for stage, name, value, color, level in (
            ("statistic", "I", r.statistic, OBSERVED, 0.75),
            ("expected", "E(I)", r.expected, CHANCE, 0.3),
        ):
            if self.reached(stage):
                on_left = value > 0.55 or (-0.55 < value < (r.expected if name == "I" else r.statistic))
                marks += [
                    Lines(segments((value, 0), (value, level + 0.15)), color=color, width=3),
                    Labels(
                        np.array([value, level]),
                        texts=[f"{name} = {number(value, 2)}"],
                        color=color,
                        bold=True,
                        align="end" if on_left else "start",
                        offset=(-6 if on_left else 6, 0),
                    ),
                ]
        reach = max(1, abs(r.statistic)) * 1.05
        x = Axis(
            _("unlike ← neighbours → alike"),
            -reach,
            reach,
            ticks={k: number(k) for k in (-1, -0.5, 0, 0.5, 1)},
        )
        return Plot("ruler", _("Moran's I"), x=x, y=NO_AXIS, marks=marks)


def _double_sum() -> Formula:
    return row("ΣΣ ", sub("w", "ij"), " ", sub("z", "i"), " ", sub("z", "j"))
