"""A table put on a map, with one row for each area."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from teachkit.data.reading import brazil
from teachkit.data.reading.coverage import states_covered
from teachkit.data.reading.filtering import keep_rows
from teachkit.data.reading.layout import unique_names
from teachkit.data.reading.log import Log
from teachkit.data.reading.lookup import OTHER
from teachkit.data.reading.matching import Match, identify_map, match_rows
from teachkit.data.reading.moving_up import move_up, must_move, with_places_off_the_map
from teachkit.data.reading.places import Places
from teachkit.data.reading.repeats import ROWS, one_row_each
from teachkit.data.reading.sums import EMPTY_CELLS, Summing
from teachkit.data.reading.table import TABNET, Table
from teachkit.data.reading.words import as_text
from teachkit.engine.inputs.checks import one_of
from teachkit.engine.inputs.ids import names_of
from teachkit.engine.progress import report_progress
from teachkit.language import _, listing, ngettext

ABSENT = ("missing", "zero", "drop")


@dataclass(frozen=True)
class Request:
    """The options of ``read_areas`` that say how rows become areas."""

    on: Any = None
    level: str | None = None
    absent: str | None = None
    where: Any = None
    rows: str | None = None
    by: Any = None
    up_to: str | None = None
    empty_cells: str | None = None

    def __post_init__(self) -> None:
        one_of("level", self.level, (None, *brazil.LEVELS))
        one_of("absent", self.absent, (None, *ABSENT))
        one_of("rows", self.rows, (None, *ROWS))
        one_of("up_to", self.up_to, (None, *brazil.LEVELS[1:]))
        one_of("empty_cells", self.empty_cells, (None, *EMPTY_CELLS))

    @property
    def filling(self) -> str | None:
        """What becomes of an area without a row."""
        return self.absent or ("zero" if self.rows == "count" else None)


def join(table: Table, areas: gpd.GeoDataFrame | None, asked: Request, log: Log) -> gpd.GeoDataFrame:
    own = identify_map(areas) if areas is not None and asked.up_to else None
    if areas is not None and own and own.level == asked.up_to:
        return _join_regions(table, areas, list(map(str, own.codes)), asked, log)
    frame = keep_rows(table.frame, asked.where, log)
    cover = partial(states_covered, frame=table.frame, where=asked.where, rows=asked.rows, log=log)
    match = match_rows(frame, areas, asked.on, asked.level, cover, log)
    moving = must_move(match.places.level, asked.up_to, log)
    places = with_places_off_the_map(match.places, str(asked.up_to), log) if moving else match.places
    codes = pd.Series(places.codes, index=frame.index, dtype=object)
    _report_rows(places, codes, log)
    used = (codes.notna() & (codes != OTHER)).to_numpy()
    report_progress(0.9, 1)
    summing = Summing(log, asked.empty_cells)
    values = one_row_each(
        frame.drop(columns=places.identifying)[used],
        codes[used],
        partial(_label, places),
        summing,
        rows=asked.rows,
        by=asked.by,
        zero=asked.filling == "zero",
    )
    joined = _merge(match, values, table.origin, asked, log)
    lacking = ~pd.Index(match.keys).isin(values.index) & (asked.filling != "zero")
    if moving:
        off_the_map = values[~values.index.isin(match.keys)]
        return move_up(
            joined, match.keys, str(asked.up_to), summing, off_the_map, lacking, drop=asked.absent == "drop"
        )
    joined = joined[~lacking] if asked.absent == "drop" else joined
    return joined.reset_index(drop=True) if pd.api.types.is_integer_dtype(joined.index) else joined


def _label(places: Places, code: str) -> str:
    """Call a place as the table does, with its name if that is only a code."""
    label = places.labels[places.codes.index(code)]
    return (
        f"{label} {brazil.names(places.level).get(code, '')}".strip()
        if places.level and label.isdigit()
        else label
    )


def _join_regions(
    table: Table, areas: gpd.GeoDataFrame, keys: list[str], asked: Request, log: Log
) -> gpd.GeoDataFrame:
    """Move a table up on the bundled mesh, and then put it on a map that is at that level already."""
    on = asked.on[0] if isinstance(asked.on, list | tuple) and asked.on else asked.on
    regions = join(table, None, replace(asked, on=on), log)
    values = pd.DataFrame(regions.drop(columns=[name for name in log.joined_to if name != "code"]))
    values["code"] = [f"{code} {brazil.names(str(asked.up_to))[code]}".strip() for code in values["code"]]
    states = set(regions["code"].str[:2])
    if any(covered := [key[:2] in states for key in keys]):
        areas = areas[covered]
    choices, filters = dict(log.choices), log.filters
    last = Request(on="code", level=asked.up_to, absent="drop" if asked.absent == "drop" else None)
    joined = join(Table(values.set_axis(values.index + 1)), areas, last, log)
    log.choices, log.filters = choices, filters
    return joined


def _report_rows(places: Places, codes: pd.Series, log: Log) -> None:
    def named(rows: pd.Series, heading: Any) -> list[str]:
        """List the places of some rows, each once, at its first line."""
        labels = pd.Series([places.labels[row] for row in np.flatnonzero(rows)], index=codes.index[rows])
        counts = labels.value_counts().to_dict()
        first = {
            line: (label or "—") + (f" (×{counts[label]})" if counts[label] > 1 else "")
            for line, label in labels.drop_duplicates().items()
        }
        log.itemize(heading, (f"{line}: {label}" for line, label in first.items()))
        return list(first.values())

    if (others := codes == OTHER).any():
        message = ngettext(
            "Only {level} were kept: {n} row of another territorial level was left out ({names}).",
            "Only {level} were kept: {n} rows of other territorial levels were left out ({names}).",
            int(others.sum()),
            level=brazil.level_name(places.level),
            names=listing(named(others, _("Rows of other levels, by line")), 4),
        )
        log.doubt(message)
    if (unmatched := codes.isna()).any():
        message = ngettext(
            "{n} row matches no area of the map and was left out: {names}.",
            "{n} rows match no area of the map and were left out: {names}.",
            int(unmatched.sum()),
            names=listing(named(unmatched, _("Rows without an area, by line"))),
        )
        log.doubt(message)


def _merge(match: Match, values: pd.DataFrame, origin: str, asked: Request, log: Log) -> gpd.GeoDataFrame:
    """Return every area with its values. Those that ``absent="drop"`` leaves out are still there."""
    areas = match.areas
    written = match.written or match.keys
    names = names_of(areas) or written
    keys = pd.Index(match.keys)
    lacking = ~keys.isin(values.index)
    if (shared := keys.duplicated() & ~lacking).any():
        log.doubt(
            _(
                "The map has several shapes for {names}; each got the whole value.",
                names=listing(keys[shared].unique()),
            )
        )
    numbers = values.select_dtypes("number").dtypes
    values, absent = values.reindex(keys).set_axis(areas.index), asked.filling
    if lacking.any():
        log.offer("absent", ABSENT, absent or "missing")
        rows = [row for row, lacks in enumerate(lacking) if lacks]
        _report_areas([names[row] for row in rows], origin, asked, log)
        log.itemize(
            _("Areas without a row"), (" ".join(dict.fromkeys((written[row], names[row]))) for row in rows)
        )
        if absent == "zero":
            values.loc[lacking, numbers.index] = 0
            values = values.astype(numbers) if asked.rows or asked.up_to else values
    copies = [
        name for name in values if name in areas and _same(values[name][~lacking], areas[name][~lacking])
    ]
    values = values.drop(columns=copies)
    areas, values = _with_distinct_names(areas, values, log)
    log.joined_to = list(areas.columns)
    last = [name for name in ("area_km2", areas.geometry.name) if name in areas]
    joined = pd.concat([areas.drop(columns=last), values, areas[last]], axis=1)
    return gpd.GeoDataFrame(joined, geometry=areas.geometry.name, crs=areas.crs)


def _with_distinct_names(
    areas: gpd.GeoDataFrame, values: pd.DataFrame, log: Log
) -> tuple[gpd.GeoDataFrame, pd.DataFrame]:
    """The table's columns keep their names, except those by which teachkit knows the areas."""
    reserved = [name for name in (areas.geometry.name, "code", "name") if name in areas]
    names = unique_names([*reserved, *values.columns])[len(reserved) :]
    for old, new in zip(values.columns, names, strict=True):
        if old != new:
            log.fact(_('The map has its own "{old}", so the table\'s was named "{new}".', old=old, new=new))
    values = values.set_axis(names, axis=1)
    shared, taken = [name for name in areas if name in values], list(dict.fromkeys([*areas, *values]))
    suffixed = unique_names([*taken, *(f"{name}_map" for name in shared)])[len(taken) :]
    log.renamed = dict(zip(shared, suffixed, strict=True))
    if shared:
        message = ngettext(
            "{map} also has a column {old}. Its own was named {new}.",
            "{map} also has the columns {old}. Its own were named {new}.",
            len(shared),
            map=log.joined_file or _("The map"),
            old=listing(f'"{name}"' for name in shared),
            new=listing(f'"{name}"' for name in suffixed),
        )
        log.tell(message, settled=all(values[name].equals(areas[name]) for name in shared))
    return areas.rename(columns=log.renamed), values


def _same(one: pd.Series, other: pd.Series) -> bool:
    return not pd.api.types.is_numeric_dtype(one) and list(map(as_text, one)) == list(map(as_text, other))


def _report_areas(names: list[str], origin: str, asked: Request, log: Log) -> None:
    absent = asked.filling
    if absent == "zero" and not asked.absent:
        outcome = _('Their count is zero. If the file does not cover them, give absent="missing".')
    elif absent == "zero":
        outcome = _("Zero was filled in.")
    elif absent == "drop":
        outcome = _("The map goes without them.")
    elif absent:
        outcome = _("The values are missing.")
    elif origin == TABNET:
        outcome = _(
            "TabNet leaves out municipalities with no cases. Their values were left missing: give "
            'absent="zero" if they are counts of zero, or absent="missing" to confirm.'
        )
    else:
        outcome = _('The values were left missing; absent="zero" and absent="drop" are the other choices.')
    message = ngettext(
        "{n} area has no row in the table: {names}. {outcome}",
        "{n} areas have no row in the table: {names}. {outcome}",
        len(names),
        names=listing(names, 4),
        outcome=outcome,
    )
    log.tell(message, settled=asked.absent is not None)
