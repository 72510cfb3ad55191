"""Trend surfaces: a polynomial in the coordinates, fitted by least squares."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from teachkit.engine.inference.least_squares import Fit, check_varies, solve
from teachkit.engine.inference.permutation import PermutationTest
from teachkit.engine.inputs.checks import one_of, whole_number
from teachkit.engine.inputs.crs import layer_of_points
from teachkit.engine.inputs.geometry import in_degrees, is_geographic, is_layer, projected
from teachkit.engine.inputs.ids import rows_of_places
from teachkit.engine.inputs.places import planar_positions
from teachkit.engine.inputs.types import Floats, Locations, Missing, Variable
from teachkit.engine.inputs.values import find_missing, read_beside_places, spread, title
from teachkit.engine.points.pattern import Pattern
from teachkit.engine.result import result, table
from teachkit.engine.surfaces.shuffling import fit_test, likeness_test
from teachkit.language import TeachkitError, _

if TYPE_CHECKING:
    import pandas as pd
    from pyproj import CRS

DEGREES = (1, 2, 3, 4)


def powers(degree: int) -> tuple[tuple[int, int], ...]:
    """Return the powers of u and v in each term: 1, u, v, u², uv, v², u³…"""
    return tuple((total - of_v, of_v) for total in range(degree + 1) for of_v in range(total + 1))


def _terms(uv: np.ndarray, degree: int) -> np.ndarray:
    u, v = (np.vander(axis, degree + 1, increasing=True) for axis in uv.T)
    return np.column_stack([u[:, i] * v[:, j] for i, j in powers(degree)])


@result
class TrendSurfaceResult(Fit):
    """A polynomial in u = (x − centre[0]) / scale[0] and v = (y − centre[1]) / scale[1].

    Attributes
    ----------
    degree : int
        The degree of the polynomial.
    xy : ndarray
        The planar coordinates of each place given.
    centre : ndarray
        The middle of the range of x and of y.
    scale : ndarray
        Half of each range, so that u and v run from −1 to 1.
    coefficients : ndarray
        One for each term, in the order of ``powers``.
    powers : tuple of tuple
        The powers of u and v in each term: 1, u, v, u², uv, v², u³…
    crs : CRS, str or None
        The coordinate reference system of ``xy``, if known.
    n : int
        The number of rows used.
    n_coefficients : int
        The number k of coefficients fitted.
    values : ndarray
        The value of each row given.
    fitted : ndarray
        What the model gives for each row; NaN in those left out.
    residuals : ndarray
        Value minus fitted value, for each row; NaN in those left out.
    mean : float
        The mean of the values used.
    total_sum_of_squares : float
        Σ(value − mean)².
    residual_sum_of_squares : float
        Σ residual².
    r_squared : float
        The share of the variation that the model reproduces.
    chance_r_squared : float
        (k − 1)/(n − 1), the exact mean of R² over all shuffles of the values.
    adjusted_r_squared : float
        1 − (1 − R²)/(1 − chance R²).
    f : float
        The F ratio of the model against the mean alone.
    p_value : float
        The classical F test. It assumes independent, normal residuals of equal variance; positive
        autocorrelation makes it too small.
    shuffle_test : PermutationTest
        R² beside that of the values shuffled among the places, with seed 1. The verdict rests on its
        ``p_value``, which holds for skewed values too.
    residual_test : PermutationTest or None
        Moran's I of the residuals among each place's four nearest, beside that of their shuffles. None if the
        fit is exact.
    may_be_patches : bool
        Whether the fit could come from autocorrelated values with no trend. It is False only with at least 10
        places for each coefficient and residuals that show no likeness, or with an exact fit.
    notes : tuple of str
        The warnings given during the calculation.
    """

    degree: int
    xy: np.ndarray
    centre: np.ndarray
    scale: np.ndarray
    coefficients: np.ndarray
    crs: CRS | str | None = None

    @property
    def powers(self) -> tuple[tuple[int, int], ...]:
        return powers(self.degree)

    @cached_property
    def shuffle_test(self) -> PermutationTest:
        used = ~np.isnan(self.fitted)
        return fit_test(self._terms_at(self.xy[used]), self.values[used])

    @cached_property
    def residual_test(self) -> PermutationTest | None:
        if self.residual_sum_of_squares <= 1e-16 * self.total_sum_of_squares:
            return None
        used = ~np.isnan(self.fitted)
        return likeness_test(self._terms_at(self.xy[used]), self.residuals[used], self.xy[used])

    @property
    def may_be_patches(self) -> bool:
        if (test := self.residual_test) is None:
            return False
        # The test of the residuals is weak, so it must pass by a wide margin, unless the fit is beyond what
        # a likeness that it misses could give. These limits keep false trends under 5% in simulations.
        beyond_doubt = self.n >= 60 and self.f > 10
        return self.n < 10 * self.n_coefficients or test.p_value <= (0.05 if beyond_doubt else 0.4)

    def _terms_at(self, xy: np.ndarray) -> np.ndarray:
        return _terms((xy - self.centre) / self.scale, self.degree)

    def predict(self, xy: Locations) -> Floats:
        """Return the surface's height at other places. Away from the data it soon becomes absurd.

        Parameters
        ----------
        xy : array_like, Pattern or GeoDataFrame
            The places, in the planar coordinates of the fit, or a map or Pattern with a CRS if the fit has
            one.

        Returns
        -------
        ndarray
            The height at each place.
        """
        places: Any = xy
        if isinstance(places, Pattern) and None not in (places.crs, self.crs) and places.crs != self.crs:
            places = layer_of_points(places.xy, places.crs)
        if is_layer(places) and places.crs is not None and self.crs is not None:
            places = (in_degrees(places) if is_geographic(places) else places).to_crs(self.crs)
        if is_geographic(places):
            raise TeachkitError(
                _("Give the places in the planar coordinates that the surface was fitted on.")
            )
        return np.asarray(self._terms_at(planar_positions(places)) @ self.coefficients)

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each place."""
        x, y = self.xy.T
        return table(
            {"x": x, "y": y, "value": self.values, "fitted": self.fitted, "residual": self.residuals}
        )


