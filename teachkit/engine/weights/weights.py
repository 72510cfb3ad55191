"""The weights matrix W and the ways to build it."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar
from weakref import WeakKeyDictionary, WeakValueDictionary

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike

from teachkit.engine.files import write_whole
from teachkit.engine.inputs.checks import number_between, positive_number, whole_number
from teachkit.engine.inputs.geometry import default_tolerance, polygons
from teachkit.engine.inputs.ids import Rows, check_ids, listed_rows, names_of, rows_of_places
from teachkit.engine.inputs.places import Places, places_of
from teachkit.engine.inputs.types import FilePath, Ids, Layer, Locations, Shapes
from teachkit.engine.map_checks.telling import Rule, warn_of_faults
from teachkit.engine.result import Displayed, read_only, table
from teachkit.engine.weights import contiguity, flows, formats, orders, storage
from teachkit.engine.weights.distance import MOST_LINKS, nearest, nearest_distances, pairs_within
from teachkit.language import TeachkitError, Text, _, listing, warn

if TYPE_CHECKING:
    import libpysal
    import pandas as pd

Id = TypeVar("Id", bound=Hashable)

_MOST_CELLS = 1_000_000
_SUBSETS: WeakKeyDictionary[Weights, WeakValueDictionary[bytes, Weights]] = WeakKeyDictionary()
"""Those that some result still holds. Results on the same areas share one, which saves a copy of W each."""


class Weights(Displayed):
    """Spatial weights: row i of the matrix W holds the weight of each neighbour of area i.

    Weights never change once built, and statistics use them as given. An area is never its own neighbour.
    Most are made by a builder, such as ``Weights.queen`` or ``Weights.knn``.

    Parameters
    ----------
    matrix : array_like, sparse array or DataFrame
        A square matrix of weights, none negative, with zeros on its diagonal.
    ids : iterable, optional
        A distinct id for each row. By default, the labels of a DataFrame that has the same ones on its rows
        and columns. Any other matrix has only row numbers, to which labelled values cannot be matched.
    names : iterable of str, optional
        What messages call each area; its id by default.
    standardize : bool, default True
        Divide each row by its sum.

    Attributes
    ----------
    n : int
        The number of areas.
    ids : tuple
        The id of each row: 0, 1, 2… where there are none.
    names : tuple of str
        Each area's name if the map had one, or else its id.
    standardized : bool
        Whether each row was divided by its sum.
    sparse : scipy.sparse.csr_array
        A copy of W.
    neighbors : dict
        The ids of each area's neighbours.
    counts : ndarray of int
        The number of neighbours of each area.
    islands : list
        The ids of the areas without neighbours.
    components : list of list
        The ids in each separate group of areas, largest first, whatever the links' direction. An island is a
        group.
    one_way_links : int
        How many links are not returned.

    References
    ----------
    .. [1] Paiva, C. *Dependência espacial*.
    .. [2] Almeida, E. *Econometria espacial aplicada*, chapter 4.

    Examples
    --------
    >>> w = tk.Weights([[0, 1, 3], [1, 0, 0], [3, 0, 0]], ids=["A", "B", "C"])
    >>> w.sparse.toarray()[0].tolist()
    [0.0, 0.25, 0.75]
    """

    _doubt_about_key: Text | None = None
    _rule: tuple[Any, ...] = ()
    """The builder's name and settings, such as ("knn", 4), for the note under a printed map."""

    def __init__(
        self,
        matrix: ArrayLike | sp.sparray | sp.spmatrix | pd.DataFrame,
        *,
        ids: Iterable[Hashable] | None = None,
        names: Iterable[str] | None = None,
        standardize: bool = True,
    ) -> None:
        raw = storage.square(matrix, copy=True)
        rows = listed_rows(raw.shape[0], ids, names)
        if ids is None:
            rows = replace(_rows_of_matrix(matrix, rows.n), given_names=rows.given_names)
        self._fill(raw, rows, standardize)
        if raw.nnz > MOST_LINKS:
            warn(
                _(
                    "These weights have {count} links. Above {most}, a statistic may need more memory than "
                    "the 2 GB that Binder gives. Keep only the strongest links.",
                    count=raw.nnz,
                    most=MOST_LINKS,
                )
            )

    @classmethod
    def _among(cls, rows: Rows, matrix: Any, standardize: bool) -> Weights:
        """Build weights on rows already read, and on a matrix that nothing else will change."""
        check_ids(rows.ids, rows.n)
        w = cls.__new__(cls)
        w._fill(storage.square(matrix, copy=False), replace(rows, table=None), standardize)
        w._doubt_about_key = formats.doubt_about_key(rows)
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
        self._divisors = raw.sum(axis=1) if standardize else np.ones(raw.shape[0])

    @classmethod
    def queen(
        cls,
        areas: Shapes,
        *,
        ids: Ids | None = None,
        tolerance: float | None = None,
        standardize: bool = True,
    ) -> Weights:
        """Link polygons that share any point of their borders, even a corner.

        Repeated, nested and overlapping areas, narrow gaps and water bodies draw a warning.

        Parameters
        ----------
        areas : GeoDataFrame or list of polygons
            The areas. The test is geometric, so neighbours need not share a vertex.
        ids : str or iterable, optional
            The name of the column that holds the ids, or the ids themselves. By default, the index of the map
            or table. Anything else has only row numbers, to which labelled values cannot be matched.
        tolerance : float, optional
            Borders closer than this, in the map's own unit, count as touching. By default, a millionth of a
            typical area's width.
        standardize : bool, default True
            Divide each row by its sum.

        Returns
        -------
        Weights
            Equal weights for the areas that touch.

        References
        ----------
        .. [1] Almeida, E. *Econometria espacial aplicada*, chapter 4.

        Examples
        --------
        >>> squares = [shapely.box(x, y, x + 1, y + 1) for y in (0, 1) for x in (0, 1)]
        >>> tk.Weights.queen(squares).neighbors[0]
        [1, 2, 3]
        """
        return cls._contiguity(areas, ids, tolerance, standardize, need_edge=False)

    @classmethod
    def rook(
        cls,
        areas: Shapes,
        *,
        ids: Ids | None = None,
        tolerance: float | None = None,
        standardize: bool = True,
    ) -> Weights:
        """Link polygons that share a stretch of border.

        Repeated, nested and overlapping areas, narrow gaps and water bodies draw a warning.

        Parameters
        ----------
        areas : GeoDataFrame or list of polygons
            The areas. The test is geometric, so neighbours need not share a vertex.
        ids : str or iterable, optional
            The name of the column that holds the ids, or the ids themselves. By default, the index of the map
            or table. Anything else has only row numbers, to which labelled values cannot be matched.
        tolerance : float, optional
            Borders closer than this, in the map's own unit, count as touching. By default, a millionth of a
            typical area's width.
        standardize : bool, default True
            Divide each row by its sum.

        Returns
        -------
        Weights
            Equal weights for the areas that share a border.

        References
        ----------
        .. [1] Almeida, E. *Econometria espacial aplicada*, chapter 4.

        Examples
        --------
        >>> squares = [shapely.box(x, y, x + 1, y + 1) for y in (0, 1) for x in (0, 1)]
        >>> tk.Weights.rook(squares).neighbors[0]
        [1, 2]
        """
        return cls._contiguity(areas, ids, tolerance, standardize, need_edge=True)

    @classmethod
    def _contiguity(
        cls, areas: Any, ids: Any, tolerance: float | None, standardize: bool, *, need_edge: bool
    ) -> Weights:
        shapes = polygons(areas)
        gap = default_tolerance(shapes) if tolerance is None else tolerance
        i, j = contiguity.touching_pairs(shapes, number_between("tolerance", gap, 0), need_edge=need_edge)
        links = storage.both_ways(storage.links(i, j, len(shapes)))
        w = cls._among(rows_of_places(areas, len(shapes), ids), links, standardize)
        rule: Rule = "rook" if need_edge else "queen"
        warn_of_faults(areas, rule, tolerance)
        return w._made_by(rule)

    @classmethod
    def knn(
        cls,
        x: Locations,
        *,
        k: int = 4,
        ids: Ids | None = None,
        lonlat: bool | None = None,
        standardize: bool = True,
    ) -> Weights:
        """Link each place to its k nearest. B may be among A's nearest while A is not among B's.

        Distances that differ only by rounding are equal, and the earlier row wins a tie. Places on one spot
        draw a warning. More than 20 million links are refused.

        Parameters
        ----------
        x : GeoDataFrame, Pattern, list of shapes or array_like
            The places: a map, or one row of x and y for each. Polygons stand at their centroids.
        k : int, default 4
            The number of neighbours, from 1 to n − 1.
        ids : str or iterable, optional
            The name of the column that holds the ids, or the ids themselves. By default, the index of the map
            or table. Anything else has only row numbers, to which labelled values cannot be matched.
        lonlat : bool, optional
            Whether the coordinates are longitude and latitude, so that distances are great-circle kilometres
            on a sphere of radius 6,371.0088 km. By default a map's CRS decides, and bare coordinates are
            planar.
        standardize : bool, default True
            Divide each row by its sum.

        Returns
        -------
        Weights
            Equal weights for each place's k nearest.

        References
        ----------
        .. [1] Almeida, E. *Econometria espacial aplicada*, chapter 4.

        Examples
        --------
        >>> tk.Weights.knn([(0, 0), (1, 0), (5, 0)], k=1).neighbors
        {0: [1], 1: [0], 2: [1]}
        """
        places = places_of(x, lonlat)
        n = len(places.xy)
        others = nearest(places, whole_number("k", k, 1, n - 1))
        links = storage.links(np.repeat(np.arange(n, dtype=np.int32), others.shape[1]), others.ravel(), n)
        w = cls._among(rows_of_places(x, n, ids), links, standardize)
        if not warn_of_faults(x) and (stacked := _stacked(places)).any():
            warn(
                _(
                    "These places share their position with another: {names}. Among equally near places, "
                    "the order of the rows decides. Check for repeated rows.",
                    names=w._rows.named(stacked),
                )
            )
        return w._made_by("knn", others.shape[1])

    @classmethod
    def distance_band(
        cls,
        x: Locations,
        *,
        distance: float | None = None,
        ids: Ids | None = None,
        lonlat: bool | None = None,
        standardize: bool = True,
    ) -> Weights:
        """Link places that are at most a given distance apart.

        Distances that differ only by rounding are equal. More than 20 million links are refused.

        Parameters
        ----------
        x : GeoDataFrame, Pattern, list of shapes or array_like
            The places: a map, or one row of x and y for each. Polygons stand at their centroids.
        distance : float, optional
            In kilometres for longitude and latitude, or else in the map's unit. By default, the shortest
            distance that leaves no island.
        ids : str or iterable, optional
            The name of the column that holds the ids, or the ids themselves. By default, the index of the map
            or table. Anything else has only row numbers, to which labelled values cannot be matched.
        lonlat : bool, optional
            Whether the coordinates are longitude and latitude, so that distances are great-circle kilometres
            on a sphere of radius 6,371.0088 km. By default a map's CRS decides, and bare coordinates are
            planar.
        standardize : bool, default True
            Divide each row by its sum.

        Returns
        -------
        Weights
            Equal weights for the places within reach.

        References
        ----------
        .. [1] Almeida, E. *Econometria espacial aplicada*, chapter 4.

        Examples
        --------
        >>> tk.Weights.distance_band([(0, 0), (1, 0), (5, 0)], distance=2).neighbors
        {0: [1], 1: [0], 2: []}
        """
        places = places_of(x, lonlat)
        reach = nearest_distances(places).max() if distance is None else positive_number("distance", distance)
        links = storage.both_ways(storage.links(*pairs_within(places, reach), len(places.xy)))
        w = cls._among(rows_of_places(x, len(places.xy), ids), links, standardize)
        warn_of_faults(x)
        return w._made_by("band", float(reach), places.unit)

    @classmethod
    def inverse_distance(
        cls,
        x: Locations,
        *,
        power: float = 1,
        distance: float | None = None,
        ids: Ids | None = None,
        lonlat: bool | None = None,
        standardize: bool = True,
    ) -> Weights:
        """Weigh every other place, or those within a distance, by 1 / distance ** power.

        Places on one spot are refused. So are more than 20 million links: above about 4,400 places, give
        ``distance``.

        Parameters
        ----------
        x : GeoDataFrame, Pattern, list of shapes or array_like
            The places: a map, or one row of x and y for each. Polygons stand at their centroids.
        power : float, default 1
            From 0 to 10. The higher it is, the more the nearest places count.
        distance : float, optional
            The longest link: in kilometres for longitude and latitude, or else in the map's unit.
        ids : str or iterable, optional
            The name of the column that holds the ids, or the ids themselves. By default, the index of the map
            or table. Anything else has only row numbers, to which labelled values cannot be matched.
        lonlat : bool, optional
            Whether the coordinates are longitude and latitude, so that distances are great-circle kilometres
            on a sphere of radius 6,371.0088 km. By default a map's CRS decides, and bare coordinates are
            planar.
        standardize : bool, default True
            Divide each row by its sum.

        Returns
        -------
        Weights
            Weights that fall with distance.

        References
        ----------
        .. [1] Almeida, E. *Econometria espacial aplicada*, chapter 4.

        Examples
        --------
        >>> w = tk.Weights.inverse_distance([(0, 0), (2, 0), (0, 4)], standardize=False)
        >>> w.sparse.toarray()[0].tolist()
        [0.0, 0.5, 0.25]
        """
        places, power = places_of(x, lonlat), number_between("power", power, 0, 10)
        n = len(places.xy)
        rows = rows_of_places(x, n, ids)
        warn_of_faults(x)
        if (stacked := _stacked(places)).any():
            raise TeachkitError(
                _(
                    "These places share their position with another, and 1 / 0 is no weight: {names}. Merge "
                    "them, or use a distance band.",
                    names=rows.named(stacked),
                )
            )
        i, j = pairs_within(places, np.inf if distance is None else positive_number("distance", distance))
        links = storage.links(i, j, n, places.between(i, j) ** -power)
        w = cls._among(rows, storage.both_ways(links), standardize)
        return w._made_by("inverse", power, distance, places.unit)

    @classmethod
    def lattice(cls, rows: int, columns: int, *, standardize: bool = True) -> Weights:
        """Link the cells of a grid by the rook rule.

        Cells are numbered row by row, from 0, and those numbers are their ids.

        Parameters
        ----------
        rows : int
            The number of rows.
        columns : int
            The number of columns. The grid may have up to a million cells.
        standardize : bool, default True
            Divide each row by its sum.

        Returns
        -------
        Weights
            Equal weights for the cells that share a side.

        References
        ----------
        .. [1] Almeida, E. *Econometria espacial aplicada*, chapter 4.

        Examples
        --------
        >>> tk.Weights.lattice(3, 3).neighbors[4]
        [1, 3, 5, 7]
        """
        rows, columns = whole_number("rows", rows, 1), whole_number("columns", columns, 1)
        cell = np.arange(whole_number("rows × columns", rows * columns, 1, _MOST_CELLS)).reshape(
            rows, columns
        )
        links = storage.links(np.append(cell[:, :-1], cell[:-1]), np.append(cell[:, 1:], cell[1:]), cell.size)
        return cls(storage.both_ways(links), ids=range(cell.size), standardize=standardize)._made_by("rook")

    @classmethod
    def from_neighbors(cls, neighbors: Mapping[Id, Iterable[Id]], *, standardize: bool = True) -> Weights:
        """Take the links as they are listed.

        Parameters
        ----------
        neighbors : dict
            For the id of each area, the ids of its neighbours. A link need not be returned.
        standardize : bool, default True
            Divide each row by its sum.

        Returns
        -------
        Weights
            Equal weights for the links listed, with the areas in the dict's order.

        References
        ----------
        .. [1] Paiva, C. *Dependência espacial*.

        Examples
        --------
        >>> tk.Weights.from_neighbors({"A": ["B"], "B": ["A", "C"], "C": ["B"]}).counts.tolist()
        [1, 2, 1]
        """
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
        return cls(storage.links(i, j, len(row_of)), ids=row_of, standardize=standardize)

    @classmethod
    def from_flows(
        cls,
        table: pd.DataFrame | Iterable[tuple[Hashable, Hashable, float]],
        *,
        columns: Sequence[str] | None = None,
        ids: Iterable[Hashable] | Layer | None = None,
        least: float = 0,
        symmetric: bool = True,
        standardize: bool = True,
    ) -> Weights:
        """Weigh each pair of areas by the trips, migrants or goods between them.

        Parameters
        ----------
        table : DataFrame or list of tuples
            Rows of origin, destination and flow, or a square DataFrame with the ids on both sides. Repeated
            rows add up. Flows within an area are ignored.
        columns : sequence of str, optional
            The names of the origin, destination and value columns, in a wider table.
        ids : iterable or GeoDataFrame, optional
            Every area, in the map's order; a map gives its index. By default, the areas in the table.
        least : float, default 0
            A pair with a smaller flow is not linked.
        symmetric : bool, default True
            Add up the two directions.
        standardize : bool, default True
            Divide each row by its sum.

        Returns
        -------
        Weights
            Weights in proportion to the flows.

        Examples
        --------
        >>> tk.Weights.from_flows([("A", "B", 30), ("A", "C", 10)]).to_frame()["weight"].tolist()
        [0.75, 0.25, 1.0, 1.0]
        """
        trips = flows.read_trips(table, columns, ids)
        links = flows.flow_links(trips, number_between("least", least, 0), symmetric)
        return cls(links, ids=trips.ids, names=names_of(ids), standardize=standardize)._made_by("flows")

    @classmethod
    def from_travel_times(
        cls,
        table: pd.DataFrame | Iterable[tuple[Hashable, Hashable, float]],
        *,
        columns: Sequence[str] | None = None,
        ids: Iterable[Hashable] | Layer | None = None,
        within: float | None = None,
        power: float = 1,
        symmetric: bool = True,
        standardize: bool = True,
    ) -> Weights:
        """Weigh each pair of areas by 1 / time ** power.

        Parameters
        ----------
        table : DataFrame or list of tuples
            Rows of origin, destination and time, or a square DataFrame with the ids on both sides. An absent
            or infinite time is no link. Trips within an area are ignored.
        columns : sequence of str, optional
            The names of the origin, destination and value columns, in a wider table.
        ids : iterable or GeoDataFrame, optional
            Every area, in the map's order; a map gives its index. By default, the areas in the table.
        within : float, optional
            A pair that takes longer is not linked.
        power : float, default 1
            From 0, which weighs all links equally, to 10.
        symmetric : bool, default True
            Give each pair the mean of the directions in the table.
        standardize : bool, default True
            Divide each row by its sum.

        Returns
        -------
        Weights
            Weights that fall with travel time.

        Examples
        --------
        >>> w = tk.Weights.from_travel_times([("A", "B", 2), ("A", "C", 4)], standardize=False)
        >>> w.sparse.toarray()[0].tolist()
        [0.0, 0.5, 0.25]
        """
        trips = flows.read_trips(table, columns, ids)
        longest = np.inf if within is None else positive_number("within", within)
        links = flows.time_links(trips, longest, number_between("power", power, 0, 10), symmetric)
        return cls(links, ids=trips.ids, names=names_of(ids), standardize=standardize)._made_by("times")

    @classmethod
    def from_libpysal(
        cls, w: libpysal.weights.W | libpysal.graph.Graph, *, standardize: bool = True
    ) -> Weights:
        """Take weights made by libpysal. For a SciPy sparse matrix, call ``Weights(matrix)``.

        Parameters
        ----------
        w : libpysal.weights.W or libpysal.graph.Graph
            The weights. Ids that run 0, 1, 2… are taken as row numbers, to which labelled values cannot be
            matched.
        standardize : bool, default True
            Divide each row by its sum.

        Returns
        -------
        Weights
            The same links, in the same order.

        Examples
        --------
        >>> w = tk.Weights.from_neighbors({"A": ["B"], "B": ["A"]})
        >>> tk.Weights.from_libpysal(w.to_libpysal()).neighbors
        {'A': ['B'], 'B': ['A']}
        """
        ids = getattr(w, "id_order", getattr(w, "unique_ids", None))
        if ids is None or not hasattr(w, "sparse"):
            raise TeachkitError(_("from_libpysal needs a W or a Graph made by libpysal."))
        numbered = list(ids) == list(range(len(ids)))  # as libpysal numbers rows that have no ids
        return cls(w.sparse, ids=None if numbered else ids, standardize=standardize)

    @classmethod
    def read(
        cls,
        path: FilePath,
        *,
        ids: Iterable[Hashable] | Layer | None = None,
        binary: bool | None = None,
        standardize: bool = True,
    ) -> Weights:
        """Read a GAL or GWT file, as GeoDa, libpysal and spdep write them.

        The header is ``n`` or ``0 n layer key``, and the layer may be quoted. A GAL island is read with or
        without its empty line. For another program's GWT file with islands, give ``ids``; if rows are plainly
        numbered from 0 or 1, the islands are filled in with a warning. A GWT file may instead be a table of
        pairs under the names of its columns, as a spreadsheet saves it; a column of distances then gives
        only the links.

        Parameters
        ----------
        path : str or Path
            A .gal or .gwt file of up to 200 MB and a million areas, in UTF-8, UTF-16 or Windows-1252, with
            any line end. More than 20 million links are refused.
        ids : iterable or GeoDataFrame, optional
            The map's ids, which set the type of the ids and the order of the rows. Without it, rows are in
            the file's order, and ids are integers only if all are written as such, so 007 keeps its zeros.
            Ids that run 0, 1, 2…, or that number the rows of a file with no key, are then taken as row
            numbers, to which labelled values cannot be matched.
        binary : bool, optional
            Read only the links. A GWT file's third column is otherwise taken as weights, as libpysal does,
            but GeoDa keeps distances there. A file that could be either draws a warning until this is set.
        standardize : bool, default True
            Divide each row by its sum.

        Returns
        -------
        Weights
            The weights in the file.

        Examples
        --------
        >>> from pathlib import Path
        >>> size = Path("pair.gal").write_text("2\\nA 1\\nB\\nB 1\\nA\\n")
        >>> tk.Weights.read("pair.gal", ids=["B", "A"]).neighbors
        {'B': ['A'], 'A': ['B']}
        """
        matrix, rows = formats.read(path, ids, binary)
        return cls._among(rows, matrix, standardize)

    def write(self, path: FilePath, *, key: str = "id", overwrite: bool = False) -> Path:
        """Save the links as GAL, or the links and their weights as GWT.

        The file is UTF-8, and is written whole or not at all. Ids cannot hold spaces. GAL loses unequal
        weights, with a warning. GWT has no line for an island, as in GeoDa: the header names it for
        teachkit, and libpysal leaves it out.

        Parameters
        ----------
        path : str or Path
            A name that ends in .gal or .gwt.
        key : str, default "id"
            The name of the map's column that holds these ids, which GeoDa looks for. The header is
            ``0 n teachkit key``. A GeoPackage from ``save_table`` has the map's index as its column "id".
        overwrite : bool, default False
            Replace a file that already exists.

        Returns
        -------
        Path
            The file written.

        Examples
        --------
        >>> w = tk.Weights.from_neighbors({"A": ["B"], "B": ["A"]})
        >>> w.write("links.gal", key="code").read_text().splitlines()
        ['0 2 teachkit code', 'A 1', 'B', 'B 1', 'A']
        """
        content = formats.written(self.sparse, self.ids, formats.format_of(path), key)
        written = write_whole(path, content, overwrite=overwrite)
        if key == formats.KEY and self._doubt_about_key:
            warn(self._doubt_about_key.again())
        return written

    def to_libpysal(self) -> libpysal.weights.W:
        """Hand the weights to libpysal, which must be installed.

        Returns
        -------
        libpysal.weights.W
            The same ids, order and weights.

        Examples
        --------
        >>> w = tk.Weights.from_neighbors({"A": ["B"], "B": ["A"]})
        >>> w.to_libpysal().id_order
        ['A', 'B']
        """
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
        return storage.divided_by_rows(self._raw, self._divisors)

    @cached_property
    def counts(self) -> np.ndarray:
        """The number of neighbours of each area."""
        return read_only(np.diff(self._raw.indptr))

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
        rows = np.split(self._raw.indices, self._raw.indptr[1:-1])
        return {area: [self.ids[j] for j in row] for area, row in zip(self.ids, rows, strict=True)}

    def binary(self) -> Weights:
        """Give every link the weight 1.

        Returns
        -------
        Weights
            The same links, not standardised.

        Examples
        --------
        >>> tk.Weights.lattice(1, 3).binary().sparse.toarray()[1].tolist()
        [1.0, 0.0, 1.0]
        """
        w = self._changed(storage.with_values(self._raw, np.ones(self._raw.nnz)), standardize=False)
        return w._made_by(*self._rule) if self._rule[:1] not in [("inverse",), ("flows",), ("times",)] else w

    def standardize(self) -> Weights:
        """Divide each row by its sum.

        Returns
        -------
        Weights
            The same links, with each area's weights summing to 1.

        References
        ----------
        .. [1] Paiva, C. *Dependência espacial*.

        Examples
        --------
        >>> w = tk.Weights.lattice(1, 3, standardize=False)
        >>> w.standardize().sparse.toarray()[1].tolist()
        [0.5, 0.0, 0.5]
        """
        return self._changed(self._raw, standardize=True)._made_by(*self._rule)

    def of_order(self, k: int, *, cumulative: bool = False) -> Weights:
        """Link the areas whose shortest path has exactly k steps.

        Parameters
        ----------
        k : int
            The order: 1 for neighbours, 2 for neighbours of neighbours, and so on. More than 20 million links
            are refused.
        cumulative : bool, default False
            Link those at most k steps apart.

        Returns
        -------
        Weights
            Equal weights, standardised if these weights are.

        References
        ----------
        .. [1] Paiva, C. *Dependência espacial*.

        Examples
        --------
        >>> tk.Weights.lattice(1, 4).of_order(2).neighbors
        {0: [2], 1: [3], 2: [0], 3: [1]}
        """
        k = whole_number("k", k, 1)
        chosen = islice(orders.rings(self._raw), 0 if cumulative else min(k - 1, self.n), min(k, self.n))
        w = self._relinked(sum(chosen, sp.csr_array(self._raw.shape, dtype=bool)))
        return w._made_by("order", k, cumulative, self._rule)

    def to_frame(self) -> pd.DataFrame:
        """List the links in a table.

        Returns
        -------
        DataFrame
            One row for each link, with its "id", "neighbor" and "weight".

        Examples
        --------
        >>> tk.Weights.lattice(1, 3).to_frame()["weight"].tolist()
        [1.0, 0.5, 0.5, 1.0]
        """
        ids, links = table({"id": self.ids})["id"].array, self.sparse
        frame = table({"id": ids.repeat(self.counts)})
        frame["neighbor"] = ids.take(links.indices)
        frame["weight"] = links.data
        return frame

    def _row(self, row: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return one area's neighbours, with their weights before and after any standardising."""
        cells = slice(*self._raw.indptr[row : row + 2])
        given = self._raw.data[cells].copy()
        return self._raw.indices[cells].copy(), given, given / self._divisors[row]

    def _made_by(self, *rule: Any) -> Weights:
        self._rule = rule
        return self

    def _changed(self, links: sp.csr_array, *, standardize: bool) -> Weights:
        w = Weights._among(self._rows, links, standardize)
        w._doubt_about_key = self._doubt_about_key
        return w

    def _relinked(self, links: sp.csr_array) -> Weights:
        """Return other links among the same areas."""
        return self._changed(links, standardize=self._standardized)

    def _subset(self, rows: np.ndarray) -> Weights:
        """Keep some areas. Rows that were standardised are standardised again."""
        if len(rows) == self.n:
            return self
        made, key = _SUBSETS.setdefault(self, WeakValueDictionary()), rows.tobytes()
        if (kept := made.get(key)) is None:
            links = self._raw[rows][:, rows]
            kept = made[key] = Weights._among(self._rows.subset(rows), links, self._standardized)
            kept._rule = self._rule
        return kept


def as_weights(w: Any) -> Weights:
    """Check that a method was given Weights."""
    if not isinstance(w, Weights):
        raise TeachkitError(_("This method needs spatial weights. Make them with tk.Weights.queen(areas)."))
    return w


def _rows_of_matrix(matrix: Any, n: int) -> Rows:
    """A DataFrame with the same labels on its rows and columns lends them as ids."""
    labelled = hasattr(matrix, "columns") and matrix.index.equals(matrix.columns)
    return rows_of_places(matrix.index.to_series() if labelled else None, n)


def _stacked(places: Places) -> np.ndarray:
    """Tell which places stand on the very spot of another."""
    return nearest_distances(places) <= places.rounding
