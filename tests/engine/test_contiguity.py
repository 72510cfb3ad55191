import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import teachkit as tk
from tests import reference


@pytest.mark.parametrize("key", reference.AREAS)
def test_links_agree_with_spdep(key):
    areas, expected = reference.layer(key), reference.AREAS[key]
    queen = tk.Weights.queen(areas)
    assert queen.counts.sum() == expected["queen_links"]
    assert tk.Weights.rook(areas).counts.sum() == expected["rook_links"]
    assert queen.islands == expected["islands"]


@pytest.mark.parametrize("rule", [tk.Weights.queen, tk.Weights.rook])
@pytest.mark.parametrize("other", [shapely.box(1, 1, 2, 2), shapely.box(1 + 1e-9, 0, 2, 3)])
def test_t_junctions_and_slivers_are_neighbours(rule, other):
    assert rule([shapely.box(0, 0, 1, 3), other]).neighbors == {0: [1], 1: [0]}


def test_corners_count_for_the_queen_alone():
    squares = [shapely.box(x, y, x + 1, y + 1) for x in (0, 1) for y in (0, 1)]
    assert tk.Weights.rook(squares).counts.tolist() == [2] * 4
    assert tk.Weights.queen(squares).counts.tolist() == [3] * 4


def test_the_five_zones_of_carlos_paiva():
    w = tk.Weights.queen(tk.datasets.load("five_zones"))
    found = {zone: "".join(others) for zone, others in w.neighbors.items()}
    assert found == {"A": "BD", "B": "ACDE", "C": "BE", "D": "ABE", "E": "BCD"}


@given(st.integers(1, 6), st.integers(2, 6))
def test_a_lattice_is_the_rook_rule_on_squares(rows, columns):
    squares = [shapely.box(c, -r, c + 1, 1 - r) for r in range(rows) for c in range(columns)]
    lattice = tk.Weights.lattice(rows, columns)
    assert (lattice.sparse != tk.Weights.rook(squares).sparse).nnz == 0
    assert lattice.sparse.sum(axis=1) == pytest.approx(1)
    assert lattice.binary().sparse.sum() == 2 * (2 * rows * columns - rows - columns)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: tk.Weights.from_neighbors({"A": ["B"]}), "not among the areas: B"),
        (lambda: tk.Weights.from_neighbors({"A": ["A"]}), "own neighbour"),
        (lambda: tk.Weights.from_neighbors({"A": "B"}), "list of its neighbours"),
        (lambda: tk.Weights.queen([shapely.box(0, 0, 1, 1), shapely.Point(0, 0)]), "something else: 1"),
        (lambda: tk.Weights.queen([shapely.box(0, 0, 1, 1)] * 2, ids=["a", "a"]), "repeated: a"),
        (lambda: tk.Weights(-np.eye(2)[::-1]), "negative"),
    ],
)
def test_bad_weights_name_their_cause(build, cause):
    with pytest.raises(tk.TeachkitError, match=cause):
        build()


def test_an_areas_name_stays_text():
    w = tk.Weights.from_neighbors({"<img src=x>": ["b"], "b": ["<img src=x>"]})
    assert "<img" not in w._repr_html_()
