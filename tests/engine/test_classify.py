"""Classes of a map, against hand calculation and enumeration."""

from itertools import combinations

import numpy as np
import pytest

from teachkit import TeachkitError
from teachkit.engine.classify import classify


def within(values, classes):
    return sum(values[classes == k].var() * (classes == k).sum() for k in np.unique(classes))


def test_natural_breaks_fall_in_the_gaps():
    values = np.array([21, 1, 2, 3, 10, 11, np.nan, 20, 22])
    assert classify(values, "natural", 3).edges.tolist() == [1, 3, 11, 22]


@pytest.mark.parametrize("seed", range(40))
def test_no_other_breaks_leave_less_spread_than_the_natural_ones(seed):
    rng = np.random.default_rng(seed)
    values = rng.lognormal(0, 1.5, rng.integers(2, 17)).round(seed % 3) + 1e6 * (seed % 2)
    count = min(int(rng.integers(1, 6)), len(np.unique(values)))
    every = combinations(np.unique(values)[:-1], count - 1)
    least = min(within(values, np.searchsorted(breaks, values)) for breaks in every)
    found = classify(values, "natural", count)
    assert len(found) == count
    assert within(values, found.of(values)) == pytest.approx(least, abs=1e-6)


def test_typed_limits_are_sorted_and_those_beyond_the_values_left_out():
    values = np.array([2.0, 5, 6, 9])
    found = classify(values, [7, 0, 5, 9, 50])
    assert found.edges.tolist() == [2, 5, 7, 9]
    assert found.of(values).tolist() == [0, 0, 1, 2]


def test_zeros_take_a_class_and_leave_the_quantiles_to_the_others():
    values = np.array([0.0, 0, 0, 0, 0, 1, 2, 3, 4])
    found = classify(values, "quantile", 2, zero_apart=True)
    assert found.zero_apart and found.of(values).tolist() == [0, 0, 0, 0, 0, 1, 1, 2, 2]
    assert not classify(values - 1, "quantile", 2, zero_apart=True).zero_apart


@pytest.mark.parametrize("limits", [5, [1, None], ["a"], [[1, 2]], "jenks"])
def test_bad_limits_are_refused(limits):
    with pytest.raises(TeachkitError):
        classify(np.arange(9.0), limits)
