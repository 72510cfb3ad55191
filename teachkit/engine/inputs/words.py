"""Headings and names as plain words, for the readers and the checks of a map."""

import re
import unicodedata
from functools import lru_cache
from typing import Any


def words(text: Any) -> str:
    """Return plain lower-case words: "Cód. do Município" gives "cod do municipio"."""
    return _words(str(text))


@lru_cache(maxsize=1 << 12)
def _words(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join(re.findall(r"[^\W_]+", re.sub("[\u0300-\u036f]", "", letters)))
