"""Comparing names whatever their case, accents and punctuation."""

import re
from collections.abc import Iterable
from typing import Any

from teachkit.engine.inputs.words import words
from teachkit.language import TeachkitError, _, suggestion

_CODE_HEADING = re.compile(
    r"^(cod|code|codigo|cd|co|geocod\w*|geoid|ibge\d?|cep|fips|cnpj|cpf|cod(mun|ibge|uf|micro|meso)\w*)\b"
    r"|\b(code|codigo|cod|geocodigo)$|^id (do )?(mun|micro|meso|uf|ibge)"
)


def fold(text: Any) -> str:
    """As ``words``, without spaces, so that "Mogi-Guaçu" and "MOGI GUACU" are equal."""
    return words(text).replace(" ", "")


def as_text(cell: Any) -> str:
    """Write a cell as text, where a spreadsheet's 3550308.0 is "3550308" and a missing value is ""."""
    if cell is None or type(cell).__name__ in ("NAType", "NaTType") or cell != cell:
        return ""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def names_a_code(heading: Any) -> bool:
    """Tell a column of identifiers, which are kept as text, by its heading."""
    plain = words(heading)
    if plain.startswith("co "):  # DATASUS writes CO_MUNICIPIO, but "CO (ppm)" is a gas
        return str(heading).lower().startswith("co_") and plain.startswith(("co mun", "co uf", "co ibge"))
    return bool(_CODE_HEADING.search(plain))


def pick(option: str, wanted: Any, known: Iterable[Any]) -> Any:
    """Return the column, sheet or layer that the user named, forgiving case and accents."""
    names = list(known)
    found = [name for name in names if name == wanted] or [n for n in names if fold(n) == fold(wanted)]
    if len(found) != 1:
        raise TeachkitError(
            _("{name} cannot be {value!r}. {hint}", name=option, value=wanted, hint=suggestion(wanted, names))
        )
    return found[0]
