"""The rates of false alarms that the explanations, the docs and lesson 15 give."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import teachkit as tk
from teachkit.engine.inference.randomness import stream
from teachkit.engine.inputs.places import positions
from teachkit.explain import explain

MINAS, SAO_PAULO = "minas_gerais_microregions", "sao_paulo_municipalities"


def one_slope(name, kind, count):
    """Return the places, and maps of (x, y) in which the mean of y is the same multiple of x everywhere."""
    areas = tk.datasets.load(name)
    x, noise = np.random.default_rng(1).normal(size=(2, count, len(areas)))
    if kind == "skewed":
        return positions(areas), zip(np.exp(x), np.exp(x + noise), strict=True)
    if kind == "smooth":  # the mean of each area and its neighbours
        around = (tk.Weights.queen(areas).sparse.toarray() > 0) + np.eye(len(areas))
        x, noise = (values @ around / around.sum(axis=0) for values in (x, noise))
    return positions(areas), zip(x, x + noise, strict=True)


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "rate"), [("normal", 0.05), ("skewed", 0.33), ("smooth", 0.47)])
def test_chows_test_claims_nothing_and_gives_its_real_rate(kind, rate):
    xy, maps = one_slope(MINAS, kind, 600)
    west, table = xy[:, 0] < np.median(xy[:, 0]), pd.DataFrame(index=range(len(xy)))
    fits = [tk.regression(table, y=y, x=x, regimes=west) for x, y in maps]
    alarms = [fit for fit in fits if fit.chow_p_value <= 0.05]
    assert len(alarms) / 600 == pytest.approx(rate, abs=0.02 if kind == "normal" else 0.05)
    assert "does not prove" in explain(alarms[0]).conclusion
    assert f"{rate:.0%}" in explain(alarms[0]).caveat


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "kind", "rate"),
    [
        (MINAS, "normal", 0.05),
        (MINAS, "skewed", 0.05),
        (MINAS, "smooth", 0.28),
        (SAO_PAULO, "normal", 0.05),
        (SAO_PAULO, "skewed", 0.05),
        (SAO_PAULO, "smooth", 0.63),
    ],
)
def test_the_shuffled_slopes_claim_nothing_and_give_their_real_rate(name, kind, rate):
    xy, maps = one_slope(name, kind, 600)
    tests = [tk.conditional_slopes(xy, x=x, y=y, permutations=39, seed=k) for k, (x, y) in enumerate(maps)]
    alarms = [test for test in tests if test.p_value <= 0.05]
    assert len(alarms) / 600 == pytest.approx(rate, abs=0.05 if kind == "smooth" else 0.02)
    assert "not proof" in explain(alarms[0]).conclusion
    assert f"{rate:.0%}" in explain(alarms[0]).caveat


@pytest.fixture(scope="module")
def columbus():
    return tk.datasets.load("columbus")


def test_each_simulated_f_is_that_of_a_plain_fit(columbus):
    found = tk.chow_false_alarms(columbus, y="crime", x="inc", regimes="cp", simulations=4, seed=7)
    x, y, core = (columbus[name].to_numpy() for name in ("inc", "crime", "cp"))
    xy = positions(columbus)
    by_distance = np.hypot(*(xy[:, None] - xy).T).argsort(axis=1)

    def left(x, y):
        return y - np.polyval(np.polyfit(x, y, 1), x)

    def chow(y, inside):
        apart = sum((left(x[part], y[part]) ** 2).sum() for part in (inside, ~inside))
        return ((left(x, y) ** 2).sum() - apart) / 2 / (apart / 45)

    real = left(x, y)
    for k in range(4):
        draw = stream(7, 1, k)
        noise = np.sqrt(real @ real / 47) * draw.normal(size=49)
        fake = y - real + noise
        patch = max(by_distance[:, :24], key=lambda rows: left(x, fake)[rows].sum())
        expected = {
            "beforehand": chow(fake, core == 1),
            "residuals": chow(fake, np.isin(range(49), patch)),
            "outcome": chow(fake, fake > np.sort(fake)[24]),
            "unequal": chow(y - real + real * draw.choice([-1, 1], 49), core == 1),
            "smooth": chow(y - real + noise[by_distance[:, :6]].mean(axis=1), core == 1),
        }
        assert {case: f[k] for case, f in found.simulated.items()} == pytest.approx(expected)
    assert found.critical_f == pytest.approx(stats.f.isf(0.05, 2, 45))


def test_a_regime_chosen_afterwards_raises_more_alarms(columbus):
    found = tk.chow_false_alarms(columbus, y="crime", x="inc", regimes="cp", seed=1)
    rates = found.to_frame()["false_alarms"]
    assert rates.tolist() == pytest.approx([0.05, 0.23, 1, 0.2, 0.35], abs=0.02)
    assert found.as_large["smooth"] == pytest.approx(0.02, abs=0.01)


def test_simulations_refused(columbus):
    asked = {"y": "crime", "x": "inc", "regimes": "cp"}
    with pytest.raises(tk.TeachkitError, match="Give a map"):
        tk.chow_false_alarms(pd.DataFrame(columbus.drop(columns="geometry")), **asked)
    with pytest.raises(tk.TeachkitError, match="exactly two"):
        tk.chow_false_alarms(columbus, **asked | {"regimes": np.arange(49) % 3})
    with pytest.raises(tk.TeachkitError, match="no residuals"):
        tk.chow_false_alarms(columbus, **asked | {"y": 2 * columbus["inc"]})


@pytest.mark.parametrize(("kind", "alike", "flagged"), [("normal", 0.49, 0.71), ("skewed", 0.53, 0.63)])
def test_the_scatterplot_of_a_random_map_claims_nothing(kind, alike, flagged):
    w = tk.Weights.queen(tk.datasets.load(MINAS))
    found = [tk.spatial_outliers(x, w) for x, _y in one_slope(MINAS, kind, 300)[1]]
    shares = [one.scatter.shares["HH"] + one.scatter.shares["LL"] for one in found]
    assert (np.mean(shares), np.mean([bool(one.outliers) for one in found])) == pytest.approx(
        (alike, flagged), abs=0.06
    )
    assert "Nothing was tested" in explain(found[0].scatter).caveat
    assert "not a test" in explain(found[0]).caveat
