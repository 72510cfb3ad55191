"""The time that ``import teachkit`` takes, and the kernel's peak memory in each lesson (Linux)."""

import statistics
import subprocess
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

_LESSONS = Path(__file__).parents[1] / "lessons" / "en"
_PEAK = "print(next(line.split()[1] for line in open('/proc/self/status') if line.startswith('VmHWM')))"


def _import_time(modules: str) -> float:
    code = f"import time; start = time.perf_counter(); import {modules}; print(time.perf_counter() - start)"
    return float(
        subprocess.run([sys.executable, "-c", code], capture_output=True, check=True, timeout=300).stdout
    )


def main() -> None:
    pairs = [
        (_import_time("teachkit"), _import_time("numpy, scipy.spatial, scipy.sparse, shapely"))
        for _ in range(9)
    ]
    ours, base = map(statistics.median, zip(*pairs, strict=True))
    times = f"{1000 * ours:.0f} ms against {1000 * base:.0f} ms"
    print(f"  import teachkit: {times}: {ours / base:.2f}× (need 1.5, aim 1.1)")
    peaks = {}
    for path in sorted(_LESSONS.glob("*.ipynb")):
        notebook = nbformat.read(path, 4)
        notebook.cells.append(nbformat.v4.new_code_cell(_PEAK))
        NotebookClient(notebook, timeout=600).execute(cwd=path.parent, stderr=subprocess.DEVNULL)
        peaks[path.name[:2]] = round(int(notebook.cells[-1].outputs[0].text) * 1024 / 1e6)
    print(f"  Peak kernel memory, MB, by lesson: {peaks}")
    print(f"  Greatest: {max(peaks.values())} MB (need 500, aim 300)")
