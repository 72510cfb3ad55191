"""Point patterns and envelope plots made from a student's own numbers."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from teachkit.classroom.exercises.draw import Draw
from teachkit.engine.points import Pattern
from teachkit.engine.points.curve import Curve
from teachkit.explain.colors import CHANCE, OBSERVED
from teachkit.explain.points.curves import symbol
from teachkit.language import _
from teachkit.scene.axis import Axis
from teachkit.scene.frame import Plot
from teachkit.scene.marks import Fill, Lines, band, curve

SQUARE = shapely.box(0, 0, 10, 10)


def in_square(xy: Any) -> Pattern:
    return Pattern(xy, SQUARE, unit="km")


def shaken_grid(draw: Draw, side: int, shake: float) -> np.ndarray:
    """Return the centres of a grid's cells, each moved by up to ``shake`` km along each axis."""
    centres = (np.mgrid[:side, :side].reshape(2, -1).T + 0.5) * 10 / side
    return centres + draw.points(side * side, -shake, shake, 3)


def with_envelope(draw: Draw, function: Callable[[Pattern], Any], xy: np.ndarray) -> Any:
    """Return a function's result with 19 simulations that are the same on every machine."""
    simulated = [function(in_square(draw.points(len(xy), 0, 10, 3))).observed for _each in range(19)]
    return replace(function(in_square(xy)), simulated=np.array(simulated))


def envelope_plot(r: Curve) -> Plot:
    h = r.distances
    marks = [
        Fill(band(h, r.lower, r.upper), color=CHANCE, opacity=0.25, label=_("envelope")),
        Lines(curve(h, r.observed), color=OBSERVED, width=2.6, label=_("observed")),
    ]
    y = Axis.around(f"{symbol(r)}(h)", r.observed, r.lower, r.upper)
    return Plot("envelope", "", x=Axis("h (km)", h[0], h[-1]), y=y, marks=marks)
