"""The faults of a map, told as it is read, and mended where the user or the map settles how."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from teachkit.data.reading.log import Log
from teachkit.engine.inputs.checks import one_of
from teachkit.engine.inputs.geometry import geometries
from teachkit.engine.map_checks import columns, mending, telling
from teachkit.engine.map_checks.shapes import faults_of, groups, valid
from teachkit.engine.map_checks.telling import both, repeats, sentences
from teachkit.language import Text, _, listing

CHOICES = {
    "repeated": ("merge", "sum", "first", "keep"),
    "nested": ("keep", "inner", "outer", "cut"),
    "borders": ("keep", "mend"),
    "water": ("drop", "keep"),
}


def checked_areas(
    areas: gpd.GeoDataFrame,
    log: Log,
    *,
    for_a_table: bool = False,
    repeated: str | None = None,
    nested: str | None = None,
    borders: str | None = None,
    water: str | None = None,
) -> gpd.GeoDataFrame:
    """Return a map with one row for each area. ``for_a_table``: the values will come from a table."""
    for option, chosen in zip(CHOICES, (repeated, nested, borders, water), strict=True):
        one_of(option, chosen, (None, *CHOICES[option]))
    if len(areas) < 2:
        return areas
    checked = _without_water(areas, water, log)
    checked = _one_level(checked, nested, log) if nested else checked
    checked = _one_row_each(checked, repeated, for_a_table, log)
    checked = checked if nested else _one_level(checked, nested, log)
    checked = _with_borders(checked, borders, log)
    only_counts = areas.index.equals(pd.RangeIndex(len(areas)))
    return checked.reset_index(drop=True) if only_counts else checked


def _labels(areas: gpd.GeoDataFrame) -> list[str]:
    return columns.labels_of(areas, start=1)


def _with_shapes(areas: gpd.GeoDataFrame, shapes: np.ndarray) -> gpd.GeoDataFrame:
    areas = areas.copy()
    areas[areas.geometry.name] = gpd.GeoSeries(shapes, index=areas.index, crs=areas.crs)
    return areas[~shapely.is_empty(shapes)]


def _without_water(areas: gpd.GeoDataFrame, chosen: str | None, log: Log) -> gpd.GeoDataFrame:
    water = columns.water_bodies(areas)
    if not water.any():
        return areas
    labels = _labels(areas)
    log.offer("water", CHOICES["water"], chosen or "drop")
    log.itemize(_("Water bodies"), np.array(labels)[water])
    said = [telling.of_water(labels, water)]
    said += [_("The map goes without water bodies.")] * (chosen != "keep")
    said += [_('To keep them, give water="keep".')] * (chosen is None)
    log.tell(sentences(*said), settled=chosen is not None)
    return areas if chosen == "keep" else areas[~water]


def _one_row_each(
    areas: gpd.GeoDataFrame, chosen: str | None, for_a_table: bool, log: Log
) -> gpd.GeoDataFrame:
    """Merge the rows that have one shape or one code. Unasked, only where no value is lost by it."""
    original, rows = faults_of(areas).original, np.arange(len(areas))
    firsts = np.flatnonzero(original == rows)
    key, of_code = columns.same_code(areas.iloc[firsts], for_a_table=for_a_table)
    owner = groups(np.append(rows, firsts), np.append(original, firsts[of_code]), len(areas))
    if not len(repeats(owner)):
        return areas
    labels = _labels(areas)
    said = [telling.of_copies(labels, original)] if len(repeats(original)) else []
    if len(repeats(of_code)):
        said.append(telling.of_parts([labels[row] for row in firsts], of_code, key))
    log.itemize(_("Areas with several rows"), (labels[row] for row in repeats(owner)))
    table = pd.DataFrame(areas.drop(columns=areas.geometry.name)).reset_index(drop=True)
    differing = [
        name
        for name, column in table.items()
        if not columns.numbers_the_rows(name, column)
        and columns.cells(column).groupby(owner).nunique().max() > 1
    ]
    figures = [name for name in differing if table[name].dtype.kind in "fi" and not columns.is_code(name)]
    sizes = [name for name in figures if columns.is_measure(name)]
    figures = [name for name in figures if name not in sizes]
    telling_apart = [name for name in differing if name not in sizes and (name == key or not for_a_table)]
    unlike = any(columns.cells(table[name]).groupby(original).nunique().max() > 1 for name in telling_apart)
    if chosen is None and (unlike or (figures and not for_a_table)):
        log.offer("repeated", CHOICES["repeated"], None)
        log.doubt(sentences(*said, *_why_not_merged(table, original, differing)))
        return areas
    log.offer("repeated", CHOICES["repeated"], chosen or "merge")
    if chosen == "keep":
        log.tell(sentences(*said), settled=True)
        return areas
    merged = _merged(areas, table, owner, chosen or "merge", figures, sizes)
    said.append(_("Each became one area, with its repeated values counted once."))
    if named := [f'"{name}"' for name in figures if not columns.is_date(name)]:
        said.append(_outcome(chosen or "merge", listing(named)))
    said += [_('To keep every row, give repeated="keep".')] * (chosen is None)
    log.tell(sentences(*said), settled=chosen is not None)
    return merged


def _why_not_merged(table: pd.DataFrame, original: np.ndarray, differing: list[Any]) -> list[Text]:
    said = [
        telling.why_copies_matter(),
        _("The rows differ in {columns}, so all were kept.", columns=listing(f'"{n}"' for n in differing)),
        _('To have one row for each area, give repeated="sum" (for counts) or repeated="first".'),
    ]
    most = np.bincount(original).max()
    for name in differing:  # a map with a row for each area and year
        column = columns.cells(table[name])
        if 1 < column.nunique() <= most and not pd.MultiIndex.from_arrays([original, column]).has_duplicates:
            value = column.dropna().tolist()[-1]
            example = repr({str(name): value if isinstance(value, int | float) else str(value)})
            return [
                *said,
                _("Or keep some rows only, as with where={example}.", example=example.replace("'", '"')),
            ]
    return said


def _outcome(how: str, named: Text) -> Text:
    if how == "sum":
        return _("The values of {columns} differed, and were added up.", columns=named)
    if how == "first":
        return _("Where they differ, {columns} took the value of the first or largest shape.", columns=named)
    return _(
        "Where they differ, the values of {columns} were left missing. If they are counts, give "
        'repeated="sum".',
        columns=named,
    )


def _merged(
    areas: gpd.GeoDataFrame,
    table: pd.DataFrame,
    owner: np.ndarray,
    how: str,
    figures: list[Any],
    sizes: list[Any],
) -> gpd.GeoDataFrame:
    """Return one row for each owner. ``figures`` and ``sizes`` are the columns of numbers that differ."""
    shapes, kept, original = valid(geometries(areas)), np.unique(owner), faults_of(areas).original
    distinct = original == np.arange(len(owner))
    order = np.argsort(-shapely.area(shapes) * distinct, kind="stable")
    merged = areas.iloc[kept].copy()
    # A row that repeats another in shape and values is a copy, and is never added to it.
    facts = [columns.cells(one) for name, one in table.items() if not columns.numbers_the_rows(name, one)]
    counted = ~pd.concat([pd.Series(original), *facts], axis=1, ignore_index=True).duplicated()
    for name, column in table.items():
        values = column.iloc[order].groupby(owner[order]).first()
        if name in sizes:
            values = column.where(distinct).groupby(owner).sum(min_count=1)
        elif name in figures and how != "first":
            agree = column.groupby(owner).nunique() <= 1
            if how == "sum" and not columns.is_date(name):
                # Where most areas' rows differ, each row has a value of its own, even if two are equal.
                by_date = any(map(columns.is_date, figures))
                merely_repeated = agree & (not by_date and agree.loc[repeats(owner)].mean() > 0.5)
                values = values.where(merely_repeated, column.where(counted).groupby(owner).sum(min_count=1))
            else:
                values = values.where(agree)
        merged[name] = values.set_axis(merged.index)
    for row in repeats(owner):
        shapes[row] = shapely.union_all(shapes[(owner == row) & distinct])
    return _with_shapes(merged, shapes[kept])


def _one_level(areas: gpd.GeoDataFrame, chosen: str | None, log: Log) -> gpd.GeoDataFrame:
    faults = faults_of(areas)
    pairs, shapes = faults.nested, geometries(areas)
    if not len(pairs.i):
        return areas
    labels = _labels(areas)
    log.offer("nested", CHOICES["nested"], chosen or "keep")
    log.itemize(
        _("Areas inside others"), (f"{labels[i]} ⊂ {labels[j]}" for i, j, _width in zip(*pairs, strict=True))
    )
    said = [telling.of_nesting(labels, pairs)]
    if chosen is None and telling.cure_for_nesting(shapes, pairs) == "inner":
        said.append(_('Keep one level only: give nested="inner" or nested="outer".'))
    elif chosen is None:
        said.append(
            _('Give nested="cut" to cut the inner areas out of the outer, or nested="outer" to drop them.')
        )
    elif chosen == "cut":
        areas = _with_shapes(areas, mending.cut_out(shapes, pairs)[faults.original])
        said.append(_("The inner areas were cut out of the outer ones."))
    elif chosen != "keep":
        areas = areas[~np.isin(faults.original, pairs.j if chosen == "inner" else pairs.i)]
        said.append(
            _("The outer areas were left out.") if chosen == "inner" else _("The inner areas were left out.")
        )
    log.tell(sentences(*said), settled=chosen is not None)
    return areas


def _with_borders(areas: gpd.GeoDataFrame, chosen: str | None, log: Log) -> gpd.GeoDataFrame:
    if not (said := _of_borders(areas, log)):
        return areas
    log.offer("borders", CHOICES["borders"], chosen or "keep")
    if chosen != "mend":
        remedy = [_('If the areas should meet exactly, give borders="mend".')] * (chosen is None)
        log.tell(sentences(*said, *remedy), settled=chosen is not None)
        return areas
    faults = faults_of(areas)
    shapes = mending.snapped(geometries(areas), both(both(faults.gaps, faults.wedges), faults.overlaps))
    trimmed = mending.cut_out(shapes, faults_of(shapes).overlaps)
    areas = _with_shapes(areas, np.where(shapely.is_empty(trimmed), shapes, trimmed)[faults.original])
    log.tell(sentences(*said, _("The borders were mended.")), settled=True)
    if left := _of_borders(areas, Log()):
        log.doubt(
            sentences(
                _("Some borders could not be mended."), *left, _("Correct them in a GIS, such as QGIS.")
            )
        )
    return areas


def _of_borders(areas: gpd.GeoDataFrame, log: Log) -> list[Text]:
    faults, said = faults_of(areas), []
    for pairs, describe, heading in (
        (both(faults.gaps, faults.wedges), telling.of_gaps, _("Gaps between areas")),
        (faults.overlaps, telling.of_overlaps, _("Overlapping areas")),
    ):
        if len(pairs.i):
            labels = _labels(areas)
            said.append(describe(labels, pairs))
            log.itemize(heading, telling.pair_names(labels, pairs))
    return said
