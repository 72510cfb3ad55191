"""A map file, or a table and the map that it belongs on, as areas."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np

from teachkit.data.descriptions import descriptions
from teachkit.data.reading import map_checks, maps, source
from teachkit.data.reading.filtering import keep_rows
from teachkit.data.reading.join import Request, join
from teachkit.data.reading.log import Log
from teachkit.data.reading.matching import identify_map
from teachkit.data.reading.moving_up import move_up, must_move
from teachkit.data.reading.progress import stage
from teachkit.data.reading.sums import Summing, with_sums
from teachkit.data.reading.table import OPTIONS, Table, load_table
from teachkit.data.reading.words import as_text
from teachkit.engine.inputs.checks import one_of
from teachkit.engine.inputs.geometry import is_layer, polygons
from teachkit.language import TeachkitError, Text, _, collecting_warnings

_OF_A_JOIN = tuple(field.name for field in fields(Request))
_OF_A_MAP = ("encoding", "na_values")
_OF_A_SECOND_TABLE = (*(name for name in _OF_A_JOIN if name != "up_to"), "add_up", *OPTIONS)


def load_areas(
    file: Path,
    log: Log,
    *,
    map: Any = None,
    layer: str | None = None,
    crs: Any = None,
    add_up: Any = None,
    map_options: Mapping[str, Any] | None = None,
    **options: Any,
) -> gpd.GeoDataFrame:
    """Read areas. ``options`` are those of a ``Request``, of ``checked_areas`` and of ``load_table``."""
    asked = Request(**{name: options.pop(name) for name in _OF_A_JOIN if name in options})
    checks = {name: options.pop(name, None) for name in map_checks.CHOICES}
    other = None if map is None or is_layer(map) else source.find_file(map)
    second_table = other is not None and source.kind_of(other) not in source.MAP_KINDS
    if map_options is not None and not (second_table and isinstance(map_options, Mapping)):
        raise TeachkitError(
            _('map_options is for a second table, as in map="people.xlsx", map_options={{"sheet": 2}}.')
        )
    of_a_map = {"layer": layer, "crs": crs, "na_values": options.get("na_values", ())}
    if source.kind_of(file) in source.MAP_KINDS:
        given = {"map": map, **vars(asked), **options}
        allowed = (*_OF_A_MAP, "where", "up_to", "empty_cells")
        if unused := [name for name, value in given.items() if value is not None and name not in allowed]:
            raise TeachkitError(
                _(
                    "{name} is a map, and {option}= is for tables. To join a table to it, write "
                    'read_areas("table.csv", map="{name}").',
                    name=file.name,
                    option=unused[0],
                )
            )
        areas = maps.load_map(file, maps.POLYGONS, log, encoding=options.get("encoding"), **of_a_map)
        areas = keep_rows(areas, asked.where, log).reset_index(
            drop=True
        )  # it may have each shape once a year
        areas = _moved_up(map_checks.checked_areas(areas, log, **checks), asked, log)
    else:
        log.joined_file = other.name if other else ""
        with stage(0, 0.8):
            table = load_table(file, log, **options)
        if is_layer(map):
            polygons(map)
            bundled = descriptions().get(str(map.attrs.get("dataset")))
            log.credits += [bundled.credit] if bundled else map.attrs.get("credits", [])
            map = map if hasattr(map, "columns") else gpd.GeoDataFrame({"id": map.index}, geometry=map.array)
        elif other is not None and second_table:
            map = _second_table(other, dict(map_options or {}), table, asked, log)
        elif other is not None:
            map = maps.load_map(other, maps.POLYGONS, log, **of_a_map)
        if map is not None and not second_table:
            map = map_checks.checked_areas(map, log, for_a_table=True, **checks)
        areas = join(table, map, asked, log)
    areas = with_sums(areas, add_up, Summing(log, asked.empty_cells))
    log.fact(_("Areas: {n}.", n=len(areas)))
    if kept := [name for name, value in checks.items() if value == "keep"]:
        areas.attrs["kept"] = kept  # so that Weights does not warn of these again
    return areas


def _moved_up(areas: gpd.GeoDataFrame, asked: Request, log: Log) -> gpd.GeoDataFrame:
    coded = any(re.fullmatch(r"\d{4,7}", as_text(cell)) for cell in areas.iloc[0] if np.isscalar(cell))
    own = identify_map(areas) if coded or asked.up_to else None  # this loads the mesh, which takes a second
    if must_move(own.level if own else "", asked.up_to, log) and own:
        return move_up(areas, list(map(str, own.codes)), str(asked.up_to), Summing(log, asked.empty_cells))
    return areas


def _second_table(
    file: Path, options: dict[str, Any], first: Table, asked: Request, log: Log
) -> gpd.GeoDataFrame:
    """Put on the bundled mesh the table to which another is joined.

    If only this one lacks rows, it takes ``absent``, so that the order of the two makes no difference.
    """
    for name in options:
        one_of(_("The option"), name, _OF_A_SECOND_TABLE)
    options = {"up_to": asked.up_to, "empty_cells": asked.empty_cells, **options}
    own, takes_absent = Log(), False
    try:
        with collecting_warnings():
            areas = load_areas(file, own, **options)
            if "absent" in own.choices and "absent" not in options and not asked.rows:
                trial = Log()
                with suppress(TeachkitError):
                    join(first, areas, replace(asked, absent=None), trial)
                takes_absent = "absent" not in trial.choices
            if takes_absent and asked.absent:
                own = Log()
                areas = load_areas(file, own, absent=asked.absent, **options)
        return areas
    except TeachkitError as error:
        raise TeachkitError(about_file(file, error.args[0], takes_absent)) from error
    finally:
        for name, choice in own.choices.items():
            shared = name in ("up_to", "empty_cells") or (name == "absent" and takes_absent)
            log.offer(name if shared else f"map_{name}", *choice)
        log.map_filters = own.filters
        for message in (*own.settled, *own.doubts):
            log.tell(about_file(file, message, takes_absent), settled=message in own.settled)
        log.lists += [
            (_("In {name}: {message}", name=file.name, message=heading), items)
            for heading, items in own.lists
        ]
        log.credits += own.credits


def about_file(file: Path, message: Text, takes_absent: bool = False) -> Text:
    """Say of which table a message speaks, and where the options that it names would go."""
    named = [name for name in _OF_A_SECOND_TABLE if f" {name}=" in message]
    if named and not (takes_absent and named == ["absent"]):
        return _("In {name}: {message} Its options go in map_options=.", name=file.name, message=message)
    return _("In {name}: {message}", name=file.name, message=message)
