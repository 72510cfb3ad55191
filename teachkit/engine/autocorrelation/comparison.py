"""Moran's I, Geary's c and Getis and Ord's G for one map, tested on the same shuffles."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

from teachkit.engine.autocorrelation.geary import GearyResult, geary
from teachkit.engine.autocorrelation.getis_ord import GetisOrdResult, getis_ord
from teachkit.engine.autocorrelation.moran import MoranResult, moran
from teachkit.engine.inference.overall import overall_p
from teachkit.engine.inference.randomness import check_seed
from teachkit.engine.inputs.types import Missing, Values
from teachkit.engine.result import Result, result, table
from teachkit.engine.weights import Weights
from teachkit.language import collecting_warnings

if TYPE_CHECKING:
    import pandas as pd

GlobalIndex: TypeAlias = MoranResult | GearyResult | GetisOrdResult
SYMBOLS = {"moran": "I", "geary": "c", "getis_ord": "G"}


def one_index(name: str, values: Any, w: Weights, **options: Any) -> GlobalIndex:
    """Calculate an index by name. G takes the 0/1 links in place of row-standardised weights, as is usual."""
    if name == "getis_ord":
        return getis_ord(values, w.binary() if w.standardized else w, **options)
    return (moran if name == "moran" else geary)(values, w, **options)


@result
class GlobalIndicesResult(Result):
    """Three indices of one map, from ``global_indices``.

    Attributes
    ----------
    moran : MoranResult
        Moran's I.
    geary : GearyResult
        Geary's c.
    getis_ord : GetisOrdResult
        Getis and Ord's G.
    p_overall : float
        The two-sided p of the three together: how often some index of a shuffled map is as extreme as the
        most extreme of these.
    notes : tuple of str
        The warnings given during the calculation.
    """

    moran: MoranResult
    geary: GearyResult
    getis_ord: GetisOrdResult

    @cached_property
    def p_overall(self) -> float:
        return overall_p([self.moran, self.geary, self.getis_ord])

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each index."""
        names = ("statistic", "expected", "variance", "z", "p_value", "p_two_sided")
        return table(
            {name: [getattr(getattr(self, key), name) for key in SYMBOLS] for name in names}, SYMBOLS
        )


def global_indices(
    values: Values,
    w: Weights,
    *,
    permutations: int = 999,
    missing: Missing = "raise",
    seed: int | None = None,
) -> GlobalIndicesResult:
    """Set Moran's I, Geary's c and Getis and Ord's G side by side, tested on the same shuffles.

    The p-values are folded, because "greater" means opposite things for I and for c. The words read the
    two-sided p of each, and only if ``p_overall``, which allows for trying three, is at most 0.05.

    Parameters
    ----------
    values : array_like, Series or dict
        One number for each area, none negative. A list or array follows the order of the weights; a Series or
        dict is matched to them by id.
    w : Weights
        Who neighbours whom, such as ``tk.Weights.queen(areas)``. Areas without a neighbour are left out, with
        a warning. If its rows are standardised, G takes ``w.binary()``, as is usual.
    permutations : int, default 999
        How many times the values are shuffled over the map; 0 skips the test. At most 1,000,000, and at most
        10¹⁰ for areas × permutations.
    missing : {"raise", "drop"}, default "raise"
        Whether areas without a value are refused or left out.
    seed : int, optional
        Fixes the shuffles, so that the p-value can be repeated. By default one is drawn, and the result
        reports it.

    Returns
    -------
    GlobalIndicesResult
        ``moran``, ``geary`` and ``getis_ord`` hold the three results in full.

    References
    ----------
    .. [1] Almeida, E. Econometria espacial aplicada, chapter 4.

    Examples
    --------
    >>> three = tk.global_indices([1, 2, 3, 4], tk.Weights.lattice(1, 4), seed=1)
    >>> three.to_frame()["statistic"].round(4).to_dict()
    {'moran': 0.4, 'geary': 0.3, 'getis_ord': 0.5714}
    """
    options = {"permutations": permutations, "missing": missing, "seed": check_seed(seed)}
    found: dict[str, Any] = {"moran": one_index("moran", values, w, **options)}
    with collecting_warnings():  # they would be the same ones again
        found |= {name: one_index(name, values, w, **options) for name in ("geary", "getis_ord")}
    return GlobalIndicesResult(**found, notes=found["moran"].notes)
