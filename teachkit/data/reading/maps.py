"""Map files, through pyogrio: shapefile, GeoPackage, GeoJSON and KML, loose or zipped."""

import re
import shutil
import tempfile
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import shapely

from teachkit.data.reading import brazil, no_data, source
from teachkit.data.reading.delimited import guess_encoding, not_a_table
from teachkit.data.reading.layout import unique_names
from teachkit.data.reading.log import Log
from teachkit.data.reading.memory import remembered
from teachkit.data.reading.values import Conventions, typed
from teachkit.data.reading.words import as_text, pick
from teachkit.engine.inputs.geometry import polygonal
from teachkit.engine.map_checks.columns import labels_of
from teachkit.language import TeachkitError, _, listing, ngettext

POINTS, POLYGONS = 0, 2  # their dimensions
_FARTHEST = 1e15  # a coordinate beyond this is a damaged one
USUAL_CRS = {
    "EPSG:4326": "lon/lat (WGS 84)",
    **{f"EPSG:{31960 + zone}": f"UTM {zone}S (SIRGAS 2000)" for zone in range(18, 26)},
    "EPSG:5880": "Brazil Polyconic (SIRGAS 2000)",
}
_KML_STYLING = (
    "timestamp",
    "begin",
    "end",
    "altitudeMode",
    "tessellate",
    "extrude",
    "visibility",
    "drawOrder",
    "icon",
)


def as_crs(name: str, crs: Any) -> pyproj.CRS:
    try:
        return pyproj.CRS.from_user_input(crs)
    except pyproj.exceptions.CRSError:
        raise TeachkitError(
            _(
                '{name} cannot be {value!r}. Give a code such as "EPSG:4674" (SIRGAS 2000, degrees) or '
                '"EPSG:31983" (UTM 23S, metres).',
                name=name,
                value=crs,
            )
        ) from None


def are_degrees(bounds: Any) -> bool:
    west, south, east, north = bounds
    return bool(west >= -180.5 and east <= 360 and south >= -90.5 and north <= 90.5)


@remembered
def load_map(
    file: Path,
    dimension: int | None,
    log: Log,
    *,
    layer: str | None = None,
    crs: Any = None,
    encoding: str | None = None,
    na_values: Any = (),
) -> gpd.GeoDataFrame:
    """Return a file's polygons or its points; with ``dimension=None``, whichever it has."""
    with _unpacked(file, layer, log) as (path, inner_layer):
        kind = source.kind_of(path)
        if kind not in source.MAP_KINDS or kind == "zipped map":
            raise not_a_table()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="pyogrio")  # remarks on rings and ids, mended below
            warnings.filterwarnings("ignore", "Could not parse column|invalid value encountered")
            try:
                shapes = _read(path, kind, dimension, inner_layer, encoding, log)
            except TeachkitError:
                raise
            except (RuntimeError, ValueError, LookupError, shapely.errors.ShapelyError) as error:
                raise source.damaged(file.name, str(error).replace(str(path), file.name)) from error
    if shapes.columns.has_duplicates:  # a shapefile cuts names to ten letters
        shapes.columns = unique_names(list(shapes.columns))
    for name in shapes.columns[shapes.dtypes == "object"]:  # GeoJSON may hold a list in a cell
        shapes[name] = shapes[name].map(_one_value)
    shapes = _of_dimension(shapes, dimension, file.name, log)
    shapes = _with_numbers(shapes, na_values, log)
    return _located(no_data.check_no_data(shapes, na_values, log, labels_of(shapes, start=1)), crs, log)


def _one_value(cell: Any) -> Any:
    cell = cell.tolist() if isinstance(cell, np.ndarray) else cell
    return str(cell) if isinstance(cell, list | dict) else cell


