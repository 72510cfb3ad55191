"""Three panels of the Explorer's own page: what was understood, the extremes, and the map of points."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np

from teachkit.data.reading.log import Log
from teachkit.engine.points.pattern import Pattern
from teachkit.explain.colors import FAINT, GREY, INK
from teachkit.explain.formula import bold
from teachkit.language import _, again, number
from teachkit.scene.frame import Map, Table
from teachkit.scene.map_geometry import MapGeometry
from teachkit.scene.marks import Dots, Fill, Lines, outline

_MOST_LISTED = 60


def understood(log: Log) -> Table:
    rows: list[list[Any]] = [[line] for fact in log.facts for line in textwrap.wrap(again(fact), 70)]
    for heading, items in log.lists:
        rows += [[bold(f"{heading.again()} ({number(len(items))})")]]
        rows += [["\u2003" + textwrap.shorten(item, 68, placeholder="…")] for item in items[:_MOST_LISTED]]
        rows += [["\u2003" + _("… the report lists them all")]] * (len(items) > _MOST_LISTED)
    return Table("understood", _("What was understood"), rows=rows, weight=0.9)


def extremes(values: np.ndarray, names: Sequence[str]) -> Table:
    order = [area for area in np.argsort(-values, kind="stable") if not np.isnan(values[area])]
    rows = [
        [names[area], number(values[area])]
        for area in (order if len(order) <= 11 else order[:5] + order[-5:])
    ]
    rows[5:5] = [["⋮", ""]] * (len(order) > 11)
    return Table(
        "extremes",
        _("Highest and lowest"),
        header=[_("Area"), _("Value")],
        rows=rows,
        footer=[_("no value"), number(len(values) - len(order))],
        weight=0.7,
    )


def points(pattern: Pattern) -> Map:
    border = outline(pattern.region)
    geometry = MapGeometry(pattern.region.bounds, unit=pattern.unit, crs=pattern.crs)
    marks = [
        Fill(border, color=FAINT, opacity=0.55),
        Lines(border, color=GREY, width=1.4),
        Dots(pattern.xy, color=INK, size=float(np.clip(50 / np.sqrt(pattern.n), 2.5, 9))),
    ]
    return Map("map", _("Points"), geometry=geometry, marks=marks, places=pattern.xy)
