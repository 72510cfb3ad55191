"""The rules for neighbours that the menus of area widgets offer."""

from typing import Any

from teachkit.engine.checks import one_of
from teachkit.engine.weights import Weights
from teachkit.language import _


def rules() -> dict[str, str]:
    """Name each rule, for a menu."""
    return {"queen": _("queen"), "rook": _("rook")}


def build(rule: str, areas: Any) -> Weights:
    """Return the weights that a rule gives on a GeoDataFrame."""
    return Weights.queen(areas) if one_of("weights", rule, rules()) == "queen" else Weights.rook(areas)
