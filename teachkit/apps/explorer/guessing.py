"""What a file holds, and what each of two files is for, told from their contents and never their names."""

import hashlib
import re
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from teachkit.data.reading import brazil, maps, source
from teachkit.data.reading.areas import load_areas
from teachkit.data.reading.coordinates import coordinate_columns
from teachkit.data.reading.log import Log
from teachkit.data.reading.places import OTHER, find_places
from teachkit.data.reading.table import OPTIONS, load_table
from teachkit.data.reading.words import words
from teachkit.language import TeachkitError, Text, _, collecting_warnings

_OF_COORDINATES = re.compile(r"coord|utm|easting|northing|longitud|latitud|point|ponto|centro")
_UTM_IN_BRAZIL = (100_000, 6_200_000, 900_000, 10_600_000)


class Guess(NamedTuple):
    kind: str
    columns: tuple[str, ...] = ()
    """A table's, if some of them may be coordinates."""
    doubt: Text | None = None
    vague: bool = False
    """Whether it was taken as points only because names such as tree_x and tree_y end as coordinates do."""
    has_places: bool = False
    """Whether points also name Brazilian places."""
    credits: tuple[str, ...] = ()
    """The source that a table names."""


def guess_kind(file: Path, options: dict[str, Any]) -> Guess:
    """Tell areas from points. Where even that fails, the reader proper gives the message."""
    try:
        with collecting_warnings():
            if source.kind_of(file) not in source.MAP_KINDS:
                given = {name: value for name, value in options.items() if name in OPTIONS}
                frame = load_table(file, log := Log(), **given).frame
                return _of_table(frame)._replace(credits=tuple(log.credits))
            shapes = maps.load_map(file, None, Log(), layer=options.get("layer"))
    except TeachkitError:
        return Guess("areas")
    return Guess("points" if shapes.geom_type.iloc[0].endswith("Point") else "areas")


def _of_table(frame: pd.DataFrame) -> Guess:
    xs, ys, degrees = coordinate_columns(frame.columns)
    if not xs:
        return Guess("areas")
    columns, named = tuple(frame.columns), [words(xs[0]), words(ys[0])]
    bare = all(" " not in name for name in named)
    plain = all(map(_OF_COORDINATES.search, named)) or (degrees and bare) or _in_brazil(frame, xs[0], ys[0])
    rows, places = _places(frame)
    if not rows:
        return Guess("points", columns, vague=not (plain or bare))
    if plain or (bare and rows > places):
        doubt = _(
            "Each row has coordinates and is also a place on the map of Brazil. The rows were taken as "
            "points: to map their values, set “Rows are” to areas."
        )
        return Guess("points", columns, doubt if rows == places else None, has_places=True)
    doubt = _(
        '"{x}" and "{y}" were taken as variables. If they are coordinates, set “Rows are” to points.',
        x=xs[0],
        y=ys[0],
    )
    return Guess("areas", columns, doubt)


def _in_brazil(frame: pd.DataFrame, x: str, y: str) -> bool:
    """Tell whether most of two columns are a place in Brazil, in degrees or in UTM."""
    east, north = (pd.to_numeric(frame[name], errors="coerce") for name in (x, y))
    return any(
        (east.between(west, far_east) & north.between(south, far_north)).sum() > 0.9 * east.count()
        for west, south, far_east, far_north in (brazil.BOUNDS, _UTM_IN_BRAZIL)
    )


def _places(frame: pd.DataFrame) -> tuple[int, int]:
    """Count the rows that name a Brazilian place, and the different places."""
    try:
        found = find_places(frame, brazil.gazetteer(), Log())
    except TeachkitError:  # it names places in two ways
        return len(frame), 0
    codes = [code for code in found.codes if code not in (None, OTHER)] if found else []
    return len(codes), len(set(codes))


def roles(files: list[Path]) -> dict[str, Any]:
    """Tell which uploaded file is the data, and which is its map or region."""
    whole = list(
        dict.fromkeys(source.find_file(file) for file in files if file.suffix.lower() not in source.SIDECARS)
    )
    tables = [file for file in whole if source.kind_of(file) not in source.MAP_KINDS]
    shapes = [file for file in whole if file not in tables]
    if len(whole) == 1:
        return _with(whole[0])
    if len(whole) == len(tables) == 2:
        data, other = sorted(tables, key=_as_a_base)
        for points, areas in ((data, other), (other, data)):
            if _only_points(points) and guess_kind(areas, {}).kind == "areas":
                return _with(points, count_in=areas)
        return _with(data, map=other)
    if len(whole) == 2 and tables:
        guess = guess_kind(tables[0], {})
        joined = guess.kind == "areas" or (guess.vague and _joins(tables[0], shapes[0]))
        return _with(tables[0], map=shapes[0]) if joined else _with(tables[0], region=shapes[0])
    kinds = {guess_kind(file, {}).kind: file for file in shapes} if len(whole) == 2 else {}
    if len(kinds) == 2:
        return _with(kinds["points"], region=kinds["areas"])
    raise TeachkitError(
        _("Upload one table or map, or a table with its map. The files were kept, and are in the Data menu.")
    )


def _with(data: Path, **other: Path) -> dict[str, Any]:
    files = {"data": data, **other}
    return {"map": None, "region": None, "count_in": None} | {
        name: file.as_posix() for name, file in files.items()
    }


def _only_points(table: Path) -> bool:
    """Tell whether a table has coordinates, and names no place by which it could be joined."""
    guess = guess_kind(table, {})
    return guess.kind == "points" and not guess.vague and not guess.has_places


def _joins(table: Path, shapes: Path) -> bool:
    try:
        with collecting_warnings():
            return len(load_areas(table, Log(), map=shapes)) > 2
    except TeachkitError:
        return False


def _as_a_base(file: Path) -> tuple[Any, ...]:
    """Rank a table as the one to which another is joined: it gives a population, or more places or larger."""
    with file.open("rb") as stream:
        log, content = Log(), hashlib.file_digest(stream, "sha256").digest()
    try:
        with collecting_warnings():
            frame = load_table(file, log).frame
    except TeachkitError:
        return (False, -1, 0, content)  # as the data, it gets the menus that may mend it
    of_people = "popul" in words(" ".join([*frame.columns, *log.titles]))
    return (of_people, _places(frame)[1], frame.select_dtypes("number").abs().sum().sum(), content)
