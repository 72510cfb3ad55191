"""Points that carry values."""

import copy
import pickle

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import teachkit as tk

XY, BOX = [(0, 0), (1, 0), (0, 1), (1, 1)], shapely.box(0, 0, 1, 1)
TABLE = pd.DataFrame(XY, columns=["x", "y"], index=list("abcd")).assign(zinc=[1, 3, 5, 11])


def carried(values, xy=XY):
    return {name: column.tolist() for name, column in tk.Pattern(xy, BOX, values=values).values.items()}


def test_values_are_named_by_how_they_come():
    assert carried(None) == carried({}) == {}
    assert carried([1, 3, 5, 11]) == carried({0: 1, 1: 3, 2: 5, 3: 11}) == {"value": [1, 3, 5, 11]}
    assert carried(pd.Series([1, 3, 5, 11], name="zinc")) == {"zinc": [1, 3, 5, 11]}
    two = {"zinc": [1, 3, 5, 11], "lead": [0, 0, 2, 2]}
    assert carried(two) == carried(pd.DataFrame(two)) == two


def test_values_are_matched_to_the_index_of_the_points():
    layer = gpd.GeoDataFrame(TABLE, geometry=shapely.points(XY))
    for xy in (TABLE[["x", "y"]], layer):
        assert (
            carried(TABLE["zinc"][::-1], xy) == carried(TABLE[["zinc"]][::-1], xy) == {"zinc": [1, 3, 5, 11]}
        )
    assert carried("zinc", layer) == {"zinc": [1, 3, 5, 11]}


def test_values_cannot_be_changed_even_in_a_copy():
    given = np.array([1.0, 3, 5, np.nan])
    pattern = tk.Pattern(XY, BOX, values=given)
    given[0] = 9
    for one in (pattern, copy.deepcopy(pattern), pickle.loads(pickle.dumps(pattern))):
        np.testing.assert_array_equal(one.values["value"], [1, 3, 5, np.nan])
        with pytest.raises(ValueError, match="read-only"):
            one.values["value"][0] = 2
        with pytest.raises(TypeError):
            one.values["other"] = given


def test_the_table_holds_the_values():
    frame = tk.Pattern(XY, BOX, names="abcd", values={"zinc": [1, 3, 5, 11]}).to_frame()
    assert frame.iloc[3].to_dict() == {"name": "d", "x": 1, "y": 1, "zinc": 11}


def test_a_method_takes_the_name_of_the_values():
    pattern = tk.Pattern(XY, BOX, values={"zinc": [1, 3, 5, 11]})
    assert tk.trend_surface(pattern, "zinc").residuals == pytest.approx([1, -1, -1, 1])
    with pytest.raises(tk.TeachkitError, match="Did you mean 'zinc'"):
        tk.trend_surface(pattern, "zink")


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ([1, 2, 3], "values needs one value for each of the 4"),
        ({"zinc": [1, 2, 3]}, "zinc needs one value .* has 3"),
        (list("abcd"), "must hold numbers"),
        (np.ones((4, 2)), "one value for each"),
        ([1, 2, np.inf, 4], "infinite in: 2"),
        ("zinc", "no table"),
        ({"x": [1, 2, 3, 4]}, "leave them out: x"),
        (pd.DataFrame(np.ones((4, 2)), columns=["a", "a"]), "same name"),
        (pd.Series([1, 2, 3, 4])[::-1], "only row numbers"),
    ],
)
def test_bad_values_are_refused(values, cause):
    with pytest.raises(tk.TeachkitError, match=cause):
        tk.Pattern(XY, BOX, values=values)
