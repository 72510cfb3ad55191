"""Some of the areas, picked by id, by name or with a mask."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from teachkit.engine.inputs.ids import Rows
from teachkit.engine.inputs.types import Booleans
from teachkit.engine.inputs.values import read_values, split_labels
from teachkit.language import TeachkitError, _, listing


def read_selection(selection: Any, rows: Rows) -> Booleans:
    """Turn ids, names or a mask into a mask. An id wins over a name."""
    labels, cells = split_labels(selection)
    items = list(cells) if np.iterable(cells) and not isinstance(cells, str) else [cells]
    if items and all(isinstance(item, bool | np.bool_) for item in items):
        return read_values(items if labels is None else selection, rows, "selection") > 0
    if isinstance(selection, Mapping):
        items = list(selection)
    found: dict[Any, list[int]] = {}
    for row, name in enumerate(rows.names):
        found.setdefault(name, []).append(row)
    found |= {area: [row] for row, area in enumerate(rows.ids)}
    if unknown := [item for item in items if not isinstance(item, Hashable) or item not in found]:
        raise TeachkitError(
            _(
                "These areas are not on the map: {areas}. Give their ids, or their names as the table "
                "spells them.",
                areas=listing(map(str, unknown)),
            )
        )
    if shared := [item for item in items if len(found[item]) > 1]:
        raise TeachkitError(
            _("More than one area is called {names}. Give the id instead.", names=listing(shared))
        )
    return np.isin(np.arange(rows.n), [found[item][0] for item in items])
