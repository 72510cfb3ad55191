"""The rule for a map's classes, and breaks that the user moves."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from teachkit.engine.classify import ALL_SCHEMES
from teachkit.engine.inputs.checks import float_array, number_between, one_of, whole_number
from teachkit.engine.mapping.classes import MOST_CLASSES, MapClassesResult
from teachkit.explain.mapping.classes import rule_names
from teachkit.language import _, number
from teachkit.scene.axis import Axis, round_up
from teachkit.scene.controls import Choice, Control, Slider
from teachkit.scene.state import Changes
from teachkit.widgets.behaviours.base import Behaviour
from teachkit.widgets.behaviours.left_behind import LeftBehind
from teachkit.widgets.options import option

_VARIABLE = ("data", "column", "per", "times")


def _rule_or_breaks(name: str, value: Any) -> str | tuple[float, ...]:
    if isinstance(value, str):
        return one_of(name, value, ALL_SCHEMES)
    breaks = np.unique(float_array(name, value))
    whole_number("count", max(len(breaks) + 1, 2), 2, MOST_CLASSES)
    return tuple(breaks.tolist())


class EditingBreaks(Behaviour):
    """The options ``classes``, ``count``, ``moved`` and ``limit``.

    The widget lists it as ``breaks``, after ``mapped``, and has ``classed(rule)``. In a stage that bears a
    rule's name, it is that rule's breaks that are moved.
    """

    classes = option(
        "quantile",
        _rule_or_breaks,
        follows=_VARIABLE,
        keeps_names=True,
        about='The rule for ``result``: "quantile", "equal", "natural", "deviation", or a list of breaks.',
    )
    count = option(5, partial(whole_number, least=2, most=MOST_CLASSES), about="How many classes to make.")
    moved = option(1, partial(whole_number, least=1), about="Which break ``limit`` moves, from 1.")
    limit = option(
        None,
        partial(number_between, least=-math.inf),
        about="Set it to move that break. The breaks then stand in ``classes``, and this is None again.",
    )

    def held(self, found: MapClassesResult) -> int:
        """Return the place of the chosen break."""
        return max(min(int(self.moved), len(found.breaks)) - 1, 0)

    def rule_control(self, *, more: bool) -> Control:
        names = rule_names()
        rules: dict[Any, str] = {rule: names[rule] for rule in ALL_SCHEMES}
        if not isinstance(self.classes, str):
            rules[self.classes] = names["own"]
        return Choice("classes", _("Rule"), rules, more=more)

    def count_control(self, *, more: bool) -> Control:
        return Choice("count", _("Classes"), {count: str(count) for count in range(2, 8)}, more=more)

    def break_controls(self, found: MapClassesResult, *, disabled: bool) -> Sequence[Control]:
        span, breaks = Axis("", *found.edges[[0, -1]]), found.breaks.tolist()
        step, disabled = round_up(span.span / 1000), disabled or not breaks
        low, high = step * math.floor(span.low / step), step * math.ceil(span.high / step)
        places = {k + 1: str(k + 1) for k in range(max(len(breaks), 1))}
        at = breaks[self.held(found)] if breaks else low
        return [
            Choice("moved", _("Break"), places, buttons=True, disabled=disabled),
            Slider("limit", _("Its value"), low, high, step, shown=at, readout=number, disabled=disabled),
        ]

    def adjust(self, before: Any, given: set[str]) -> Changes:
        changes = self._carried(before, given)
        if self.limit is not None:
            rule = before.stage if before.stage in ALL_SCHEMES and "classes" not in given else self.classes
            changes = {"limit": None, **self._with_limit(self.widget.classed(rule))}
        elif "count" in given and "classes" not in given and not isinstance(self.classes, str):
            changes = {"classes": self._recounted(self.widget.classed(self.classes))}
        own = changes.get("classes", self.classes)
        return changes if isinstance(own, str) else {**changes, "count": max(len(own) + 1, 2)}

    def _carried(self, before: Any, given: set[str]) -> Changes:
        """Own breaks belong to the values for which they were made."""
        left, earlier = LeftBehind.of(before, "classes").saying(), None
        if "classes" not in given and given.intersection(_VARIABLE):
            old, new = (hash(one.mapped.values.tobytes()) for one in (before, self.widget))
            own = None if isinstance(before.breaks.classes, str) else before.breaks.classes
            left = left.keeping(own, old)
            if (earlier := left.find(new)) is None and own is not None:
                left = left.saying(
                    _("Your breaks stay with the other variable. Going back finds them again.")
                )
        left.pass_to(self.widget, "classes")
        return {} if earlier is None else {"classes": earlier}

    def _with_limit(self, found: MapClassesResult) -> Changes:
        """Move one break, past the others if need be, but never so that a class is lost."""
        if not len(found.breaks):
            return {}
        others = np.delete(found.breaks, self.held(found)).tolist()
        low, high = found.edges[[0, -1]]
        below_top = max([found.values[found.values < high].max(), *found.breaks])
        limit = float(max(self.limit, low) if self.limit < high else below_top)
        if limit in others:
            return {}
        breaks = tuple(sorted([*others, limit]))
        return {"classes": breaks, "moved": breaks.index(limit) + 1}

    def _recounted(self, found: MapClassesResult) -> tuple[float, ...]:
        """Drop the highest breaks, or halve the widest classes."""
        edges = np.r_[found.edges[:-1][: self.count], found.edges[-1]]
        while len(edges) <= self.count:
            widest = np.diff(edges).argmax()
            edges = np.insert(edges, widest + 1, edges[widest : widest + 2].mean())
        return tuple(edges[1:-1].tolist())
