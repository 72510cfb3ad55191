"""The choices that a reader offers for a file, as menus in plain words."""

from collections.abc import Iterator, Mapping
from typing import Any

from teachkit.apps.explorer.opening import Opened
from teachkit.data import samples
from teachkit.data.reading import brazil
from teachkit.data.reading.maps import USUAL_CRS
from teachkit.language import _
from teachkit.scene.controls import Choice


def _wording() -> dict[str, tuple[str, Mapping[Any, str]]]:
    return {
        "kind": (_("Rows are"), {"areas": _("areas"), "points": _("points")}),
        "sheet": (_("Sheet"), {}),
        "layer": (_("Layer"), {}),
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


def reading_menus(opened: Opened, files: Mapping[str, str], data: Any) -> Iterator[Choice]:
    others = {path: name for path, name in files.items() if not (isinstance(data, str) and path == data)}
    if opened.kind == "points" and "region" in opened.log.choices:
        states = dict(sorted(brazil.STATES.values()))
        maps = {
            path: name
            for path, name in others.items()
            if not path.lower().endswith((".csv", ".xlsx", ".xls", ".ods", ".tsv"))
        }
        yield Choice("region", _("Region"), {None: _("convex hull"), **maps, "BR": _("Brazil"), **states})
    elif opened.is_table:
        population = {
            "brazil_municipalities": _("IBGE mesh, with population"),
            "sidra_population.xlsx": samples.titles()["sidra_population.xlsx"],
        }
        yield Choice("map", _("Join to"), {None: _("IBGE mesh"), **others, **population})
    for option, (label, words) in _wording().items():
        if option in opened.log.choices:
            values, chosen = opened.log.choices[option]
            choices = {value: words.get(value, str(value)) for value in values}
            yield Choice(
                option, label, choices if chosen is not None else {None: "—", **choices}, shown=chosen
            )
