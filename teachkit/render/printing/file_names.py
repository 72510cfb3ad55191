"""Names for saved files, which say what they hold and are safe on any system."""

import re
import unicodedata

_LONGEST = 80
_KEPT_BY_WINDOWS = re.compile(r"con|prn|aux|nul|com\d|lpt\d")


def file_name(*words: object, kind: str) -> str:
    """Join some words in plain letters: "Mapa", "São Paulo" and "pdf" give "mapa-sao-paulo.pdf"."""
    text = " ".join(str(word) for word in words if word is not None).replace("Gi*", "Gi star")
    letters = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    stem = "-".join(re.findall("[a-z0-9]+", letters.lower()))
    if len(stem) > _LONGEST:
        stem = stem[: _LONGEST + 1].rsplit("-", 1)[0][:_LONGEST]
    if not stem or _KEPT_BY_WINDOWS.fullmatch(stem):
        stem = f"teachkit-{stem}".rstrip("-")
    return f"{stem}.{kind}"
