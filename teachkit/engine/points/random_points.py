"""Complete spatial randomness in any region, by rejection from its bounding rectangle."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from teachkit.engine.checks import whole_number
from teachkit.engine.geometry import as_region, is_layer, projected, unit_of
from teachkit.engine.points.pattern import Pattern
from teachkit.engine.progress import report_progress
from teachkit.engine.randomness import check_seed, stream
from teachkit.engine.result import Result, result, table
from teachkit.language import TeachkitError, _

if TYPE_CHECKING:
    import pandas as pd

MOST_POINTS = 1_000_000
_MOST_CANDIDATES = 10_000_000


@result
class RejectionSampling(Result):
    """Every candidate drawn in the rectangle, in order, until n fell inside the region."""

    pattern: Pattern
    candidates: np.ndarray
    kept: np.ndarray
    rectangle_area: float
    area_ratio: float
    seed: int

    @property
    def acceptance_rates(self) -> np.ndarray:
        """The share kept so far, after each candidate. It tends to ``area_ratio``."""
        return np.cumsum(self.kept) / np.arange(1, len(self.kept) + 1)

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each candidate."""
        x, y = self.candidates.T
        return table({"x": x, "y": y, "kept": self.kept, "acceptance_rate": self.acceptance_rates})


def empty_pattern(region: Any, unit: str = "") -> Pattern:
    """Return the plane on which to place points: a polygon, a layer of polygons or a Pattern's region."""
    if isinstance(region, Pattern):
        return Pattern([], region.region, unit=unit or region.unit, crs=region.crs)
    region = projected(region)
    return Pattern(
        [], as_region(region), unit=unit or unit_of(region), crs=region.crs if is_layer(region) else None
    )


def throw(region: shapely.Geometry, n: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Draw x and y uniformly in the bounding rectangle until n fall inside. Returns (candidates, kept)."""
    corner, far_corner = np.reshape(region.bounds, (2, 2))
    ratio = region.area / np.prod(far_corner - corner)
    if n / ratio > _MOST_CANDIDATES:
        raise TeachkitError(
            _(
                "The region fills so little of its bounding rectangle that {n} points would take about "
                "{needed} candidates, and the limit is {most}. Ask for fewer points, or use a more compact "
                "region.",
                n=n,
                needed=round(n / ratio),
                most=_MOST_CANDIDATES,
            )
        )
    candidates, kept, found = [np.empty((0, 2))], [np.empty(0, dtype=bool)], 0
    while found < n:
        batch = rng.uniform(corner, far_corner, (min(int(1.1 * (n - found) / ratio) + 8, 200_000), 2))
        inside = shapely.intersects_xy(region, batch[:, 0], batch[:, 1])
        stop = np.searchsorted(np.cumsum(inside), n - found) + 1
        candidates.append(batch[:stop])
        kept.append(inside[:stop])
        found += int(inside[:stop].sum())
        if n > 10_000:
            report_progress(found, n)
    return np.concatenate(candidates), np.concatenate(kept)


def uniform_xy(region: shapely.Geometry, n: int, rng: np.random.Generator) -> np.ndarray:
    """Return the coordinates of n random points in a region."""
    candidates, kept = throw(region, n, rng)
    return candidates[kept]


def rejection_sampling(region: Any, n: int, *, seed: int | None = None, unit: str = "") -> RejectionSampling:
    """As ``random_points``, keeping the rejected candidates as well."""
    plane, n, seed = empty_pattern(region, unit), whole_number("n", n, 1, MOST_POINTS), check_seed(seed)
    candidates, kept = throw(plane.region, n, stream(seed))
    rectangle_area = plane.region.envelope.area
    return RejectionSampling(
        pattern=Pattern(candidates[kept], plane.region, unit=plane.unit, crs=plane.crs),
        candidates=candidates,
        kept=kept,
        rectangle_area=rectangle_area,
        area_ratio=plane.area / rectangle_area,
        seed=seed,
    )


def random_points(region: Any, n: int, *, seed: int | None = None, unit: str = "") -> Pattern:
    """Place n points independently, each equally likely to fall anywhere in the region.

    The region may have holes and several parts. A map in longitude and latitude is first projected,
    with equal areas, to kilometres. With one seed, a larger n adds points to the same first ones.
    """
    return rejection_sampling(region, n, seed=seed, unit=unit).pattern
