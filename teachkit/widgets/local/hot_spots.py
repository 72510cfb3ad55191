"""Gi and Gi* from a circle around one place, and then Oi, local Geary and local Moran beside them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from teachkit.engine.inputs.checks import positive_number
from teachkit.engine.local import local_g, local_geary, local_moran, local_o
from teachkit.engine.local.getis_ord import z_classes
from teachkit.engine.weights import Weights
from teachkit.explain.colors import CHANCE, DIVERGING, FAINT, FOCUS, INK, NEIGHBOR, PAPER
from teachkit.explain.formula import apart, eq, lit, row, sub, with_unit
from teachkit.explain.local.clusters import CLASS_COLORS, chance_caveat, class_names
from teachkit.explain.local.statistics import g_steps, geary_steps, o_step
from teachkit.language import TeachkitError, _, collecting_warnings, number
from teachkit.scene.controls import Choice, Control, Slider
from teachkit.scene.frame import Frame, Map, Table
from teachkit.scene.marks import Dots, Lines, Mark, segments
from teachkit.scene.paint import Paint, choropleth
from teachkit.scene.pointer import Pointer
from teachkit.widgets.behaviours.neighbor_rules import rules
from teachkit.widgets.local.distance_circles import Reach
from teachkit.widgets.local.local_test import LocalWidget, class_paint
from teachkit.widgets.options import setting, view

_STAGES = ("circle", "numerator", "statistic", "z", "map", "o", "geary", "all")
_MOST_ROWS = 200


def _z_paint(r: Any) -> Paint:
    """Class z by whole standard deviations, on a scale that never changes."""
    labels = ["z ≤ −3", "−3 … −2", "−2 … −1", "−1 … 1", "1 … 2", "2 … 3", "z ≥ 3"]
    classes, aside = z_classes(r.z), [kind for kind in ("isolated", "missing") if r.counts[kind]]
    for index, kind in enumerate(aside):
        classes[r.cluster == kind] = len(labels) + index
    colors = [*DIVERGING[:3], FAINT, *DIVERGING[3:], *(CLASS_COLORS[kind] for kind in aside)]
    return Paint(classes, colors, [*labels, *(class_names()[kind] for kind in aside)])


class HotSpots(LocalWidget):
    """Move a circle over the map and see what share of the total it holds; then compare four statistics.

    ``distance`` is the radius, in km on a lon/lat map, and ``area`` the id or name at the centre.
    ``star=False`` gives Gi for Gi*. ``weights`` may name another rule in place of the circle, which Oi
    still uses. The test's options are as in ``local_g``, whose result is ``result``.
    """

    weights = setting("circle")
    distance = setting(None, positive_number, follows=["data"])
    star = setting(True, (False, True))
    area = view(None, follows=["data"])

    def _title(self) -> str:
        return _("Hot spots and cold spots")

    @property
    def _radius(self) -> float:
        return self._reach.usual if self.distance is None else float(self.distance)

    @property
    def _circled(self) -> bool:
        return isinstance(self.weights, str) and self.weights == "circle"

    @property
    def _row(self) -> int:
        return self._usual if self.area is None else self._row_of(self.area)

    def _prepare(self, changed: set[str]) -> None:
        super()._prepare(changed)
        if "data" in changed:
            self._reach = Reach(self._atlas)
        if changed & {"data", "distance", "weights"}:
            if self._circled:
                places = self._reach.places
                band = Weights.distance_band(places.xy, distance=self._radius, lonlat=places.on_globe)
                self._links = Weights(
                    band.sparse > 0, ids=self._atlas.ids, names=self._atlas.names, standardize=False
                )
            else:
                self._links = self._w.binary() if isinstance(self.weights, str) else self._w
        if changed & {"data", "column"}:
            self._paint, self._usual = choropleth(self._values), -1

    def _compute(self) -> Any:
        found = local_g(self._values, self._links, star=self.star, **self._testing)
        self._others: dict[str, Any] = {}
        if self._usual < 0:
            self._usual = int(np.argmax(np.nan_to_num(found.z, nan=-np.inf)))
        return found

    def _other(self, key: str) -> Any:
        """Compute another statistic of the same data when first asked, or say why there is none."""
        x, links, table = self._values, self._links, self._atlas.table
        makers: dict[str, Callable[[], Any]] = {
            "g": lambda: self.result,
            "twin": lambda: local_g(x, links, star=not self.star, permutations=0, **self._judging),
            "o": lambda: local_o(x, table, distance=self._radius, **self._judging),
            "geary": lambda: local_geary(x, links.standardize(), **self._testing),
            "moran": lambda: local_moran(x, links.standardize(), **self._testing),
        }
        if key not in self._others:
            with collecting_warnings():  # the same areas as the main result's, which has named them
                try:
                    self._others[key] = makers[key]()
                except TeachkitError as refusal:
                    return str(refusal)
        return self._others[key]

    def _count_steps(self) -> int:
        return len(_STAGES)

    def _controls(self) -> Sequence[Control]:
        reach = self._reach
        return [
            *super()._controls()[:2],
            Choice("weights", _("Neighbours"), {"circle": _("inside the circle"), **rules()}),
            Slider(
                "distance",
                _("Radius d"),
                reach.shortest,
                reach.longest,
                reach.notch,
                readout=lambda value: with_unit(value, reach.places.unit).text,
                shown=reach.usual,
                live=len(self._atlas) < 1000,
            ),
            Choice("star", _("Statistic"), {False: "Gi", True: "Gi*"}),
            *self._test_controls(),
        ]

    def _names(self) -> dict[str, str]:
        g = "Gi*" if self.star else "Gi"
        return {"g": g, "o": "Oi", "geary": _("Local Geary"), "moran": _("Local Moran's I")}

    def _map(self, key: str, title: str, paint: Paint | None, *marks: Mark, weight: float = 1) -> Map:
        ring = self._reach.circle(self._row, self._radius) if self._circled or key == "o" else np.empty(0)
        shown = [*marks, Lines(ring, color=NEIGHBOR, width=2.5), *self._focus_marks(self._row)]
        shown += self._tags(self._values)
        return Map(
            key, title, ground=self._atlas.ground, paint=paint, marks=shown, pointer="drag", weight=weight
        )

    def _class_map(self, key: str) -> Map:
        found = self._other(key)
        return self._map(key, self._names()[key], None if isinstance(found, str) else class_paint(found))

    def _frame(self) -> Frame:
        """Key the maps by position, so that a step repaints them instead of building new ones."""
        frame = self._stage_frame()
        self._showing = {f"map{place}": key for place, key in enumerate(frame.panels)}
        panels = [
            replace(panel, key=f"map{place}") if isinstance(panel, Map) else panel
            for place, panel in enumerate(frame.panels.values())
        ]
        return replace(frame, items=panels)

    def _stage_frame(self) -> Frame:
        r, i, stage = self.result, self._row, _STAGES[self.step]
        if stage == "all":
            return self._comparison()
        if stage in ("o", "geary"):
            return self._beside(stage)
        values = self._map("values", self._variable, self._paint)
        if stage == "map":
            z_map = self._map("g", _("z of {name}", name=self._names()["g"]), _z_paint(r))
            sentence = _(
                "The same z for a circle around every place. Red circles hold more than their share, and "
                "blue "
                "ones less."
            )
            formula = row(lit(self._atlas.names[i], FOCUS), ": ", eq("z", number(r.z[i], 2)))
            return Frame([values, z_map], formula, sentence)
        if np.isnan(r.numerator[i]):
            return Frame([values, Table("table", "")], None, self._no_test(i))
        return self._working(stage)

    def _working(self, stage: str) -> Frame:
        r, i, centres = self.result, self._row, self._reach.centres
        test = r._area_at(i)
        counted = np.isin(np.arange(len(centres)), test.neighbors) | (np.arange(len(centres)) == i) & r.star
        marks: list[Mark] = [Dots(centres, color=INK, size=3)] if len(centres) < 1000 else []
        if stage == "statistic":
            pool = np.isfinite(r.numerator) & ((np.arange(len(centres)) != i) | r.star)
            marks = [Dots(centres[pool], color=CHANCE, size=8 if r.n < 200 else 3, label=_("denominator"))]
        marks += [
            Lines(segments(centres[i], centres[test.neighbors]), color=NEIGHBOR, width=1),
            Dots(centres[counted], color=PAPER, size=13 if r.n < 200 else 7),
            Dots(centres[counted], color=NEIGHBOR, size=10 if r.n < 200 else 5, label=_("numerator")),
        ]
        paint = self._paint.stressing(counted) if stage == "numerator" else self._paint
        picture = self._map("values", self._variable, paint, *marks, weight=1.4)
        if stage == "circle":
            count = eq(_("neighbours"), lit(len(test.neighbors), NEIGHBOR))
            sentence = _(
                "These are the neighbours of {name}. Click or drag on the map to move.", name=test.name
            )
            if self._circled:
                count = apart(eq("d", with_unit(self._radius, self._reach.places.unit)), count)
                sentence = _(
                    "Every place whose centre is inside the circle is a neighbour of {name}. Drag the "
                    "circle, "
                    "or change its radius.",
                    name=test.name,
                )
            return Frame([picture, self._members(test.neighbors)], count, sentence)
        step = g_steps(r, test)[stage]
        table = self._members(test.neighbors) if stage == "numerator" else self._twins(stage)
        return Frame([picture, table], step.formula, step.sentence)

    def _members(self, neighbors: np.ndarray) -> Table:
        i, places = self._row, self._reach.places
        rows = np.append(i, neighbors)
        gaps = places.between(i, rows)
        lines: list[list[Any]] = [
            [self._atlas.names[rows[k]], gaps[k], self._values[rows[k]]]
            for k in np.argsort(gaps, kind="stable")[:_MOST_ROWS]
        ]
        if not self.star:
            lines[0][2] = _("left out")
        if len(rows) > _MOST_ROWS:
            lines.append(["…", "", ""])
        return Table(
            "table",
            _("Around {name}", name=self._atlas.names[i]),
            header=[
                _("Place"),
                f"{_('Distance')} ({places.unit})" if places.unit else _("Distance"),
                sub("x", "j"),
            ],
            rows=lines,
            footer=[_("Numerator"), "", lit(self.result.numerator[i], NEIGHBOR)] if self.step else (),
            tints={(0, 0): FOCUS},
        )

    def _twins(self, stage: str) -> Table:
        i, pair = self._row, sorted([self.result, self._other("twin")], key=lambda r: r.star)
        fields = {"numerator": _("Numerator"), "denominator": _("Denominator"), "statistic": "G"}
        if stage == "z":
            fields |= {"expected": _("Expected by chance"), "z": "z"}
        return Table(
            "table",
            _("Gi against Gi*"),
            header=["", _("Gi: without the centre"), _("Gi*: with it")],
            rows=[[label, *(getattr(r, name)[i] for r in pair)] for name, label in fields.items()],
            tints={(0, 1 + self.star): NEIGHBOR, (1, 1 + self.star): CHANCE},
        )

    def _beside(self, key: str) -> Frame:
        """Show Oi beside G, or local Geary beside local Moran."""
        found, i = self._other(key), self._row
        if key == "geary":
            panels = [self._class_map("moran"), self._class_map(key)]
        else:
            panels = [
                self._map("g", _("z of {name}", name=self._names()["g"]), _z_paint(self.result)),
                self._map(
                    key, _("z of {name}", name="Oi"), None if isinstance(found, str) else _z_paint(found)
                ),
            ]
        if isinstance(found, str) or np.isnan(found.statistic[i]):
            return Frame(panels, None, found if isinstance(found, str) else self._no_test(i))
        step = o_step(found, i) if key == "o" else geary_steps(found, found._area_at(i))["statistic"]
        return Frame(panels, apart(lit(self._atlas.names[i], FOCUS), step.formula), step.sentence)

    def _comparison(self) -> Frame:
        r, found = self.result, {key: self._other(key) for key in self._names()}
        short = self._names() | {"geary": "Geary", "moran": "Moran"}
        classes = [
            f"{short[key]}: {class_names()[one.cluster[self._row]]}"
            for key, one in found.items()
            if not isinstance(one, str)
        ]
        return Frame(
            [self._class_map(key) for key in found],
            apart(lit(self._atlas.names[self._row], FOCUS), *classes),
            _(
                "Each statistic asks its own question, so the maps differ. By {name}, hot spots: {hot}; "
                "cold spots: {cold}.",
                name=short["g"],
                hot=r.counts["hot"],
                cold=r.counts["cold"],
            ),
            chance_caveat(r),
        )

    def _on_pointer(self, pointer: Pointer) -> None:
        found = self._area_under(pointer)
        if pointer.kind in ("press", "drag", "click") and found not in (None, self._row):
            self.update(area=self._atlas.ids[found])

    def _hover(self, pointer: Pointer) -> str:
        found, key = self._area_under(pointer), self._showing.get(pointer.panel, "values")
        if found is None or key == "values" or isinstance(r := self._other(key), str):
            return super()._hover(pointer)
        z = f"z = {number(r.z[found], 2)}; " if hasattr(r, "z") else ""
        return f"{self._describe(found)} ({z}{self._outcome(r, found)})"
