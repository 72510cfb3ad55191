"""Do the nearest-neighbour index and the fit of a trend surface go together?"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np

from teachkit.engine.inference.least_squares import f_test, is_constant
from teachkit.engine.inference.randomness import check_seed
from teachkit.engine.inputs.checks import number_between, whole_number
from teachkit.engine.inputs.ids import rows_of
from teachkit.engine.inputs.synonyms import synonym
from teachkit.engine.inputs.values import read_beside_places
from teachkit.engine.points.clark_evans import ClarkEvansResult, clark_evans, clark_evans_from_totals
from teachkit.engine.points.from_areas import as_places
from teachkit.engine.points.nearest import nearest_neighbors
from teachkit.engine.progress import report_progress
from teachkit.engine.result import Result, result, table
from teachkit.engine.surfaces.choosing import CRITERIA, ChosenPlaces, choose_places, random_rows
from teachkit.engine.surfaces.trend import TrendSurfaceResult, trend_surface
from teachkit.language import TeachkitError, _, warn

if TYPE_CHECKING:
    import pandas as pd

MOST_SIMULATIONS = 10_000


@result
class ChoiceComparison(Result):
    """Each mapping has the keys "random", "share" and "top", less "share" where it cannot be used."""

    chosen: Mapping[str, ChosenPlaces]
    indices: Mapping[str, ClarkEvansResult]
    surfaces: Mapping[str, TrendSurfaceResult]
    simulated_index: np.ndarray
    """The index of each repeated draw. The first draw is ``chosen["random"]``."""
    simulated_r_squared: np.ndarray
    """NaN for a draw on which no surface can be fitted."""
    seed: int

    @property
    def simulations(self) -> int:
        return len(self.simulated_index)

    @property
    def draws(self) -> int:
        return self.simulations

    @property
    def draw_index(self) -> np.ndarray:
        return self.simulated_index

    @property
    def draw_r_squared(self) -> np.ndarray:
        return self.simulated_r_squared

    @property
    def correlation(self) -> float:
        """Pearson's r between index and R² over the draws; NaN with under three, or if all are alike."""
        pairs = np.column_stack([self.simulated_index, self.simulated_r_squared])[
            ~np.isnan(self.simulated_r_squared)
        ]
        if len(pairs) < 3 or is_constant(pairs.round(10)).any():
            return math.nan
        return float(np.corrcoef(pairs.T)[0, 1])

    @property
    def p_value(self) -> float:
        """The two-sided test of that correlation."""
        r, count = self.correlation, int(np.isfinite(self.simulated_r_squared).sum())
        return math.nan if math.isnan(r) else f_test(1, 1 - r**2, 1, count - 2)[1]

    @synonym("simulations", of="draws")
    def after(self, draws: int) -> ChoiceComparison:
        """Return the comparison as it stood after its first few draws."""
        stop = whole_number("simulations", draws)
        return replace(
            self,
            simulated_index=self.simulated_index[:stop],
            simulated_r_squared=self.simulated_r_squared[:stop],
        )

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each criterion."""
        sources: list[tuple[Mapping[str, Any], tuple[str, ...]]] = [
            (self.chosen, ("n", "covered")),
            (self.indices, ("d_obs", "d_expected", "index", "z")),
            (self.surfaces, ("r_squared", "chance_r_squared")),
        ]
        return table(
            {name: [getattr(part[by], name) for by in part] for part, names in sources for name in names},
            self.chosen,
        )


@synonym("draws", of="simulations")
def compare_choices(
    places: Any,
    values: Any,
    *,
    n: int = 100,
    share: float = 0.005,
    degree: int = 3,
    simulations: int = 0,
    seed: int | None = None,
) -> ChoiceComparison:
    """Choose places in the three ways of ``choose_places``, and give each choice its index and its surface.

    Three samples cannot show that index and fit go together. ``draws`` repeats the random choice, so that
    the two can be compared over many.
    """
    simulations, seed = whole_number("simulations", simulations, 0, MOST_SIMULATIONS), check_seed(seed)
    everywhere = as_places(places)
    z, noted = read_beside_places(values, rows_of(places, everywhere.n))
    share, notes = number_between("share", share, 0, 1), list(noted)
    chosen, surfaces = {}, {}
    for by in CRITERIA:
        try:
            one = choose_places(everywhere, z, by=by, n=n, share=share, seed=seed)
            surfaces[by], chosen[by] = trend_surface(one.pattern, one.values, degree=degree), one
        except TeachkitError as error:
            if by != "share":
                raise
            notes.append(warn(_("The share threshold is left out. {reason}", reason=error.args[0])))
    indices = {by: clark_evans(one.pattern) for by, one in chosen.items()}

    n, area = chosen["random"].n, everywhere.area
    index, r_squared = np.empty(simulations), np.full(simulations, np.nan)
    for draw in range(simulations):
        rows = random_rows(z, n, seed, draw)
        distance_sum = float(nearest_neighbors(everywhere.xy[rows])[0].sum())
        index[draw] = clark_evans_from_totals(n=n, area=area, distance_sum=distance_sum).index
        try:
            r_squared[draw] = trend_surface(everywhere.xy[rows], z[rows], degree=degree).r_squared
        except TeachkitError:
            continue  # this draw's values are all equal, or its places are in line
        finally:
            report_progress(draw + 1, simulations)

    said = [note for part in (*chosen.values(), *indices.values()) for note in part.notes]
    return ChoiceComparison(
        chosen=MappingProxyType(chosen),
        indices=MappingProxyType(indices),
        surfaces=MappingProxyType(surfaces),
        simulated_index=index,
        simulated_r_squared=r_squared,
        seed=seed,
        notes=tuple(dict.fromkeys(said + notes)),
    )