@contextmanager
def _unpacked(file: Path, layer: str | None, log: Log) -> Iterator[tuple[Path, str | None]]:
    """Give a file that GDAL can open, and the layer still to be chosen in it."""
    kind = source.kind_of(file)
    if kind not in ("zipped map", "shapefile"):
        source.check_size(file.name, file.stat().st_size, source.MAP_BYTES)
        yield file, layer
        return
    # The copies bear names of our own, so no path in an archive can lead elsewhere.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        with source.opening(file.name):
            if kind == "shapefile":
                parts = {**source.shapefile_parts(file), ".shp": file}
                source.check_size(
                    file.name, sum(part.stat().st_size for part in parts.values()), source.MAP_BYTES
                )
                for suffix, part in parts.items():
                    shutil.copyfile(part, Path(folder, f"map{suffix}"))
                suffix, layer = ".shp", None
            else:
                suffix, layer = _extract(file, Path(folder), layer, log)
        yield Path(folder, f"map{suffix}"), layer


def _extract(file: Path, folder: Path, layer: str | None, log: Log) -> tuple[str, str | None]:
    with zipfile.ZipFile(file) as archive:
        inside = {PurePosixPath(path): item for path, item in source.members(archive, file.name).items()}
        source.check_size(file.name, sum(item.file_size for item in inside.values()), source.MAP_BYTES)
        maps = [path for path in inside if path.suffix.lower() in source.MAP_SUFFIXES]
        maps = [path for path in maps if path.suffix.lower() != ".json"] or maps
        if not maps:
            raise TeachkitError(
                _("{name} holds no map or table, only: {files}.", name=file.name, files=listing(inside))
            )
        chosen = maps[0]
        if len(maps) > 1:
            stems = [path.stem for path in maps]
            names = stems if len(set(stems)) == len(maps) else [str(path) for path in maps]
            chosen, layer = maps[names.index(_choose_layer(names, layer, log))], None
        suffix = chosen.suffix.lower()
        wanted = source.SHAPEFILE_PARTS if suffix == ".shp" else (suffix,)
        for path, item in inside.items():
            if (
                str(path.with_suffix("")).lower() == str(chosen.with_suffix("")).lower()
                and path.suffix.lower() in wanted
            ):
                with archive.open(item) as packed, (folder / f"map{path.suffix.lower()}").open("wb") as copy:
                    shutil.copyfileobj(packed, copy)
    return suffix, None if suffix == ".shp" else layer


def _choose_layer(names: list[str], layer: str | None, log: Log) -> str:
    log.offer("layer", names, layer)
    if layer is None:
        raise TeachkitError(
            _(
                'The file holds several maps: {names}. Choose one with layer="{first}".',
                names=listing(names, 20),
                first=names[0],
            )
        )
    return str(pick("layer", layer, names))


def _read(
    path: Path, kind: str, dimension: int | None, layer: str | None, encoding: str | None, log: Log
) -> gpd.GeoDataFrame:
    import pyogrio  # here, because GDAL takes 30 MB that a lesson without map files can do without

    if kind == "shapefile":
        return _shapefile(path, encoding, log)
    if kind == "geojson":
        content = path.read_bytes()
        if re.search(rb'"crs"\s*:\s*\{[^}]*"(href|url)"', content):  # GDAL would fetch it
            raise TeachkitError(
                _('The file gives its CRS as a web address. Remove its "crs" entry. Then give crs=.')
            )
        data = content.decode(encoding or guess_encoding(content), "replace").lstrip("\ufeff").encode()
        return pyogrio.read_dataframe(data, force_2d=True, on_invalid="fix")
    layers = [(name, shape) for name, shape in pyogrio.list_layers(path) if shape]
    names = [name for name, _shape in layers]
    if not names:
        return gpd.GeoDataFrame(geometry=[])
    read = partial(pyogrio.read_dataframe, path, force_2d=True, on_invalid="fix")
    if kind == "kml":
        return _from_folders({name: read(layer=name) for name in names}, dimension, layer, log)
    word = {POINTS: "Point", POLYGONS: "Polygon", None: ""}[dimension]
    suited = [name for name, shape in layers if word in shape or shape.startswith(("Unknown", "Geometry"))]
    names = names if layer is not None else suited or names[:1]
    return read(layer=_choose_layer(names, layer, log) if len(names) > 1 or layer else names[0])


