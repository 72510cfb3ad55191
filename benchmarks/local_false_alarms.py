"""False alarms of the local tests on maps with no hot spot: ``python -m benchmarks.local_false_alarms``."""

import warnings
from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

import teachkit as tk
from teachkit.engine.inputs.places import places_of


def _report(name: str, results: Iterable[Any]) -> None:
    """Print the share of areas marked with no correction, and of maps with any area under each correction."""
    rates = [
        [
            r.significant.sum() / r.tests,
            *(r.at(correction=c).significant.any() for c in ("bonferroni", "fdr")),
        ]
        for r in results
    ]
    print(f"| {name} |", *(f"{rate:.1%} |" for rate in np.mean(rates, axis=0)))


def _permutation_tests(random: np.random.Generator) -> None:
    areas = tk.datasets.load("minas_gerais_microregions")
    w, population = tk.Weights.queen(areas), areas["population"].to_numpy()
    methods: dict[str, Any] = {
        "Local Moran": tk.local_moran,
        "Bivariate": partial(tk.local_moran_bivariate, areas["cattle_per_km2"]),
        "Local Geary": tk.local_geary,
        "Gi": tk.local_g,
        "Gi*": partial(tk.local_g, star=True),
    }
    for name, method in methods.items():
        _report(
            name, (method(random.permutation(population), w, permutations=9999, seed=k) for k in range(1000))
        )


def _oi(random: np.random.Generator) -> None:
    areas = tk.datasets.load("minas_gerais_microregions")
    space, population = places_of(areas).space, np.sort(areas["population"])
    n, distances = len(space), cdist(space, space)
    for share, reach in ((0, 1), (0.5, 100), (0.9, 100), (0.9, 300)):
        root = np.linalg.cholesky(share * np.exp(-distances / reach) + (1 - share) * np.eye(n))
        ranks = (random.normal(size=(200, n)) @ root.T).argsort().argsort()
        for kind, values in (
            ("populations", population),
            ("90% zeros", population * (np.arange(n) > 0.9 * n)),
        ):
            _report(
                f"{share} | {reach} | {kind}", (tk.local_o(x, areas, distance=150) for x in values[ranks])
            )


if __name__ == "__main__":
    warnings.simplefilter("ignore", tk.TeachkitWarning)
    _permutation_tests(np.random.default_rng(1))
    _oi(np.random.default_rng(1))
