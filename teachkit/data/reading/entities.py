"""The letters that a web page writes as &Aacute; or &#193;, and that some sites leave in their downloads."""

import html
import re
from html.entities import name2codepoint

# Not every name in HTML, since "R&pi;" may be two cells.
_NAMES = {name for name, point in name2codepoint.items() if point < 400 or 0x2010 < point < 0x20AD} | {"apos"}
_ENTITY = re.compile(r"&(?:amp;)?(#[0-9]{2,5}|#[xX][0-9a-fA-F]{2,4}|[A-Za-z][A-Za-z0-9]{1,6});")


def without_entities(text: str) -> str:
    """Write the letters themselves. Do it before splitting a text, since an entity ends in a semicolon."""
    return _ENTITY.sub(_letter, text) if "&" in text else text


def _letter(match: re.Match[str]) -> str:
    if match[1] not in _NAMES and not match[1].startswith("#"):
        return match[0]
    letter = html.unescape(f"&{match[1]};")
    # What would end a cell or a line is written as its nearest likeness, or left as it is.
    return match[0] if letter in ",;|" else {'"': "”"}.get(letter, " " if letter.isspace() else letter)
