"""A box plot linked to the four maps that show global outliers."""

from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from teachkit.engine.inputs.checks import positive_number
from teachkit.engine.outliers import box_plot, cartogram, deviation_classes, percentile_classes
from teachkit.engine.outliers.column import SixClasses
from teachkit.explain import explain
from teachkit.explain.colors import CLUSTERS, DIVERGING, FOCUS, GREY, INK
from teachkit.explain.formula import apart, eq
from teachkit.explain.outliers.global_outliers import BOX, BREAK, class_names
from teachkit.language import TeachkitError, _, collecting_warnings, number
from teachkit.scene.axis import Axis
from teachkit.scene.controls import Choice, Control
from teachkit.scene.frame import Column, Frame, Map, Panel, Plot, Row
from teachkit.scene.marks import (
    Fill,
    Labels,
    Lines,
    Mark,
    boxes,
    circles,
    curve,
    horizontal,
    segments,
)
from teachkit.scene.paint import Paint, choropleth
from teachkit.scene.pointer import Pointer
from teachkit.widgets.behaviours.selecting import LinkedWidget
from teachkit.widgets.options import setting
from teachkit.widgets.outliers.moran_plot import linked_dots

_STAGES = ("values", "quartiles", "iqr", "fences", "percentiles", "deviations", "cartogram", "all")
_GOLDEN = (np.sqrt(5) - 1) / 2


