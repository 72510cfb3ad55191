"""The weights matrix W and the ways to build it."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse as sp

from teachkit.engine.files import write_whole
from teachkit.engine.inputs.checks import number_between, positive_number, whole_number
from teachkit.engine.inputs.geometry import polygons
from teachkit.engine.inputs.ids import Rows, check_ids, listed_rows, names_of, rows_of_places
from teachkit.engine.inputs.places import Places, places_of
from teachkit.engine.result import Displayed, read_only, table
from teachkit.engine.weights import contiguity, flows, formats, orders
from teachkit.engine.weights.distance import nearest, nearest_distances, pairs_within
from teachkit.language import TeachkitError, _, listing, warn

if TYPE_CHECKING:
    import pandas as pd

_MOST_CELLS = 1_000_000


class Weights(Displayed):
    """Row i of W holds the weight of each neighbour of area i. It never changes once built.

    Builders divide each row by its sum unless ``standardize=False``. An area is never its own neighbour.

    >>> Weights.lattice(2, 2).sparse.toarray()[0].tolist()
    [0.0, 0.5, 0.5, 0.0]
    """

    def __init__(
        self,
        matrix: Any,
        *,
        ids: Iterable[Any] | None = None,
        names: Iterable[str] | None = None,
        standardize: bool = True,
    ) -> None:
        raw = _square(matrix)
        rows = listed_rows(raw.shape[0], ids, names)
        if ids is None and hasattr(matrix, "columns") and matrix.index.equals(matrix.columns):
            rows = replace(rows_of_places(matrix.index.to_series(), rows.n), given_names=rows.given_names)
        self._fill(raw, rows, standardize)

    @classmethod
    def _among(cls, rows: Rows, matrix: Any, standardize: bool) -> Weights:
        """Build weights on rows already read, which remember whether their ids were invented."""
        check_ids(rows.ids, rows.n)
        w = cls.__new__(cls)
        w._fill(_square(matrix), replace(rows, table=None), standardize)
        return w

    def _fill(self, raw: sp.csr_array, rows: Rows, standardize: bool) -> None:
        self._rows = rows
        if not (np.isfinite(raw.data) & (raw.data > 0)).all():
            raise TeachkitError(_("Weights cannot be negative, infinite or missing."))
        if raw.diagonal().any():
            raise TeachkitError(
                _(
                    "An area cannot be its own neighbour. Remove that link from: {names}.",
                    names=rows.named(raw.diagonal()),
                )
            )
        self._raw = raw
        self._standardized = bool(standardize)
        self._matrix = raw.copy()
        if standardize:
            self._matrix.data /= np.repeat(raw.sum(axis=1), np.diff(raw.indptr))

    @classmethod
    def queen(
        cls, areas: Any, *, ids: Any = None, tolerance: float | None = None, standardize: bool = True
    ) -> Weights:
        """Link polygons that share any point of their borders, even a corner.

        ``ids`` is a column's name or a list; the default is the table's index. Borders closer than
        ``tolerance``, in the map's own unit, count as touching.
        """
        return cls._contiguity(areas, ids, tolerance, standardize, need_edge=False)

    @classmethod
    def rook(
        cls, areas: Any, *, ids: Any = None, tolerance: float | None = None, standardize: bool = True
    ) -> Weights:
        """Link polygons that share a stretch of border. The options are those of ``queen``."""
        return cls._contiguity(areas, ids, tolerance, standardize, need_edge=True)

    @classmethod
    def _contiguity(
        cls, areas: Any, ids: Any, tolerance: float | None, standardize: bool, *, need_edge: bool
    ) -> Weights:
        shapes = polygons(areas)
        gap = contiguity.default_tolerance(shapes) if tolerance is None else tolerance
        i, j = contiguity.touching_pairs(shapes, number_between("tolerance", gap, 0), need_edge=need_edge)
        links = _links(i, j, len(shapes))
        return cls._among(rows_of_places(areas, len(shapes), ids), links + links.T, standardize)

    @classmethod
    def knn(
        cls, x: Any, *, k: int = 4, ids: Any = None, lonlat: bool | None = None, standardize: bool = True
    ) -> Weights:
        """Link each place to its k nearest. B may be among A's nearest while A is not among B's.

        ``x`` is a map (polygons stand at their centroids), a Pattern, or rows of x and y. Distances on
        a lon/lat map are great-circle kilometres; for bare degrees pass ``lonlat=True``. Of equally
        distant places, the earlier row is taken.

        >>> Weights.knn([(0, 0), (1, 0), (5, 0)], k=1).neighbors
        {0: [1], 1: [0], 2: [1]}
        """
        places = places_of(x, lonlat)
        n = len(places.xy)
        others = nearest(places, whole_number("k", k, 1, n - 1))
        links = _links(np.repeat(np.arange(n), others.shape[1]), others.ravel(), n)
        w = cls._among(rows_of_places(x, n, ids), links, standardize)
        if (stacked := _stacked(places)).any():
            warn(
                _(
                    "These places share their position with another: {names}. Among equally near places, "
                    "the order of the rows decides. Check for repeated rows.",
                    names=w._rows.named(stacked),
                )
            )
        return w

    @classmethod
    def distance_band(
        cls,
        x: Any,
        *,
        distance: float | None = None,
        ids: Any = None,
        lonlat: bool | None = None,
        standardize: bool = True,
    ) -> Weights:
        """Link places at most ``distance`` apart: in km on a lon/lat map, or else in the map's unit.

        The default is the shortest distance that leaves no island. The other options are those of ``knn``.
        """
        places = places_of(x, lonlat)
        reach = nearest_distances(places).max() if distance is None else positive_number("distance", distance)
        links = _links(*pairs_within(places, reach), len(places.xy))
        return cls._among(rows_of_places(x, len(places.xy), ids), links + links.T, standardize)

    @classmethod
    def inverse_distance(
        cls,
        x: Any,
        *,
        power: float = 1,
        distance: float | None = None,
        ids: Any = None,
        lonlat: bool | None = None,
        standardize: bool = True,
    ) -> Weights:
        """Weigh every other place, or those within ``distance``, by 1 / distance ** power.

        The other options are those of ``knn``.
        """
        places, power = places_of(x, lonlat), number_between("power", power, 0, 10)
        n = len(places.xy)
        rows = rows_of_places(x, n, ids)
        if (stacked := _stacked(places)).any():
            raise TeachkitError(
                _(
                    "These places share their position with another, and 1 / 0 is no weight: {names}. Merge "
                    "them, or use Weights.distance_band.",
                    names=rows.named(stacked),
                )
            )
        i, j = pairs_within(places, np.inf if distance is None else positive_number("distance", distance))
        links = sp.csr_array((places.between(i, j) ** -power, (i, j)), shape=(n, n))
        return cls._among(rows, links + links.T, standardize)

    @classmethod
    def lattice(cls, rows: int, columns: int, *, standardize: bool = True) -> Weights:
        """Link the cells of a grid by the rook rule. Cells are numbered row by row, from 0."""
        rows, columns = whole_number("rows", rows, 1), whole_number("columns", columns, 1)
        cell = np.arange(whole_number("rows × columns", rows * columns, 1, _MOST_CELLS)).reshape(
            rows, columns
        )
        links = _links(np.append(cell[:, :-1], cell[:-1]), np.append(cell[:, 1:], cell[1:]), cell.size)
        return cls(links + links.T, standardize=standardize)

    @classmethod
    def from_neighbors(cls, neighbors: Mapping[Any, Iterable[Any]], *, standardize: bool = True) -> Weights:
        """Take the links as listed: ``{"A": ["B"], "B": ["A", "C"], "C": ["B"]}``."""
        if not isinstance(neighbors, Mapping) or not all(
            np.iterable(others) and not isinstance(others, str) for others in neighbors.values()
        ):
            raise TeachkitError(_('Give each area a list of its neighbours: {{"A": ["B"], "B": ["A"]}}.'))
        row_of = {area: row for row, area in enumerate(neighbors)}
        pairs = [(area, other) for area, others in neighbors.items() for other in dict.fromkeys(others)]
        unknown = dict.fromkeys(other for _area, other in pairs if other not in row_of)
        if unknown:
            raise TeachkitError(
                _(
                    "These neighbours are not among the areas: {ids}. Give each its own entry, or correct "
                    "its id.",
                    ids=listing(unknown),
                )
            )
        i, j = np.array([(row_of[area], row_of[other]) for area, other in pairs], dtype=int).reshape(-1, 2).T
        return cls(_links(i, j, len(row_of)), ids=row_of, standardize=standardize)

    @classmethod
    def from_flows(
        cls,
        table: Any,
        *,
        columns: Sequence[str] | None = None,
        ids: Any = None,
        least: float = 0,
        symmetric: bool = True,
        standardize: bool = True,
    ) -> Weights:
        """Weigh each pair of areas by the trips, migrants or goods between them, if at least ``least``.

        ``table`` has rows of origin, destination and flow (``columns`` picks the three from a wider one),
        or is a square DataFrame. Repeated rows add up, and so do the two directions if ``symmetric``.
        Flows within an area are ignored. ``ids`` lists every area, in the map's order.

        >>> Weights.from_flows([("A", "B", 30), ("A", "C", 10)]).to_frame()["weight"].tolist()
        [0.75, 0.25, 1.0, 1.0]
        """
        trips = flows.read_trips(table, columns, ids)
        links = flows.flow_links(trips, number_between("least", least, 0), symmetric)
        return cls(links, ids=trips.ids, names=names_of(ids), standardize=standardize)

    @classmethod
    def from_travel_times(
        cls,
        table: Any,
        *,
        columns: Sequence[str] | None = None,
        ids: Any = None,
        within: float | None = None,
        power: float = 1,
        symmetric: bool = True,
        standardize: bool = True,
    ) -> Weights:
        """Weigh each pair at most ``within`` apart by 1 / time ** power; ``power=0`` weighs them equally.

        The table is as in ``from_flows``. If ``symmetric``, a pair takes the mean of the directions given.
        """
        trips = flows.read_trips(table, columns, ids)
        longest = np.inf if within is None else positive_number("within", within)
        links = flows.time_links(trips, longest, number_between("power", power, 0, 10), symmetric)
        return cls(links, ids=trips.ids, names=names_of(ids), standardize=standardize)

    @classmethod
    def from_libpysal(cls, w: Any, *, standardize: bool = True) -> Weights:
        """Take a libpysal ``W`` or ``Graph``. For a SciPy sparse matrix, call ``Weights(matrix)``."""
        ids = getattr(w, "id_order", getattr(w, "unique_ids", None))
        if ids is None or not hasattr(w, "sparse"):
            raise TeachkitError(_("from_libpysal needs a W or a Graph made by libpysal."))
        numbered = list(ids) == list(range(len(ids)))  # as libpysal numbers rows that have no ids
        return cls(w.sparse, ids=None if numbered else ids, standardize=standardize)

    @classmethod
    def read(
        cls, path: str | Path, *, ids: Any = None, binary: bool | None = None, standardize: bool = True
    ) -> Weights:
        """Read a .gal or .gwt file.

        ``ids`` lists the map's ids, and puts the rows in their order. Without it, rows are in the file's
        order, and ids are integers if all are written as such. A GWT file's third column is taken as
        weights; GeoDa keeps distances there, so pass ``binary=True`` to read only the links of its files.
        """
        matrix, rows = formats.read(path, ids, binary)
        return cls._among(rows, matrix, standardize)

    def write(self, path: str | Path, *, key: str = "id", overwrite: bool = False) -> Path:
        """Save the links as .gal, or the links and their weights as .gwt. Returns the path.

        ``key`` names the map's column that holds these ids, which GeoDa looks for.
        """
        content = formats.written(self._matrix, self.ids, formats.format_of(path), key)
        return write_whole(path, content, overwrite=overwrite)

    def to_libpysal(self) -> Any:
        """Return a libpysal ``W`` with the same ids, order and weights."""
        try:
            from libpysal.weights import W
        except ImportError:
            raise TeachkitError(
                _("libpysal is not installed. Install it with: pip install libpysal")
            ) from None
        rows = np.split(self._raw.data, self._raw.indptr[1:-1])
        weights = {area: row.tolist() for area, row in zip(self.ids, rows, strict=True)}
        w = W(self.neighbors, weights, id_order=list(self.ids), silence_warnings=True)
        if self._standardized:
            w.transform = "r"
        return w

    def __len__(self) -> int:
        return self.n

    @property
    def n(self) -> int:
        return len(self.ids)

    @property
    def ids(self) -> tuple[Hashable, ...]:
        return self._rows.ids

    @property
    def names(self) -> tuple[str, ...]:
        """What messages call each area: its name if the map had one, or else its id."""
        return self._rows.names

    @property
    def standardized(self) -> bool:
        return self._standardized

    @property
    def sparse(self) -> sp.csr_array:
        """A copy of W as a SciPy sparse array."""
        return self._matrix.copy()

    @cached_property
    def counts(self) -> np.ndarray:
        """The number of neighbours of each area."""
        return read_only(np.diff(self._matrix.indptr))

    @property
    def islands(self) -> list[Hashable]:
        """The ids of the areas without neighbours."""
        return [self.ids[row] for row in np.flatnonzero(self.counts == 0)]

    @property
    def components(self) -> list[list[Hashable]]:
        """The ids in each group of areas that no link joins to the rest, largest first. An island is one."""
        from scipy.sparse.csgraph import connected_components

        group = connected_components(sp.csr_matrix(self._raw), directed=False)[1]
        members: dict[int, list[Hashable]] = {}
        for area, label in zip(self.ids, group.tolist(), strict=True):
            members.setdefault(label, []).append(area)
        return sorted(members.values(), key=len, reverse=True)

    @property
    def one_way_links(self) -> int:
        """How many links are not returned: j is a neighbour of i, and i is not a neighbour of j."""
        links = self._raw > 0
        return int((links > links.T).nnz)

    @property
    def neighbors(self) -> dict[Hashable, list[Hashable]]:
        """The ids of each area's neighbours."""
        rows = np.split(self._matrix.indices, self._matrix.indptr[1:-1])
        return {area: [self.ids[j] for j in row] for area, row in zip(self.ids, rows, strict=True)}

    def binary(self) -> Weights:
        """Return the same links, each with weight 1."""
        return Weights._among(self._rows, self._raw > 0, standardize=False)

    def standardize(self) -> Weights:
        """Return the same links, with each row divided by its sum."""
        return Weights._among(self._rows, self._raw, standardize=True)

    def of_order(self, k: int, *, cumulative: bool = False) -> Weights:
        """Link the areas whose shortest path has exactly k steps or, if ``cumulative``, at most k.

        The new links weigh the same, and are standardised if these weights are.

        >>> Weights.lattice(1, 4).of_order(2).neighbors
        {0: [2], 1: [3], 2: [0], 3: [1]}
        """
        k = whole_number("k", k, 1)
        chosen = islice(orders.rings(self._raw), 0 if cumulative else min(k - 1, self.n), min(k, self.n))
        return self._relinked(sum(chosen, sp.csr_array(self._raw.shape, dtype=bool)))

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each link."""
        links = self._matrix.tocoo()
        area, neighbor = ([self.ids[row] for row in rows] for rows in (links.row, links.col))
        return table({"id": area, "neighbor": neighbor, "weight": links.data.copy()})

    def _row(self, row: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return one area's neighbours, with their weights before and after any standardising."""
        cells = slice(*self._raw.indptr[row : row + 2])
        return self._raw.indices[cells].copy(), self._raw.data[cells].copy(), self._matrix.data[cells].copy()

    def _relinked(self, links: sp.csr_array) -> Weights:
        """Return other links among the same areas."""
        return Weights._among(self._rows, links, self._standardized)

    def _subset(self, rows: np.ndarray) -> Weights:
        """Keep some areas. Rows that were standardised are standardised again."""
        if len(rows) == self.n:
            return self
        return Weights._among(self._rows.subset(rows), self._raw[rows][:, rows], self._standardized)


def as_weights(w: Any) -> Weights:
    """Check that a method was given Weights."""
    if not isinstance(w, Weights):
        raise TeachkitError(_("This method needs spatial weights. Make them with tk.Weights.queen(areas)."))
    return w


def _square(matrix: Any) -> sp.csr_array:
    """Return a sparse copy of a square matrix, with no stored zeros."""
    try:
        raw = sp.csr_array(matrix if sp.issparse(matrix) else np.asarray(matrix), dtype=float, copy=True)
    except (TypeError, ValueError):
        raw = sp.csr_array((0, 1))
    if raw.ndim != 2 or raw.shape[0] != raw.shape[1] or not raw.shape[0]:
        raise TeachkitError(
            _("Weights need a square matrix of numbers, with a row and a column for each area.")
        )
    raw.sum_duplicates()
    raw.eliminate_zeros()
    return raw


def _stacked(places: Places) -> np.ndarray:
    """Tell which places stand on the very spot of another."""
    return nearest_distances(places) <= places.rounding


def _links(i: np.ndarray, j: np.ndarray, n: int) -> sp.csr_array:
    return sp.csr_array((np.ones(len(i)), (i, j)), shape=(n, n))
