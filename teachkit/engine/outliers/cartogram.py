"""A circle cartogram: each area becomes a circle whose area is proportional to its value."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

import numpy as np
import shapely

from teachkit.engine.inputs.geometry import polygons, projected
from teachkit.engine.inputs.ids import rows_of
from teachkit.engine.inputs.places import area_points
from teachkit.engine.inputs.types import Layer, Missing, Values
from teachkit.engine.inputs.values import read_values
from teachkit.engine.outliers.column import read_column
from teachkit.engine.outliers.packing import push_apart, scale_without_overlap
from teachkit.engine.result import Result, result, table
from teachkit.language import TeachkitError, _, warn

if TYPE_CHECKING:
    import pandas as pd

_COVER = 0.4
"""The circles' total area, as a share of the map's."""


@result
class CartogramResult(Result):
    """The circles of a cartogram, from ``cartogram``.

    Arrays have one row for each area. An area without a value has NaN for its circle.

    Attributes
    ----------
    xy : ndarray of shape (n, 2)
        The circles' centres.
    radii : ndarray
        Their radii.
    scale : float
        A radius is this times the square root of the value's size.
    origins : ndarray of shape (n, 2)
        Where the circles started. Longitude and latitude are projected to kilometres.
    ids, names : tuple
        The areas' ids and names.
    values : ndarray
        Their values.
    notes : tuple of str
        The warnings given during the calculation.
    """

    ids: tuple[Hashable, ...]
    names: tuple[str, ...]
    values: np.ndarray
    origins: np.ndarray
    xy: np.ndarray
    radii: np.ndarray
    scale: float

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each area."""
        columns = {"name": self.names, "value": self.values, "x": self.xy[:, 0], "y": self.xy[:, 1]}
        return table(columns | {"radius": self.radii}, self.ids)


def cartogram(
    areas: Layer | Iterable[shapely.Geometry], values: Values, *, missing: Missing = "raise"
) -> CartogramResult:
    """Turn each area into a circle whose size shows its value.

    The circles start on the areas' centroids, cover 40% of the map's area, and are pushed apart until none
    overlaps. If an overlap remains, all shrink alike. The area of a circle, not its radius, follows the
    value: four times the value is twice as wide.

    Parameters
    ----------
    areas : GeoDataFrame, GeoSeries or sequence of polygons
        The map. Longitude and latitude are projected about its centre, which distorts a world map: project
        that first.
    values : array_like, Series or dict
        One number for each area. A list or array follows the order of the map; a Series or dict is matched to
        it by id. A negative value is drawn by its size, with a warning.
    missing : {"raise", "drop"}, default "raise"
        Whether areas without a value are refused or left out.

    Returns
    -------
    CartogramResult
        ``xy`` and ``radii`` are the circles' centres and radii.

    Notes
    -----
    The cartogram keeps rough position, not adjacency.

    References
    ----------
    .. [1] Almeida, E. Econometria espacial aplicada, chapter 4.

    Examples
    --------
    >>> squares = [shapely.box(0, 0, 1, 1), shapely.box(1, 0, 2, 1)]
    >>> circles = tk.cartogram(squares, [10, 40])
    >>> float(circles.radii[1] / circles.radii[0])
    2.0
    """
    shapes = polygons(projected(areas))
    labels = rows_of(areas, len(shapes))
    column = read_column(read_values(values, labels), labels.names, missing)
    size, notes = np.abs(column.known), column.notes
    if not size.any():
        raise TeachkitError(
            _("Every value is zero, so there are no circles to draw. Choose another variable.")
        )
    if (column.known < 0).any():
        notes += (
            warn(_("Some values are negative. Their circles show the size of the value, without its sign.")),
        )

    known = ~np.isnan(column.values)
    origins = area_points(shapes, inside=False)
    scale = np.sqrt(_COVER * shapely.area(shapes).sum() / (np.pi * size.sum()))
    xy = np.full_like(origins, np.nan)
    xy[known] = push_apart(origins[known], scale * np.sqrt(size))
    # Should any overlap be left, all the circles shrink alike, which keeps them proportional.
    scale *= scale_without_overlap(xy[known], scale * np.sqrt(size))
    return CartogramResult(
        ids=labels.ids,
        names=labels.names,
        values=column.values,
        origins=origins,
        xy=xy,
        radii=scale * np.sqrt(np.abs(column.values)),
        scale=scale,
        notes=notes,
    )
