"""Local Moran: one area's test, draw by draw, and then the maps of all the tests."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from teachkit.engine.inference.permutation import shuffle_order
from teachkit.engine.inputs.checks import number_between, whole_number
from teachkit.engine.local import local_moran, local_moran_bivariate
from teachkit.engine.local.results import AreaTest
from teachkit.explain import explain
from teachkit.explain.colors import CHANCE, FOCUS, INK, NEIGHBOR
from teachkit.explain.formula import apart, row
from teachkit.explain.local.clusters import chance_caveat, rule_step, verdict
from teachkit.explain.local.statistics import moran_steps
from teachkit.explain.permutation import p_step
from teachkit.language import TeachkitError, _, number
from teachkit.scene.axis import NO_AXIS, round_up
from teachkit.scene.controls import Action, Choice, Control, Slider
from teachkit.scene.frame import Frame, Map, Panel, Plot
from teachkit.scene.histogram import histogram
from teachkit.scene.marks import Dots, Lines, Mark, curve, segments
from teachkit.scene.paint import choropleth
from teachkit.scene.pointer import Pointer
from teachkit.widgets.behaviours.selecting import LinkedWidget
from teachkit.widgets.local import lisa_plots as lisa_views
from teachkit.widgets.local.local_test import LocalWidget, class_paint
from teachkit.widgets.options import setting, view

_WORKING = ("value", "lag", "statistic")


def _check_value(name: str, value: Any) -> float:
    return number_between(name, value, -math.inf)


def _check_changes(name: str, changes: Any) -> dict[Any, float]:
    if not isinstance(changes, Mapping):
        raise TeachkitError(_('Give each changed area and its new value: changes={{"Uberaba": 10}}.'))
    return {area: _check_value(name, value) for area, value in changes.items()}


class Lisa(LocalWidget, LinkedWidget):
    """Hold one area fixed while its neighbours are redrawn; then map the tests of all the areas.

    ``data``, ``column`` and ``weights`` are as in ``MoranPermutation``, and the test's options as in
    ``local_moran``. ``other`` is a second variable, taken in the neighbours. ``area`` is the id or name
    in focus, ``value`` a new value for it, and ``changes`` new values for any areas. ``shuffle=k`` deals
    the values out at random for the k-th time, and ``selection`` lists areas to stress. The last two steps
    are the significance map and the cluster map.
    """

    other = setting("", follows=["data"])
    area = view(None, follows=["data"])
    changes = setting(None, _check_changes, follows=["data", "column"])
    value = setting(None, _check_value, follows=["data", "column", "area", "changes"])
    shuffle = setting(0, whole_number, follows=["data"])

    _simulation = True
    _trials = "permutations"
    _kept: AreaTest | None = None

    def update(self, **options: Any) -> None:
        if "permutations" in options and self.step == self.n_steps - 2:  # stay on the significance map
            options.setdefault("step", len(_WORKING) + whole_number("permutations", options["permutations"]))
        super().update(**options)

    def _title(self) -> str:
        return _("LISA: two variables") if self._bivariate else _("LISA: local Moran's I")

    @property
    def _bivariate(self) -> bool:
        return not (isinstance(self.other, str) and not self.other)

    def _run(self, x: np.ndarray, y: np.ndarray, **options: Any) -> Any:
        if self._bivariate:
            return local_moran_bivariate(x, y, self._w, **(self._testing | options))
        return local_moran(x, self._w, **(self._testing | options))

    def _prepare(self, changed: set[str]) -> None:
        super()._prepare(changed)
        if changed & {"data", "column", "other"}:
            self._real = self._atlas.values(self._column)
            self._second = self._atlas.values(self.other) if self._bivariate else self._real
        if changed & {"data", "column"}:
            self._usual = int(
                np.nanargmax(np.abs(self._run(self._real, self._second, permutations=0).statistic))
            )
        if self.value is not None:
            self._options["changes"] = (self.changes or {}) | {self._atlas.ids[self._row]: self.value}

    def _compute(self) -> Any:
        x, y = self._real.copy(), self._second
        for area, value in (self.changes or {}).items():
            x[self._row_of(area)] = value
        found = self._unshuffled = self._run(x, y)
        if self.shuffle:
            used, donors = np.flatnonzero(np.isfinite(found.statistic)), np.arange(len(x))
            donors[used] = used[shuffle_order(len(used), self.seed, self.shuffle - 1)]
            x, y = x[donors], y[donors]
            found = self._run(x, y)
        self._values, self._around = x, y if self._bivariate else x
        self._paints = choropleth(self._values), choropleth(self._around)
        return found

    def _count_steps(self) -> int:
        return len(_WORKING) + int(self.permutations) + 2

    def _repeats(self) -> range:
        return range(len(_WORKING), len(_WORKING) + self.permutations)

    def _controls(self) -> Sequence[Control]:
        low, high = float(np.nanmin(self._real)), float(np.nanmax(self._real))
        notch, now = round_up((high - low) / 200 or 1), self._values[self._row]
        return [
            *super()._controls(),
            Choice("other", _("In the neighbours"), {"": _("the same variable"), **self._atlas.variables()}),
            *(control for control in self._test_controls() if control.option != "alternative"),
            Slider(
                "value",
                _("This area's value"),
                math.floor(low / notch) * notch,
                math.ceil(high / notch) * notch,
                notch,
                readout=lambda _handle: number(now),
                shown=float(f"{round((low if np.isnan(now) else now) / notch) * notch:.10g}"),
                disabled=bool(self.shuffle),
            ),
            Action("deal", _("Shuffle the map"), lambda: self.update(shuffle=self.shuffle + 1, step="end")),
            Action(
                "restore",
                _("Real map"),
                lambda: self.update(shuffle=0, changes=None, value=None),
                disabled=not (self.shuffle or self.changes),
            ),
        ]

    @property
    def _row(self) -> int:
        return self._usual if self.area is None else self._row_of(self.area)

    @property
    def _test(self) -> AreaTest | None:
        """The test of the area in focus, kept from step to step."""
        if np.isnan(self.result.statistic[self._row]):
            return None
        if self._kept is None or self._kept.whole is not self.result or self._kept.row != self._row:
            self._kept = self.result._area_at(self._row)
        return self._kept

    @property
    def _stage(self) -> str:
        if self.step < len(_WORKING):
            return _WORKING[self.step]
        return {1: "clusters", 2: "significance"}.get(self._n_steps - self.step, "draws")

    @property
    def _draws(self) -> int:
        return int(np.clip(self.step - len(_WORKING) + 1, 0, self.permutations))

    def _places(self, panel: str) -> np.ndarray:
        r = self.result
        if panel != "plot":
            return np.empty((0, 2))
        return lisa_views.ranked_places(r) if self._stage == "significance" else curve(r.standardized, r.lag)

    def _map(self, test: AreaTest | None) -> Map:
        ground, stage, r = self._atlas.ground, self._stage, self.result
        marks: list[Mark] = []
        title: str
        if stage == "clusters":
            title, paint = _("Cluster map"), class_paint(r)
        elif stage == "significance":
            title, paint = _("Significance map"), lisa_views.significance_paint(r)
        else:
            second = self._bivariate and stage != "value"
            title, paint = self._atlas.title(self.other) if second else self._variable, self._paints[second]
            if test and stage != "value":
                drawing = stage == "draws"
                rows = test.drawn(self._draws - 1) if drawing else test.neighbors
                color, label = (CHANCE, _("drawn at random")) if drawing else (NEIGHBOR, _("neighbours"))
                paint = paint.stressing(np.isin(np.arange(len(self._atlas)), [*rows, test.row]))
                marks = [
                    Lines(ground.outline(rows), color=color, width=2.5, label=label),
                    Lines(segments(ground.centres[test.row], ground.centres[rows]), color=color, width=1.5),
                    Dots(ground.centres[rows], color=color, size=5),
                ]
        if not marks:
            paint = paint.stressing(self._selected)
        if self.shuffle:
            title = _("{title} (shuffle {k})", title=title, k=self.shuffle)
        elif self.changes:
            title = _("{title} (values changed)", title=title)
        around = stage in ("lag", "statistic", "draws")
        marks += self._tags(self._around if around else self._values)
        marks += [self._selection_outline(), *self._focus_marks(self._row)]
        return Map("map", title, ground=ground, paint=paint, marks=marks, pointer="brush", weight=1.3)

    def _plot(self) -> Plot:
        r, xy = self.result, self._places("plot")
        known = np.isfinite(r.statistic)
        marks = [
            Dots(xy[self._selected & known], color=INK, shape="ring", size=lisa_views.dot_size(r.n) + 3),
            Dots(xy[[self._row] if known[self._row] else []], color=FOCUS, shape="ring", size=17),
        ]
        if self._stage == "significance":
            return lisa_views.ranked_p(r, marks)
        titles: tuple[str, str] = (_("z of the area"), _("z of the neighbours (lag)"))
        if self._bivariate:
            titles = (
                f"z: {self._variable}",
                f"Wz: {self._atlas.title(self.other)}",
            )
        return lisa_views.scatter(r, marks, tested=self._stage == "clusters", titles=titles)

    def _frame(self) -> Frame:
        r, test, stage = self.result, self._test, self._stage
        title = self._atlas.names[self._row]
        chance = Plot("histogram", title, x=NO_AXIS, y=NO_AXIS)
        if test:
            chance = histogram(
                "histogram",
                title,
                test,
                self._draws,
                symbol=_("Local Moran's I"),
                counted=_("Draws"),
                newest=stage == "draws",
            )
        panels = [self._map(test), self._plot(), chance]
        if stage == "significance":
            return Frame(panels, rule_step(r).formula, rule_step(r).sentence)
        if stage == "clusters":
            return self._conclusion(panels, test)
        if test is None:
            return Frame(panels, None, self._no_test(self._row))
        if stage in _WORKING:
            step = moran_steps(r, test)[stage]
            invitation = " " + _("Click any area to work on it.") if stage == "value" else ""
            return Frame(panels, step.formula, step.sentence + invitation)
        so_far = test.after(self._draws)
        values = {"name": test.name, "i": so_far.simulated[-1]}
        if self._draws == self.permutations:
            sentence = explain(test).conclusion + " " + _("Next: the same test in every area.")
        elif so_far.extreme[-1]:
            sentence = _(
                "{name} stays; neighbours drawn at random give {i:.3f}, as extreme as the real ones: count "
                "one.",
                **values,
            )
        else:
            sentence = _(
                "{name} stays; neighbours drawn at random give {i:.3f}, less extreme than the real ones.",
                **values,
            )
        return Frame(panels, p_step(so_far).formula, sentence)

    def _conclusion(self, panels: Sequence[Panel], test: AreaTest | None) -> Frame:
        r = self.result
        formula = row(f"{self._atlas.names[self._row]}: ", self._outcome(r, self._row))
        if test:
            formula = apart(moran_steps(r, test)["statistic"].formula, formula)
        if self.shuffle:
            sentence = _(
                "This map is pure chance, so every cluster is a false alarm. Significant areas: {count}, "
                "against {real} in the real map.",
                count=int(r.significant.sum()),
                real=int(self._unshuffled.significant.sum()),
            )
            return Frame(panels, formula, sentence, chance_caveat(r))
        return Frame(panels, formula, verdict(r), explain(r).caveat)

    def _on_pointer(self, pointer: Pointer) -> None:
        """A plain click moves the focus; a rectangle, or a click with Shift, selects."""
        if pointer.kind != "click" or pointer.shift:
            super()._on_pointer(pointer)
            return
        found = self._area_under(pointer)
        self.update(selection=(), **({} if found is None else {"area": self._atlas.ids[found]}))

    def _hover(self, pointer: Pointer) -> str:
        found = self._area_under(pointer)
        if found is None:
            return ""
        text = self._describe(found)
        if self._bivariate:
            text += f" | {self._atlas.title(self.other)}: {number(self._around[found])}"
        return f"{text} ({self._outcome(self.result, found)})" if self.step >= self._repeats().stop else text
