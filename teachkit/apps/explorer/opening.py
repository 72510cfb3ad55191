"""What the Explorer has open: the data, how it was read, and the Python that reads it again."""

import json
import os
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

from teachkit.apps.explorer.guessing import Guess, guess_kind
from teachkit.apps.explorer.remedies import options_named, with_menus
from teachkit.data import datasets, samples
from teachkit.data.descriptions import descriptions
from teachkit.data.reading import source
from teachkit.data.reading.areas import load_areas
from teachkit.data.reading.log import Log
from teachkit.data.reading.points import load_points
from teachkit.data.reading.table import OPTIONS
from teachkit.engine.inputs.geometry import is_layer
from teachkit.engine.points.pattern import Pattern
from teachkit.language import TeachkitError, _, collecting_warnings
from teachkit.widgets.behaviours.area_table import titles
from teachkit.widgets.options import as_code, is_literal

UPLOADS = "uploads"
_FOR = {
    "areas": ("map", "on", "level", "absent", "layer", "crs", *OPTIONS),
    "points": ("region", "x", "y", "crs", "outside", "layer", *OPTIONS),
}
_OF_A_SECOND_TABLE = ("sheet", "header_line", "on", "level", "absent", "dash", "decimal")
READING = frozenset(
    {"kind", *_FOR["areas"], *_FOR["points"], *(f"map_{name}" for name in _OF_A_SECOND_TABLE)}
)
_LISTED = (*source.MAP_SUFFIXES, *source.TABLE_SUFFIXES, ".zip", ".kmz", ".gz")


@dataclass
class Opened:
    title: str
    kind: str = "areas"
    data: Any = None
    """A GeoDataFrame or a Pattern, or None if there is a problem."""
    code: str = ""
    log: Log = field(default_factory=Log)
    problem: str = ""
    is_table: bool = False
    unsettled: set[str] = field(default_factory=set)
    """The options whose menus its warnings name."""


def literal(value: Any) -> str:
    """Write a value as code, with the double quotes that the lessons use."""
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else repr(value)


def bundled() -> dict[str, str]:
    return titles("areas") | titles("points")


def files_here() -> dict[str, str]:
    """Name the files that may hold data, in the notebook's folder and in those just under it."""
    found = []
    for folder, folders, names in islice(os.walk("."), 100):
        parts = Path(folder).parts
        deeper = not parts or parts == (UPLOADS,)
        folders[:] = sorted(
            (f for f in folders if deeper and f[0] not in "._"), key=lambda f: (f != UPLOADS, f)
        )
        found += [
            Path(folder, name).as_posix()
            for name in sorted(names)
            if name.lower().endswith(_LISTED)
            and name[0] not in ".~"
            and not name.lower().endswith((".json", ".txt"))
        ]
    return {path: path for path in found[:200]}


def _resolved(name: str, value: Any) -> tuple[Any, str]:
    """Return the file or the data set that a value stands for, and how code says it."""
    if isinstance(value, str) and not os.path.isfile(value):
        if value in samples.MAKERS:
            return datasets.sample_file(value), f"tk.datasets.sample_file({literal(value)})"
        if value in descriptions():
            return datasets.load(value), f"tk.datasets.load({literal(value)})"
    if isinstance(value, os.PathLike):
        sample = next((name for name in samples.MAKERS if Path(value) == samples.place(name)), None)
        return (
            _resolved(name, sample)
            if sample and not os.path.isfile(sample)
            else (value, literal(os.fspath(value)))
        )
    return value, literal(value) if is_literal(value) else as_code(name, value)


