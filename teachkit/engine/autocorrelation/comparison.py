"""Moran's I, Geary's c and Getis and Ord's G for one map, tested on the same shuffles."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, TypeAlias

from teachkit.engine.autocorrelation.geary import GearyResult, geary
from teachkit.engine.autocorrelation.getis_ord import GetisOrdResult, getis_ord
from teachkit.engine.autocorrelation.moran import MoranResult, moran
from teachkit.engine.inference.randomness import check_seed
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
    """The three results in full."""

    moran: MoranResult
    geary: GearyResult
    getis_ord: GetisOrdResult

    def to_frame(self) -> pd.DataFrame:
        """Return one row for each index."""
        names = ("statistic", "expected", "variance", "z", "p_value", "p_two_sided")
        return table(
            {name: [getattr(getattr(self, key), name) for key in SYMBOLS] for name in names}, SYMBOLS
        )


def global_indices(
    values: Any, w: Weights, *, permutations: int = 999, missing: str = "raise", seed: int | None = None
) -> GlobalIndicesResult:
    """Set I, c and G side by side. If ``w`` is row-standardised, G takes ``w.binary()``, as is usual.

    The tests are folded, because "greater" means opposite things for I and for c.

    >>> round(global_indices(range(1, 10), Weights.lattice(3, 3)).geary.statistic, 4)
    0.3333
    """
    options = {"permutations": permutations, "missing": missing, "seed": check_seed(seed)}
    found: dict[str, Any] = {"moran": one_index("moran", values, w, **options)}
    with collecting_warnings():  # they would be the same ones again
        found |= {name: one_index(name, values, w, **options) for name in ("geary", "getis_ord")}
    return GlobalIndicesResult(**found, notes=found["moran"].notes)
