"""A map file, or a table and the map that it belongs on, as areas."""

from pathlib import Path
from typing import Any

import geopandas as gpd

from teachkit.data.reading import brazil, maps, source
from teachkit.data.reading.join import ABSENT, join
from teachkit.data.reading.log import Log
from teachkit.data.reading.table import load_table
from teachkit.engine.inputs.checks import one_of
from teachkit.engine.inputs.geometry import is_layer, polygons
from teachkit.language import TeachkitError, _, collecting_warnings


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
    **options: Any,
) -> gpd.GeoDataFrame:
    one_of("level", level, (None, *brazil.LEVELS))
    one_of("absent", absent, (None, *ABSENT))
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
        table = load_table(file, log, **options)
        if is_layer(map):
            polygons(map)
            map = map if hasattr(map, "columns") else gpd.GeoDataFrame({"id": map.index}, geometry=map.array)
        elif map is not None:
            map = _map_file(source.find_file(map), layer, crs, log)
        areas = join(table, map, log, on=on, level=level, absent=absent)
    log.fact(_("Areas: {n}.", n=len(areas)))
    return areas


def _map_file(file: Path, layer: str | None, crs: Any, log: Log) -> gpd.GeoDataFrame:
    """Read what a table is joined to: a map, or another table on the bundled mesh."""
    if source.kind_of(file) in source.MAP_KINDS:
        return maps.load_map(file, maps.POLYGONS, log, layer=layer, crs=crs)
    own = Log()
    try:
        with collecting_warnings():
            return load_areas(file, own)
    except TeachkitError as error:
        raise TeachkitError(_("In {name}: {message}", name=file.name, message=error.args[0])) from error
    finally:
        for doubt in own.doubts:
            log.doubt(_("In {name}: {message}", name=file.name, message=doubt))
        log.credits += own.credits
