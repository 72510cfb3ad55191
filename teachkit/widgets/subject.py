"""What a figure must say of a widget's data, which its panels leave to the menus."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from teachkit.data.descriptions import descriptions, variable_titles
from teachkit.language import _, number
from teachkit.scene.controls import Choice, Control, Slider, unlisted_label
from teachkit.scene.subject import Subject
from teachkit.widgets.alterations import alterations
from teachkit.widgets.behaviours.area_table import open_areas

if TYPE_CHECKING:
    from teachkit.widgets.base import Demonstration

_SETTINGS = (
    *("weights", "second", "k", "distance", "sampling", "degree", "scheme"),
    *("permutations", "simulations", "alternative", "alpha", "correction"),
)
"""The options that a reader needs in order to repeat an analysis."""


def subject_of(widget: Demonstration) -> Subject:
    """Describe the data and the analysis, in the language in force."""
    controls = {control.option: control for control in widget.state.controls}
    data = widget.options.get("data")
    bundled = descriptions().get(data) if isinstance(data, str) else None
    invented = _is_invented(widget)
    named = _chosen(controls["data"]) if invented and "data" in controls else ""
    settings = [_setting(controls[name]) for name in _SETTINGS if name in controls]
    for name, label in (("permutations", _("Shuffles")), ("simulations", _("Simulations"))):
        count = getattr(widget.result, name, None) or widget.options.get(name)
        if isinstance(count, int) and not (name in controls and _chosen(controls[name])):
            settings.append(f"{label}: {number(count)}")
    column = next((name for name, title in variable_titles().items() if title == widget._studied), None)
    other = widget.options.get("other")
    just_one = "column" in widget.options and (other is None or (isinstance(other, str) and not other))
    just_one &= bool(widget._studied) or "areas" not in widget._behaviours  # or each panel names its own
    return Subject(
        variable="" if invented else widget._studied,
        variable_on_screen=widget._studied if just_one and not invented else None,
        place=bundled.title if bundled else named,
        credit=bundled.credit if bundled and bundled.kind != "areas" else "",
        data=open_areas(data).layer if bundled and bundled.kind == "areas" else data,
        column=None if "per" in widget.options else column,  # a denominator may owe another credit
        invented=invented,
        alterations=alterations(widget),
        settings=[*filter(None, settings), *[f"{_('Seed')}: {widget.seed}"] * widget.uses_seed],
    )


def with_neighbors(variable: str, other: str) -> str:
    """Name a variable, and the one that is taken in the neighbours if there is one."""
    return (
        _("{variable}, with {other} in the neighbours", variable=variable, other=other) if other else variable
    )


def _is_invented(widget: Any) -> bool:
    """Tell whether the data is one of the course's simulated patterns or made-up maps, and not a file."""
    data, behaviours = widget.options.get("data"), widget._behaviours
    return isinstance(data, str) and bool(
        data in ("five_zones", "clustered", "random")
        or ("points" in behaviours and widget.points.simulated)
        or ("areas" in behaviours and widget.areas.table.is_invented)
    )


def _chosen(control: Control) -> str:
    """Return the words that a control shows for its value, or "" for a value that was given in code."""
    if isinstance(control, Slider):
        return str(control.readout)
    if isinstance(control, Choice) and isinstance(control.shown, str | int | float):
        return str(control.choices.get(control.shown) or unlisted_label(control.shown))
    return ""


def _setting(control: Control) -> str:
    value = _chosen(control)
    return f"{control.label}: {value}" if control.label and value else value
