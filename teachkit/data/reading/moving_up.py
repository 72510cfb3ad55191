"""Municipalities summed into microregions, mesoregions or states."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from teachkit.data.reading import brazil
from teachkit.data.reading.log import Log
from teachkit.data.reading.lookup import LEVEL_OF_LENGTH, OTHER, split_code, split_state
from teachkit.data.reading.places import Places
from teachkit.data.reading.sums import Summing
from teachkit.data.reading.words import fold
from teachkit.engine.inputs.ids import names_of
from teachkit.language import TeachkitError, _, listing


def must_move(level: str, up_to: str | None, log: Log) -> bool:
    """Offer the levels above that of some areas, and tell whether one of them was asked for."""
    above = brazil.LEVELS[brazil.LEVELS.index(level) + 1 :] if level else ()
    if above or up_to:
        log.offer("up_to", above or [up_to], up_to)
    if up_to is None or up_to in (*above, level):
        return up_to in above
    if not level:
        raise TeachkitError(
            _("Only areas with IBGE's codes or names can be moved up, and these have none. Leave out up_to=.")
        )
    raise TeachkitError(
        _(
            "These areas are {level}, which cannot be parted into {smaller}. Leave out up_to=.",
            level=brazil.level_name(level),
            smaller=brazil.level_name(up_to),
        )
    )


def with_places_off_the_map(places: Places, up_to: str, log: Log) -> Places:
    """Give a code to the rows whose municipality the map lacks, but whose region is known."""
    if places.level != "municipality":
        return places
    rows = Counter(zip(places.codes, places.labels, strict=True))
    matched = {label: code for code, label in rows if code and code != OTHER}
    states = {code[:2] for code in matched.values()}
    lengths = {len(split_code(label)[0]) for label in matched} - {0}
    on_the_mesh = {code[:6] for code in brazil.names("municipality")}
    newer = {fold(name): code for code, (name, _parent) in brazil.NEWER.items()}
    found = {}
    for label in (label for code, label in rows if code is None):
        digits, name = split_code(label)
        code = digits if len(digits) in lengths else newer.get(fold(split_state(name)[0]), "")
        known = code[:2] in states and code[:6] not in on_the_mesh and brazil.region_of(code, up_to)
        if known:
            found[label] = code[:6]
    if found:
        message = _(
            "These are not on the map, but count in their {level}: {names}.",
            level=brazil.level_name(up_to),
            names=listing(found),
        )
        log.tell(message, settled=all(brazil.region_of(code, "mesoregion") for code in found.values()))
    return replace(
        places,
        codes=[code or found.get(label) for code, label in zip(places.codes, places.labels, strict=True)],
    )


def move_up(
    areas: gpd.GeoDataFrame,
    keys: Sequence[str],
    level: str,
    summing: Summing,
    off_the_map: pd.DataFrame | None = None,
    lacking: np.ndarray | None = None,
    *,
    drop: bool = False,
) -> gpd.GeoDataFrame:
    """Sum and merge areas by region. One with a part that is ``lacking`` a row is missing, or dropped."""
    log, names = summing.log, np.array(names_of(areas) or keys, dtype=object)
    regions = np.array([brazil.region_of(key, level) for key in keys], dtype=object)
    if (unknown := regions == "").any():
        log.doubt(
            _(
                "These areas are in no known region, and were left out: {names}.",
                names=listing(names[unknown]),
            )
        )
    lacking = np.zeros(len(keys), dtype=bool) if lacking is None else lacking
    incomplete = sorted(set(regions[lacking]) - {""})
    kept = ~unknown & ~np.isin(regions, incomplete if drop else [])
    if not kept.any():
        raise TeachkitError(
            _(
                "Every region has a part without a row, so none is left. If those parts are zero, give "
                'absent="zero".'
            )
        )
    if incomplete:
        log.doubt(
            _(
                "These regions have a part without a row, so they have no sum: {names}. If those parts are "
                'zero, give absent="zero".',
                names=listing(_name(region, level) for region in incomplete),
            )
        )
    areas, regions, names = areas[kept], regions[kept], names[kept]
    _tell_of_partial_regions(np.array(keys)[kept], regions, level, log)
    parts = pd.DataFrame(areas.drop(columns=[areas.geometry.name, "area_km2"], errors="ignore"))
    parts = parts[summing.amounts(parts)]
    sums, gaps = summing.by_group(parts, regions)
    if off_the_map is not None and len(off_the_map):  # a value is empty there before the place existed
        more = (
            off_the_map.reindex(columns=parts.columns, fill_value=0)
            .groupby(lambda code: brazil.region_of(code, level))
            .sum()
        )
        sums = sums + more.reindex(sums.index, fill_value=0)
    whole = ~sums.index.isin(incomplete)
    sums = sums[whole].reindex(sums.index)
    log.fact(_("The areas were summed into {level}.", level=brazil.level_name(level)))
    summing.tell_of_gaps(gaps[whole])
    log.itemize(_("Parts of a region without a value"), names[parts.isna().any(axis=1).to_numpy()])
    codes = list(sums.index)
    result = pd.DataFrame(
        {
            "code": codes,
            "name": [_name(code, level) for code in codes],
            "uf": [brazil.STATES[code[:2]][0] for code in codes],
        },
        index=codes,
    )
    sizes = [areas["area_km2"].groupby(regions).sum()] if "area_km2" in areas else []
    shapes = areas.geometry.groupby(regions).agg(_union)
    result = pd.concat(
        [result, sums.drop(columns=result.columns, errors="ignore"), *sizes], axis=1
    ).reset_index(drop=True)
    log.joined_to = [name for name in (*result, "geometry") if name not in sums or name in log.joined_to]
    return gpd.GeoDataFrame(result, geometry=list(shapes), crs=areas.crs)


def _union(shapes: gpd.GeoSeries) -> shapely.Geometry:
    with suppress(shapely.errors.GEOSException):  # the quick way needs borders that meet exactly
        if (whole := shapely.coverage_union_all(shapes.to_numpy())).is_valid:
            return whole
    return shapely.union_all(shapely.make_valid(shapes.to_numpy()))


def _name(code: str, level: str) -> str:
    """Where the mesh has no name for a region, its largest town tells where it is."""
    return brazil.names(level)[code] or f"{code} ({brazil.towns(level)[code][0]})"


def _tell_of_partial_regions(keys: np.ndarray, regions: np.ndarray, level: str, log: Log) -> None:
    whole = Counter(brazil.region_of(code, level) for code in brazil.names(LEVEL_OF_LENGTH[len(keys[0])]))
    if partial := [region for region, count in Counter(regions).items() if count < whole[region]]:
        log.doubt(
            _(
                "The map has only a part of these regions, and their sums are of that part: {names}.",
                names=listing(_name(region, level) for region in partial),
            )
        )
