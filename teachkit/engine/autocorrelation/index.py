"""What the global indices share: each is a sum over the pairs of neighbours, with a known variance."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from teachkit.engine.autocorrelation.sums import z_score
from teachkit.engine.inference.permutation import PermutationTest
from teachkit.engine.result import result
from teachkit.engine.weights import Weights


@dataclass(frozen=True)
class Pairs:
    """What each pair of neighbours adds to I, c or G, from a result's ``pairs()``.

    Each array has one entry for each pair, which is listed once.

    Attributes
    ----------
    first, second : ndarray of int
        The pair's two areas, as positions among the areas used.
    weight : ndarray
        wᵢⱼ + wⱼᵢ, since the double sum meets each pair twice.
    term : ndarray
        What the index measures in a pair: zᵢzⱼ, (xᵢ − xⱼ)² or xᵢxⱼ.
    contribution : ndarray
        The pair's part of the index. The parts add up to it.
    """

    first: np.ndarray
    second: np.ndarray
    weight: np.ndarray
    term: np.ndarray
    contribution: np.ndarray


def each_pair_once(w: Weights) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return i, j and wᵢⱼ + wⱼᵢ for every link with i < j, row by row."""
    matrix = w.sparse
    links = sp.csr_array(sp.triu(matrix + matrix.T)).sorted_indices().tocoo()
    return links.row, links.col, links.data


def index_by_pair(w: Weights, term: Callable[[np.ndarray, np.ndarray], np.ndarray], scale: float) -> Pairs:
    """Split the index ``scale`` · Σᵢ Σⱼ wᵢⱼ · term(i, j) into the part of each pair of neighbours."""
    i, j, weight = each_pair_once(w)
    terms = term(i, j)
    return Pairs(i, j, weight, terms, scale * weight * terms)


@result
class NormalTest(PermutationTest):
    """A permutation test whose mean and variance under shuffling are also known by formula."""

    expected: float
    variance: float
    """Over every arrangement of these values ("under randomisation")."""

    @property
    def z(self) -> float:
        """The distance from the expected value, in standard deviations under randomisation."""
        return z_score(self.statistic, self.expected, self.variance)

    @property
    def p_normal(self) -> float:
        """The two-sided p of z on the normal curve. With skewed values, trust the permutations instead."""
        return math.erfc(abs(self.z) / math.sqrt(2))