def _from_folders(
    folders: dict[str, gpd.GeoDataFrame], dimension: int | None, layer: Any, log: Log
) -> gpd.GeoDataFrame:
    """Read a KML's folders together, or those chosen. Pins that only label places often have their own."""
    counts = {
        name: int((shapely.get_dimensions(part.geometry.array) == dimension).sum())
        for name, part in folders.items()
    }
    suited = tuple(name for name in folders if counts[name])
    wanted = layer if isinstance(layer, list | tuple) else [] if layer is None else [layer]
    if len(suited) > 1 or wanted:
        log.offer("layer", [*suited, suited] if len(suited) > 1 else folders, layer)
    if dimension == POINTS and len(suited) > 1 and not wanted:
        message = _(
            "The points of {count} folders were read together: {folders}. Pins that only label places are "
            'not events. Choose a folder with layer="{first}", or give a list of them.',
            count=len(suited),
            folders=listing(f'"{name}" ({counts[name]})' for name in suited),
            first=suited[0],
        )
        log.doubt(message)
    parts = [
        folders[name] for name in dict.fromkeys(pick("layer", name, folders) for name in wanted) or folders
    ]
    shapes = pd.concat([part for part in parts if len(part)] or parts, ignore_index=True)
    blank = [name for name in shapes if name != "geometry" and not any(map(as_text, shapes[name]))]
    return shapes.drop(columns=[*_KML_STYLING, *blank], errors="ignore")


def _shapefile(path: Path, encoding: str | None, log: Log) -> gpd.GeoDataFrame:
    import pyogrio

    attributes, stated = path.with_suffix(".dbf"), path.with_suffix(".cpg")
    if not path.with_suffix(".shx").exists():
        raise TeachkitError(
            _(
                "The shapefile's .shx part is missing. A shapefile is several files with one name (.shp, "
                ".shx, "
                ".dbf, .prj): keep them together, or give them in one .zip."
            )
        )
    if not attributes.exists():
        log.doubt(_("The shapefile's .dbf part is missing, so the map has no names or variables."))
    elif encoding is None:
        with attributes.open("rb") as stream:
            head = stream.read(32)
            stream.seek(int.from_bytes(head[8:10], "little"))
            guess = guess_encoding(stream.read(20 * source.MB).replace(b"\0", b" "))
        # A .cpg is believed unless it wrongly claims, or wrongly denies, UTF-8.
        claim = stated.read_bytes().upper() if stated.exists() else b"UTF"
        if guess == "utf-8" or b"UTF" in claim or not claim.strip():
            encoding = guess.upper().replace("MAC_ROMAN", "MACINTOSH")
            log.fact(_("Encoding: {encoding}.", encoding=guess))
    return pyogrio.read_dataframe(path, encoding=encoding, force_2d=True, on_invalid="fix")


