"""Trend surfaces: a polynomial in the coordinates, fitted by least squares."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from teachkit.engine.inference.least_squares import Fit, check_varies, solve
from teachkit.engine.inputs.checks import one_of, whole_number
from teachkit.engine.inputs.geometry import is_geographic, is_layer, projected
from teachkit.engine.inputs.ids import rows_of_places
from teachkit.engine.inputs.places import positions
from teachkit.engine.inputs.values import find_missing, read_beside_places, spread, title
from teachkit.engine.points.pattern import Pattern
from teachkit.engine.result import result, table
from teachkit.language import TeachkitError, _

if TYPE_CHECKING:
    import pandas as pd

DEGREES = (1, 2, 3, 4)


def powers(degree: int) -> tuple[tuple[int, int], ...]:
    """Return the powers of u and v in each term: 1, u, v, u², uv, v², u³…"""
    return tuple((total - of_v, of_v) for total in range(degree + 1) for of_v in range(total + 1))


def _terms(uv: np.ndarray, degree: int) -> np.ndarray:
    u, v = (np.vander(axis, degree + 1, increasing=True) for axis in uv.T)
    return np.column_stack([u[:, i] * v[:, j] for i, j in powers(degree)])


@result
class TrendSurfaceResult(Fit):
    """A polynomial in u = (x − centre[0]) / scale[0] and v = (y − centre[1]) / scale[1]."""

    degree: int
    xy: np.ndarray
    centre: np.ndarray
    scale: np.ndarray
    coefficients: np.ndarray
    """One for each term, in the order of ``powers``."""
    crs: Any = None

    @property
    def powers(self) -> tuple[tuple[int, int], ...]:
        return powers(self.degree)

    def predict(self, xy: Any) -> np.ndarray:
        """Return the surface's height at other places. Away from the data it soon becomes absurd."""
        if is_layer(xy) and xy.crs is not None and self.crs is not None:
            xy = xy.to_crs(self.crs)
        if is_geographic(xy):
            raise TeachkitError(
                _("Give the places in the planar coordinates that the surface was fitted on.")
            )
        return np.asarray(_terms((positions(xy) - self.centre) / self.scale, self.degree) @ self.coefficients)

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each place."""
        x, y = self.xy.T
        return table(
            {"x": x, "y": y, "value": self.values, "fitted": self.fitted, "residual": self.residuals}
        )


def check_degree(name: str, degree: Any) -> int:
    return one_of(name, whole_number(name, degree, 1), DEGREES)


def trend_surface(xy: Any, values: Any, *, degree: int = 1, missing: str = "raise") -> TrendSurfaceResult:
    """Fit a smooth surface to values at places: a tilted plane (degree 1), a dome (2), or wavier ones (3, 4).

    ``xy`` is rows of planar coordinates, a Pattern, or a layer (areas count at their centres). R² never
    falls as the degree rises, even for pure noise: compare it with ``chance_r_squared``.

    >>> trend_surface([(0, 0), (1, 0), (0, 1), (1, 1)], [1, 3, 5, 11]).residuals.round(6).tolist()
    [1.0, -1.0, -1.0, 1.0]
    """
    degree, points = check_degree("degree", degree), positions(xy)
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
        crs=projected(xy).crs if is_layer(xy) or isinstance(xy, Pattern) else None,
        notes=notes + left_out,
    )
