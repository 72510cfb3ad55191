"""A reader's message ends on the keyword argument that settles it. The Explorer names its menu instead."""

import re
from collections.abc import Collection

from teachkit.apps.explorer.menus import menu_label
from teachkit.language import Text, _, again

_SENTENCE = re.compile(r"(?<=\.) (?=\w)")
_CODE = re.compile(
    r"\b(absent|sheet|layer|on|level|map|map_options|dash|decimal|x|y|crs|outside|header_line|separator"
    r"|na_values)=|\b(read_points|read_areas)\b"
)
_MENU_OF = {"read_points": "kind", "read_areas": "kind"}


def _remedy(option: str, menu: str) -> Text:
    match option:
        case "absent":
            return _("Their values are missing. If nothing happened there, set “{menu}” to zero.", menu=menu)
        case "dash":
            return _("If it means zero, as in SIDRA and TabNet, set “{menu}” to zero.", menu=menu)
        case "outside":
            return _("Correct the file, choose a larger region, or set “{menu}” to leave out.", menu=menu)
        case "map":
            return _("For areas of your own, upload their map and choose it in “{menu}”.", menu=menu)
        case "kind":
            return _("Say whether the file holds areas or points in “{menu}”.", menu=menu)
        case "on":
            return _("Choose the column that names the places in “{menu}”.", menu=menu)
        case "x":
            return _("Choose the columns of longitude and latitude in the menus “x” and “y”.")
        case "crs":
            return _("If you know what the coordinates are in, choose it in “{menu}”.", menu=menu)
        case "header_line":
            return _("If the columns' names are on another line, choose it in “{menu}”.", menu=menu)
    return _("You can choose in “{menu}”.", menu=menu)


def _parts(message: str) -> tuple[str, list[str]]:
    """Return the sentences before the first that speaks of code, and the options named from there on."""
    first, *rest = _SENTENCE.split(again(message))
    cut = next((k for k, sentence in enumerate(rest) if _CODE.search(sentence)), len(rest))
    named = [keyword or _MENU_OF[call] for keyword, call in _CODE.findall(" ".join(rest[cut:]))]
    return " ".join([first, *rest[:cut]]), [name for name in dict.fromkeys(named) if name != "y"]


def options_named(message: str) -> list[str]:
    """Return the Explorer's options that would settle a reader's message."""
    named = _parts(message)[1]
    return [f"map_{name}" for name in named if name != "map_options"] if "map_options" in named else named


def with_menus(message: str, offered: Collection[str], joined: str) -> Text:
    """Reword a message for the menus on offer. ``joined`` is the name of a second table."""

    def say() -> str:
        named = options_named(message)
        remedies = [
            _remedy(name.removeprefix("map_"), menu_label(name, joined)) for name in named if name in offered
        ]
        if {"na_values", "map_na_values"} & set(named):
            remedies.append(_("Correct them in the file, or empty them if they mean a missing value."))
        return " ".join([_parts(message)[0], *remedies])

    return Text.saying(say)
