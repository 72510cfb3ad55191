"""A point pattern: events on a plane, with the region in which they were looked for."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from teachkit.engine.inputs.geometry import as_region, is_geographic, is_layer, projected, unit_of
from teachkit.engine.inputs.ids import index_of, rows_of_places
from teachkit.engine.inputs.places import coordinates
from teachkit.engine.inputs.types import Floats, Region, Shapes, Variable
from teachkit.engine.inputs.values import Columns, read_columns
from teachkit.engine.result import Displayed, read_only, table
from teachkit.language import TeachkitError, _, listing, ngettext, warn

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike
    from pyproj import CRS


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Pattern(Displayed):
    """Points in planar coordinates, inside a study region, with any values measured at them.

    Parameters
    ----------
    xy : array_like, DataFrame or GeoDataFrame
        One row of x and y for each point, or a layer of points. A layer in longitude and latitude is
        projected, with equal areas, to kilometres. A point outside the region, or without finite coordinates,
        is refused by row; one on the boundary is inside.
    region : Polygon, MultiPolygon or GeoDataFrame, optional
        Where the points were looked for; holes are allowed. Every statistic depends on it, so give it:
        without one the convex hull is used, with a warning.
    unit : str, optional
        The unit of length, for display. By default, that of the layer's CRS.
    names : iterable, optional
        A name for each point, in order.
    crs : CRS or str, optional
        The CRS of bare coordinates. A layer brings its own.
    values : str, array_like, Series, dict or DataFrame, optional
        One number for each point, called "value" or by the Series' name; or a mapping or DataFrame of named
        columns; or the name of a column of ``xy``. Labelled values are matched to the index of ``xy``. NaN is
        a missing value. No column may be called "name", "x" or "y".

    Attributes
    ----------
    xy : ndarray
        The coordinates, one row for each point.
    region : Polygon or MultiPolygon
        The study region.
    unit : str
        The unit of length, or "".
    names : tuple of str or None
        The name of each point.
    crs : CRS, str or None
        The coordinate reference system, if known.
    values : mapping of str to ndarray
        The named values, which cannot be changed; empty by default. A method that takes a Pattern and values
        also takes one of these names.
    n : int
        The number of points.
    area : float
        The area of the region.
    density : float
        Points for each unit of area.

    References
    ----------
    .. [1] Paiva, J. A. C., Rodríguez, A. and Correia, V. R. M. *Métodos computacionais para analisar padrões
       de pontos espaciais*.

    Examples
    --------
    >>> wells = tk.Pattern([(1, 1), (2, 3)], shapely.box(0, 0, 4, 5), values={"depth": [30, 45]})
    >>> wells.density
    0.1
    >>> wells.values["depth"].tolist()
    [30.0, 45.0]
    """

    xy: Floats
    region: shapely.Geometry
    unit: str
    names: tuple[str, ...] | None
    crs: CRS | str | None
    values: Mapping[str, Floats]
    _source_index: tuple[Hashable, ...] | None

    def __init__(
        self,
        xy: ArrayLike | Shapes | pd.DataFrame,
        region: Region | None = None,
        *,
        unit: str = "",
        names: Iterable[object] | None = None,
        crs: CRS | str | None = None,
        values: Variable | Mapping[str, Variable] | pd.DataFrame | None = None,
    ) -> None:
        xy, region, layer = _on_one_plane(xy, region)
        points = coordinates(xy)
        labels = None if names is None else tuple(str(name) for name in names)
        if labels is not None and len(labels) != len(points):
            raise TeachkitError(
                _(
                    "There are {n} points and {count} names. Give one name for each.",
                    n=len(points),
                    count=len(labels),
                )
            )
        shape = _hull(points) if region is None else as_region(region)
        _check_inside(points, shape, labels)
        crs = crs if layer is None else layer.crs
        vars(self).update(
            xy=read_only(points),
            region=shape,
            unit=str(unit) or unit_of(layer),
            names=labels,
            crs=crs,
            values=_carried(values, xy, len(points), labels),
            _source_index=index_of(xy),
        )

    def __len__(self) -> int:
        return len(self.xy)

    @property
    def n(self) -> int:
        return len(self.xy)

    @property
    def area(self) -> float:
        return float(self.region.area)

    @property
    def density(self) -> float:
        """Points for each unit of area."""
        return self.n / self.area

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each point."""
        names = {} if self.names is None else {"name": self.names}
        return table({**names, "x": self.xy[:, 0], "y": self.xy[:, 1], **self.values})


def as_pattern(pattern: Any, least: int = 2) -> Pattern:
    """Check that a method was given a Pattern with enough points."""
    if not isinstance(pattern, Pattern):
        raise TeachkitError(_("This method needs a point pattern. Make one with tk.Pattern(xy, region)."))
    if pattern.n < least:
        raise TeachkitError(
            _("This method needs at least {least} points, and the pattern has {n}.", least=least, n=pattern.n)
        )
    return pattern


def _on_one_plane(xy: Any, region: Any) -> tuple[Any, Any, Any]:
    """Bring layers to one projected CRS. Also returns a layer that carries it, if there is one."""
    if is_layer(xy) and is_layer(region) and xy.crs is not None and region.crs is not None:
        region = projected(region)
        return xy.to_crs(region.crs), region, region
    if is_geographic(xy) and region is None:
        xy = projected(xy)
    if is_geographic(xy) or is_geographic(region):
        raise TeachkitError(
            _(
                "Distances cannot be measured in degrees. Give both the points and the region as "
                "GeoPandas layers with a CRS, and they will be projected, or give both in planar coordinates."
            )
        )
    return xy, region, next((item for item in (xy, region) if is_layer(item)), None)


def _carried(values: Any, xy: Any, n: int, names: tuple[str, ...] | None) -> Columns:
    if values is None:
        return Columns({})
    rows = rows_of_places(xy, n)
    columns = read_columns(values, replace(rows, given_names=names or rows.given_names))
    if taken := [name for name in columns if name in ("name", "x", "y")]:
        raise TeachkitError(
            _(
                "A pattern's table already has columns called name, x and y. Rename these values, or leave "
                "them out: {names}.",
                names=listing(taken),
            )
        )
    return columns


def _hull(points: np.ndarray) -> shapely.Geometry:
    hull = shapely.MultiPoint(points).convex_hull
    if not hull.area > 0:
        raise TeachkitError(
            _("These points enclose no area, so a region cannot be guessed. Give the region.")
        )
    warn(
        _(
            "No region was given, so the convex hull of the points is used. The result depends on the "
            "region: give the real study area if you know it."
        )
    )
    return as_region(hull)


def _check_inside(points: np.ndarray, region: shapely.Geometry, names: tuple[str, ...] | None) -> None:
    doubtful = np.flatnonzero(~shapely.intersects_xy(region, points[:, 0], points[:, 1]))
    if not len(doubtful):
        return
    rounding = 1e-12 * np.abs(region.bounds).max()  # a point on a slanted edge seldom falls exactly on it
    outside = doubtful[~shapely.dwithin(region, shapely.points(points[doubtful]), rounding)]
    if len(outside):
        raise TeachkitError(
            ngettext(
                "{n} point is outside the region, in row {rows} (counted from 0). Remove it, enlarge the "
                "region, or check that both use the same coordinates.",
                "{n} points are outside the region, in rows {rows} (counted from 0). Remove them, enlarge "
                "the region, or check that both use the same coordinates.",
                len(outside),
                rows=listing(row if names is None else f"{row} ({names[row]})" for row in outside),
            )
        )
