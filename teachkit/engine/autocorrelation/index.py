"""What Moran's I, Geary's c and Getis and Ord's G share: each is a sum over the pairs of neighbours."""

import math
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from teachkit.engine.autocorrelation.sums import z_score
from teachkit.engine.inference.permutation import PermutationTest
from teachkit.engine.result import result
from teachkit.engine.weights import Weights


@dataclass(frozen=True)
class Pairs:
    """Each pair of neighbours once. ``first`` and ``second`` are positions among the areas used."""

    first: np.ndarray
    second: np.ndarray
    weight: np.ndarray
    """wᵢⱼ + wⱼᵢ, since the double sum meets each pair twice."""
    term: np.ndarray
    """What the index measures in a pair: zᵢzⱼ, (xᵢ − xⱼ)² or xᵢxⱼ."""
    contribution: np.ndarray
    """The pair's part of the index. The parts add up to it."""


def each_pair_once(w: Weights) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return i, j and wᵢⱼ + wⱼᵢ for every link with i < j, row by row."""
    matrix = w.sparse
    links = sp.csr_array(sp.triu(matrix + matrix.T)).sorted_indices().tocoo()
    return links.row, links.col, links.data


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


@result
class GlobalIndex(NormalTest):
    """One number for a whole map. Arrays cover the n areas that were used."""

    n: int
    rows: np.ndarray
    """Where the areas used stand in the caller's weights."""
    values: np.ndarray
    weights: Weights
    """The weights among the areas used."""
    weight_sum: float
    scale: float
    """What the double sum is multiplied by to give the index."""

    def _term(self, i: np.ndarray, j: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    def pairs(self) -> Pairs:
        """Return what each pair of neighbours adds to the index."""
        i, j, weight = each_pair_once(self.weights)
        term = self._term(i, j)
        return Pairs(i, j, weight, term, self.scale * weight * term)


@result
class DeviationIndex(GlobalIndex):
    """An index that is scaled by the variation around the mean: I or c."""

    mean: float
    deviations: np.ndarray
    sum_of_squares: float
    variance_normality: float
    """If the values were independent draws from one normal curve."""

    @property
    def variance_randomization(self) -> float:
        return self.variance

    @property
    def z_normality(self) -> float:
        return z_score(self.statistic, self.expected, self.variance_normality)
