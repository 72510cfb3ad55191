"""Connectivity in place of proximity: links from a table of flows or travel times."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
import scipy.sparse as sp

from teachkit.engine.inputs.checks import float_array, one_of
from teachkit.engine.inputs.ids import check_ids, listed_ids
from teachkit.engine.weights import storage
from teachkit.language import TeachkitError, Text, _, listing


@dataclass(frozen=True)
class Trips:
    """A value for each journey from row ``i`` to a different row ``j``."""

    ids: tuple[Hashable, ...]
    i: np.ndarray
    j: np.ndarray
    values: np.ndarray

    def matrix(self, values: np.ndarray) -> sp.csr_array:
        """Return the sum of ``values`` for each pair."""
        return storage.links(self.i, self.j, len(self.ids), values)

    def named(self, chosen: np.ndarray) -> Text:
        pairs = zip(self.i[chosen], self.j[chosen], strict=True)
        return listing(dict.fromkeys(f"{self.ids[i]} → {self.ids[j]}" for i, j in pairs))


def read_trips(table: Any, columns: Sequence[str] | None, ids: Any) -> Trips:
    """Take rows of origin, destination and value, or a square table with the ids on both sides."""
    origins, destinations, cells = _three_columns(table, columns)
    values = float_array("table", cells)
    if any(area is None or str(area) in ("nan", "<NA>") for area in {*origins, *destinations}):
        raise TeachkitError(_("Some rows have no origin or no destination. Fill them in, or remove them."))
    found = list(dict.fromkeys(chain(origins, destinations)))
    if ids is not None:
        ids = listed_ids(ids)
    known = check_ids(found, len(found)) if ids is None else ids
    row_of = {area: row for row, area in enumerate(known)}
    if unknown := [area for area in found if area not in row_of]:
        raise TeachkitError(
            _(
                "These ids are in the table and not in ids: {ids}. Remove their rows, or write the ids the "
                "same way in both (text is not a number).",
                ids=listing(map(repr, unknown)),
            )
        )
    i, j = (np.fromiter(map(row_of.__getitem__, side), np.int32) for side in (origins, destinations))
    return Trips(known, i[i != j], j[i != j], values[i != j])


def _three_columns(table: Any, columns: Sequence[str] | None) -> tuple[list[Any], list[Any], Any]:
    if hasattr(table, "columns"):
        across, down = list(table.columns), list(table.index)
        if columns is None and down and set(map(str, across)) == set(map(str, down)) and down != [0, 1, 2]:
            same = {str(area): area for area in down}
            origins = [area for area in down for _other in across]
            return origins, [same[str(area)] for area in across] * len(down), table.to_numpy().ravel()
        if columns is None and across == down == [0, 1, 2]:
            raise TeachkitError(
                _("This 3 × 3 table can be read in two ways. Give its columns names, or its areas ids.")
            )
        chosen = across if columns is None else [one_of("columns", name, across) for name in columns]
        if len(chosen) == 3 and down:
            return list(table[chosen[0]]), list(table[chosen[1]]), table[chosen[2]]
    elif np.iterable(table):
        rows = list(table)
        if rows and all(isinstance(row, tuple | list) and len(row) == 3 for row in rows):
            return [row[0] for row in rows], [row[1] for row in rows], [row[2] for row in rows]
    raise TeachkitError(
        _(
            "Give a table of three columns (origin, destination, value), or a square one with the same ids "
            'on its rows and columns. In a wider table, name the three: columns=["from", "to", "trips"].'
        )
    )


def flow_links(trips: Trips, least: float, symmetric: bool) -> sp.csr_array:
    """Weigh each pair by its flow, leaving out those below ``least``."""
    if (wrong := ~np.isfinite(trips.values) | (trips.values < 0)).any():
        raise TeachkitError(
            _(
                "These flows are missing, infinite or negative: {pairs}. Write 0 where there is no flow.",
                pairs=trips.named(wrong),
            )
        )
    flows = trips.matrix(trips.values)
    flows = flows + flows.T if symmetric else flows
    flows.data[flows.data < least] = 0
    return flows


def time_links(trips: Trips, within: float, power: float, symmetric: bool) -> sp.csr_array:
    """Weigh each pair by 1 / time ** power, leaving out those above ``within``."""
    if (wrong := ~(trips.values > 0)).any():
        raise TeachkitError(
            _(
                "These travel times are missing, zero or negative: {pairs}. Where there is no route, remove "
                'the row or write float("inf").',
                pairs=trips.named(wrong),
            )
        )
    if (count := trips.matrix(np.ones(len(trips.i), dtype=np.int32))).nnz < len(trips.i):
        raise TeachkitError(
            _(
                "These journeys have more than one travel time: {pairs}. Keep one row for each.",
                pairs=trips.named(count[trips.i, trips.j] > 1),
            )
        )
    del count
    times = trips.matrix(np.where(np.isfinite(trips.values), trips.values, 0))
    times.eliminate_zeros()
    if symmetric:
        directions = storage.both_ways(storage.with_values(times, np.ones(times.nnz, dtype=np.int8))).data
        times = storage.both_ways(times)
        times.data /= directions
    too_long = times.data > within
    times.data **= -power
    times.data[too_long] = 0
    return times