def _of_dimension(shapes: gpd.GeoDataFrame, dimension: int | None, name: str, log: Log) -> gpd.GeoDataFrame:
    """Keep the polygons or the points, repairing the former and naming what is left out."""
    labels = np.array(labels_of(shapes, start=1), dtype=object)
    geometry = np.array(shapes.geometry.array, dtype=object)
    xy, owner = shapely.get_coordinates(geometry, return_index=True)
    geometry[owner[~(np.abs(xy) < _FARTHEST).all(axis=1)]] = None
    geometry[shapely.is_empty(geometry)] = None
    found = shapely.get_dimensions(geometry)
    if dimension is None:
        dimension = POLYGONS if (found == POLYGONS).sum() >= (found == POINTS).sum() else POINTS
    if dimension == POLYGONS:
        broken = (found == POLYGONS) & ~shapely.is_valid(geometry)
        mixed = (found == POLYGONS) & (
            shapely.get_type_id(geometry) == shapely.GeometryType.GEOMETRYCOLLECTION
        )
        for row in np.flatnonzero(broken | mixed):
            pieces = [
                polygonal(part)
                for part in shapely.get_parts(geometry[row])
                if part.geom_type.endswith("Polygon")
            ]
            geometry[row] = shapely.union_all(pieces)
        found[shapely.is_empty(geometry)] = -1
        if (repaired := broken & (found == POLYGONS)).any():
            message = ngettext(
                "{n} polygon was invalid and has been repaired: {names}.",
                "{n} polygons were invalid and have been repaired: {names}.",
                int(repaired.sum()),
                names=listing(labels[repaired]),
            )
            log.doubt(message)
            log.itemize(_("Repaired polygons"), labels[repaired])
    kept = found == dimension
    if not kept.any():
        if dimension == POLYGONS:
            raise TeachkitError(_("{name} has no polygons. If it holds points, use read_points.", name=name))
        raise TeachkitError(_("{name} has no points. If it holds polygons, use read_areas.", name=name))
    if not kept.all():
        message = ngettext(
            "{n} feature is empty or of another kind of shape, and was left out: {names}.",
            "{n} features are empty or of another kind of shape, and were left out: {names}.",
            int((~kept).sum()),
            names=listing(labels[~kept]),
        )
        log.doubt(message)
        log.itemize(_("Features left out"), labels[~kept])
    return shapes.set_geometry(gpd.GeoSeries(geometry, crs=shapes.crs))[kept].reset_index(drop=True)


def _with_numbers(shapes: gpd.GeoDataFrame, na_values: Any, log: Log) -> gpd.GeoDataFrame:
    """Read the numbers that a map stores as text, as KML always does."""
    text = {
        name: [as_text(cell).strip() for cell in shapes[name]]
        for name in shapes
        if name != "geometry"
        and pd.api.types.infer_dtype(shapes[name]) == "string"
        and name.lower() not in ("name", "nome", "id")
    }
    rules = Conventions(na_values={as_text(value) for value in no_data.listed(na_values)})
    columns = typed(text, range(1, len(shapes) + 1), rules, log)
    return shapes.assign(
        **{name: values for name, values in columns.items() if isinstance(values, np.ndarray)}
    )


def _located(shapes: gpd.GeoDataFrame, crs: Any, log: Log) -> gpd.GeoDataFrame:
    bounds = tuple(shapes.total_bounds)
    undefined = (
        shapes.crs is None or shapes.crs.is_engineering or shapes.crs.name.lower().startswith("undefined")
    )
    if undefined or crs is not None or (shapes.crs.is_geographic and not are_degrees(bounds)):
        log.offer("crs", USUAL_CRS, crs)
    if crs is not None:
        shapes = shapes.set_crs(as_crs("crs", crs), allow_override=True)
        check_degrees(shapes)
    elif undefined and brazil.within_brazil(bounds):
        shapes = shapes.set_crs("EPSG:4674", allow_override=True)
        log.doubt(
            _(
                "The file states no CRS. Its coordinates fall in Brazil as longitude and latitude, and were "
                "taken as such (SIRGAS 2000). Otherwise, give crs=."
            )
        )
    elif undefined or (shapes.crs.is_geographic and not are_degrees(bounds)):
        shapes = shapes.set_crs(None, allow_override=True)
        log.doubt(
            _(
                "The file states no CRS that fits its coordinates, so they are taken as plain x and y. If "
                'they are degrees, give crs="EPSG:4326"; if projected, their own code.'
            )
        )
    if shapes.crs is not None:
        log.fact(_("CRS: {name}.", name=shapes.crs.name))
    return shapes


def check_degrees(shapes: gpd.GeoDataFrame) -> None:
    if shapes.crs is not None and shapes.crs.is_geographic and not are_degrees(shapes.total_bounds):
        raise TeachkitError(
            _(
                'The coordinates are too large for degrees. Give their real CRS, such as crs="EPSG:31983" '
                "for UTM 23S."
            )
        )
