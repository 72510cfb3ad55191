"""Sums over the weights that the global statistics share."""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp


def weight_sums(w: sp.csr_array) -> tuple[float, float, float]:
    """Return Cliff and Ord's S0, S1 and S2."""
    s0 = w.sum()
    s1 = ((w + w.T).data ** 2).sum() / 2
    s2 = ((w.sum(axis=0) + w.sum(axis=1)) ** 2).sum()
    return float(s0), float(s1), float(s2)


def cross_products(w: sp.csr_array) -> Callable[[np.ndarray], np.ndarray]:
    """Return the function Σᵢ Σⱼ wᵢⱼ zᵢ zⱼ, for one map z in each row of its argument."""
    each_pair_once = sp.csr_array(sp.triu(w + w.T))  # zᵢzⱼ = zⱼzᵢ, which halves the work

    def total(maps: np.ndarray) -> np.ndarray:
        z = np.ascontiguousarray(maps.T)
        return np.einsum("ij,ij->j", z, each_pair_once @ z)

    return total
