"""The choices that a reader offers for a file, as menus in plain words."""

from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from teachkit.data import samples
from teachkit.data.reading import brazil
from teachkit.data.reading.log import Log
from teachkit.data.reading.maps import USUAL_CRS
from teachkit.language import _
from teachkit.scene.controls import Choice


def _wording() -> dict[str, tuple[str, Mapping[Any, str]]]:
    return {
        "region": (_("Region"), {}),
        "map": (_("Join to"), {}),
        "kind": (_("Rows are"), {"areas": _("areas"), "points": _("points")}),
        "sheet": (_("Sheet"), {}),
        "layer": (_("Layer"), {}),
        "header_line": (_("Header on line"), {}),
        "on": (_("Place in"), {}),
        "level": (_("Territories"), {level: brazil.level_name(level) for level in brazil.LEVELS}),
        "absent": (
            _("Areas without a row"),
            {"missing": _("no value"), "zero": _("zero"), "drop": _("leave out")},
        ),
        "dash": (_("A dash is"), {"missing": _("no value"), "zero": _("zero")}),
        "decimal": (_("Numbers"), {",": "1.234,5", ".": "1,234.5"}),
        "x": ("x", {}),
        "y": ("y", {}),
        "crs": (_("Coordinates"), USUAL_CRS),
        "outside": (_("Points outside"), {"raise": _("stop"), "drop": _("leave out")}),
    }


def menu_label(option: str, joined: str) -> str:
    """Name an option's menu. Those of a second table, such as ``map_sheet``, bear that table's name."""
    label = _wording()[option.removeprefix("map_")][0]
    return f"{label} ({joined})" if option.startswith("map_") else label


def named_if_a_path(value: Any) -> dict[Any, str]:
    """Return the entry that lists a file given in code under its own name."""
    return {value: Path(value).name} if isinstance(value, PathLike) else {}


def reading_menus(log: Log, files: Mapping[str, str], options: Mapping[str, Any]) -> Iterator[Choice]:
    """Yield a menu for each choice in the log. ``options`` has the data, map and region in force."""
    data = options["data"]
    others = {path: name for path, name in files.items() if not (isinstance(data, str) and path == data)}
    if "region" in log.choices:
        states = dict(sorted(brazil.STATES.values()))
        maps = {
            path: name
            for path, name in others.items()
            if not path.lower().endswith((".csv", ".xlsx", ".xls", ".ods", ".tsv"))
        }
        own: dict[Any, str] = {None: _("convex hull"), **named_if_a_path(options["region"]), **maps}
        yield Choice("region", menu_label("region", ""), {**own, "BR": _("Brazil"), **states})
    if "map" in log.choices:
        population = {
            "brazil_municipalities": _("IBGE mesh, with population"),
            "sidra_population.xlsx": samples.titles()["sidra_population.xlsx"],
        }
        own = {None: _("IBGE mesh"), **named_if_a_path(options["map"]), **others}
        yield Choice("map", menu_label("map", ""), own | population)
    for prefix in ("", "map_"):
        for name, (_label, words) in _wording().items():
            if (option := prefix + name) in log.choices and name not in ("region", "map"):
                values, chosen = log.choices[option]
                choices = {value: words.get(value) or _written(value) for value in values}
                choices = choices if chosen is not None else {None: "—", **choices}
                yield Choice(option, menu_label(option, log.joined_file), choices, shown=chosen)


def _written(value: Any) -> str:
    return " = ".join(map(str, value)) if isinstance(value, tuple) else str(value)
