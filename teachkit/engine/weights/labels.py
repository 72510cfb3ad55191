"""The ids and names by which areas are known."""

from collections import Counter
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from teachkit.engine.inputs.checks import one_of
from teachkit.engine.inputs.geometry import is_layer
from teachkit.language import TeachkitError, _, listing

_NAME_COLUMNS = ("name", "nome", "nm_mun", "nm_municip", "municipio", "município")


def check_ids(ids: Iterable[Any] | None, n: int) -> tuple[Hashable, ...]:
    """Return n distinct ids: 0, 1, 2… where none are given."""
    if ids is None:
        return tuple(range(n))
    checked = tuple(item.item() if isinstance(item, np.generic) else item for item in ids)
    if len(checked) != n:
        raise TeachkitError(
            _("There are {n} areas and {count} ids. Give one id for each.", n=n, count=len(checked))
        )
    repeated = [item for item, count in Counter(checked).items() if count > 1]
    if repeated:
        raise TeachkitError(
            _(
                "These ids are repeated: {ids}. Each area needs its own; in a table, "
                "reset_index(drop=True) numbers the rows afresh.",
                ids=listing(repeated),
            )
        )
    return checked


def ids_of(areas: Any, ids: Any) -> Any:
    """Return the ids asked for (a column's name, or the ids themselves), or else a layer's index."""
    if isinstance(ids, str):
        return areas[one_of("ids", ids, list(getattr(areas, "columns", [])))]
    return areas.index if ids is None and is_layer(areas) else ids


def names_of(areas: Any) -> list[str] | None:
    """Return a table's column of names, or a Pattern's names, if it has any."""
    if hasattr(areas, "region") and not hasattr(areas, "columns"):
        return None if getattr(areas, "names", None) is None else list(areas.names)
    columns = {str(column).lower(): column for column in getattr(areas, "columns", [])}
    found = next((columns[name] for name in _NAME_COLUMNS if name in columns), None)
    return None if found is None else [str(name) for name in areas[found]]
