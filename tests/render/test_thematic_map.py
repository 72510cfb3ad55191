"""What a thematic map shows: classes, legend, results, titles and sources."""

import re

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import teachkit as tk
from teachkit.engine.classify import Classes
from teachkit.language import using
from teachkit.render.printing import palettes
from teachkit.render.printing.legend import lightness
from teachkit.render.printing.shading import Classing
from teachkit.scene.paint import choropleth
from tests.render.drawn import Drawn


def strip(n, **columns):
    return gpd.GeoDataFrame(columns, geometry=[shapely.box(k, 0, k + 1, 3) for k in range(n)])


def shown(values, **options):
    return Drawn(tk.thematic_map(strip(len(values)), values, **options))


def holds(label, value):
    """Read a range as a person would."""
    numbers = [float(text.replace(",", "").replace("−", "-")) for text in re.findall(r"−?[\d,.]+", label)]
    above = value > numbers[0] if label[0] == ">" else label[0] == "≤" or value >= numbers[0]
    return above and ((label[0] == ">" and len(numbers) == 1) or value <= numbers[-1])


@pytest.fixture(scope="module")
def columbus():
    areas = tk.datasets.load("columbus")
    return areas, tk.Weights.queen(areas)


@pytest.mark.parametrize("scheme", ["quantile", "equal", "natural", "deviation", "typed"])
def test_each_value_lies_in_one_printed_range_and_it_is_that_of_its_class(scheme):
    random = np.random.default_rng(14)
    for trial in range(150):
        n, size = random.integers(1, 200), 10.0 ** random.integers(-7, 9)
        values = [
            size * random.lognormal(0, 2, n),
            size * random.normal(0, 1, n),
            random.poisson(random.choice([0.3, 3, 300]), n).astype(float),
            random.normal(5, 2, n).round(1),
            1000 + random.random(n) / 1000,
            size * random.random(n) * (random.random(n) > 0.4),
        ][trial % 6]
        classes = [float(f"{cut:.2g}") for cut in random.choice(values, 3)] if scheme == "typed" else scheme
        zero = [None, False, bool(values.min() >= 0)][random.integers(3)]
        shading = Classing.read(classes, random.integers(1, 13), zero, None).shade(values)
        for value, kind in zip(values, shading.classes, strict=True):
            found = [k for k, label in enumerate(shading.labels) if label and holds(label, value)]
            assert found == [kind], (value, shading.labels)


def test_a_limit_gains_decimals_sooner_than_pass_a_value():
    drawn = shown([1, 10.004, 10.006, 20], count=2)
    assert drawn.from_the_left == ["1.000 to 10.005"] * 2 + ["> 10.005 to 20.000"] * 2


def test_whole_numbers_zeros_and_missing_values_in_portuguese():
    drawn = shown([0, 0, 1, 500, 1500, 2001, None], classes="equal", count=2, language="pt")
    assert drawn.counts == {"0": 2, "1 a 1.001": 2, "1.002 a 2.001": 2, "Sem valor": 1}
    assert drawn.legend[0][2] == "#ffffff" and "Fonte: elaboração própria." in drawn.texts
    assert shown([0, 0, 1, 4], classes="equal", count=2, zero_class=False).counts == {
        "0 to 2": 3,
        "3 to 4": 1,
    }


def test_zero_among_negative_values_is_not_set_apart():
    with pytest.warns(tk.TeachkitWarning, match="negative"):
        assert shown([-2, 0, 0, 2], count=1, zero_class=True).counts == {"−2 to 2": 4}


def test_typed_limits_give_two_maps_the_same_colours():
    low, high = (shown(values, classes=[20, 10, 30]).legend for values in ([5, 10, 15], [15, 25, 35]))
    assert [row[:2] for row in low] == [("≤ 10", 2), ("11 to 20", 1), ("21 to 30", 0)]
    assert [(label, color) for label, _n, color in low[1:]] == [(label, c) for label, _n, c in high[:2]]


def test_a_diverging_palette_turns_at_zero_or_at_the_mean():
    def warm(drawn):
        return [color[1:3] > color[5:] for _label, _count, color in drawn.legend]

    assert warm(shown([-1, 1, 5, 9], classes=[0, 2, 6], palette="blue-red")) == [False, True, True, True]
    drawn = shown([2, 4, 4, 4, 5, 5, 7, 9], classes="deviation")  # mean 5, σ 2
    assert drawn.counts == {"2 to 3": 1, "4 to 5": 5, "6 to 7": 1, "8 to 9": 1}
    assert warm(drawn) == [False, False, True, True] and "+σ … +2σ" in drawn.texts


