"""Which language is in force: one for the whole kernel, overridden inside a widget."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, TypeAlias

Language: TypeAlias = Literal["en", "pt"]
LANGUAGES = {"en": "English", "pt": "Português"}
_SPELLINGS = {"english": "en", "inglês": "en", "portuguese": "pt", "português": "pt", "portugues": "pt"}

_default = "en"
_override: ContextVar[str | None] = ContextVar("language", default=None)


def check_language(language: object) -> str:
    """Return "en" or "pt" for any usual spelling of either, such as "pt-BR"."""
    code = str(language).strip().lower().replace("_", "-").split("-")[0]
    code = _SPELLINGS.get(code, code)
    if code not in LANGUAGES:
        from teachkit.language import TeachkitError, _

        raise TeachkitError(_('There is no language {name!r}. Use "en" or "pt".', name=language))
    return code


def set_language(language: str) -> None:
    """Choose the language of results, messages and new widgets, for the whole kernel.

    Parameters
    ----------
    language : str
        "en" for English or "pt" for Brazilian Portuguese. Usual spellings such as "pt-BR" and "português"
        work too.

    Examples
    --------
    >>> tk.set_language("pt-BR")
    >>> tk.get_language()
    'pt'
    >>> tk.set_language("en")
    """
    global _default
    _default = check_language(language)


def get_language() -> str:
    """Return the language in force.

    Returns
    -------
    str
        "en" or "pt".

    Examples
    --------
    >>> tk.get_language()
    'en'
    """
    return _override.get() or _default


@contextmanager
def using(language: str) -> Iterator[None]:
    """Speak another language inside a block, in this thread only."""
    token = _override.set(language if language in LANGUAGES else check_language(language))
    try:
        yield
    finally:
        _override.reset(token)
