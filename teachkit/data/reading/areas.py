"""A map file, or a table and the map that it belongs on, as areas."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import geopandas as gpd

from teachkit.data.reading import brazil, maps, source
from teachkit.data.reading.join import ABSENT, join
from teachkit.data.reading.log import Log
from teachkit.data.reading.table import OPTIONS, Table, load_table
from teachkit.engine.inputs.checks import one_of
from teachkit.engine.inputs.geometry import is_layer, polygons
from teachkit.language import TeachkitError, Text, _, collecting_warnings

_OF_A_SECOND_TABLE = ("on", "level", "absent", *OPTIONS)


def load_areas(
    file: Path,
    log: Log,
    *,
    map: Any = None,
    on: Any = None,
    level: str | None = None,
    absent: str | None = None,
    layer: str | None = None,
    crs: Any = None,
    map_options: Mapping[str, Any] | None = None,
    **options: Any,
) -> gpd.GeoDataFrame:
    one_of("level", level, (None, *brazil.LEVELS))
    one_of("absent", absent, (None, *ABSENT))
    other = None if map is None or is_layer(map) else source.find_file(map)
    second_table = other is not None and source.kind_of(other) not in source.MAP_KINDS
    if map_options is not None and not (second_table and isinstance(map_options, Mapping)):
        raise TeachkitError(
            _('map_options is for a second table, as in map="people.xlsx", map_options={{"sheet": 2}}.')
        )
    if source.kind_of(file) in source.MAP_KINDS:
        given = {"map": map, "on": on, "level": level, "absent": absent, **options}
        if unused := [name for name, value in given.items() if value is not None and name != "encoding"]:
            raise TeachkitError(
                _(
                    "{name} is a map, and {option}= is for tables. To join a table to it, write "
                    'read_areas("table.csv", map="{name}").',
                    name=file.name,
                    option=unused[0],
                )
            )
        areas = maps.load_map(
            file, maps.POLYGONS, log, layer=layer, crs=crs, encoding=options.get("encoding")
        )
    else:
        log.joined_file = other.name if other else ""
        table = load_table(file, log, **options)
        if is_layer(map):
            polygons(map)
            map = map if hasattr(map, "columns") else gpd.GeoDataFrame({"id": map.index}, geometry=map.array)
        elif other is not None and second_table:
            map = _second_table(other, dict(map_options or {}), table, log, on=on, level=level, absent=absent)
        elif other is not None:
            map = maps.load_map(other, maps.POLYGONS, log, layer=layer, crs=crs)
        areas = join(table, map, log, on=on, level=level, absent=absent)
    log.fact(_("Areas: {n}.", n=len(areas)))
    return areas


def _second_table(
    file: Path, options: dict[str, Any], first: Table, log: Log, *, on: Any, level: Any, absent: Any
) -> gpd.GeoDataFrame:
    """Put on the bundled mesh the table to which another is joined.

    If only this one lacks rows, it takes ``absent``, so that the order of the two makes no difference.
    """
    for name in options:
        one_of(_("The option"), name, _OF_A_SECOND_TABLE)
    own, takes_absent = Log(), False
    try:
        with collecting_warnings():
            areas = load_areas(file, own, **options)
            if "absent" in own.choices and "absent" not in options:
                trial = Log()
                with suppress(TeachkitError):
                    join(first, areas, trial, on=on, level=level, absent=None)
                takes_absent = "absent" not in trial.choices
            if takes_absent and absent:
                own = Log()
                areas = load_areas(file, own, absent=absent, **options)
        return areas
    except TeachkitError as error:
        raise TeachkitError(_about(file, error.args[0], takes_absent)) from error
    finally:
        for name, choice in own.choices.items():
            log.offer(name if name == "absent" and takes_absent else f"map_{name}", *choice)
        for message in (*own.settled, *own.doubts):
            log.tell(_about(file, message, takes_absent), settled=message in own.settled)
        log.lists += [
            (_("In {name}: {message}", name=file.name, message=heading), items)
            for heading, items in own.lists
        ]
        log.credits += own.credits


def _about(file: Path, message: Text, takes_absent: bool) -> Text:
    """Say of which table a message speaks, and where the options that it names would go."""
    named = [name for name in _OF_A_SECOND_TABLE if f" {name}=" in message]
    if named and not (takes_absent and named == ["absent"]):
        return _("In {name}: {message} Its options go in map_options=.", name=file.name, message=message)
    return _("In {name}: {message}", name=file.name, message=message)