def test_the_users_own_colours():
    assert [row[2] for row in shown([1, 2, 3], count=3, palette=["red", "lime", "#00f"]).legend] == [
        "#ff0000", "#00ff00", "#0000ff"]  # fmt: skip
    assert shown(["b", "Á", "b"], palette={"b": "red"}).legend[1] == ("b", 2, "#ff0000")


def test_values_are_matched_by_index_or_by_a_column_of_codes():
    areas = strip(3, code=["x", "y", "z"]).set_axis([7, 8, 9])
    for values in (pd.Series([30, 10, 20], [9, 7, 8]), {"z": 30, "x": 10, "y": 20}):
        drawn = Drawn(tk.thematic_map(areas, values, classes=[10, 20]))
        assert drawn.from_the_left == ["≤ 10", "11 to 20", "> 20"]


def test_a_result_follows_its_areas_when_the_map_is_sorted_or_cut():
    areas = strip(8, name=list("hgfedcba"), x=[9, 8, 9, 7, 1, 2, 1, 2])
    result = tk.moran_scatter(areas["x"], tk.Weights.queen(areas))
    whole = ["High-High"] * 4 + ["Low-Low"] * 4  # the mean is 4.875, between (7 + 2) / 2 and (9 + 1) / 2
    assert Drawn(tk.thematic_map(areas.sort_values("name", ignore_index=True), result)).from_the_left == whole
    assert Drawn(tk.thematic_map(areas[3:].reset_index(drop=True), result)).from_the_left == whole[3:]
    with pytest.raises(tk.TeachkitError, match="cannot be matched"):
        tk.thematic_map(areas.assign(name=list("stuvwxyz")), result)
    with pytest.raises(tk.TeachkitError, match="cannot be matched"):
        tk.thematic_map(areas[3:].drop(columns="name").reset_index(drop=True), result)


def test_a_map_without_names_that_was_sorted_since_is_told():
    areas = strip(5, x=[3, 1, 2, 9, 4])
    with pytest.warns(tk.TeachkitWarning, match="values of x in another order"):
        tk.thematic_map(areas.sort_values("x", ignore_index=True), tk.box_plot(areas["x"]))


def test_a_result_of_a_bare_list_is_not_matched_by_a_shuffled_index():
    areas = strip(6, x=[1, 2, 3, 4, 5, 60])[::-1]
    assert Drawn(tk.thematic_map(areas, tk.box_plot(list(areas["x"])))).from_the_left[-1] == "10 to 60"


def test_a_cluster_map_keeps_its_colours_and_tells_its_test(columbus):
    areas, w = columbus
    result = tk.local_moran(areas["crime"], w, seed=1, alpha=0.1, correction="fdr")
    drawn = Drawn(tk.thematic_map(areas, result))
    expected = [("High-High", "HH", "#d7191c"), ("Low-Low", "LL", "#2c7bb6"), ("High-Low", "HL", "#fdae61")]
    assert drawn.legend[:3] == [
        (name, (result.cluster == kind).sum(), color) for name, kind, color in expected
    ]
    for words in (
        "999 conditional permutations",
        "α = 0.1, with the FDR",
        "queen contiguity (4.8 on average)",
    ):
        assert words in drawn.words
    assert "Thefts per 1,000 homes" in drawn.words and "Anselin, 1988" in drawn.words


def test_an_uncorrected_cluster_map_says_what_chance_gives(columbus):
    areas, w = columbus
    figure = tk.thematic_map(areas, tk.local_g(areas["crime"], w, seed=1))
    assert "no correction" in figure.notes[0] and "about 4.9 significant areas" in figure.notes[0]


RESULTS = {
    "bivariate": lambda a, w: tk.local_moran_bivariate(a["crime"], a["inc"], w, seed=1),
    "geary": lambda a, w: tk.local_geary(a["crime"], w, seed=1),
    "oi": lambda a, w: tk.local_o(a["crime"], a, distance=1),
    "robustness": lambda a, w: tk.robustness(a["crime"], w, tk.Weights.knn(a, k=4), seed=1),
    "percentiles": lambda a, w: tk.percentile_classes(a["crime"]),
    "deviations": lambda a, w: tk.deviation_classes(a["crime"]),
    "outliers": lambda a, w: tk.spatial_outliers(a["crime"], w),
    "average": lambda a, w: tk.moving_average(a["crime"], w),
    "residuals": lambda a, w: tk.regression(a, y="crime", x=["inc"]),
    "classes": lambda a, w: tk.map_classes(a["crime"], classes=[20, 40]),
    "rates": lambda a, w: tk.crude_rates(a["crime"], a["inc"], times=100),
    "trend": lambda a, w: tk.trend_surface(a, a["crime"]),
}


