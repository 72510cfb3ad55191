"""Peak memory with as many links as are allowed, in each builder, statistic and widget (Linux).

``python -m benchmarks.dense_weights [NAME ...]`` runs each case in a process of its own. One area has no
value, so that every statistic also has to keep a second set of weights.
"""

import subprocess
import sys

from teachkit.widgets.registry import widgets

LIMIT_MB = 2000
_PLACES = """
import warnings, numpy as np, teachkit as tk
from teachkit.data.cases import grid
warnings.simplefilter("ignore")
random = np.random.default_rng(1)
areas = grid(random.random((67, 67))).iloc[:4472].assign(other=random.random(4472))  # 19,994,312 links
areas.loc[0, "value"] = np.nan
x, y, few = areas["value"], areas["other"], {"missing": "drop", "permutations": 19}
"""
_DENSE = "w = tk.Weights.inverse_distance(areas)\n"
_TABLE = "import pandas\ntable = pandas.DataFrame(1 + random.random((4472, 4472)))\n"
_FOLDER = "import tempfile\nfolder = tempfile.TemporaryDirectory()\n"
_PEAK = "\nprint(next(line.split()[1] for line in open('/proc/self/status') if line.startswith('VmHWM')))"

BUILDERS = {
    "inverse_distance": _DENSE,
    "distance_band": "tk.Weights.distance_band(areas, distance=1000)",
    "knn": "tk.Weights.knn(areas, k=4471)",
    "of_order": "tk.Weights.knn(areas, k=100).of_order(30, cumulative=True)",
    "matrix": "tk.Weights(1 - np.eye(4472))",
    "from_flows": _TABLE + "tk.Weights.from_flows(table)",
    "from_travel_times": _TABLE + "tk.Weights.from_travel_times(table)",
    "read_gal": _FOLDER + "tk.Weights.read(tk.Weights.knn(areas, k=4471).write(folder.name + '/w.gal'))",
    "read_gwt": _FOLDER  # just under the limit of 200 MB
    + "tk.Weights.read(tk.Weights.knn(areas, k=3250).binary().write(folder.name + '/w.gwt'))",
}
_OF_TWO = ("moran_bivariate", "local_moran_bivariate")
_TESTED = ("moran", "geary", "getis_ord", "global_indices", "local_moran", "local_geary", "local_g")
_UNTESTED = ("moran_scatter", "spatial_outliers", "moving_average")
USES = {
    "display": "w._repr_html_()",
    "to_frame": "w.to_frame()",
    "write": _FOLDER + "w.write(folder.name + '/w.gwt')",
    "join_counts": "repr(tk.join_counts(y > 0.5, w, **few))",
    "correlogram": "repr(tk.correlogram(x, w, orders=1, **few))",
    **{name: f"repr(tk.{name}(x, y, w, **few))" for name in _OF_TWO},
    **{name: f"repr(tk.{name}(x, w, **few))" for name in _TESTED},
    **{name: f"repr(tk.{name}(x, w, missing='drop'))" for name in _UNTESTED},
}


def _in_widgets() -> dict[str, str]:
    """Open each widget that takes weights, and show the start of each stage, the end and another variable."""
    cases = {}
    for name, entry in widgets().items():
        options = entry.demonstration._declared
        if "weights" in options:
            cases[name] = (
                "from teachkit.widgets.registry import widgets\nimport teachkit.widgets.live\n"
                f"shown = widgets()[{name!r}].demonstration(data=areas, weights=w"
                + ", permutations=19"
                * ("permutations" in options)
                + ")\nfor stage in shown.stages():\n"
                "    shown = shown.changed(step=shown.steps[getattr(stage, 'name', stage)].start)\n"
                "shown = shown.changed(step='end')\n"
                + "shown.changed(column='other')"
                * ("column" in options)
            )
    return cases


def peak_mb(code: str) -> int:
    """Run some lines after those that make ``areas``, and return the most memory that the process held."""
    done = subprocess.run([sys.executable, "-c", _PLACES + code + _PEAK], capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr.strip().rpartition("\n")[2])
    return round(int(done.stdout) * 1024 / 1e6)


def main(names: tuple[str, ...] = ()) -> None:
    cases = BUILDERS | {name: _DENSE + code for name, code in (USES | _in_widgets()).items()}
    for name in names or cases:
        try:
            peak = peak_mb(cases[name])
            print(f"  {name}: {peak} MB" + " (too much)" * (peak > LIMIT_MB), flush=True)
        except RuntimeError as refusal:
            print(f"  {name}: {refusal}", flush=True)


if __name__ == "__main__":
    main(tuple(sys.argv[1:]))
