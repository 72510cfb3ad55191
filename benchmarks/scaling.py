"""Time and peak memory at the usual size and at ten times it, on simulated maps and patterns."""

import tracemalloc
from collections.abc import Callable
from typing import Any

import numpy as np
import shapely

import teachkit as tk
from benchmarks.timing import timed


def _area_jobs(n: int) -> dict[str, Callable[[], Any]]:
    square, rng = shapely.box(0, 0, 1, 1), np.random.default_rng(1)
    xy, values = rng.random((n, 2)), rng.lognormal(size=n)
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(xy), extend_to=square))
    w = tk.Weights.queen(cells)
    return {
        "queen weights": lambda: tk.Weights.queen(cells),
        "6 nearest": lambda: tk.Weights.knn(xy, k=6),
        "Moran, 999": lambda: tk.moran(values, w, seed=1),
        "Geary, 999": lambda: tk.geary(values, w, seed=1),
        "local Moran, 9,999": lambda: tk.local_moran(values, w, permutations=9999, seed=1),
        "local Geary, 999": lambda: tk.local_geary(values, w, seed=1),
    }


def _point_jobs(n: int) -> dict[str, Callable[[], Any]]:
    pattern = tk.random_points(tk.datasets.load("sao_paulo_outline"), n, seed=1)
    return {
        "Clark-Evans": lambda: tk.clark_evans(pattern),
        "G, 99 simulations": lambda: tk.g_function(pattern, simulations=99, seed=1),
        "K to 150 km (pairs grow as n²)": lambda: tk.k_function(pattern, np.linspace(0, 150, 51)),
    }


def _cost(job: Callable[[], Any]) -> str:
    seconds = timed(job, 1)[0]
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{1000 * seconds:,.0f} ms, {peak / 1e6:.1f} MB"


def main() -> None:
    for jobs, n in ((_area_jobs, 5500), (_point_jobs, 1000)):
        usual, large = jobs(n), jobs(10 * n)
        for name in usual:
            print(
                f"  {name}: n = {n:,}: {_cost(usual[name])}; n = {10 * n:,}: {_cost(large[name])}", flush=True
            )
