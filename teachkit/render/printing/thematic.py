"""One map of values or of a local result, for print. Matplotlib is loaded when it is drawn."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import shapely

from teachkit.engine.inputs.checks import one_of
from teachkit.engine.inputs.geometry import is_layer, polygons
from teachkit.engine.inputs.ids import rows_of
from teachkit.engine.inputs.types import Shapes, Variable
from teachkit.engine.inputs.values import read_entries, read_values, split_labels
from teachkit.engine.result import Result
from teachkit.language import TeachkitError, _, get_language, using
from teachkit.language.current import Language
from teachkit.render.printing.figure import PrintedFigure, typed_text
from teachkit.render.printing.matching import column_holding, rows_by_key, rows_of_result
from teachkit.render.printing.result_maps import has_map, result_map
from teachkit.render.printing.shading import Classing, Shading, categories
from teachkit.render.printing.sources import default_source, variable_title

if TYPE_CHECKING:
    from teachkit.render.printing.page import Page


def thematic_map(
    areas: Shapes,
    values_or_result: Variable | Result,
    *,
    title: str | None = None,
    source: str | None = None,
    unit: str | None = None,
    note: str | None = None,
    classes: Literal["quantile", "equal", "natural", "deviation"] | Sequence[float] = "quantile",
    count: int = 5,
    zero_class: bool | None = None,
    palette: str | Sequence[str] | Mapping[str, str] | None = None,
    scale_bar: bool | None = None,
    north_arrow: bool | None = None,
    graticule: bool | None = None,
    locator: bool = False,
    language: Language | None = None,
) -> PrintedFigure:
    """Draw one map for a thesis or a paper, with its title, legend, scale, north, datum and source.

    Parameters
    ----------
    areas : GeoDataFrame, GeoSeries or list of polygons
        The map. Longitude and latitude are projected.
    values_or_result : str, array_like, Series, dict or result
        A column's name; numbers or categories, in the map's order or matched by id; or a result that has
        something for each area, such as that of ``local_moran``, ``box_plot`` or ``count_points``.
    title : str, optional
        What stands above the map; by default, the variable and the method. "" gives none.
    source : str, optional
        What follows "Source:"; by default, the author and the credits that came with the data. "" gives none.
    unit : str, optional
        The heading of the legend, such as "Cases per 100,000 people"; by default, the variable's name.
    note : str, optional
        Replaces the line that tells the classes or the test. "" gives none.
    classes : {"quantile", "equal", "natural", "deviation"} or list of float, default "quantile"
        How numbers are cut: equal counts, equal intervals, natural breaks (Jenks), standard deviations from
        the mean, or at the limits listed. A value on a limit goes to the class below.
    count : int, default 5
        The number of classes, up to 12, for the first three methods. A class of zeros is not counted.
    zero_class : bool, optional
        Whether the zeros are a class of their own, in white. By default they are, under the first three
        methods, if at least two values, and a tenth of all, are zero and none is negative.
    palette : str, list of str or dict, optional
        "yellow-blue", "yellow-red", "blues", "greens", "reds" or "viridis"; the diverging "blue-red",
        "brown-green" or "purple-orange"; or "grey". Or your own colours, in the legend's order, or in a dict
        by category. Clusters keep their usual colours under any name but "grey".
    scale_bar, north_arrow, graticule : bool, optional
        By default each is drawn wherever it would be true. True also warns where it would not.
    locator : bool, default False
        Add a small map of Brazil, or of the world, that shows where this one lies.
    language : {"en", "pt"}, optional
        The language of words and numbers. By default, the one in force.

    Returns
    -------
    PrintedFigure
        It displays itself, and ``save`` writes it as PDF, SVG or PNG.

    Examples
    --------
    >>> areas = tk.datasets.load("minas_gerais_microregions")
    >>> figure = tk.thematic_map(areas, "cattle_per_km2", classes="natural", source="IBGE (1985)")
    >>> figure.title
    'Cattle per km², 1985'
    >>> figure.save("cattle.pdf").name
    'cattle.pdf'
    """
    from teachkit.render.printing.furniture import Furniture
    from teachkit.render.printing.legend import Key, Legend
    from teachkit.render.printing.projection import laid_flat
    from teachkit.render.printing.shapes import draw_areas, draw_borders

    with using(get_language() if language is None else language):
        table, classing = _as_table(areas), Classing.read(classes, count, zero_class, palette)
        shading, column, usual_title, heading = _shaded(table, values_or_result, classing)
        geometry = laid_flat(table)
        furniture = Furniture.of(
            geometry, scale_bar=scale_bar, north_arrow=north_arrow, graticule=graticule, locator=locator
        )
        heading = heading if unit is None else typed_text("unit", unit)
        keys = [Key(label, *look, remark=remark) for label, look, remark in shading.rows()]
        legend = Legend(keys, heading, _("In brackets: number of areas"))
        states = _states(table, geometry.shapes)

        def draw(page: Page) -> None:
            axes = furniture.draw(page, legend)
            draw_areas(axes, geometry.shapes, shading.classes, shading.looks)
            if len(states):
                draw_borders(axes, states)

        return PrintedFigure(
            draw,
            title=(usual_title or heading or _("Values by area")) if title is None else title,
            source=default_source(values_or_result, areas, column=column) if source is None else source,
            notes=[shading.method if note is None else typed_text("note", note), furniture.note],
        )


def can_map(result: Any) -> bool:
    """Tell whether a result has something to show in each area."""
    return has_map(result)


def _as_table(areas: Any) -> Any:
    import geopandas as gpd

    if hasattr(areas, "columns") and not (is_layer(areas) and hasattr(areas, "geometry")):
        raise TeachkitError(
            _("This table has no shapes to draw. Open it with tk.read_areas, which puts it on a map.")
        )
    if not is_layer(areas) and (isinstance(areas, str) or not np.iterable(areas)):
        raise TeachkitError(
            _('Give the map first, and then what to show: thematic_map(areas, "population").')
        )
    shapes = polygons(areas)
    if not np.ptp(np.reshape(shapely.total_bounds(shapes), (2, 2)), axis=0).all():
        raise TeachkitError(_("The areas have no extent to draw. Check the map's coordinates."))
    if hasattr(areas, "columns"):
        return areas
    return gpd.GeoDataFrame(geometry=areas if is_layer(areas) else shapes)


def _shaded(areas: Any, given: Any, classing: Classing) -> tuple[Shading, Any, str, str]:
    """Return the shading in the map's order, the variable's column, a title and a legend's heading."""
    if not isinstance(given, Result) and not hasattr(given, "iloc") and hasattr(given, "result"):  # a widget
        given = given.result
    if not isinstance(given, Result):
        column = _column(areas, given)
        name = variable_title(areas, column.name)
        if _holds_categories(column):
            return categories(column, classing.palette), column.name, name, name
        return classing.shade(read_values(list(column), rows_of(areas, len(areas)))), column.name, name, name
    shown = result_map(given, classing)
    rows = rows_of_result(areas, shown.ids, shown.names, shown.values)
    studied = column_holding(areas, shown.values[rows])
    name = variable_title(areas, studied)
    if shown.second is not None:
        second = variable_title(areas, column_holding(areas, shown.second[rows], standardised=True))
        name = f"{name} × {second}" if name and second else ""
    studied = None if shown.several else studied
    method = " ".join(filter(None, (shown.note, shown.shading.method)))
    title = " – ".join(filter(None, (shown.title, name)))
    return (
        replace(shown.shading.of_rows(rows), method=method),
        studied,
        title,
        name if shown.heading is None else shown.heading,
    )


