"""What G, K and L say: formulas that can be redone, a scale only where there is a peak, few false alarms."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest
import shapely

import teachkit as tk
from teachkit.explain.points import curves

SQUARE = shapely.box(0, 0, 100, 100)
H = np.linspace(0, 25, 11)
_AS_PYTHON = {",": "", "−": "-", "·": "*", "²": "**2", "π": "pi", "√": "sqrt", "e^": "exp"}


def redo_the_sums(text):
    """Work out each "numbers = answer" in a text, check it to the printed digits, and count them."""
    done = 0
    for formula in re.split(r";   |\n", text):
        *sums, answer = formula.split(" = ")
        numbers = sums[-1].split(": ")[-1] if sums else ""
        if not re.fullmatch(r"(e\^|[-−\d.,·²π√/+()| ])+", numbers) or not re.search(r"\d", numbers):
            continue
        for printed, python in _AS_PYTHON.items():
            numbers, answer = numbers.replace(printed, python), answer.replace(printed, python)
        value = eval(re.sub(r"\|(.*)\|", r"abs(\1)", numbers), vars(math).copy())
        figure = re.match(r"-?[\d.]+", answer)[0]
        half = 0.5001 / 10 ** len(figure.partition(".")[2])
        assert value * (100 if "%" in answer else 1) == pytest.approx(float(figure), abs=half), formula
        done += 1
    return done


@pytest.mark.parametrize(("function", "sums"), [(tk.g_function, 5), (tk.k_function, 5), (tk.l_function, 5)])
def test_every_printed_answer_follows_from_its_printed_numbers(function, sums):
    patterns = [tk.datasets.load(name) for name in ("sao_paulo_largest_180", "sao_paulo_coffee_top_100")]
    for seed, p in enumerate(patterns + [tk.random_points(SQUARE, 40, seed=seed) for seed in range(10)]):
        r = function(p, simulations=19, seed=seed)
        assert redo_the_sums(repr(r)) == sums, repr(r)


def test_the_overall_mean_takes_in_the_observed_curve():
    p = tk.clustered_points(SQUARE, 40, seed=1)
    k, straight = (function(p, H, simulations=4, seed=1) for function in (tk.k_function, tk.l_function))
    mean = (straight.observed + straight.simulated.sum(axis=0)) / 5
    assert straight.overall_mean == pytest.approx(mean)
    assert k.overall_mean == pytest.approx(math.pi * (mean + H) ** 2)


def conclusion_for(gaps, h=H, function=tk.l_function, kinds=1):
    """The conclusion for a curve that is so far from simulations that hardly vary."""
    patterns = [tk.random_points(SQUARE, 10, seed=seed) for seed in range(kinds)]
    chance = 0.01 * np.random.default_rng(1).normal(size=(19, len(h)))
    return curves.conclusion(
        replace(function(*patterns, h), observed=np.array(gaps, float), simulated=chance)
    )


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    "how", [{}, {"function": tk.g_function}, {"function": tk.cross_l_function, "kinds": 2}]
)
@pytest.mark.parametrize(
    ("gaps", "h", "words"),
    [
        ([0, 1, 3, 5, 4, 3, 2, 1, 1, 1, 1], H, ", most of all at 7.5 ("),
        ([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10], H, "at 25, the last distance examined"),
        ([0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 9.8], H, "at 25, the last distance examined"),
        ([0, 5, 4, 3, 2, 1, 1, 1, 1, 1, 1], H, "at 2.5, the first distance examined"),
        ([5, 4, 3], [10, 15, 20], "at 10, the first distance examined"),
        ([4.9, 5, 3], [10, 15, 20], "at 10, the first distance examined"),
        ([5, 4, 3], [0, 5, 10], "distance 0, where events share a place"),
        ([5], [10], "Only one distance was examined, 10."),
    ],
)
def test_only_a_peak_is_given_as_the_scale(gaps, h, words, how, sign):
    said = conclusion_for(sign * np.array(gaps), h, **how)
    assert words in said
    assert ("most of all" in said) == ("most of all" in words)


def test_a_density_that_varies_is_given_no_scale():
    chance = tk.l_function(tk.random_points(SQUARE, 100, seed=1), H, simulations=39, seed=1).simulated
    for seed in range(30):
        r = tk.l_function(tk.gradient_points(SQUARE, 100, strength=0.7, seed=seed), H)
        assert "gives no scale" in curves.conclusion(replace(r, simulated=chance))


@pytest.mark.slow
@pytest.mark.parametrize("function", [tk.g_function, tk.l_function])
@pytest.mark.parametrize("region", ["sao_paulo", "strip"])
def test_a_random_pattern_is_called_clustered_or_regular_one_time_in_twenty(function, region):
    """Each trial draws its 20 curves, made as those of real data are, from a pool of random patterns."""
    shape = (
        shapely.box(0, 0, 20, 1) if region == "strip" else tk.datasets.load("sao_paulo_largest_180").region
    )
    pool = function(tk.random_points(shape, 25, seed=0), intervals=20, simulations=400, seed=1).simulated
    rng, alarms, outside = np.random.default_rng(1), [], []
    for seed in range(300):
        r = function(tk.random_points(shape, 25, seed=seed), intervals=20)
        for _again in range(3):
            r = replace(r, simulated=rng.choice(pool, 19, replace=False))
            alarms.append(curves.conclusion(r).startswith(("Clustered", "Regular")))
            outside.append(r.side[10] != 0)
    assert 0.02 < np.mean(alarms) < 0.075
    assert np.mean(outside) < 0.135  # 2/(m + 1), or less where curves tie


@pytest.mark.slow
def test_kinds_dealt_at_random_over_clustered_places_give_one_alarm_in_twenty():
    alarms = []
    for seed in range(400):
        xy = np.random.default_rng(seed).permutation(tk.clustered_points(SQUARE, 40, seed=seed).xy)
        r = tk.cross_l_function(
            tk.Pattern(xy[:12], SQUARE), tk.Pattern(xy[12:], SQUARE), H, simulations=19, seed=seed
        )
        alarms.append(curves.conclusion(r).startswith("The kinds"))
    assert 0.02 < np.mean(alarms) < 0.08


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::teachkit.TeachkitWarning")
def test_the_level_holds_where_the_region_is_the_convex_hull():
    alarms = []
    for seed in range(200):
        p = tk.Pattern(np.random.default_rng(seed).random((15, 2)))
        tests = (
            function(p, intervals=10, simulations=19, seed=seed)
            for function in (tk.g_function, tk.l_function)
        )
        alarms.append([r.p_value <= 0.05 for r in tests])
    assert np.mean(alarms, axis=0) == pytest.approx([0.05, 0.05], abs=0.04)
