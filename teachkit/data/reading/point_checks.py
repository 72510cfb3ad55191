"""What is told of points that are not where they should be: by line, and with the likely cause."""

from itertools import islice, starmap
from typing import Any

import numpy as np
import pandas as pd
import shapely

from teachkit.data.reading import brazil, regions, slips
from teachkit.data.reading.bare_points import Points, within
from teachkit.data.reading.log import Log
from teachkit.data.reading.regions import Region
from teachkit.language import TeachkitError, Text, _, listing, ngettext


def check_finite(points: Points) -> None:
    if (wrong := ~(np.abs(points.xy) < 1e30).all(axis=1)).any():
        raise TeachkitError(
            _(
                "The coordinates on these lines are no place on Earth: {lines}. Correct them, or check crs=.",
                lines=listing(points.lines[wrong]),
            )
        )


def tell_of_hemispheres(points: Points, columns: list[pd.Series], log: Log) -> None:
    """Tell of a whole file that would lie in Brazil, but for swapped columns or letters left unwritten."""
    west, south, east, north = points.bounds
    if brazil.within_brazil((south, west, north, east)) and not brazil.within_brazil(points.bounds):
        log.offer("x", [column.name for column in columns], columns[0].name)
        log.offer("y", [column.name for column in columns], columns[1].name)
        log.doubt(
            _(
                "The points fall in the far South Atlantic, and would fall in Brazil if the columns were "
                'swapped. If they are, give x="{y}" and y="{x}".',
                x=columns[0].name,
                y=columns[1].name,
            )
        )
    elif brazil.within_brazil((-east, -north, -west, -south)):
        cells = columns[0].head(100).astype(str)
        if cells.str.contains(r"\d[^\d.,]+\d").any() and not cells.str.contains("[EeLl+]").any():
            log.doubt(
                _(
                    "The coordinates have no minus sign and no S or W, so they were taken as north and east. "
                    "If the points are in Brazil, add those signs or letters."
                )
            )


def tell_of_slips(points: Points, log: Log) -> None:
    if found := slips.strays(points.xy, points.in_degrees):
        log.itemize(_("Lines far from the others"), points.lines[list(found)])
        log.doubt(
            ngettext(
                "{n} point lies far from all the others, and stretches the region: {points}. If it is a "
                'mistake, correct it, or give the region and outside="drop".',
                "{n} points lie far from all the others, and stretch the region: {points}. If they are "
                'mistakes, correct them, or give the region and outside="drop".',
                len(found),
                points=_described(points, found),
            )
        )


def _described(points: Points, causes: dict[int, Any]) -> Text:
    """Name the first few of some rows by line, with their coordinates and what may be wrong with them."""

    def described(row: int, cause: str) -> Text:
        line, xy = str(points.lines[row]), "; ".join(f"{value:.8g}" for value in points.xy[row])
        if cause:
            return _("line {line} ({xy}), where it seems that {cause}", line=line, xy=xy, cause=cause)
        return _("line {line} ({xy})", line=line, xy=xy)

    unnamed = [""] * (len(causes) - 3)
    return Text.saying(lambda: listing([*starmap(described, islice(causes.items(), 3)), *unnamed], 3))


def near(shape: shapely.Geometry, xy: np.ndarray, reach: float) -> np.ndarray:
    """Return which points are in a shape or within reach of it."""
    found = within(xy, shape.bounds, reach)
    shapely.prepare(shape)
    found[found] = shapely.dwithin(shape, shapely.points(xy[found]), reach)
    return found


def about(outline: shapely.Geometry, moved: Points) -> np.ndarray:
    """Return which points may be in the place of which this is the bundled outline."""
    metres = 1 if moved.crs is None else moved.crs.axis_info[0].unit_conversion_factor
    return near(outline, moved.xy, 1000 * regions.OUTLINE_ERROR_KM / metres)


def tell_of_outside(
    points: Points, out: np.ndarray, borderline: int, region: Region, outside: str, log: Log
) -> None:
    """Refuse the points outside the region, or say that they were left out, with the likely causes."""
    count, lines = int(out.sum()), listing(points.lines[out])
    own = region.shapes if points.crs is None else region.shapes.to_crs(points.crs)
    # Near the equator, a true point in the next state may mirror one in this.
    doubted = out & ~within(points.xy, brazil.BOUNDS) if points.in_degrees else out
    causes = slips.causes(points.xy, doubted, own.total_bounds)
    if out.all():
        message = _(
            "No point is inside the region. Check the region, the CRS, the minus signs, and whether x and y "
            "are swapped."
        )
    elif outside == "raise":
        message = ngettext(
            "{n} point is outside the region, on line {lines}. Correct it, enlarge the region, or leave it "
            'out with outside="drop".',
            "{n} points are outside the region, on lines {lines}. Correct them, enlarge the region, or leave "
            'them out with outside="drop".',
            count,
            lines=lines,
        )
    else:
        message = ngettext(
            "{n} point is outside the region and was left out: line {lines}.",
            "{n} points are outside the region and were left out: lines {lines}.",
            count,
            lines=lines,
        )
    if causes:
        message = _("{message} Look at {points}.", message=message, points=_described(points, causes))
    if borderline:
        message = ngettext(
            "{message} The bundled outlines are coarse: {n} point is within {km} km of the line, and may "
            "truly be inside. To keep it, give as the region an exact outline, from IBGE's municipal mesh.",
            "{message} The bundled outlines are coarse: {n} points are within {km} km of the line, and may "
            "truly be inside. To keep them, give as the region an exact outline, from IBGE's municipal mesh.",
            borderline,
            message=message,
            km=regions.OUTLINE_ERROR_KM,
        )
    if not out.all():
        log.offer("outside", ("raise", "drop"), outside)
        log.itemize(_("Lines outside the region"), points.lines[out])
    if out.all() or outside == "raise":
        raise TeachkitError(message)
    log.doubt(message)


def tell_of_namesake(moved: Points, code: str, log: Log) -> None:
    """Say that "São Paulo" is the state: as a warning where the points seem to be the city's."""
    message = _(
        'The region is the whole state of {state}. For the municipality of that name, write "{town}".',
        state=brazil.STATES[code[:2]][1],
        town=regions.label_of(code),
    )
    in_town = about(regions.outlines([code]).to_crs(moved.crs).iloc[0], moved.some()).mean() >= 0.9
    (log.doubt if in_town else log.fact)(message)
