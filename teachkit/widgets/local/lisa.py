"""Local Moran: one area's test, draw by draw, and then the maps of all the tests."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np

from teachkit.engine.inference.permutation import shuffle_order
from teachkit.engine.inputs.checks import number_between, whole_number
from teachkit.engine.local import local_moran, local_moran_bivariate
from teachkit.engine.local.results import AreaTest
from teachkit.explain import explain
from teachkit.explain.colors import CHANCE, FOCUS, INK, NEIGHBOR
from teachkit.explain.formula import apart, row
from teachkit.explain.local.clusters import chance_caveat, rule_step, shortage, verdict
from teachkit.explain.local.statistics import moran_steps
from teachkit.explain.permutation import p_step
from teachkit.explain.wording import alone, joined, on_paper, when_alone, with_hint
from teachkit.language import TeachkitError, _, number
from teachkit.scene.axis import NO_AXIS, round_up
from teachkit.scene.controls import Action, Choice, Control, Slider
from teachkit.scene.frame import Frame, Map, Panel, Plot
from teachkit.scene.histogram import histogram
from teachkit.scene.marks import Dots, Lines, Mark, curve, segments
from teachkit.scene.paint import Paint, choropleth
from teachkit.scene.pointer import Pointer
from teachkit.scene.stages import Simulation, Stage
from teachkit.scene.state import Changes
from teachkit.widgets.base import Demonstration
from teachkit.widgets.behaviours.areas import Areas
from teachkit.widgets.behaviours.selecting import Selecting
from teachkit.widgets.local import lisa_plots
from teachkit.widgets.local.local_test import (
    LocalTest,
    class_paint,
    focus_ring,
    keep_focus,
    no_test,
    outcome,
    value_tags,
    within_memory,
)
from teachkit.widgets.options import cached, cached_words, option
from teachkit.widgets.registry import register
from teachkit.widgets.subject import with_neighbors

_WORKING = ("value", "lag", "statistic")


def _check_value(name: str, value: Any) -> float:
    return number_between(name, value, -math.inf)


def _check_changes(name: str, changes: Any) -> dict[Any, float]:
    if not isinstance(changes, Mapping):
        raise TeachkitError(_('Give each changed area and its new value: changes={{"Uberaba": 10}}.'))
    return {area: _check_value(name, value) for area, value in changes.items()}


@register(_("LISA: local Moran's I"), takes="areas", lesson=11)
class Lisa(Demonstration):
    """Hold one area fixed while its neighbours are redrawn; then map the tests of all the areas.

    The last two steps are the significance map and the cluster map. ``result`` is ``local_moran``'s.
    """

    areas = Areas(data="minas_gerais_microregions")
    test = LocalTest()
    selecting = Selecting()
    other = option("", follows=["data"], about="A second variable, taken in the neighbours.")
    area = option(None, follows=["data"], about="The id or name in focus.")
    changes = option(
        None,
        _check_changes,
        follows=["data", "column"],
        about="New values for some areas, as ``{id or name: value}``.",
    )
    value = option(
        None,
        _check_value,
        follows=["data", "column", "area", "changes"],
        about="A new value for the area in focus.",
    )
    shuffle = option(
        0,
        whole_number,
        follows=["data"],
        about="Deals the values out at random for this k-th time; 0 is the real map.",
    )

    def adjust(self, before: Self, given: set[str]) -> Changes:
        changes = keep_focus(self, before, given)
        if self.value is not None:  # it stays with this area when the focus moves on
            area = changes.get("area", self.areas.ids[self.row])
            changes["changes"] = (self.changes or {}) | {area: self.value}
        return changes

    @property
    def heading(self) -> str:
        return _("LISA: two variables") if self._bivariate else _("LISA: local Moran's I")

    @property
    def _bivariate(self) -> bool:
        return not (isinstance(self.other, str) and not self.other)

    @property
    def _studied(self) -> str:
        return with_neighbors(self.areas.variable, self.areas.table.title(self.other) * self._bivariate)

    def _run(self, x: np.ndarray, y: np.ndarray, **options: Any) -> Any:
        w = within_memory(self.areas.w, _("Neighbours"))
        if self._bivariate:
            return local_moran_bivariate(x, y, w, **(self.test.testing | options))
        return local_moran(x, w, **(self.test.testing | options))

    @cached
    def _second(self) -> np.ndarray:
        return self.areas.table.values(self.other) if self._bivariate else self.areas.values

    @cached
    def _edited(self) -> np.ndarray:
        values = self.areas.values.copy()
        for area, value in (self.changes or {}).items():
            values[self.areas.table.row_of(area)] = value
        return values

    @cached
    def _is_edited(self) -> bool:
        return not np.array_equal(self._edited, self.areas.values, equal_nan=True)

    @cached
    def _unshuffled(self) -> Any:
        return self._run(self._edited, self._second)

    @cached
    def _donors(self) -> np.ndarray:
        """For each area, the area whose values it holds."""
        donors = np.arange(self.areas.n)
        if self.shuffle:
            used = np.flatnonzero(np.isfinite(self._unshuffled.statistic))
            donors[used] = used[shuffle_order(len(used), self.seed, self.shuffle - 1)]
        return donors

    @cached
    def _values(self) -> np.ndarray:
        return self._edited[self._donors]

    @cached
    def _around(self) -> np.ndarray:
        """The values that are looked at in the neighbours."""
        return self._second[self._donors] if self._bivariate else self._values

    @cached_words
    def _paints(self) -> tuple[Paint, Paint]:
        return choropleth(self._values), choropleth(self._around)

    def compute(self) -> Any:
        return self._run(self._values, self._around) if self.shuffle else self._unshuffled

    def stages(self) -> Iterable[Stage | str]:
        return [
            *_WORKING,
            Simulation("draws", self.test.permutations, "permutations"),
            "significance",
            "clusters",
        ]

    def controls(self) -> Sequence[Control]:
        low, high = float(np.nanmin(self.areas.values)), float(np.nanmax(self.areas.values))
        notch, now = round_up((high - low) / 200 or 1), self._values[self.row]
        return [
            *(replace(menu, more=menu.option != "column") for menu in self.areas.controls()),
            Choice(
                "other", _("In the neighbours"), {"": _("the same variable"), **self.areas.table.variables()}
            ),
            *self.test.controls(on_show=("permutations", "correction")),
            Slider(
                "value",
                _("This area's value"),
                math.floor(low / notch) * notch,
                math.ceil(high / notch) * notch,
                notch,
                readout=number(now),
                shown=float(f"{round((low if np.isnan(now) else now) / notch) * notch:.10g}"),
                disabled=bool(self.shuffle),
            ),
            Action("deal", _("Shuffle the map"), {"shuffle": self.shuffle + 1}),
            Action(
                "restore",
                _("Real map"),
                {"shuffle": 0, "changes": None, "value": None},
                disabled=not (self.shuffle or self.changes),
            ),
        ]

    @cached
    def row(self) -> int:
        """The area in focus: by default, the one whose statistic is largest on the real map."""
        if self.area is None:
            return int(
                np.nanargmax(np.abs(self._run(self.areas.values, self._second, permutations=0).statistic))
            )
        return self.areas.table.row_of(self.area)

    @cached
    def _test(self) -> AreaTest | None:
        """The test of the area in focus."""
        return None if np.isnan(self.result.statistic[self.row]) else self.result._area_at(self.row)

    def _map(self, test: AreaTest | None) -> Map:
        geometry, stage, r = self.areas.geometry, self.stage, self.result
        marks: list[Mark] = []
        title: str
        if stage == "clusters":
            title, paint = when_alone(_("Cluster map"), _("LISA cluster map")), class_paint(r)
        elif stage == "significance":
            title, paint = (
                when_alone(_("Significance map"), _("LISA significance map")),
                lisa_plots.significance_paint(r),
            )
        else:
            second = self._bivariate and stage != "value"
            title, paint = (
                self.areas.table.title(self.other) if second else self.areas.variable,
                self._paints[second],
            )
            if test and stage != "value":
                drawing = stage == "draws"
                rows = test.drawn(self.done("draws") - 1) if drawing else test.neighbors
                color, label = (CHANCE, _("drawn at random")) if drawing else (NEIGHBOR, _("neighbours"))
                paint = paint.stressing(np.isin(np.arange(self.areas.n), [*rows, test.row]))
                marks = [
                    Lines(geometry.outline(rows), color=color, width=2.5, label=label),
                    Lines(
                        segments(geometry.centres[test.row], geometry.centres[rows]), color=color, width=1.5
                    ),
                    Dots(geometry.centres[rows], color=color, size=5),
                ]
        if not marks:
            paint = paint.stressing(self.selecting.mask)
        if self._is_edited:
            title = when_alone(_("{title} (values changed)", title=title), alone(title))
        if self.shuffle:
            title = when_alone(_("{title} (shuffle {k})", title=title, k=self.shuffle), alone(title))
        around = stage in ("lag", "statistic", "draws")
        marks += value_tags(self.areas, self._around if around else self._values)
        marks += [self.selecting.outline(), *focus_ring(self.areas, self.row)]
        return Map("map", title, geometry=geometry, paint=paint, marks=marks, pointer="brush", weight=1.3)

    def _plot(self) -> Plot:
        r = self.result
        xy = lisa_plots.ranked_places(r) if self.stage == "significance" else curve(r.standardized, r.lag)
        known = np.isfinite(r.statistic)
        marks = [
            Dots(xy[self.selecting.mask & known], color=INK, shape="ring", size=lisa_plots.dot_size(r.n) + 3),
            Dots(
                xy[[self.row] if known[self.row] else []],
                color=FOCUS,
                shape="ring",
                size=17,
                cursor=True,
                label=when_alone("", self.areas.names[self.row]),
            ),
        ]
        if self.stage == "significance":
            return lisa_plots.ranked_p(r, marks)
        titles: tuple[str, str] = (_("z of the area"), _("z of the neighbours (lag)"))
        if self._bivariate:
            titles = (
                f"z: {self.areas.variable}",
                f"Wz: {self.areas.table.title(self.other)}",
            )
        return lisa_plots.scatter(r, marks, tested=self.stage == "clusters", titles=titles)

    def frame(self) -> Frame:
        r, test, stage = self.result, self._test, self.stage
        name = self.areas.names[self.row]
        title = when_alone(name, _("The local test of {name}", name=name))
        chance = Plot("histogram", title, x=NO_AXIS, y=NO_AXIS)
        if test:
            chance = histogram(
                "histogram",
                title,
                test,
                self.done("draws"),
                symbol=_("Local Moran's I"),
                counted=_("Draws"),
                newest=stage == "draws",
            )
        panels = [self._map(test), self._plot(), chance]
        if stage == "significance":
            rule = rule_step(r)
            return Frame(
                panels, rule.formula, f"{rule.sentence} {'' if r._unreachable else shortage(r)}".strip()
            )
        if stage == "clusters":
            return self._conclusion(panels, test)
        if test is None:
            return Frame(panels, None, no_test(self.areas, self.row))
        if stage in _WORKING:
            step = moran_steps(r, test)[stage]
            invitation = _("Click any area to work on it.") if stage == "value" else ""
            return Frame(panels, step.formula, with_hint(step.sentence, invitation))
        so_far = test.after(self.done("draws"))
        values = {"name": test.name, "i": so_far.simulated[-1]}
        if self.done("draws") == self.test.permutations:
            worked = explain(test)
            sentence = f"{worked.conclusion} {worked.caveat}"
        elif so_far.extreme[-1]:
            sentence = _(
                "{name} stays; neighbours drawn at random give {i:.3f}, in the shaded tail: count one.",
                **values,
            )
        else:
            sentence = _(
                "{name} stays; neighbours drawn at random give {i:.3f}, outside the shaded tail: no count.",
                **values,
            )
        return Frame(panels, p_step(so_far).formula, sentence)

    def _conclusion(self, panels: Sequence[Panel], test: AreaTest | None) -> Frame:
        r = self.result
        formula = row(f"{self.areas.names[self.row]}: ", outcome(r, self.row))
        if test:
            formula = apart(moran_steps(r, test)["statistic"].formula, formula)
        if self.shuffle:
            sentence = _(
                "This map is pure chance, so every cluster is a false alarm. Significant areas: {count}, "
                "against {before} before the shuffle.",
                count=int(r.significant.sum()),
                before=int(self._unshuffled.significant.sum()),
            )
            return Frame(panels, formula, sentence, chance_caveat(r, shuffled=True))
        if self._is_edited:
            caveat = on_paper(
                _("These are not the real data: “Real map”, or another variable, undoes your changes."), ""
            )
            sentence = _("With your changes: {verdict}", verdict=verdict(r))
            return Frame(panels, formula, sentence, joined(caveat, explain(r).caveat))
        return Frame(panels, formula, verdict(r), explain(r).caveat)

    def on_pointer(self, pointer: Pointer) -> Changes | None:
        """A plain click moves the focus; a rectangle, or a click with Shift, selects."""
        if pointer.kind != "click" or pointer.shift:
            return super().on_pointer(pointer)
        return {"selection": (), **({} if pointer.row is None else {"area": self.areas.ids[pointer.row]})}

    def hover(self, pointer: Pointer) -> str:
        found = pointer.row
        if found is None:
            return ""
        text = self.areas.describe(found, self._values[found])
        if self._bivariate:
            text += f" | {self.areas.table.title(self.other)}: {number(self._around[found])}"
        return f"{text} ({outcome(self.result, found)})" if self.reached("significance") else text
