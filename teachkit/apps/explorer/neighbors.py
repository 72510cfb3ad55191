"""The Explorer's rule for neighbours: a name, with a distance if the user chose one in some widget."""

from typing import Any

from teachkit.engine.inputs.places import places_of
from teachkit.engine.weights.distance import nearest_distances
from teachkit.language import number
from teachkit.widgets.base import Demonstration
from teachkit.widgets.behaviours.neighbor_rules import build, nearest_count, rule_name
from teachkit.widgets.options import as_code

_BY_DISTANCE = ("distance", "inverse")


def has_distance(rule: Any, distance: float | None) -> bool:
    return distance is not None and isinstance(rule, str) and rule in _BY_DISTANCE


def rule_in(widget: Demonstration) -> tuple[Any, float | None]:
    """Return a widget's rule and distance. Two widgets have rules of their own, which sliders complete."""
    rule, distance = widget.options["weights"], widget.options.get("distance")
    shown = {control.option: control.shown for control in widget.state.controls}
    if not isinstance(rule, str):
        return rule, None
    if rule == "knn":
        return f"knn{int(shown['k'])}", None
    if rule == "circle":
        return "distance", shown["distance"]
    return rule, distance if "k" in widget.options and rule in _BY_DISTANCE else None


def as_options(kind: type[Demonstration], rule: Any, distance: float | None, areas: Any) -> dict[str, Any]:
    """Return the options that give a kind of widget these neighbours."""
    if not has_distance(rule, distance):
        return {"weights": rule}
    if "k" in kind._declared:
        return {"weights": rule, "distance": distance}
    if rule == "distance" and kind._declared["weights"].default == "circle":
        return {"weights": "circle", "distance": distance}
    return {"weights": build(rule, areas, distance=distance)}


def in_words(rule: Any, distance: float | None, areas: Any) -> str:
    if has_distance(rule, distance):
        return f"{rule_name(rule)}, {number(distance)} {places_of(areas).unit}".strip()
    return rule_name(rule)


def in_code(rule: Any, distance: float | None, areas: Any) -> str:
    if not isinstance(rule, str):
        return as_code("weights", rule)
    if (k := nearest_count(rule)) is not None:
        return f"tk.Weights.knn(areas, k={k})"
    if rule == "inverse":
        reach = distance or float(nearest_distances(places_of(areas)).max())
        return f"tk.Weights.inverse_distance(areas, distance={reach or None!r})"
    if rule == "distance":
        return f"tk.Weights.distance_band(areas{f', distance={float(distance)!r}' if distance else ''})"
    return f"tk.Weights.{rule}(areas)"
