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
from teachkit.engine.inputs.types import Layer, Variable
from teachkit.engine.inputs.values import read_beside_places
from teachkit.engine.points.clark_evans import ClarkEvansResult, clark_evans, clark_evans_from_totals
from teachkit.engine.points.from_areas import as_places
from teachkit.engine.points.nearest import nearest_neighbors
from teachkit.engine.points.pattern import Pattern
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
    """The index and the surface of each way of choosing places, and of repeated random draws.

    Each mapping has the keys "random", "share" and "top", less "share" where it cannot be used.

    Attributes
    ----------
    chosen : mapping of str to ChosenPlaces
        The places of each criterion.
    indices : mapping of str to ClarkEvansResult
        Their nearest-neighbour index.
    surfaces : mapping of str to TrendSurfaceResult
        Their trend surface.
    simulations : int
        The number of repeated draws. The first is ``chosen["random"]``.
    simulated_index : ndarray
        The index of each draw.
    simulated_r_squared : ndarray
        The R² of each draw; NaN where no surface can be fitted.
    correlation : float
        Pearson's r between index and R² over the draws; NaN with under three, or if all are alike.
    p_value : float
        The two-sided test of that correlation.
    seed : int
        The seed that repeats the random draws.
    notes : tuple of str
        The warnings given during the calculation.
    draws : int
        The former name of ``simulations``.
    draw_index : ndarray
        The former name of ``simulated_index``.
    draw_r_squared : ndarray
        The former name of ``simulated_r_squared``.
    """

    chosen: Mapping[str, ChosenPlaces]
    indices: Mapping[str, ClarkEvansResult]
    surfaces: Mapping[str, TrendSurfaceResult]
    simulated_index: np.ndarray
    simulated_r_squared: np.ndarray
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
        """Return the comparison as it stood after its first few simulations.

        Parameters
        ----------
        draws : int
            How many to keep. By keyword, write ``simulations=``.

        Returns
        -------
        ChoiceComparison
            The same three choices, with those simulations.
        """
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
    places: Layer | Pattern,
    values: Variable,
    *,
    n: int = 100,
    share: float = 0.005,
    degree: int = 3,
    simulations: int = 0,
    seed: int | None = None,
) -> ChoiceComparison:
    """Choose places in the three ways of ``choose_places``, and give each choice its index and its surface.

    Three samples cannot show that index and fit go together, so the random choice can be repeated many times.
    The share threshold is left out, with a warning, where it cannot be applied or takes too few places.

    Parameters
    ----------
    places : GeoDataFrame or Pattern
        A map of areas, whose outline is the study region, or a Pattern. An area stands at its seat if the
        table has ``seat_lon`` and ``seat_lat``, and otherwise at its centroid, moved inside the area where it
        falls outside.
    values : str, array_like, Series or dict
        The name of a column of the map or of the Pattern's values, or one number for each place. A Series or
        a dict is matched by id, and anything else by position.
    n : int, default 100
        How many places "random" and "top" take.
    share : float, default 0.005
        The least share of the total that "share" takes: 0.005 is 0.5%.
    degree : {1, 2, 3, 4}, default 3
        The degree of the trend surfaces.
    simulations : int, default 0
        How many times to make the random choice, up to 10,000.
    seed : int, optional
        Fixes the random draws. Without it one is drawn, and the result keeps it.

    Returns
    -------
    ChoiceComparison
        ``chosen``, ``indices`` and ``surfaces`` by criterion; ``simulated_index``, ``simulated_r_squared``
        and their ``correlation``.

    References
    ----------
    .. [1] Gerardi, L. H. O. and Sanchez, M. C. *Análise de vizinhança: uma medida de padrão de distribuição
       espacial*.

    Examples
    --------
    Values that lie on a plane are fitted exactly, however the places are chosen.

    >>> farms = tk.random_points(shapely.box(0, 0, 10, 10), 40, seed=1)
    >>> r = tk.compare_choices(farms, farms.xy[:, 0], n=10, degree=1, simulations=3, seed=1)
    >>> r.to_frame()["r_squared"].round(6).to_dict()
    {'random': 1.0, 'share': 1.0, 'top': 1.0}
    >>> r.simulated_r_squared.round(6).tolist()
    [1.0, 1.0, 1.0]
    """
    simulations, seed = whole_number("simulations", simulations, 0, MOST_SIMULATIONS), check_seed(seed)
    everywhere = as_places(places)
    z, noted = read_beside_places(values, rows_of(places, everywhere.n))
    share, notes = number_between("share", share, 0, 1), list(noted)
    chosen: dict[str, ChosenPlaces] = {}
    surfaces: dict[str, TrendSurfaceResult] = {}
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
