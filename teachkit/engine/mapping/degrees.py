"""How long a degree is on the ground, and so why distances need a projection."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

import numpy as np

from teachkit.engine.inputs.ids import listed_rows
from teachkit.engine.inputs.types import Floats, Values
from teachkit.engine.inputs.values import one_column, split_labels
from teachkit.engine.result import Result, result, table
from teachkit.language import TeachkitError, _

if TYPE_CHECKING:
    import pandas as pd

EARTH_RADIUS = 6371.0  # km
DEGREE = 2 * np.pi * EARTH_RADIUS / 360


@result
class DegreeLengthsResult(Result):
    """The length of a degree at some places: the result of ``degree_lengths``.

    Attributes
    ----------
    ids, names : tuple
        Each place's id and name.
    latitudes : ndarray
        In degrees, negative in the south.
    north_south : float
        The kilometres in a degree of latitude.
    east_west : ndarray
        The kilometres in a degree of longitude, at each place.
    notes : tuple of str
        The warnings given during the calculation.
    """

    ids: tuple[Hashable, ...]
    names: tuple[str, ...]
    latitudes: Floats
    north_south: float
    east_west: Floats

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each place."""
        lengths = {"km_east_west": self.east_west, "km_north_south": self.north_south}
        return table({"name": self.names, "latitude": self.latitudes, **lengths}, self.ids)


def degree_lengths(latitudes: Values | float, *, names: Iterable[str] | None = None) -> DegreeLengthsResult:
    """Find the kilometres in a degree of longitude: 111.2 × cos(latitude).

    The Earth is taken as a sphere of radius 6,371 km, which is right to within 1%.

    Parameters
    ----------
    latitudes : float, list, Series or dict
        In degrees, from −90 to 90.
    names : list or Series, optional
        The places' names. The keys of a dict serve as well.

    Returns
    -------
    DegreeLengthsResult
        The length of a degree from east to west, and from north to south.

    References
    ----------
    Snyder, J. P. (1987). Map Projections: A Working Manual. U.S. Geological Survey Professional Paper 1395.

    Examples
    --------
    >>> tk.degree_lengths([0, 60]).east_west.round(1).tolist()
    [111.2, 55.6]
    """
    ids, cells = split_labels([latitudes] if np.isscalar(latitudes) else latitudes)
    degrees = one_column("latitudes", cells)
    if not len(degrees) or not (np.abs(degrees) <= 90).all():
        raise TeachkitError(_("Give latitudes in degrees, from −90 to 90, such as [0, -23.5]."))
    rows = listed_rows(len(degrees), ids, names)
    return DegreeLengthsResult(
        ids=rows.ids,
        names=rows.names,
        latitudes=degrees,
        north_south=DEGREE,
        east_west=DEGREE * np.cos(np.radians(degrees)),
    )
