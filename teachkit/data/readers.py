"""Reading users' own files. The work is in ``reading/``, which is loaded on first use."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict, Unpack

from teachkit.data.reading.log import Log
from teachkit.data.reading.source import find_file
from teachkit.engine.inputs.types import FilePath, Layer

if TYPE_CHECKING:
    import geopandas as gpd
    import pandas as pd
    import pyproj
    import shapely

    from teachkit.engine.points.pattern import Pattern

CRS: TypeAlias = "str | int | pyproj.CRS"


class TableOptions(TypedDict, total=False):
    """The options of ``read_table``, which the other readers pass on to it."""

    sheet: str | int | None
    header_line: int | Sequence[int] | None
    separator: str | None
    encoding: str | None
    decimal: Literal[",", "."] | None
    dash: Literal["zero", "missing"] | None
    na_values: str | float | Iterable[str | float]


def read_table(
    path: FilePath,
    *,
    sheet: str | int | None = None,
    header_line: int | Sequence[int] | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    decimal: Literal[",", "."] | None = None,
    dash: Literal["zero", "missing"] | None = None,
    na_values: str | float | Iterable[str | float] = (),
) -> pd.DataFrame:
    r"""Read a table as it was downloaded, without its titles, totals and notes.

    Whatever had to be assumed is given as a warning that names the option which settles it. Codes and dates
    stay text.

    Parameters
    ----------
    path : str or path
        A CSV, TSV, xlsx, xls or ods file: loose, gzipped or alone in a zip. Its kind is told by its content,
        not its suffix.
    sheet : str or int, optional
        The sheet, or one of SIDRA's tables that stand one under another, by name or by number from 1. By
        default the first with data, with a warning if there are several.
    header_line : int or sequence of int, optional
        The line of the columns' names, counted from 1 as in a spreadsheet. It may be several lines, or 0 for
        none. By default it is detected.
    separator : str, optional
        What parts the columns. By default a semicolon, comma, tab, bar, spaces between numbers or a ``sep=``
        line is detected.
    encoding : str, optional
        Such as "utf-8" or "cp1252". By default UTF-8, UTF-16, and Windows, DOS or Mac Latin text are
        detected.
    decimal : {",", "."}, optional
        The decimal mark. By default the numbers show it, and a column that has only values like 1.234 follows
        the others. Failing that, there is a warning: the comma is decimal in a file with semicolons, and the
        point otherwise.
    dash : {"zero", "missing"}, optional
        What "-" means. By default it is zero in SIDRA and TabNet, and elsewhere missing, with a warning.
    na_values : str, number or sequence, optional
        More ways to write "missing", beyond the usual "...", "..", "X", "NA", "n/d" and "#DIV/0!".

    Returns
    -------
    DataFrame
        The table. ``print(table.attrs["report"])`` tells all that was understood and left out.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("farms.csv").write_text("Farms in 2020\n\ntown;hectares\nAlfa;1.234,5\nBeta;80\n")
    >>> tk.read_table("farms.csv").to_dict("list")
    {'town': ['Alfa', 'Beta'], 'hectares': [1234.5, 80.0]}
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
    path: FilePath,
    *,
    map: Layer | FilePath | None = None,
    on: str | tuple[str, str] | None = None,
    level: Literal["municipality", "microregion", "mesoregion", "state"] | None = None,
    absent: Literal["missing", "zero", "drop"] | None = None,
    layer: str | None = None,
    crs: CRS | None = None,
    map_options: Mapping[str, object] | None = None,
    **table_options: Unpack[TableOptions],
) -> gpd.GeoDataFrame:
    r"""Read a map of polygons, or put a table on a map.

    A table of IBGE codes or of "Name (UF)" is joined to the bundled mesh of the states that it covers, unless
    ``map`` gives another map.

    Parameters
    ----------
    path : str or path
        A map (shapefile, GeoPackage, GeoJSON, KML or KMZ, loose or zipped with folders), or any table that
        ``read_table`` reads.
    map : GeoDataFrame, GeoSeries, str or path, optional
        What to join the table to: a map, a map file, or a second table of Brazilian places. IBGE codes are
        matched in any of their forms; otherwise the pair of text or id columns that agrees best is used.
    on : str or (str, str), optional
        The column to join by: the table's, or the table's and the map's.
    level : {"municipality", "microregion", "mesoregion", "state"}, optional
        The rows to keep from a table that has several levels, which are never mixed. By default the finest.
    absent : {"missing", "zero", "drop"}, optional
        What becomes of areas without a row. By default they are missing, with a warning. TabNet omits
        municipalities with no cases, so its counts want "zero". If ``map`` is a second table, and only that
        one lacks rows, this applies to it.
    layer : str, optional
        Which layer or map to read from a file that holds several, and is otherwise refused. The folders of a
        KML are read together.
    crs : str, int or pyproj.CRS, optional
        What the map file's coordinates are in, such as "EPSG:4674". A file with no CRS is otherwise taken as
        SIRGAS 2000 degrees if that falls in Brazil, or else as plain x and y, with a warning.
    map_options : dict, optional
        How to read ``map`` if it is a second table: ``on``, ``level``, ``absent`` or any option of
        ``read_table``, as in ``{"sheet": 2, "absent": "zero"}``.
    **table_options
        For a table, the options of ``read_table``: ``sheet``, ``header_line``, ``separator``, ``encoding``,
        ``decimal``, ``dash`` and ``na_values``. For a map file, ``encoding``.

    Returns
    -------
    GeoDataFrame
        One row for each area. On the bundled mesh it has ``code``, ``name``, ``uf``, the table's columns and
        ``area_km2``. If the map has a column named as one of the table's, the map's gains ``_map``,
        with a warning. ``print(areas.attrs["report"])`` lists every row and area left unmatched.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("wells.csv").write_text("zone,wells\nE,5\nD,4\nC,3\nB,2\nA,1\n")
    >>> areas = tk.read_areas("wells.csv", map=tk.datasets.load("five_zones"), on=("zone", "name"))
    >>> areas["name"].tolist(), areas["wells"].tolist()
    (['A', 'B', 'C', 'D', 'E'], [1, 2, 3, 4, 5])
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
        map_options=map_options,
        **table_options,
    )
    return _with_report(areas, log)


def read_points(
    path: FilePath,
    region: Layer | shapely.Geometry | FilePath | None = None,
    *,
    x: str | None = None,
    y: str | None = None,
    crs: CRS | None = None,
    to_crs: CRS | None = None,
    outside: Literal["raise", "drop"] = "raise",
    layer: str | None = None,
    **table_options: Unpack[TableOptions],
) -> Pattern:
    r"""Read a table of coordinates, or a map of points, as a point pattern.

    Rows without coordinates, or with the 0, 0 of a failed geocoding, are left out with a warning.

    Parameters
    ----------
    path : str or path
        A map of points, or a table whose coordinates are decimals or are written as 23°33'01"S.
    region : GeoDataFrame, GeoSeries, polygon, str or path, optional
        The study region: a map or its file, a polygon in the file's own coordinates, a Brazilian state ("SP",
        "São Paulo") or "BR". By default the points' convex hull, with a warning.
    x, y : str, optional
        The columns of the coordinates. By default they are found by their usual names, such as lon and lat,
        longitude and latitude, x and y, or leste and norte.
    crs : str, int or pyproj.CRS, optional
        What the coordinates are in. Longitude and latitude are WGS 84 unless this says otherwise.
    to_crs : str, int or pyproj.CRS, optional
        The plane to measure on. By default a metric CRS is kept, and degrees, feet and Mercator become
        Lambert's azimuthal equal-area projection about the region, in km.
    outside : {"raise", "drop"}, default "raise"
        Whether points outside the region are refused, by line, or left out.
    layer : str, optional
        Which layer to read from a map file that holds several.
    **table_options
        For a table, the options of ``read_table``: ``sheet``, ``header_line``, ``separator``, ``encoding``,
        ``decimal``, ``dash`` and ``na_values``. For a map file, ``encoding``.

    Returns
    -------
    Pattern
        The points on a plane, in their region. Its ``crs`` and ``unit`` state which plane.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("towns.csv").write_text("lon,lat\n-46.63,-23.55\n-47.06,-22.91\n-47.81,-21.18\n")
    >>> towns = tk.read_points("towns.csv", "SP")
    >>> len(towns), towns.unit
    (3, 'km')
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
