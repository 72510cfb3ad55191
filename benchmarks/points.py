"""L and G envelopes of the 180 largest cities in the São Paulo outline, beside spatstat."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import shapely
from numpy.testing import assert_allclose

import teachkit as tk
from benchmarks.timing import compare, timed


def main() -> None:
    if not shutil.which("Rscript"):
        print("  SKIPPED: this needs R and spatstat (on Debian: apt install r-cran-spatstat)")
        return
    cities = tk.datasets.load("sao_paulo_largest_180")
    h, w = np.linspace(0, 150, 51), np.linspace(0, 100, 513)  # spatstat's G wants a fine grid
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(cities.region)))
    corners = [(k, x, y) for k, ring in enumerate(rings) for x, y in ring.coords[:-1]]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        np.savetxt(folder / "rings.csv", corners, delimiter=",", header="ring,x,y", comments="")
        np.savetxt(folder / "points.csv", cities.xy, delimiter=",", header="x,y", comments="")
        np.savetxt(folder / "L-distances.txt", h)
        np.savetxt(folder / "G-distances.txt", w)
        subprocess.run(["Rscript", Path(__file__).with_name("envelopes.R"), folder], check=True, timeout=3600)
        peer_l, peer_g = (np.loadtxt(folder / f"{letter}.txt") for letter in "LG")

    seconds, result = timed(lambda: tk.l_function(cities, h, unbiased=True, simulations=99, seed=1))
    assert_allclose(result.observed + h, peer_l[1:], rtol=1e-6)
    compare("L envelope, edge-corrected, 99 simulations", seconds, "spatstat", peer_l[0], 15, 50)
    seconds, result = timed(lambda: tk.g_function(cities, w, simulations=99, seed=1))
    assert_allclose(result.observed, peer_g[1:], atol=1e-9)
    compare("G envelope, 99 simulations", seconds, "spatstat", peer_g[0], 8, 20)
