"""The public names for adding a method, a widget or an exercise with a figure, without changing teachkit.

``docs/adding-a-method.md`` goes through a complete example.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from teachkit.engine.inference.permutation import PermutationTest, shuffle_order
from teachkit.engine.inference.randomness import check_seed
from teachkit.engine.inputs.checks import number_between, one_of, positive_number, whole_number
from teachkit.engine.inputs.ids import rows_of
from teachkit.engine.inputs.places import positions
from teachkit.engine.inputs.types import Floats, Layer, Missing, Values
from teachkit.engine.inputs.values import read_values
from teachkit.engine.progress import report_progress
from teachkit.engine.result import Result, result
from teachkit.engine.sample import Sample, aligned, prepare
from teachkit.engine.weights import Weights
from teachkit.explain import explain, explains
from teachkit.explain.colors import CHANCE, FOCUS, GREY, INK, NEIGHBOR, OBSERVED
from teachkit.explain.explanation import Explanation, Step
from teachkit.explain.formula import apart, bold, eq, frac, lit, row, signed, sqrt, sub, sup, with_unit
from teachkit.explain.permutation import p_step
from teachkit.explain.wording import on_paper, when_alone, with_hint
from teachkit.language import _, ngettext, number, percent, warn
from teachkit.language.messages import add_portuguese
from teachkit.scene.axis import Axis
from teachkit.scene.color_scale import ColorScale
from teachkit.scene.controls import Action, Choice, Slider, Toggle
from teachkit.scene.frame import Column, Frame, Map, Plot, Row, Table
from teachkit.scene.grid import Grid
from teachkit.scene.histogram import histogram
from teachkit.scene.map_geometry import MapGeometry
from teachkit.scene.marks import (
    Dots,
    Fill,
    Labels,
    Lines,
    band,
    boxes,
    circles,
    curve,
    horizontal,
    outline,
    segments,
    vertical,
)
from teachkit.scene.paint import categories, choropleth
from teachkit.scene.pointer import Pointer
from teachkit.scene.stages import Repeat, Simulation, Stage
from teachkit.widgets.base import Demonstration
from teachkit.widgets.behaviours.areas import Areas
from teachkit.widgets.behaviours.painting import PaintingTwoColors, PaintingValues
from teachkit.widgets.behaviours.points import EditingPoints
from teachkit.widgets.behaviours.selecting import Selecting
from teachkit.widgets.options import cached, cached_words, option
from teachkit.widgets.registry import register
from teachkit.widgets.standard import check_widget

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from teachkit.engine.points import Pattern

# fmt: off
__all__ = [  # noqa: RUF022
    # A method
    "Result", "result", "PermutationTest", "values_for", "usable_areas", "Sample", "positions",
    "shuffle_order", "check_seed",
    "whole_number", "positive_number", "number_between", "one_of", "warn", "report_progress",
    # Its explanation
    "explains", "explain", "Explanation", "Step", "p_step", "with_hint", "on_paper", "when_alone",
    "eq", "row", "apart", "frac", "sqrt", "sub", "sup", "signed", "lit", "bold", "with_unit",
    "_", "ngettext", "add_portuguese", "number", "percent",
    # A widget
    "Demonstration", "register", "option", "cached", "cached_words", "check_widget",
    "Stage", "Repeat", "Simulation",
    "Areas", "EditingPoints", "Selecting", "PaintingValues", "PaintingTwoColors",
    "Choice", "Slider", "Toggle", "Action", "Pointer",
    # A frame, or an exercise's figure
    "Frame", "Map", "Plot", "Table", "Row", "Column", "Axis", "MapGeometry", "histogram",
    "Dots", "Lines", "Fill", "Labels",
    "curve", "segments", "circles", "boxes", "band", "outline", "horizontal", "vertical",
    "choropleth", "categories", "ColorScale", "Grid",
    "OBSERVED", "CHANCE", "FOCUS", "NEIGHBOR", "INK", "GREY",
]
# fmt: on


def values_for(places: Weights | Layer | Pattern | ArrayLike, values: Values | str) -> Floats:
    """Read one number for each area or point, as every method does. What is missing becomes NaN.

    Parameters
    ----------
    places : Weights, GeoDataFrame, Pattern or array of (x, y)
        What the values belong to.
    values : array_like, Series, dict or str
        A list or array goes by position, a Series or dict is matched by id, and a name is looked up among the
        columns of a map or the values of a Pattern.

    Examples
    --------
    >>> tk.authoring.values_for(tk.Weights.lattice(1, 3), {2: 30, 0: 10, 1: 20})
    array([10., 20., 30.])
    """
    if isinstance(places, Weights):
        return aligned(values, places)
    return read_values(values, rows_of(places, len(positions(places))))


def usable_areas(values: Values, w: Weights, *, missing: Missing = "raise") -> Sample:
    """Keep the areas that have a value and a neighbour, as the course's own methods do.

    Too few areas, or values that are all the same, are refused. Islands are left out with a warning.

    Parameters
    ----------
    values : array_like, Series or dict
        One number for each area.
    w : Weights
        The neighbours.
    missing : {"raise", "drop"}, default "raise"
        Whether areas without a value are refused or left out.

    Examples
    --------
    >>> sample = tk.authoring.usable_areas([1, 2, 3, None], tk.Weights.lattice(1, 4), missing="drop")
    >>> sample.values.tolist(), sample.weights.n
    ([1.0, 2.0, 3.0], 3)
    """
    return prepare(w, values, missing=missing)
