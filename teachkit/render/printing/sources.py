"""What a map says of its data when the user does not: the source, and the name of the variable."""

import re
from collections.abc import Iterable
from typing import Any

from teachkit.data.descriptions import Description, descriptions, variable_titles
from teachkit.language import _, again

_USED_FOR = {"GeoNames": ("population", "density", "log_density"), "agrobr": ("cattle", "coffee")}
# A figure credits the producer, not the software that carried its public data here: see NOTICE.md for that.
_NOT_PRINTED = re.compile(r"(?i)^\s*(fontes?|sources?)\s*:\s*|, via [\w-]+, (BSD|MIT)(?=\))")


def bundled(layer: Any) -> Description | None:
    """Return the description of the course's data set that a map came from, if it did."""
    return descriptions().get(str(getattr(layer, "attrs", {}).get("dataset")))


def source_line(credits: Iterable[str]) -> str:
    """Write what follows "Source:". The figure is its author's, whoever made the data."""
    plain = (_NOT_PRINTED.sub("", again(one)).strip(" .") for one in credits)
    if listed := "; ".join(dict.fromkeys(filter(None, plain))):
        return _("prepared by the author, with data from {credits}", credits=listed)
    return _("prepared by the author")


def default_source(*data: Any, column: Any = None) -> str:
    """Credit all that came with some maps, tables or columns, but what a bundled column owes nothing to."""
    unused = [
        word
        for word, starts in _USED_FOR.items()
        if column in variable_titles() and not column.startswith(starts)
    ]
    credits: list[str] = []
    for one in data:
        credits += getattr(one, "attrs", {}).get("credits", [])
        if entry := bundled(one):
            credits += [part for part in entry.credit.split("; ") if not any(word in part for word in unused)]
    return source_line(credits)


def variable_title(layer: Any, name: Any) -> str:
    """Name a column. Only those of the course's data are known to have a unit."""
    if name is None:
        return ""
    return (variable_titles() if bundled(layer) else {}).get(str(name), str(name))