def check_degree(name: str, degree: Any) -> int:
    return one_of(name, whole_number(name, degree, 1), DEGREES)


def trend_surface(
    xy: Locations, values: Variable, *, degree: int = 1, missing: Missing = "raise"
) -> TrendSurfaceResult:
    """Fit a smooth surface to values at places: a tilted plane (degree 1), a dome (2), or wavier ones (3, 4).

    R² never falls as the degree rises, even for pure noise: compare it with ``chance_r_squared``. Coordinates
    are mapped to [−1, 1] and the fit is by SVD, so R² is the same in kilometres and in UTM metres. Places
    that cannot fix the surface, such as points on one line, are refused.

    Parameters
    ----------
    xy : GeoDataFrame, Pattern, list of shapes or array_like
        The places: a map, or rows of planar x and y. An area stands at its centroid, moved inside the area
        where it falls outside, and not at its seat. A map in longitude and latitude is projected to
        kilometres.
    values : str, array_like, Series or dict
        The name of a column of the map or of the Pattern's values, or one number for each place. A Series or
        a dict is matched by id, and anything else by position.
    degree : {1, 2, 3, 4}, default 1
        These have 3, 6, 10 and 15 coefficients, and need more places than that.
    missing : {"raise", "drop"}, default "raise"
        Whether a missing value is refused, or its row is left out.

    Returns
    -------
    TrendSurfaceResult
        ``r_squared``, ``chance_r_squared``, ``fitted`` and ``residuals``, ``predict(xy)``, the F test's
        ``p_value``, and the ``shuffle_test`` on which the verdict rests.

    References
    ----------
    .. [1] Gerardi, L. H. O. and Sanchez, M. C. *Análise de vizinhança: uma medida de padrão de distribuição
       espacial*.

    Examples
    --------
    The best plane is 4x + 6y, which misses each corner by 1.

    >>> tk.trend_surface([(0, 0), (1, 0), (0, 1), (1, 1)], [1, 3, 5, 11]).residuals.round(6).tolist()
    [1.0, -1.0, -1.0, 1.0]
    """
    degree, plane = check_degree("degree", degree), projected(xy)
    points = planar_positions(plane)
    rows = rows_of_places(xy, len(points))
    z, notes = read_beside_places(values, rows)
    lacking, left_out = find_missing([z], rows, missing, most_noted=3)
    used = ~lacking
    n, k = int(used.sum()), len(powers(degree))
    if n <= k:
        raise TeachkitError(
            _(
                "A surface of degree {degree} has {k} coefficients and needs more places than that, but "
                "there are {n}. Lower the degree, or use more places.",
                degree=degree,
                k=k,
                n=n,
            )
        )
    check_varies(title(values, "values"), z[used])

    # The fourth power of a UTM northing has 28 digits. Coordinates from −1 to 1 give the same surface.
    low, high = points[used].min(axis=0), points[used].max(axis=0)
    centre, scale = (low + high) / 2, np.where(high > low, (high - low) / 2, 1)
    solution = solve(_terms((points[used] - centre) / scale, degree)[:, 1:], z[used])
    if solution is None:
        raise TeachkitError(
            _(
                "The places lie along too few lines or curves to fix a surface of degree {degree}. Lower the "
                "degree, or use places that are more spread out.",
                degree=degree,
            )
        )
    fitted = spread(solution.fitted, used)
    return TrendSurfaceResult(
        n=n,
        n_coefficients=k,
        values=z,
        fitted=fitted,
        residuals=z - fitted,
        degree=degree,
        xy=points,
        centre=centre,
        scale=scale,
        coefficients=solution.coefficients,
        crs=plane.crs if is_layer(xy) or isinstance(xy, Pattern) else None,
        notes=notes + left_out,
    )
