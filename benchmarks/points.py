"""L and G envelopes of the 180 largest cities in the São Paulo outline, beside spatstat; and many events."""

import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import shapely
from numpy.testing import assert_allclose

import teachkit as tk
from benchmarks.timing import compare, timed


def first_frames() -> None:
    """Print the processor time that the widgets take to open on their last step, with 19 simulations."""
    state = tk.datasets.load("sao_paulo_largest_180")
    tk.widgets.KFunction(state, simulations=1, exact=False).close()
    for n in (2_000, 20_000):
        p = tk.random_points(state, n, seed=1)
        halves = [tk.Pattern(p.xy[k::2], p.region) for k in (0, 1)]
        for label, name, patterns in (
            ("G", "GFunction", [p]),
            ("cross-K", "KFunction", halves),
            ("K", "KFunction", [p]),
        ):
            start = time.process_time()
            widget = getattr(tk.widgets, name)(*patterns, simulations=19, step="end")
            print(f"  {label} widget, {n:,} events: {time.process_time() - start:.2f} s", flush=True)
            widget.close()
        for exact in (False, True):
            start = time.process_time()
            tk.l_function(p, intervals=20, exact=exact, simulations=99 * (not exact), seed=1)
            work = "one curve, pair by pair" if exact else "99 simulations, on a grid"
            print(f"  L, {n:,} events, {work}: {time.process_time() - start:.2f} s", flush=True)


def main() -> None:
    first_frames()
    if not shutil.which("Rscript"):
        print("  SKIPPED: the comparison needs R and spatstat (on Debian: apt install r-cran-spatstat)")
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