def open_data(given: Any, options: dict[str, Any]) -> Opened:
    """Read what the user chose. A file that cannot be read is kept, with its problem and its choices."""
    data, code = _resolved("data", given)
    if is_layer(data) or isinstance(data, Pattern):
        kind = "points" if isinstance(data, Pattern) else "areas"
        entry = descriptions().get(given) if isinstance(given, str) else None
        opened = Opened(entry.title if entry else _("Your own"), kind, data, code)
        opened.log.fact(_("Points: {n}.", n=len(data)) if kind == "points" else _("Areas: {n}.", n=len(data)))
        if entry:
            opened.log.facts += [entry.credit, entry.limits]  # type: ignore[list-item]
        return opened
    if not isinstance(data, str | os.PathLike):
        raise TeachkitError(_("Give the Explorer a file's name, a GeoDataFrame or a Pattern."))
    file = source.find_file(data)
    opened = Opened(file.name)
    options = {name: value for name, value in options.items() if value is not None}
    guess = Guess("areas")
    with collecting_warnings():
        try:
            opened.is_table = source.kind_of(file) not in source.MAP_KINDS
            guess = guess_kind(file, options)
            opened.kind = _chosen_kind(options) or guess.kind
            _read(file, code, opened, options)
        except TeachkitError as error:
            opened.problem = error.args[0]
    log = opened.log
    opened.unsettled = {name for message in (*log.doubts, opened.problem) for name in options_named(message)}
    _offer_more(opened, guess, options)
    _reword(opened)
    if guess.doubt and not _chosen_kind(options):
        log.doubts.append(guess.doubt)
        opened.unsettled.add("kind")
    if opened.kind == "points" and opened.data is not None and "region" not in options:
        log.doubts.append(
            _("No region was chosen, so the convex hull of the points is used. The result depends on it.")
        )
        opened.unsettled.add("region")
    for name in ("map", "region"):
        if isinstance(chosen := options.get(name), str) and chosen in descriptions():
            log.credits.append(descriptions()[chosen].credit)
    return opened


def _chosen_kind(options: dict[str, Any]) -> str:
    """Return the kind of data that the user has named, or that another of their choices implies."""
    implied = {"region": "points", "map": "areas", "x": "points", "on": "areas"}
    return str(options.get("kind") or next((implied[name] for name in implied if name in options), ""))


def _read(file: Path, code: str, opened: Opened, options: dict[str, Any]) -> None:
    used = {name: _resolved(name, options[name]) for name in _FOR[opened.kind] if name in options}
    second = {name: options[f"map_{name}"] for name in _OF_A_SECOND_TABLE if f"map_{name}" in options}
    if second and opened.kind == "areas":
        used["map_options"] = second, json.dumps(second, ensure_ascii=False)
    arguments = [code, *(f"{name}={text}" for name, (_value, text) in used.items())]
    opened.code = f"tk.read_{opened.kind}({', '.join(arguments)})"
    values = {name: value for name, (value, _text) in used.items()}
    if opened.kind == "points":
        opened.data = load_points(file, values.pop("region", None), opened.log, **values)
    else:
        opened.data = load_areas(file, opened.log, **values)


def _offer_more(opened: Opened, guess: Guess, options: dict[str, Any]) -> None:
    """Add the choices that only the Explorer has, and those that a message names and its reader left out."""
    log = opened.log
    if opened.is_table and opened.kind == "areas":
        log.offer("map", [])
    if "kind" in options or (
        opened.is_table and (opened.problem or guess.columns or opened.kind == "points")
    ):
        log.offer("kind", _FOR, opened.kind)
    if "x" in opened.unsettled and "x" not in log.choices:
        for name in ("x", "y"):
            log.offer(name, guess.columns, options.get(name))
    for name in ("header_line", "map_header_line"):
        if name in options or name in opened.unsettled:
            log.offer(name, range(1, 31))


def _reword(opened: Opened) -> None:
    log = opened.log
    log.facts, log.doubts = (
        [with_menus(message, log.choices, log.joined_file) for message in messages]
        for messages in (log.facts, log.doubts)
    )
    opened.problem = opened.problem and with_menus(opened.problem, log.choices, log.joined_file)
