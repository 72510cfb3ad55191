"""Gerardi and Sanchez's three ways of choosing the places to study."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

import numpy as np

from teachkit.engine.inference.randomness import check_seed, stream
from teachkit.engine.inputs.checks import number_between, one_of, whole_number
from teachkit.engine.inputs.ids import rows_of
from teachkit.engine.inputs.types import Layer, Variable
from teachkit.engine.inputs.values import read_beside_places
from teachkit.engine.points.from_areas import as_places
from teachkit.engine.points.pattern import Pattern, planar_pattern
from teachkit.engine.result import Result, result, table
from teachkit.language import TeachkitError, _, warn
from teachkit.language.screen import in_widget

if TYPE_CHECKING:
    import pandas as pd

Criterion = Literal["random", "share", "top"]
CRITERIA: tuple[Criterion, ...] = ("random", "share", "top")


@result
class ChosenPlaces(Result):
    """Some of the places that have a value, in the order in which they were chosen.

    Attributes
    ----------
    by : {"random", "share", "top"}
        How they were chosen.
    n : int
        How many were.
    rows : ndarray of int
        Where the chosen places stand among those given.
    pattern : Pattern
        The chosen places, in the whole study region.
    xy : ndarray
        Their coordinates.
    values : ndarray
        Their values.
    covered : float
        The share of the total that they hold; NaN unless the total is above zero.
    n_places : int
        The number of places given.
    n_candidates : int
        How many of those have a value.
    total : float
        The sum of the values over all the candidates.
    share : float
        The threshold of the "share" criterion.
    seed : int
        The seed that repeats the random draws.
    notes : tuple of str
        The warnings given during the calculation.
    """

    by: str
    rows: np.ndarray
    pattern: Pattern
    values: np.ndarray
    n_places: int
    n_candidates: int
    total: float
    share: float
    seed: int

    @property
    def n(self) -> int:
        return len(self.rows)

    @property
    def xy(self) -> np.ndarray:
        return self.pattern.xy

    @property
    def covered(self) -> float:
        """The share of the total that the chosen places hold."""
        return float(self.values.sum() / self.total) if self.total > 0 else float("nan")

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each chosen place."""
        return table({**self.pattern.to_frame().to_dict("list"), "value": self.values}, self.rows)


def random_rows(values: np.ndarray, n: int, seed: int, draw: int = 0) -> np.ndarray:
    """Draw n of the rows that have a value, without replacement. A larger n adds to the same first ones."""
    return stream(seed, draw).permutation(np.flatnonzero(~np.isnan(values)))[:n]


def choose_places(
    places: Layer | Pattern,
    values: Variable,
    *,
    by: Criterion = "random",
    n: int = 100,
    share: float = 0.005,
    seed: int | None = None,
) -> ChosenPlaces:
    """Choose the places to study: some at random, all that hold a share of the total, or the largest.

    Places without a value are never chosen; zero is a value. Choosing by size keeps most of the total, but
    tells nothing about the small places.

    Parameters
    ----------
    places : GeoDataFrame or Pattern
        A map of areas, whose outline is the study region, or a Pattern. An area stands at its seat if the
        table has ``seat_lon`` and ``seat_lat``, and otherwise at its centroid, moved inside the area where it
        falls outside.
    values : str, array_like, Series or dict
        The name of a column of the map or of the Pattern's values, or one number for each place. A Series or
        a dict is matched by id, and anything else by position.
    by : {"random", "share", "top"}, default "random"
        "random" draws n places without replacement; with one seed, a larger n adds to the same first ones.
        "share" takes every place with at least ``share`` of the total, and refuses negative values. "top"
        takes the n largest; a tie at the cut goes to the earlier row, with a warning.
    n : int, default 100
        How many places "random" and "top" take.
    share : float, default 0.005
        The least share of the total that "share" takes: 0.005 is 0.5%.
    seed : int, optional
        Fixes the random draws. Without it one is drawn, and the result keeps it.

    Returns
    -------
    ChosenPlaces
        Their ``rows``, ``pattern`` and ``values``, and the share of the total that they have ``covered``.

    References
    ----------
    .. [1] Gerardi, L. H. O. and Sanchez, M. C. *Análise de vizinhança: uma medida de padrão de distribuição
       espacial*.

    Examples
    --------
    >>> farms = tk.Pattern([(1, 1), (2, 3), (4, 2)], shapely.box(0, 0, 5, 5), values={"ha": [10, 60, 30]})
    >>> top = tk.choose_places(farms, "ha", by="top", n=2)
    >>> top.rows.tolist(), top.covered
    ([1, 2], 0.9)
    """
    by, seed = one_of("by", by, CRITERIA), check_seed(seed)
    n, share = whole_number("n", n, 1), number_between("share", share, 0, 1)
    everywhere = as_places(places)
    z, said = read_beside_places(values, rows_of(places, everywhere.n))
    known, notes = ~np.isnan(z), list(said)
    count, total = int(known.sum()), float(np.nansum(z))
    if by != "share" and n > count:
        raise TeachkitError(
            _("{n} places were asked for, but only {count} have a value. Ask for fewer.", n=n, count=count)
        )

    largest_first = np.argsort(-z, kind="stable")[:count]
    if by == "random":
        rows = random_rows(z, n, seed)
    elif by == "share":
        rows = largest_first[: _count_reaching(z[known], share)]
    else:
        rows = largest_first[:n]
        if n < count and z[rows[-1]] == z[largest_first[n]]:
            message = _(
                "Several places tie for the last position, with {value}. Those listed first were taken.",
                value=z[rows[-1]],
            )
            notes.append(warn(message))

    names = everywhere.names and [everywhere.names[row] for row in rows]
    pattern = planar_pattern(
        everywhere.xy[rows],
        everywhere.region,
        everywhere.unit,
        everywhere.crs,
        names=names,
        values={name: column[rows] for name, column in everywhere.values.items()},
    )
    return ChosenPlaces(
        by=by,
        rows=rows,
        pattern=pattern,
        values=z[rows],
        n_places=everywhere.n,
        n_candidates=count,
        total=total,
        share=share,
        seed=seed,
        notes=tuple(notes),
    )


def _count_reaching(values: np.ndarray, share: float) -> int:
    if (values < 0).any() or not values.sum() > 0:
        raise TeachkitError(
            _("A share of the total needs amounts, such as hectares: none negative, and not all zero.")
        )
    shares = values / values.sum()
    count = int((shares >= share * (1 - 1e-12)).sum())
    if not count and in_widget():
        raise TeachkitError(
            _(
                "No place holds {share:.2%} of the total; the largest holds {most:.2%}. Lower “At least”.",
                share=share,
                most=shares.max(),
            )
        )
    if not count:
        raise TeachkitError(
            _(
                "No place holds {share:.2%} of the total; the largest holds {most:.2%}. Lower the share, and "
                "remember that 0.5% is written 0.005.",
                share=share,
                most=shares.max(),
            )
        )
    return count
