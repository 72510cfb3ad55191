"""An argument or a field that has a new name still answers to the released one."""

import numpy as np
import pytest
import shapely

import teachkit as tk

PLACES = tk.random_points(shapely.box(0, 0, 10, 10), 30, seed=1)
EASTING = PLACES.xy[:, 0]


def choose(**options):
    return tk.choose_k(EASTING, PLACES, candidates=[3], permutations=99, seed=1, **options)


def compare(**options):
    return tk.compare_choices(PLACES, EASTING**2, n=10, degree=1, seed=1, **options)


@pytest.mark.parametrize("name", ["alpha", "significance"])
def test_the_level(name):
    strict, loose = choose(**{name: 0.005}), choose(**{name: 0.01})  # 99 shuffles cannot go below 0.01
    assert (strict.k, loose.k) == (None, 3)
    assert strict.alpha == strict.significance == 0.005


def test_the_number_of_simulations():
    new, old = compare(simulations=4), compare(draws=4)
    assert new.simulations == old.draws == 4
    np.testing.assert_array_equal(new.simulated_index, old.draw_index)
    np.testing.assert_array_equal(new.simulated_r_squared, old.draw_r_squared)
    assert [r.simulations for r in (new.after(1), new.after(simulations=2), new.after(draws=3))] == [1, 2, 3]


@pytest.mark.parametrize(
    "call",
    [
        lambda: choose(alpha=0.05, significance=0.05),
        lambda: compare(simulations=0, draws=3),
        lambda: compare().after(1, simulations=1),
    ],
)
def test_both_names_at_once_are_refused(call):
    with pytest.raises(tk.TeachkitError, match="mean the same thing"):
        call()