class OutlierMaps(LinkedWidget):
    """Build a box plot, then see its outliers on the box map, percentile map, deviation map and cartogram.

    ``hinge`` is how many box lengths the fences stand from the box: 1.5, or 3 for the strict rule. Click or
    drag in any panel to select; hold Shift to add.
    """

    data = setting("minas_gerais_microregions")
    hinge = setting(1.5, positive_number)
    weights = "queen"  # not an option here: global outliers take no account of neighbours

    _positional: ClassVar[tuple[str, ...]] = ("data", "column")

    def _title(self) -> str:
        return _("Global outliers")

    def _prepare(self, changed: set[str]) -> None:
        super()._prepare(changed)
        if changed & {"data", "column"}:
            self._cartogram: Any = None

    def _compute(self) -> Any:
        values = dict(zip(self._atlas.ids, self._values, strict=True))
        given: dict[str, Any] = {"names": self._atlas.names, "missing": self.missing}
        self._percentiles = percentile_classes(values, **given)
        self._deviations = deviation_classes(values, **given)
        return box_plot(values, hinge=self.hinge, **given)

    @property
    def _circles(self) -> Any:
        """The cartogram, or why there is none. It is the slow part, so it is made when first shown."""
        if self._cartogram is None:
            try:
                with collecting_warnings():
                    areas = self._atlas.table.set_geometry(self._atlas.ground.shapes.tolist()).set_crs(
                        None, allow_override=True
                    )
                    self._cartogram = cartogram(areas, self._values, missing="drop")
            except TeachkitError as error:
                self._cartogram = error
        return self._cartogram

    def _uses_seed(self) -> bool:
        return False

    def _count_steps(self) -> int:
        return len(_STAGES)

    def _controls(self) -> Sequence[Control]:
        hinges = {hinge: number(hinge) for hinge in (1.5, 3.0)}
        return [
            *super()._controls()[:2],
            Choice("hinge", _("Hinge"), hinges, buttons=True),
            self._clear_button(),
        ]

    def _places(self, panel: str) -> np.ndarray:
        if panel == "cartogram":
            return np.asarray(getattr(self._circles, "xy", np.full((len(self._atlas), 2), np.nan)))
        rank = np.argsort(np.argsort(self._values, kind="stable"))
        return curve(((rank * _GOLDEN + 0.5) % 1 - 0.5) * 0.8, self._values)

    def _frame(self) -> Frame:
        stage, box = _STAGES[self.step], self.result
        worked = explain(box)
        if stage == "values":
            known = self._values[box.classes >= 0]
            return Frame(
                [self._box_plot(None), self._map("map", self._variable, choropleth(self._values, "equal"))],
                apart(eq("n", box.n), eq(_("lowest"), known.min()), eq(_("highest"), known.max())),
                _(
                    "Each dot is an area, at the height of its value. Which lie so far from the rest as to "
                    "be outliers?"
                ),
            )
        if stage in ("quartiles", "iqr"):
            quarters = np.where(box.classes < 0, -1, box.classes.clip(1, 4))
            paint = self._paint(quarters, ["", *class_names(box)[1:5], ""])
            step = worked.steps[stage]
            return Frame(
                [self._box_plot(paint), self._map("map", _("Quartiles"), paint)], step.formula, step.sentence
            )
        if stage == "all":
            maps = [
                self._classed_map(key, found)
                for key, found in (
                    ("map", box),
                    ("percentiles", self._percentiles),
                    ("deviations", self._deviations),
                )
            ]
            grid = Column([Row(maps[:2]), Row([maps[2], self._circle_plot()])], weight=2.4)
            return Frame(
                [self._box_plot(self._classed(box)), grid],
                worked.steps["fences"].formula,
                worked.conclusion,
                worked.caveat,
            )
        if stage == "cartogram":
            panels: list[Panel | Row] = [
                self._box_plot(self._classed(box)),
                Row([self._classed_map("map", box), self._circle_plot()], weight=2.4),
            ]
            if isinstance(self._circles, TeachkitError):
                return Frame(panels, None, self._circles.args[0].again())
            worked = explain(self._circles)
            step = worked.steps["radius"]
            negative = worked.notes[-1:] if (self._values < 0).any() else ()
            return Frame(
                panels,
                step.formula,
                " ".join([step.sentence, _("The colours are the box map's."), *negative]),
            )
        found = {"fences": box, "percentiles": self._percentiles, "deviations": self._deviations}[stage]
        worked = explain(found)
        step = worked.steps["fences" if found is box else "breaks"]
        panels = [self._box_plot(self._classed(found), found), self._classed_map("map", found)]
        return Frame(panels, step.formula, f"{step.sentence} {worked.conclusion}")

    def _paint(self, classes: np.ndarray, labels: Sequence[str]) -> Paint:
        lacking = _("no value") if (classes < 0).any() else ""
        return Paint(np.where(classes < 0, 6, classes), [*DIVERGING, CLUSTERS["missing"]], [*labels, lacking])

    def _classed(self, found: SixClasses) -> Paint:
        labels = [
            f"{name} ({number(count)})" for name, count in zip(class_names(found), found.counts, strict=True)
        ]
        if _STAGES[self.step] == "all":
            labels[1:5] = [""] * 4  # four maps leave room for the outer classes alone
        return self._paint(found.classes, labels)

    def _map(self, key: str, title: str, paint: Paint) -> Map:
        return Map(
            key,
            title,
            ground=self._atlas.ground,
            paint=paint.stressing(self._selected),
            marks=[self._selection_outline()],
            pointer="brush",
            weight=2.4,
        )

    def _classed_map(self, key: str, found: SixClasses) -> Map:
        title = (
            _("Box map (hinge {hinge})", hinge=self.hinge) if found is self.result else explain(found).title
        )
        return self._map(key, title, self._classed(found))

    def _box_plot(self, paint: Paint | None, found: SixClasses | None = None) -> Plot:
        """The dots, with as much of the box as is built, and the breaks of the map beside it."""
        box, step = self.result, self.step
        q1, median, q3 = box.lower_quartile, box.median, box.upper_quartile
        classes = np.where(box.classes < 0, 6, 0) if paint is None else paint.classes
        colors = [(color, classes == k) for k, color in enumerate(DIVERGING if paint else [GREY])]
        marks = linked_dots(self._places("box"), colors, self._selected, 7 if box.n <= 200 else 4)
        texts: dict[str, float] = {}
        if step >= 1:
            marks.append(
                Lines(
                    segments(curve(-0.5, [q1, median, q3]), curve(0.5, [q1, median, q3])),
                    color=BOX,
                    width=2.5,
                )
            )
            texts = {_("median"): median, "Q₁": q1, "Q₃": q3}
        if step >= 2:
            marks.insert(0, Fill(boxes(-0.5, q1, 0.5, q3), color=BOX, opacity=0.12))
            marks.append(Lines(boxes(-0.5, q1, 0.5, q3), color=BOX))
        breaks = box.breaks[[0, -1]] if found is None or found is box else found.breaks
        if step >= 3:
            ends = np.array(box.whiskers)
            whiskers = [
                segments(curve(0, [q1, q3]), curve(0, ends)),
                segments(curve(-0.2, ends), curve(0.2, ends)),
            ]
            marks += [
                Lines(np.concatenate(whiskers), color=BOX),
                Lines(horizontal(breaks), color=BREAK, dashed=True),
            ]
        y = Axis.around(self._variable, self._values, box.breaks, self._deviations.breaks)
        if found is self._percentiles:
            texts = dict(zip(("P₁", "P₁₀", "P₅₀", "P₉₀", "P₉₉"), breaks, strict=True))
        elif found is self._deviations:
            texts = dict(zip(("−2σ", "−σ", _("mean"), "+σ", "+2σ"), breaks, strict=True))
        elif step >= 3:
            texts = {_("upper fence"): breaks[1], **texts, _("lower fence"): breaks[0]}
        clear: dict[str, float] = {}
        for text, at in texts.items():
            if all(abs(at - taken) > y.span / 28 for taken in clear.values()):
                clear[text] = at
        marks.append(
            Labels(
                curve(0.55, list(clear.values())), texts=list(clear), align="start", offset=(0, 7), size=12
            )
        )
        return Plot("box", _("Box plot"), x=Axis("", -0.65, 1.4, ticks={}), y=y, marks=marks, pointer="brush")

    def _circle_plot(self) -> Panel:
        made, selected = self._circles, self._selected
        xy = self._places("cartogram")
        radii = getattr(made, "radii", np.zeros(len(xy)))
        sides = 40 if len(xy) <= 200 else 16
        outlined = len(xy) <= 1000  # more circles are so small that outlines would hide their colours
        known, strong = self.result.classes >= 0, selected if selected.any() else np.True_

        def rings(mask: np.ndarray) -> np.ndarray:
            return circles(xy[mask], radii[mask], sides)

        marks: list[Mark] = []
        for k, color in enumerate(DIVERGING):
            inside = self.result.classes == k
            marks += [
                Fill(rings(inside & strong), color=color),
                Fill(rings(inside & ~strong), color=color, opacity=0.25),
            ]
        marks += [
            Lines(rings(known & outlined), color=GREY, width=0.6),
            Lines(rings(known & selected), color=INK),
        ]
        if _STAGES[self.step] == "cartogram":
            marks.append(Lines(rings(np.arange(len(xy)) == np.nanargmax(radii)), color=FOCUS, width=3))
        x, y = (Axis.around("", xy[:, k] - radii, xy[:, k] + radii, pad=0.02) for k in (0, 1))
        x, y = (Axis("", axis.low, axis.high, ticks={}) for axis in (x, y))
        return Plot(
            "cartogram", _("Cartogram"), x=x, y=y, marks=marks, equal=True, pointer="brush", weight=2.4
        )

    def _area_under(self, pointer: Pointer) -> int | None:
        if pointer.panel == "cartogram" and hasattr(self._circles, "xy"):
            inside = np.hypot(*(self._circles.xy - (pointer.x, pointer.y)).T) <= self._circles.radii
            if inside.any():
                return int(inside.argmax())
        return super()._area_under(pointer)