@pytest.mark.parametrize("make", RESULTS.values(), ids=list(RESULTS))
def test_every_local_result_has_a_map_whose_legend_counts_what_is_drawn(columbus, make):
    areas, w = columbus
    figure = tk.thematic_map(areas, make(areas, w), palette="grey", language="pt")
    drawn = Drawn(figure)
    colors = [color for color, _shape in drawn.areas]
    assert len(colors) == 49 and all(colors.count(color) == count for _label, count, color in drawn.legend)
    with using("pt"):
        assert tk.thematic_map(areas, "crime").title in figure.title


def test_a_result_of_map_classes_keeps_its_classes():
    drawn = Drawn(tk.thematic_map(strip(5), tk.map_classes([0, 0, 1, 9, 10], classes="natural", count=2)))
    assert drawn.counts == {"0 to 1": 3, "2 to 10": 2}


def test_counted_points_are_values():
    areas = strip(3)
    pattern = tk.Pattern([(0.5, 1), (2.2, 1), (2.5, 2), (2.7, 1.5)], shapely.box(0, 0, 3, 3))
    drawn = Drawn(tk.thematic_map(areas, tk.count_points(pattern, areas), classes=[0, 1]))
    assert drawn.from_the_left == ["1", "0", "> 1"]


@pytest.mark.parametrize("kinds", ["HH LL HL LH NS moved", "HH LL alike unlike NS", "hot cold mixed NS"])
def test_classes_differ_in_grey(kinds):
    looks = [palettes.fixed_look(kind, "grey") for kind in [*kinds.split(), "missing", "isolated"]]
    assert np.diff(sorted(lightness(look.color) for look in looks[:-2])).min() > 0.08
    assert len(set(looks)) == len(looks) and looks[-2].hatch and palettes.fixed_look("missing", None).hatch


@pytest.mark.parametrize("name", palettes.SEQUENTIAL)
def test_a_sequential_palette_darkens_at_every_step(name):
    assert (np.diff([lightness(look.color) for look in palettes.graded(name, 12)]) < 0).all()


def test_a_widgets_map_has_a_colour_for_each_of_nine_classes():
    assert len(set(choropleth(np.arange(10.0), Classes(np.arange(10.0))).colors)) == 9


def test_the_source_is_that_of_the_file_and_of_the_mesh(tmp_path):
    path = tmp_path / "tab.csv"
    path.write_text("uf;casos\nSE;1\nAL;2\nPE;3\n\nFonte: Secretaria de Saúde\n", encoding="utf-8")
    figure = tk.thematic_map(tk.read_areas(path, level="state", absent="drop"), "casos", language="pt")
    assert figure.title == "casos" and "Secretaria de Saúde" in figure.source
    assert "IBGE (malha municipal" in figure.source and "Fonte" not in figure.source


def test_a_users_column_is_not_given_the_unit_of_a_bundled_one():
    assert tk.thematic_map(strip(2, inc=[1, 2]), "inc").title == "inc"


def test_numbers_read_as_text_are_told():
    with pytest.warns(tk.TeachkitWarning, match="decimal="):
        tk.thematic_map(strip(3), ["1,5", "2,5", "x"])


@pytest.mark.parametrize(
    ("values", "options", "words"),
    [
        ("valeu", {}, "Did you mean 'value'"),
        ([1, 2], {}, "one value for each of the 3"),
        ([np.nan] * 3, {}, "No area has a value"),
        ([1, 2, np.inf], {}, "infinite"),
        (None, {}, "one value for each area"),
        ("value", {"classes": 4}, "use count"),
        ("value", {"classes": []}, "list of numbers"),
        ("value", {"palette": ["red", "azul"]}, "'azul' is no colour"),
        (list("abc"), {"palette": ["red", "blue"]}, "3 colours, in this order: a, b, c"),
        ("value", {"title": ["a"]}, "must be text"),
    ],
)
def test_bad_input_is_refused_with_its_remedy(values, options, words):
    with pytest.raises(tk.TeachkitError, match=words):
        tk.thematic_map(strip(3, value=[1, 2, 3]), values, **options)


def test_a_result_with_nothing_to_map_is_refused(columbus):
    areas, w = columbus
    with pytest.raises(tk.TeachkitError, match="has no map"):
        tk.thematic_map(areas, tk.moran(areas["crime"], w))
    with pytest.raises(tk.TeachkitError, match="no area was tested"):
        tk.thematic_map(areas, tk.local_moran(areas["crime"], w, permutations=0))
