"""Moran's I, global and local, beside esda (with numba, warm) and pygeoda (lookup table, 2 threads)."""

import tempfile
import warnings
from importlib.metadata import version
from pathlib import Path
from typing import Any

import esda
import numba
import numpy as np
import pygeoda
from numpy.testing import assert_allclose

import teachkit as tk
from benchmarks.timing import compare, in_turns


def _case(name: tk.datasets.MapName, column: str) -> tuple[np.ndarray, tk.Weights, Any]:
    """Return logged values and queen weights, without the islands, which the peers treat differently."""
    areas = tk.datasets.load(name)
    areas = areas.drop(tk.Weights.queen(areas).islands).reset_index(drop=True)
    w = tk.Weights.queen(areas)
    return np.log(areas[column].to_numpy(dtype=float)), w, w.to_libpysal()


def _global(title: str, case: tuple[Any, ...], permutations: int, must: int, aim: int) -> None:
    values, w, peer_w = case
    (ours, result), (theirs, peer) = in_turns(
        lambda: tk.moran(values, w, permutations=permutations, seed=1),
        lambda: esda.Moran(values, peer_w, permutations=permutations),
    )
    assert_allclose([result.statistic, result.variance_randomization], [peer.I, peer.VI_rand], rtol=1e-9)
    assert_allclose(result.simulated.std(), peer.sim.std(), rtol=0.06)
    compare(f"Global Moran, {title}, {permutations:,} permutations", ours, "esda", theirs, must, aim)


def _local(values: np.ndarray, w: tk.Weights, peer_w: Any) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "weights.gal"
        w.write(path)
        geoda_w = pygeoda.read_gal(str(path), [str(area) for area in w.ids])
    column = values.tolist()
    options = {"permutations": 9999, "permutation_method": "lookup-table", "cpu_threads": 2}
    (ours, result), (geoda_time, geoda), (esda_time, peer) = in_turns(
        lambda: tk.local_moran(values, w, permutations=9999, ddof=1, seed=1),
        lambda: pygeoda.local_moran(geoda_w, column, **options),
        lambda: esda.Moran_Local(values, peer_w, permutations=9999, keep_simulations=False),
    )
    for statistic, p in ((geoda.lisa_values(), geoda.lisa_pvalues()), (peer.Is, peer.p_sim)):
        assert_allclose(result.statistic, statistic, atol=1e-9)
        assert_allclose(result.p_value, p, atol=0.04)  # Monte Carlo noise: the standard error is up to 0.007
    compare("Local Moran, Brazil, 9,999 permutations", ours, "pygeoda", geoda_time, 10, 30)
    compare("Local Moran, Brazil, 9,999 permutations", ours, "esda", esda_time, 30, 100)


def main() -> None:
    print(f"  esda {version('esda')}, numba {numba.__version__}, pygeoda {version('pygeoda')}")
    warnings.simplefilter("ignore")
    brazil = _case("brazil_municipalities", "area_km2")
    _local(*brazil)
    _global("Belo Horizonte", _case("belo_horizonte", "population"), 8000, 5, 15)
    _global("Brazil", brazil, 9999, 2, 4)
