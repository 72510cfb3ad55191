"""The variations that a lesson declares for a widget, and which of them each control leads to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from typing import Any

from teachkit.engine.inputs.checks import one_of
from teachkit.scene.controls import Action
from teachkit.widgets.base import Demonstration
from teachkit.widgets.behaviours.left_behind import same

CLICK = "click"


@dataclass(eq=False)
class Variant:
    """The widget with some options changed."""

    widget: Demonstration
    click: dict[str, Any] = field(default_factory=dict)
    """Which clicks are to be recorded, as the lesson declares them."""

    def value(self, name: str) -> Any:
        """Return an option's value as its control shows it, which for None is the one in use."""
        own = (
            one for one in self.widget.state.controls if one.option == name and not isinstance(one, Action)
        )
        return next((control.shown for control in own), self.widget.options[name])

    def has(self, changes: Mapping[str, Any]) -> bool:
        options = self.widget.options
        return all(
            name in options and (same(options[name], value) or same(self.value(name), value))
            for name, value in changes.items()
        )


class Variations:
    """The widget as its cell opens it, and then every other combination that a variation lists."""

    def __init__(self, widget: Demonstration, declared: Sequence[Mapping[str, Any]]) -> None:
        self.names = list(dict.fromkeys(name for one in declared for name in one if name != CLICK))
        """The options that vary."""
        self.variants = [Variant(widget)]
        for variation in declared:
            found = self.variants[:1]
            for name in _in_order(widget, variation):
                if isinstance(values := variation[name], list):
                    found += [self._add(one, name, value) for one in found for value in values]
                else:
                    found = [self._add(one, name, values) for one in found]
            for variant in found:
                variant.click = variation.get(CLICK, variant.click)

    def destination(self, start: Variant, changes: Mapping[str, Any]) -> int | None:
        """Return the number of the variant that has these changes, and otherwise differs least."""
        found = [number for number, one in enumerate(self.variants) if one.has(changes)]
        return min(found, key=lambda number: self._differences(start, self.variants[number]), default=None)

    def _differences(self, first: Variant, second: Variant) -> int:
        return sum(not same(first.value(name), second.value(name)) for name in self.names)

    def _add(self, start: Variant, name: str, value: Any) -> Variant:
        new = start if start.has({name: value}) else Variant(start.widget.changed(**{name: value}))
        known = next((one for one in self.variants if not self._differences(one, new)), None)
        if known is None:
            self.variants.append(new)
        return known or new


def _in_order(widget: Demonstration, variation: Mapping[str, Any]) -> list[str]:
    """Put each option after those whose change would undo it, and otherwise the single values first.

    The order in which they were written is lost, since a notebook is saved with its keys sorted.
    """
    names = sorted(variation.keys() - {CLICK}, key=lambda name: (isinstance(variation[name], list), name))
    order: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(names, ()))
    for name in names:
        follows = {"data", *widget._declared[one_of("option", name, widget._declared)].follows} - {name}
        order.add(name, *sorted(follows.intersection(names)))
    return list(order.static_order())
