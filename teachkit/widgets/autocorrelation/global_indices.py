"""Moran's I, Geary's c and Getis and Ord's G on one map, with what each pair of neighbours adds to each."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from teachkit.engine.autocorrelation.comparison import SYMBOLS, global_indices
from teachkit.engine.inputs.checks import whole_number
from teachkit.explain import explain
from teachkit.explain.autocorrelation.global_indices import index_names, overall_step, verdict
from teachkit.explain.colors import CHANCE, FOCUS, GREEN, OBSERVED, PINK
from teachkit.explain.formula import Formula, apart, eq, lit, row, signed, sub
from teachkit.explain.permutation import p_text
from teachkit.explain.wording import when_alone, with_hint
from teachkit.language import _, number
from teachkit.scene.axis import Axis
from teachkit.scene.frame import Column, Frame, Map, Plot, Table
from teachkit.scene.marks import Dots, Fill, Labels, Lines, Mark, boxes, vertical
from teachkit.scene.paint import choropleth
from teachkit.scene.pointer import Pointer
from teachkit.scene.stages import Stage
from teachkit.scene.state import Changes
from teachkit.widgets.autocorrelation.grids import is_small, value_grids, written
from teachkit.widgets.autocorrelation.pair_links import PairLinks
from teachkit.widgets.base import Demonstration
from teachkit.widgets.behaviours.areas import Areas
from teachkit.widgets.behaviours.painting import PaintingValues
from teachkit.widgets.options import cached, option
from teachkit.widgets.registry import register

_PALE = ("#ffffff", "#eef0f3", "#dce0e6", "#c6ccd5", "#abb4c0")  # so that the links stand out


@register(_("Moran, Geary and Getis-Ord"), takes="areas", lesson=9)
class GlobalIndices(Demonstration):
    """See which pairs of neighbours drive I, c and G, and why the three can disagree.

    ``data`` is as in ``MoranSteps``. On the grid "cold_spot" the indices disagree, and on "outlier" one
    extreme value hides a slope from all three.
    """

    areas = Areas(data="hot_spot", weights=None, grids=value_grids)
    painting = PaintingValues()
    pair = option(
        None,
        whole_number,
        follows=["data", "column", "weights"],
        about="The number of the pair to work out. By default it is the one that adds most.",
    )

    @property
    def heading(self) -> str:
        return self.painting.marked(super().heading)

    def compute(self) -> Any:
        return global_indices(self.painting.values, self.areas.w, missing=self.areas.missing, seed=self.seed)

    @cached
    def _pairs(self) -> dict[str, Any]:
        return {name: getattr(self.result, name).pairs() for name in SYMBOLS}

    @cached
    def _links(self) -> PairLinks:
        rows, pairs = self.result.moran.rows, self._pairs["moran"]
        return PairLinks(self.areas.table, rows[pairs.first], rows[pairs.second])

    def stages(self) -> Iterable[Stage | str]:
        return [
            "values",
            *(f"{name} {part}" for name in SYMBOLS for part in ("pair", "sum")),
            "chance",
            "conclusion",
        ]

    def on_pointer(self, pointer: Pointer) -> Changes | None:
        if pointer.kind != "click":
            return super().on_pointer(pointer)
        pair = None if pointer.row is None else self._links.under(pointer, np.inf)
        step = max(self.step, self.steps["moran pair"].start)
        return {"pair": None if pair == self.pair else pair, "step": step}

    def frame(self) -> Frame:
        name, _space, part = self.stage.partition(" ")
        pair = self.pair if self.pair is not None and self.pair < len(self._links) else None
        if pair is None and part == "pair":
            pair = int(np.abs(self._pairs[name].contribution).argmax())
        panels: list[Map | Column] = [
            *(self._map(index, pair) for index in SYMBOLS),
            Column([self._table(), self._chance()], 1.45),
        ]
        if name == "values":
            sentence = _(
                "Three indices will read this same map. Each looks at the same pairs of neighbours, and "
                "asks its own question."
            )
            return Frame(
                panels,
                apart(eq("n", self.result.moran.n), eq(_("pairs of neighbours"), len(self._links))),
                sentence,
            )
        if part == "pair" and pair is not None:
            adds = eq(_("adds to {index}", index=SYMBOLS[name]), self._pairs[name].contribution[pair])
            return Frame(
                panels, apart(self._pair_name(pair), self._term(name, pair), adds), _questions()[name]
            )
        if part == "sum":
            worked = explain(getattr(self.result, name)).steps
            return Frame(panels, worked["statistic"].formula, worked["statistic"].sentence)
        if pair is None:
            formula = apart(
                *(
                    eq(f"z({symbol})", lit(number(getattr(self.result, index).z, 2), OBSERVED))
                    for index, symbol in SYMBOLS.items()
                )
            )
        else:
            formula = apart(self._pair_name(pair), *(self._term(index, pair) for index in SYMBOLS))
        if name == "chance":
            return Frame(
                panels,
                formula,
                _(
                    "Each index has its own scale, so each is compared with its own shuffles. For c, alike "
                    "means below the expected value."
                ),
            )
        summary, overall = explain(self.result), overall_step(self.result)
        if pair is None:
            formula = apart(formula, row(overall.label, ": ", overall.formula))
        return Frame(panels, formula, summary.conclusion, summary.caveat)

    def _pair_name(self, pair: int) -> str:
        return f"{self.areas.names[self._links.first[pair]]} – {self.areas.names[self._links.second[pair]]}"

    def _term(self, name: str, pair: int) -> Formula:
        r, pairs = self.result.moran, self._pairs[name]
        letter, values = ("z", r.deviations) if name == "moran" else ("x", r.values)
        numbers = [lit(signed(values[area[pair]]), FOCUS) for area in (pairs.first, pairs.second)]
        sides = ([sub(letter, "i"), sub(letter, "j")], numbers)
        written = [row("(", a, " − ", b, ")²") if name == "geary" else row(a, " · ", b) for a, b in sides]
        return eq(*written, lit(pairs.term[pair], PINK if name == "geary" or pairs.term[pair] < 0 else GREEN))

    def _map(self, name: str, pair: int | None) -> Map:
        links, geometry, adds = self._links, self.areas.geometry, self._pairs[name].contribution
        shades, marks = choropleth(self.painting.values), []
        count = len(shades.colors) - bool(np.isnan(self.painting.values).any())
        greys = [_PALE[k] for k in np.linspace(0, 4, count).round().astype(int)]
        ends = [_("low"), *[""] * (count - 2), _("high")]
        crowded = name == "moran" and self.reached("moran pair")  # its two kinds of link fill the legend
        classes = np.where(shades.classes < count, shades.classes, -1)
        paint = replace(shades, classes=classes, colors=greys, labels=[] if crowded else ends)
        if self.reached(f"{name} pair"):
            if name == "moran":
                marks += links.graded(adds, adds > 0, GREEN, _("same side"))
                marks += links.graded(adds, adds < 0, PINK, _("opposite sides"))
            elif name == "geary":
                marks += links.graded(adds, adds > 0, PINK, _("difference"))
            else:
                marks += links.graded(adds, adds > 0, GREEN, _("product"))
            if pair is not None:
                marks.append(
                    Lines(
                        geometry.outline([links.first[pair], links.second[pair]]),
                        color=FOCUS,
                        width=3,
                        cursor=True,
                    )
                )
        title = index_names()[name]
        if self.reached(f"{name} sum"):
            title += f" = {number(getattr(self.result, name).statistic)}"
        marks += written(self.areas.table, self.painting.values, size=12)
        return Map(name, title, geometry=geometry, paint=paint, marks=marks, pointer=self.painting.pointer)

    def _table(self) -> Table:
        rows = []
        for name, symbol in SYMBOLS.items():
            t = getattr(self.result, name)
            cells = [
                symbol,
                number(t.statistic, 3),
                number(t.expected, 3),
                p_text(t.p_value),
                p_text(t.p_two_sided),
            ]
            known = 5 if self.reached("chance") else 3 if self.reached(f"{name} sum") else 1
            rows.append(cells[:known] + ["·"] * (5 - known))
        return Table(
            "table",
            when_alone(
                _("Against {count} shuffles", count=self.result.moran.permutations),
                _(
                    "Moran's I, Geary's c and G against {count} shuffles",
                    count=self.result.moran.permutations,
                ),
            ),
            header=("", _("observed"), _("expected"), "p", _("two-sided")),
            rows=rows,
            weight=0.75,
        )

    def _chance(self) -> Plot:
        """Each index in its own standard deviations, beside the range that holds 95% of its shuffles."""
        marks: list[Mark] = [Lines(vertical(0), color=CHANCE, width=1)]
        levels, reach = {}, 4.0
        for level, (name, symbol) in zip((2.5, 1.5, 0.5), SYMBOLS.items(), strict=True):
            t, levels[level] = getattr(self.result, name), symbol
            if self.reached("chance") and np.isfinite(t.z):
                low, high = (
                    replace(t, statistic=edge).z for edge in np.quantile(t.simulated, (0.025, 0.975))
                )
                reach, first = max(reach, 1.12 * abs(t.z)), name == "moran"
                marks += [
                    Fill(
                        boxes(low, level - 0.4, high, level),
                        color=CHANCE,
                        opacity=0.45,
                        label=_("95% of shuffles") * first,
                    ),
                    Dots(np.array([t.z, level - 0.2]), color=OBSERVED, size=11, label=_("observed") * first),
                    Labels(
                        np.array([t.z, level + 0.22]),
                        texts=[verdict(self.result, name)],
                        color=OBSERVED,
                        size=12,
                        align="end" if t.z > 0 else "start",
                        offset=(8 if t.z > 0 else -8, 0),
                    ),
                ]
        return Plot(
            "chance",
            _("Distance from chance"),
            x=Axis(_("z (standard deviations)"), -reach, reach),
            y=Axis("", 0, 3, ticks=levels),
            marks=marks,
            weight=1.25,
        )

    def hover(self, pointer: Pointer) -> str:
        name = pointer.panel
        pair = self._links.under(pointer, 7) if name in SYMBOLS and self.reached(f"{name} pair") else None
        if pair is None or not is_small(self.areas.table):
            return super().hover(pointer)
        adds = _("adds to {index}", index=SYMBOLS[name])
        return f"{self._pair_name(pair)}: {adds} {number(self._pairs[name].contribution[pair])}"


def _questions() -> dict[str, str]:
    return {
        "moran": with_hint(
            _("I asks: are the two on the same side of the mean? The thicker the link, the more it adds."),
            _("Click any pair."),
        ),
        "geary": _(
            "c asks: how big is the jump from one to the other? Equal neighbours add nothing, be they high "
            "or low."
        ),
        "getis_ord": _(
            "G asks: are both values high? Two low neighbours add almost nothing, however alike they are."
        ),
    }
