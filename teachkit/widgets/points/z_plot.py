"""The textbook's normal curve, over the z that random patterns really give in a region."""

import math
from collections.abc import Callable
from functools import cache

import numpy as np

from teachkit.engine.points.clark_evans import CRITICAL_Z, ClarkEvansResult
from teachkit.explain.colors import CHANCE, FOCUS, GREY, INK, PINK
from teachkit.explain.points.clark_evans import verdict
from teachkit.explain.wording import when_alone
from teachkit.language import _, number
from teachkit.scene.axis import NO_AXIS, Axis
from teachkit.scene.frame import Plot
from teachkit.scene.marks import Fill, Lines, Mark, band, boxes, curve, segments

_PEAK = 0.85
"""The height of the curve, in a panel whose height is 1."""


@cache
def _normal_curve() -> tuple[np.ndarray, np.ndarray]:
    """Return the curve, and its part between ±1.96."""
    z, usual = np.linspace(-4, 4, 81), np.linspace(-CRITICAL_Z, CRITICAL_Z, 41)
    return curve(z, _PEAK * np.exp(-(z**2) / 2)), band(usual, 0, _PEAK * np.exp(-(usual**2) / 2))


def _bars(z: np.ndarray, counted: np.ndarray, label: str) -> list[Mark]:
    """Draw a histogram with the same area as the curve, and ±1.96 among its edges. Some values are lit."""
    width = CRITICAL_Z / (5 if len(z) > 200 else 2) * max(1, round(z.std() / 1.5))
    bins, which = np.unique(np.floor(z / width), return_inverse=True)
    each = _PEAK * math.sqrt(2 * math.pi) / (len(z) * width)
    total, lit = (np.bincount(some, minlength=len(bins)) for some in (which, which[counted]))
    each = min(each, 1 / total.max())
    left, right = (bins + 0.06) * width, (bins + 0.94) * width
    return [
        Fill(boxes(left, lit * each, right, total * each), color=CHANCE, label=_("random patterns")),
        Fill(boxes(left[lit > 0], 0, right[lit > 0], lit[lit > 0] * each), color=FOCUS, label=label),
    ]


def z_plot(r: ClarkEvansResult, reached: Callable[[str], bool], stage: str) -> Plot:
    """Build the plot up as the stages of ``ClarkEvans`` are reached."""
    title: str = _("What chance gives")
    low, high = -4.0, 4.0
    marks: list[Mark] = []
    line, shaded = _normal_curve()
    if reached("se"):
        marks.append(Fill(shaded, color=GREY, opacity=0.35, label=_("textbook's 95%")))
    if reached("false_alarms") and r.simulation is not None:
        z = r.simulated_z
        low, high = min(low, math.floor(z.min()) - 1), max(high, math.ceil(z.max()) + 1)
        if stage == "p":
            marks += _bars(z, r.simulation.extreme, _("as far or farther"))
        else:
            marks += _bars(z, np.abs(z) >= CRITICAL_Z, _("false alarms of z"))
    if reached("se"):
        marks.append(Lines(line, color=INK, width=1.2))
    if reached("z"):
        reach = 2 * math.ceil(0.55 * abs(r.z))  # steady during a drag
        low, high = (min(low, -reach), high) if r.z < 0 else (low, max(high, reach))
        label = when_alone("", f"z = {number(r.z, 2)}")
        marks.append(Lines(segments((r.z, 0), (r.z, 0.95)), color=PINK, width=3, label=label))
        title = (
            _("By simulation: {verdict}", verdict=verdict(r))
            if stage == "conclusion"
            else f"z = {number(r.z, 2)}"
        )
    title = when_alone(title, _("The z of Clark and Evans, against what chance gives"))
    return Plot("bell", title, x=Axis(_("z (standard errors from Dale)"), low, high), y=NO_AXIS, marks=marks)
