"""Reading a number as a student types it: 0,58 or 0.58, 1.234,5, −3, 3/8, 45% or 12 km."""

import math
import re

from teachkit.language.current import get_language

_SIGNS = str.maketrans("−–—", "---")
_LONGEST = 60


def readings(text: str, unit: str = "") -> list[float]:
    """Return what the text may mean, the language's own reading first: "1.234" has two, "abc" has none."""
    text = "".join(text.translate(_SIGNS).lower().split())
    unit = "".join(unit.lower().split())
    for spelling in (unit, unit.replace("²", "2")):
        text = text.removesuffix(spelling)
    if len(text) > _LONGEST:
        return []
    scale = 100 if text.endswith("%") else 1
    top, slash, bottom = text.removesuffix("%").partition("/")
    overs, unders = _plain(top), _plain(bottom) if slash else [1.0]
    values = [over / under / scale for over in overs for under in unders if under]
    return list(dict.fromkeys(filter(math.isfinite, values)))


def _plain(text: str) -> list[float]:
    found = []
    for point, group in (",.", ".,") if get_language() == "pt" else (".,", ",."):
        whole = rf"[1-9][0-9]{{0,2}}(?:[{group}][0-9]{{3}})+|[0-9]+"
        if re.fullmatch(rf"[+-]?(?:(?:{whole})(?:[{point}][0-9]*)?|[{point}][0-9]+)(?:e[+-]?[0-9]+)?", text):
            found.append(float(text.replace(group, "").replace(point, ".")))
    return found