def _column(areas: Any, given: Any) -> Any:
    """Return a pandas Series in the map's order."""
    import pandas as pd

    if np.isscalar(given):
        columns = [name for name in areas.columns if name != areas.geometry.name]
        name = str(given) if given not in columns and str(given) in columns else given  # a year
        if not columns:
            raise TeachkitError(
                _("There is no table in which to find {column!r}. Give the values themselves.", column=given)
            )
        return areas.iloc[:, list(areas.columns).index(one_of("column", name, columns))]
    if isinstance(given, np.ma.MaskedArray):
        given = np.ma.filled(given.astype(float), np.nan)
    labels, cells = split_labels(given := given if np.iterable(given) else None)
    keyed = rows_by_key(areas, labels) if labels is not None and getattr(cells, "ndim", 1) == 1 else []
    if labels is not None and len(keyed) == 1 and (len(labels) == len(areas) or not _only_counted(areas)):
        return pd.Series(cells).iloc[keyed[0]]
    entries = read_entries(given, rows_of(areas, len(areas)), "values")
    return pd.Series(entries, name=getattr(given, "name", None), dtype=getattr(given, "dtype", object))


def _only_counted(areas: Any) -> bool:
    return list(areas.index) == list(range(len(areas)))


def _holds_categories(column: Any) -> bool:
    import pandas as pd

    numbers = ("floating", "integer", "mixed-integer-float", "decimal", "empty")
    return pd.api.types.infer_dtype(column) not in numbers


def _states(areas: Any, shapes: np.ndarray) -> np.ndarray:
    """Return the states' outlines, on a map of smaller areas in several of Brazil's states."""
    name = next((name for name in areas.columns if str(name).lower() in ("uf", "sigla_uf")), None)
    groups = [] if name is None else list(areas.groupby(name, observed=True).indices.values())
    if not 1 < len(groups) <= len(areas) / 3:
        return shapes[:0]
    parts = shapely.get_parts([shapely.union_all(shapely.make_valid(shapes[rows])) for rows in groups])
    return shapely.get_exterior_ring(parts[shapely.get_dimensions(parts) == 2])  # gaps are no borders
