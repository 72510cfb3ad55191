"""Values matched to weights: aligned by id, with missing values and islands set aside."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from teachkit.engine.inputs.checks import check_size, float_array, one_of
from teachkit.engine.weights.weights import Weights, as_weights
from teachkit.language import TeachkitError, Text, _, listing, ngettext, warn


@dataclass(frozen=True)
class Sample:
    """The areas that take part in a statistic."""

    columns: tuple[np.ndarray, ...]
    """Each variable, on the areas used."""
    weights: Weights
    """The weights among the areas used."""
    rows: np.ndarray
    """Where the areas used stand in the caller's weights."""
    missing: np.ndarray
    """For each of the caller's areas, whether it lacks a value."""
    isolated: np.ndarray
    """For each of the caller's areas, whether it has a value and no neighbour."""
    notes: tuple[Text, ...]

    @property
    def values(self) -> np.ndarray:
        return self.columns[0]

    def spread(self, values: np.ndarray, fill: Any = np.nan) -> np.ndarray:
        """Return one entry for each of the caller's areas, with ``fill`` for those set aside."""
        full = np.full(len(self.missing), fill, dtype=np.result_type(values, np.asarray(fill)))
        full[self.rows] = values
        return full


def aligned(values: Any, w: Weights) -> np.ndarray:
    """Return floats in the order of the weights. A Series or a dict is matched by id."""
    ids = None
    if isinstance(values, Mapping):
        ids, values = list(values), list(values.values())
    elif hasattr(values, "iloc"):
        ids = list(values.index)
    array = float_array("values", values)
    if array.ndim != 1:
        raise TeachkitError(
            _('Give one value for each area, as a list or as one column: areas["population"].')
        )
    if len(array) != w.n:
        raise TeachkitError(
            _(
                "There are {count} values and the weights have {n} areas. Build the weights from the same "
                "table as the values.",
                count=len(array),
                n=w.n,
            )
        )
    if ids is None or tuple(ids) == w.ids:
        return array
    row_of = {area: row for row, area in enumerate(ids)}
    absent = [area for area in w.ids if area not in row_of]
    if absent:
        raise TeachkitError(
            _(
                "The values' ids do not match the weights': there is no value for {ids}. Index both by the "
                "same ids or, if the order is already right, pass list(values).",
                ids=listing(absent),
            )
        )
    return array[[row_of[area] for area in w.ids]]


def prepare(w: Any, *variables: Any, missing: str = "raise", least: int = 3, varying: bool = True) -> Sample:
    """Check one or more variables against their weights, and keep the areas that can take part."""
    w = as_weights(w)
    columns = [aligned(values, w) for values in variables]
    lacking, notes = find_missing(columns, w, one_of("missing", missing, ("raise", "drop")))

    # With one-way links, setting an island aside can leave another area without neighbours.
    used, links = ~lacking, w.sparse
    while (stranded := used & (links @ used == 0)).any():
        used &= ~stranded
    isolated, rows = ~used & ~lacking, np.flatnonzero(used)
    if len(rows) < least:
        raise TeachkitError(
            _(
                "This method needs at least {least} areas with a value and a neighbour, and there are {n}. "
                "Use a larger map, or a wider rule for neighbours.",
                least=least,
                n=len(rows),
            )
        )
    for column in columns if varying else []:
        check_size("values", column[rows], divisor=True)
        if np.ptp(column[rows]) <= 1e-14 * np.abs(column[rows]).max():
            raise TeachkitError(
                _(
                    "All {n} areas have the same value, {value}, so there is no variation to compare and the "
                    "index would be 0/0. Choose a variable that varies.",
                    n=len(rows),
                    value=column[rows][0],
                )
            )
    if isolated.any():
        message = ngettext(
            "{n} area has no neighbour and was left out: {names}.",
            "{n} areas have no neighbours and were left out: {names}.",
            int(isolated.sum()),
            names=_names(w, isolated),
        )
        notes.append(warn(message))
    kept = w._subset(rows)
    if (kept.counts == kept.n - 1).all() and np.ptp(kept.sparse.data) < 1e-12:
        message = _(
            "Every area is a neighbour of every other, so the map has no near and far: Moran's I is "
            "−1/(n − 1) whatever the values. Use a narrower rule for neighbours."
        )
        notes.append(warn(message))
    return Sample(tuple(column[rows] for column in columns), kept, rows, lacking, isolated, tuple(notes))


def find_missing(columns: list[np.ndarray], w: Weights, missing: str) -> tuple[np.ndarray, list[Text]]:
    infinite = np.isinf(columns).sum(axis=0) > 0
    if infinite.any():
        raise TeachkitError(
            _(
                "The value is infinite in: {names}. This usually comes from a division by zero: correct it, "
                "or mark it as missing.",
                names=_names(w, infinite),
            )
        )
    lacking = np.isnan(columns).sum(axis=0) > 0
    count = int(lacking.sum())
    return lacking, [refuse_or_note_missing(count, _names(w, lacking), missing)] if count else []


def refuse_or_note_missing(count: int, names: str, missing: str) -> Text:
    """Refuse the areas that have no value or, with ``missing="drop"``, say that they were left out."""
    if missing == "raise":
        raise TeachkitError(
            ngettext(
                '{n} area has no value: {names}. Fill it in, or leave it out with missing="drop".',
                '{n} areas have no value: {names}. Fill them in, or leave them out with missing="drop".',
                count,
                names=names,
            )
        )
    return ngettext(
        "{n} area has no value and was left out: {names}.",
        "{n} areas have no value and were left out: {names}.",
        count,
        names=names,
    )


def _names(w: Weights, chosen: np.ndarray) -> Text:
    return listing(w.names[row] for row in np.flatnonzero(chosen))
