"""What the Explorer has open: the data, how it was read, and the Python that reads it again."""

import json
import os
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

from teachkit.data import datasets, samples
from teachkit.data.descriptions import descriptions
from teachkit.data.reading import maps, source
from teachkit.data.reading.areas import load_areas
from teachkit.data.reading.log import Log
from teachkit.data.reading.points import coordinate_columns, load_points
from teachkit.data.reading.table import OPTIONS, load_table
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
READING = frozenset({"kind", *_FOR["areas"], *_FOR["points"]})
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
    with collecting_warnings():
        try:
            opened.is_table = source.kind_of(file) not in source.MAP_KINDS
            opened.kind = _kind(file, opened, options)
            used = {name: _resolved(name, options[name]) for name in _FOR[opened.kind] if name in options}
            arguments = [code, *(f"{name}={text}" for name, (_value, text) in used.items())]
            opened.code = f"tk.read_{opened.kind}({', '.join(arguments)})"
            values = {name: value for name, (value, _text) in used.items()}
            if opened.kind == "points":
                opened.data = load_points(file, values.pop("region", None), opened.log, **values)
            else:
                opened.data = load_areas(file, opened.log, **values)
        except TeachkitError as error:
            opened.problem = error.args[0]
    if opened.kind == "points" and opened.data is not None and "region" not in options:
        opened.log.doubts.append(
            _("No region was chosen, so the convex hull of the points is used. The result depends on it.")
        )
    if opened.is_table and (opened.problem or opened.kind == "points" or "kind" in options):
        opened.log.offer("kind", _FOR, opened.kind)
    for name in ("map", "region"):
        if isinstance(chosen := options.get(name), str) and chosen in descriptions():
            opened.log.credits.append(descriptions()[chosen].credit)
    return opened


def _kind(file: Path, opened: Opened, options: dict[str, Any]) -> str:
    """Tell areas from points. Where even that fails, the reader proper gives the message."""
    if "kind" in options:
        return str(options["kind"])
    if "region" in options or "map" in options:
        return "points" if "region" in options else "areas"
    try:
        if opened.is_table:
            table = load_table(file, Log(), text=True, **{k: v for k, v in options.items() if k in OPTIONS})
            return "points" if "x" in options or coordinate_columns(table.frame.columns)[0] else "areas"
        shapes = maps.load_map(file, None, Log(), layer=options.get("layer"))
    except TeachkitError:
        return "areas"
    return "points" if shapes.geom_type.iloc[0].endswith("Point") else "areas"
