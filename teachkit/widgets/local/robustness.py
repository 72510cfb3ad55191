"""Two cluster maps under two rules for neighbours, and the table of what moved."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from teachkit.engine.inputs.checks import one_of
from teachkit.engine.local import robustness
from teachkit.explain import explain
from teachkit.explain.colors import FOCUS, INK, NEIGHBOR
from teachkit.explain.formula import Piece, bold, eq, frac, lit, row
from teachkit.explain.local.clusters import class_names, rule_step, verdict
from teachkit.language import TeachkitError, _, listing, number, percent
from teachkit.scene.controls import Choice, Control, Toggle
from teachkit.scene.frame import Frame, Map, Table
from teachkit.scene.marks import Lines
from teachkit.scene.pointer import Pointer
from teachkit.widgets.behaviours.neighbor_rules import rules
from teachkit.widgets.local.local_test import LocalWidget, class_paint
from teachkit.widgets.options import setting, view

_MAPS = ("first", "second")


def _check_cell(name: str, cell: Any) -> tuple[str, ...]:
    if not isinstance(cell, tuple | list) or len(cell) != 2:
        raise TeachkitError(_('A cell is a pair of classes, such as cell=("NS", "HH").'))
    return tuple(one_of(name, kind, ("NS", "HH", "LL", "HL", "LH", "isolated")) for kind in cell)


class Robustness(LocalWidget):
    """See which clusters survive a change in the rule for neighbours.

    ``weights`` and ``second`` are each a rule's name or a ``Weights``. ``cell=("NS", "HH")`` picks out the
    areas that went from one class to another, and ``percent=True`` gives each row as percentages. The
    test's options are as in ``local_moran``.
    """

    second = setting("knn8")
    cell = view(None, _check_cell, follows=["data"])
    percent = view(False, (False, True))

    _positional = ("data", "column", "weights", "second")

    def update(self, **options: Any) -> None:
        if "data" in options and not isinstance(self.second, str):
            options.setdefault("second", self._declarations["second"].initial)
        if "step" in options:
            options.setdefault("cell", None)
        super().update(**options)

    def _title(self) -> str:
        return _("Robustness of the cluster map")

    def _compute(self) -> Any:
        return robustness(self._values, self._w, self._atlas.weights(self.second), **self._testing)

    @property
    def _filled(self) -> list[int]:
        """The rows of the table that hold any area: each has a step."""
        return [int(index) for index in np.flatnonzero(self.result.counts.sum(axis=1))]

    def _count_steps(self) -> int:
        return len(_MAPS) + len(self._filled) + 1

    def _controls(self) -> Sequence[Control]:
        return [
            *super()._controls()[:2],
            Choice("weights", _("First rule"), rules()),
            Choice("second", _("Second rule"), rules()),
            *self._test_controls(),
            Toggle("percent", _("% of the row")),
        ]

    def _map(self, key: str, chosen: np.ndarray) -> Map:
        rule, ground = self.weights if key == "first" else self.second, self._atlas.ground
        name = rules().get(rule, rule) if isinstance(rule, str) else _("your weights")
        title = _("First: {rule}", rule=name) if key == "first" else _("Second: {rule}", rule=name)
        paint = class_paint(getattr(self.result, key))
        if key == "second" and not self.step and not self.cell:
            paint = paint.only(np.array(False))
        border = Lines(
            ground.outline(np.flatnonzero(chosen)), color=INK, width=2 if len(chosen) < 200 else 0.8
        )
        return Map(key, title, ground=ground, paint=paint, marks=[border], pointer="click")

    def _table(self, current: int | None) -> Table:
        r, names = self.result, class_names()
        short = {
            "NS": "NS",
            "HH": _("HH"),
            "LL": _("LL"),
            "HL": _("HL"),
            "LH": _("LH"),
            "isolated": _("Isl."),
        }
        reached = len(r.classes) if current is None else current + 1
        reached = 0 if self.step < len(_MAPS) and not self.cell else reached
        rows: list[list[Piece]] = []
        for i, kind in enumerate(r.classes):
            cells = [number(value, 0) for value in (r.percent if self.percent else r.counts)[i]]
            rows.append([names[kind], *(cells if i < reached else [""] * len(cells))])
        tints = {(i, i + 1): NEIGHBOR for i in range(reached)}
        if self.cell and set(self.cell) <= set(r.classes):
            tints[r.classes.index(self.cell[0]), r.classes.index(self.cell[1]) + 1] = FOCUS
        return Table(
            "table",
            _("From the first map (rows) to the second"),
            header=["%" if self.percent else "", *(short[kind] for kind in r.classes)],
            rows=rows,
            tints=tints,
            focus=current,
            pointer="click",
        )

    def _frame(self) -> Frame:
        sentence: str
        r, names, line = self.result, class_names(), self.step - len(_MAPS)
        current = self._filled[line] if 0 <= line < len(self._filled) and not self.cell else None
        chosen = r.moved if line == len(self._filled) else np.zeros(len(self._atlas), dtype=bool)
        if self.cell:
            chosen = np.isin(np.arange(len(self._atlas)), r.cell(*self.cell))
        elif current is not None:
            chosen = r.first.cluster == r.classes[current]
        panels = [*(self._map(key, chosen) for key in _MAPS), self._table(current)]

        if self.cell:
            before, after = (names[kind] for kind in self.cell)
            where = listing((self._atlas.names[i] for i in np.flatnonzero(chosen)), most=10)
            sentence = _("Outlined: {names}.", names=where) if chosen.any() else _("No area made this move.")
            return Frame(
                panels, row(lit(f"{before} → {after}", FOCUS), ": ", bold(int(chosen.sum()))), sentence
            )
        if line < 0:
            one = getattr(r, _MAPS[self.step])
            lead = _("The same values, with other neighbours.") if self.step else _("The first cluster map.")
            return Frame(panels, rule_step(one).formula, f"{lead} {verdict(one)}")
        if current is not None:
            kept, total = int(r.counts[current, current]), int(r.counts[current].sum())
            share = eq(
                frac(lit(_("same class"), NEIGHBOR), _("row total")),
                frac(lit(kept, NEIGHBOR), total),
                percent(r.percent[current, current] / 100),
            )
            sentence = _(
                "The outlined areas were “{kind}” in the first map. Their row shows where they went: click "
                "a cell.",
                kind=names[r.classes[current]],
            )
            return Frame(panels, share, sentence)
        worked = explain(r)
        sentence = (
            f"{worked.conclusion} {_('The outlined areas changed class.')}"
            if chosen.any()
            else worked.conclusion
        )
        return Frame(panels, worked.steps["stable"].formula, sentence, worked.caveat)

    def _on_pointer(self, pointer: Pointer) -> None:
        if pointer.kind != "click":
            return
        r, found, cell = self.result, self._area_under(pointer), None
        if pointer.panel == "table" and pointer.x >= 1 and 0 <= pointer.y < len(r.classes):
            cell = (r.classes[int(pointer.y)], r.classes[int(pointer.x) - 1])
        elif found is not None and r.first.cluster[found] != "missing":
            cell = (str(r.first.cluster[found]), str(r.second.cluster[found]))
        self.update(cell=None if cell == self.cell else cell)

    def _hover(self, pointer: Pointer) -> str:
        found = self._area_under(pointer)
        if found is None:
            return ""
        return f"{self._describe(found)} ({self._outcome(getattr(self.result, pointer.panel), found)})"
