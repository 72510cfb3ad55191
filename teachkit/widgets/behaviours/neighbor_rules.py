"""The rules for neighbours that the menus of area widgets offer."""

import re
from typing import Any

from teachkit.engine.inputs.checks import one_of
from teachkit.engine.inputs.places import places_of
from teachkit.engine.weights import Weights
from teachkit.engine.weights.distance import nearest_distances
from teachkit.language import TeachkitError, _, ngettext

_NEAREST = re.compile(r"knn([0-9]{1,6})")


def rules() -> dict[str, str]:
    """Name each rule, for a menu. Code may ask for any number of nearest neighbours: "knn5"."""
    nearest = {f"knn{k}": ngettext("{n} nearest", "{n} nearest", k) for k in (2, 4, 6, 8)}
    distance = {"distance": _("distance band"), "inverse": _("inverse distance")}
    return {"queen": _("queen"), "rook": _("rook"), **nearest, **distance}


def rule_name(rule: Any) -> str:
    """Name a rule as the menu does, or weights that the user gave."""
    if not isinstance(rule, str):
        return _("Your own")
    if (k := nearest_count(rule)) is not None:
        return ngettext("{n} nearest", "{n} nearest", k)
    return rules().get(rule, _("inside the circle") if rule == "circle" else rule)


def nearest_count(rule: str) -> int | None:
    """Return the k of a name such as "knn4"."""
    found = _NEAREST.fullmatch(rule)
    return int(found[1]) if found else None


def build(rule: str, areas: Any, *, distance: float | None = None) -> Weights:
    """Return the weights that a rule gives on a GeoDataFrame.

    Both distance rules reach as far as ``distance``: by default, just far enough to leave no island.
    """
    if (k := nearest_count(rule)) is not None:
        if k >= len(areas):
            raise TeachkitError(
                _(
                    "A map of {count} areas is too small for “{rule}”. Choose another rule under Neighbours.",
                    count=len(areas),
                    rule=rule_name(rule),
                )
            )
        return Weights.knn(areas, k=k)
    if one_of("weights", rule, rules()) in ("queen", "rook"):
        return Weights.queen(areas) if rule == "queen" else Weights.rook(areas)
    if rule == "distance":
        return Weights.distance_band(areas, distance=distance)
    reach = nearest_distances(places_of(areas)).max() if distance is None else distance
    return Weights.inverse_distance(areas, distance=reach or None)
