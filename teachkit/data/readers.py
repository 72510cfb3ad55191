"""Reading users' own files. The work is in ``reading/``, which is loaded on first use."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from teachkit.data.reading.log import Log
from teachkit.data.reading.source import find_file

if TYPE_CHECKING:
    import geopandas as gpd
    import pandas as pd

    from teachkit.engine.points.pattern import Pattern


def read_table(
    path: str | os.PathLike[str],
    *,
    sheet: str | int | None = None,
    header_line: int | Sequence[int] | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    dash: str | None = None,
    na_values: Any = (),
) -> pd.DataFrame:
    """Read a CSV, TSV, xlsx, xls or ods file as it was downloaded, without its titles, totals and notes.

    Whatever had to be assumed is given as a warning that names the option which settles it, and
    ``print(table.attrs["report"])`` tells all that was understood. Codes stay text.

    ``sheet`` is a name, or a number from 1. ``header_line`` is the line of the columns' names, counted
    from 1 as in a spreadsheet; it may be several lines, or 0 for none. ``decimal`` is "," or ".".
    ``dash`` says whether "-" is "zero" or "missing". ``na_values`` lists more ways to write "missing".
    """
    from teachkit.data.reading.table import load_table

    log = Log()
    table = load_table(
        find_file(path),
        log,
        sheet=sheet,
        header_line=header_line,
        separator=separator,
        encoding=encoding,
        decimal=decimal,
        dash=dash,
        na_values=na_values,
    )
    return _with_report(table.frame.reset_index(drop=True), log)


def read_areas(
    path: str | os.PathLike[str],
    *,
    map: Any = None,
    on: str | tuple[str, str] | None = None,
    level: str | None = None,
    absent: str | None = None,
    layer: str | None = None,
    crs: Any = None,
    **table_options: Any,
) -> gpd.GeoDataFrame:
    """Read a map of polygons, or put a table on a map.

    A table of IBGE codes or of "Name (UF)" is joined to the bundled mesh of the states that it covers,
    and the result has the columns ``code``, ``name`` and ``uf``. ``map`` is a GeoDataFrame, a map file or
    another such table to join to instead; ``on`` names the table's column, or the table's and the map's.

    Levels are never mixed: the finest is kept, unless ``level`` is "microregion", "mesoregion" or
    "state". Areas without a row are "missing", "zero" or "drop", as ``absent`` says; TabNet leaves out
    municipalities with no cases, so its counts want "zero". ``print(areas.attrs["report"])`` lists every
    row and area left unmatched. ``layer`` and ``crs`` describe a map file; the other options are those
    of ``read_table``.
    """
    from teachkit.data.reading.areas import load_areas
    from teachkit.data.reading.table import check_options

    check_options(table_options)
    log = Log()
    areas = load_areas(
        find_file(path),
        log,
        map=map,
        on=on,
        level=level,
        absent=absent,
        layer=layer,
        crs=crs,
        **table_options,
    )
    return _with_report(areas, log)


def read_points(
    path: str | os.PathLike[str],
    region: Any = None,
    *,
    x: str | None = None,
    y: str | None = None,
    crs: Any = None,
    to_crs: Any = None,
    outside: str = "raise",
    layer: str | None = None,
    **table_options: Any,
) -> Pattern:
    """Read a table of coordinates, or a map of points, as a Pattern.

    ``region`` is a map file, a GeoSeries, a polygon in the file's own coordinates, or a Brazilian state
    ("SP"). Points outside it are refused by line, unless ``outside="drop"``. The columns are found by
    their usual names, or named by ``x`` and ``y``; ``crs`` says what they are in. Longitude and latitude
    are projected to ``to_crs``, or else to an equal-area plane in kilometres: the pattern's ``crs`` and
    ``unit`` state which. The other options are those of ``read_table``.
    """
    from teachkit.data.reading.points import load_points
    from teachkit.data.reading.table import check_options

    check_options(table_options)
    return load_points(
        find_file(path),
        region,
        Log(),
        x=x,
        y=y,
        crs=crs,
        to_crs=to_crs,
        outside=outside,
        layer=layer,
        **table_options,
    )


def _with_report(frame: Any, log: Log) -> Any:
    frame.attrs = {"report": log.text}
    return frame
