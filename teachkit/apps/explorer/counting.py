"""Points counted in areas, so that the methods for areas can go on from them."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import geopandas as gpd

from teachkit.apps.explorer.calls import (
    MAP_CHECKS,
    MESH,
    OF_A_SECOND_TABLE,
    arguments_of,
    brings_population,
    call_of,
    literal,
    resolved,
)
from teachkit.data import datasets
from teachkit.data.descriptions import descriptions
from teachkit.data.reading import brazil, regions, source
from teachkit.data.reading.areas import about_file, load_areas
from teachkit.data.reading.log import Log
from teachkit.engine.inputs.geometry import is_layer
from teachkit.engine.points import count_points
from teachkit.engine.points.pattern import Pattern
from teachkit.language import TeachkitError, _, collecting_warnings, listing

if TYPE_CHECKING:
    from teachkit.apps.explorer.opening import Opened

_FINER = {"SP": "sao_paulo_municipalities", "MG": "minas_gerais_municipalities"}


def count(opened: Opened, options: dict[str, Any]) -> None:
    """Offer to count the points in areas, and if that is chosen put the areas in their place."""
    points, log, given = opened.data, opened.log, options.get("count_in")
    in_brazil = _may_be_in_brazil(points)
    log.offer("count_in", [MESH] * in_brazil, given)
    if given is None:
        return
    states = _states_of(points, options.get("region")) if in_brazil else []
    on_the_mesh = isinstance(given, str) and given == MESH
    areas, code = resolved("count_in", _mesh_of(states) if on_the_mesh else given)
    opened.kind, opened.bundled = "areas", False
    if not is_layer(areas):
        arguments = arguments_of(OF_A_SECOND_TABLE, options, "map_")
        values, code = call_of("read_areas", code, arguments | arguments_of(("up_to", *MAP_CHECKS), options))
        areas = _areas_to_count_in(source.find_file(areas), values, opened)
    elif entry := descriptions().get(str(areas.attrs.get("dataset"))):
        log.credits.append(entry.credit)
        opened.bundled_population = {"population"} if brings_population(areas) else set()
    opened.lines.append(f"areas = {code}")
    if states and "uf" in areas and set(states) < set(areas["uf"]):  # the rest of Brazil would count as zero
        areas = areas[areas["uf"].isin(states)].reset_index(drop=True)
        opened.lines.append(f'areas = areas[areas["uf"].isin({literal(states)})].reset_index(drop=True)')
    counted, opened.counts = count_points(points, areas), _free_column(areas)
    opened.lines.append(f"areas[{literal(opened.counts)}] = tk.count_points(points, areas).counts")
    opened.data, log.joined_to = areas.assign(**{opened.counts: counted.counts}), list(areas.columns)
    log.fact(_("Points counted: {n}, in {areas} areas.", n=int(counted.counts.sum()), areas=len(areas)))
    log.doubts += counted.notes  # type: ignore[arg-type]
    if states and "uf" in areas and "region" not in options:
        doubt = _(
            "Every area of {states} without a point counts as zero. That is true only if the points were "
            "looked for in all of them: say where in “Region”.",
            states=listing(states),
        )
        log.doubts.append(doubt)


def _areas_to_count_in(file: Path, values: dict[str, Any], opened: Opened) -> Any:
    """Read a map or a table, whose menus are those of a second table."""
    log, own = opened.log, Log()
    log.joined_file = file.name
    try:
        return load_areas(file, own, **values)
    except TeachkitError as error:
        raise TeachkitError(about_file(file, error.args[0])) from error
    finally:
        for name, choice in own.choices.items():
            if name in (*OF_A_SECOND_TABLE, "up_to", *MAP_CHECKS):
                log.offer(f"map_{name}" if name in OF_A_SECOND_TABLE else name, *choice)
        log.doubts += [about_file(file, doubt) for doubt in own.doubts]
        log.map_filters = own.filters
        log.credits += own.credits
        if any(one.startswith("Fonte: GeoNames") for one in own.credits):
            opened.bundled_population = {"População"}


def _may_be_in_brazil(points: Pattern) -> bool:
    if points.crs is None:
        return False
    west, south, east, north = gpd.GeoSeries([points.region], crs=points.crs).to_crs(4326).total_bounds
    least_x, least_y, most_x, most_y = brazil.BOUNDS
    return bool(west < most_x and east > least_x and south < most_y and north > least_y)


def _states_of(points: Pattern, region: Any) -> list[str]:
    """Name the state that is or holds the points' region, or else the states that hold a point."""
    if isinstance(region, str | int):
        with suppress(TeachkitError):
            code = brazil.state_code(region) or regions.municipality_code(str(region))
            return [brazil.STATES[code[:2]][0]]
    mesh: Any = datasets.load(MESH)
    with collecting_warnings():
        return sorted(set(mesh["uf"][count_points(points, mesh).counts > 0]))


def _mesh_of(states: list[str]) -> str:
    """Name the bundled map with the finest outlines of these states' municipalities."""
    return _FINER.get(states[0], MESH) if len(states) == 1 else MESH


def _free_column(areas: Any) -> str:
    """Name the column of counts, without replacing one of the map's."""
    name = "count"
    while name in areas:
        name += "_"
    return name
