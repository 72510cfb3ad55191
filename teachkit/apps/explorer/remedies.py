"""A reader's message ends on the keyword argument that settles it. The Explorer names its menu instead."""

import re
from collections.abc import Collection

from teachkit.apps.explorer.menus import menu_label, menu_options, value_label
from teachkit.language import Text, _, again

_SENTENCE = re.compile(r"(?<=\.) (?=\w)")
_NAMES = "|".join([*menu_options(), "map_options", "separator"])
_CODE = re.compile(rf'\b({_NAMES})=(?:"([^"]*)"|(\{{.*?\}}|\[.*?\]))?|\b(read_points|read_areas)\b')
_BARE = re.compile(rf"\b({_NAMES})=(?=[ ,.:])")
_MENU_OF = {"read_points": "kind", "read_areas": "kind"}
_ADVISED = {"rows", "by", "where", "add_up", "up_to", "empty_cells", "repeated", "nested", "borders", "water"}
"""For these, the reader's advice is kept, as it says when each value is right."""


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
        case "na_values":
            return _("To read it as missing, choose it in “{menu}”.", menu=menu)
    return _("You can choose in “{menu}”.", menu=menu)


def _parts(message: str) -> tuple[list[str], list[str]]:
    """Return the sentences before the first that speaks of code, and those from there on."""
    first, *rest = _SENTENCE.split(again(message))
    cut = next((k for k, sentence in enumerate(rest) if _CODE.search(sentence)), len(rest))
    return [first, *rest[:cut]], rest[cut:]


def options_named(message: str) -> list[str]:
    """Return the Explorer's options that would settle a reader's message."""
    plain, advice = _parts(message)
    found = [one[1] or _MENU_OF[one[4]] for one in _CODE.finditer(" ".join(advice))]
    named = [name for name in dict.fromkeys([*_BARE.findall(plain[0]), *found]) if name != "y"]
    return [f"map_{name}" for name in named if name != "map_options"] if "map_options" in named else named


def with_menus(message: str, offered: Collection[str], joined: str) -> Text:
    """Reword a message for the menus on offer. ``joined`` is the name of a second table."""

    def say() -> str:
        (plain, advice), named = _parts(message), options_named(message)
        prefix = "map_" * any(name.startswith("map_") for name in named)

        def menu(code: re.Match[str]) -> str:
            option, value = code[1], code.groups("")[1] if code.re is _CODE else ""
            label = menu_label(prefix + option if prefix + option in offered else option, joined)
            return f"“{label}: {value_label(option, value)}”" if value else f"“{label}”"

        plain[0] = _BARE.sub(lambda code: menu(code) if code[1] in _ADVISED else code[0], plain[0])
        first = _CODE.search(" ".join(advice))
        if first and (first[1] in _ADVISED or first[2] == "missing"):
            kept = [one for one in advice if _has_menus(one, prefix, offered)]
            said = " ".join([*plain, *(_CODE.sub(menu, one) for one in kept)])
            return re.sub(r"\b([Gg])ive (?=“)", lambda verb: "Choose " if verb[1] == "G" else "choose ", said)
        remedies = [
            _remedy(name.removeprefix("map_"), menu_label(name, joined)) for name in named if name in offered
        ]
        if "outside" in named and "outside" not in offered:
            remedies.append(_("Correct the file, or choose a region and leave out the points outside it."))
        if "na_values=[...]" in " ".join(advice):
            remedies = [_("Correct them in the file, or empty them if they mean a missing value.")]
        return " ".join([*plain, *remedies])

    return Text.saying(say)


def _has_menus(sentence: str, prefix: str, offered: Collection[str]) -> bool:
    """Tell whether a piece of advice can be followed by menus. One on typing a final * cannot."""
    named = [code[1] for code in _CODE.finditer(sentence)]
    return " * " not in sentence and all(name in offered or f"{prefix}{name}" in offered for name in named)
