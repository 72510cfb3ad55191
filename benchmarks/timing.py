"""Taking a time, and printing a comparison."""

import statistics
import time
from collections.abc import Callable
from typing import Any


def timed(work: Callable[[], Any], runs: int = 7) -> tuple[float, Any]:
    """Return the median seconds of some runs, after one to warm up, and the last result."""
    seconds, result = [], work()
    for _run in range(runs):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), result


def compare(work: str, ours: float, peer: str, theirs: float, must: float, aim: float) -> None:
    ratio = theirs / ours
    verdict = "reaches the aim" if ratio >= aim else "enough" if ratio >= must else "MISSED"
    times = f"{1000 * ours:,.1f} ms against {1000 * theirs:,.0f} ms for {peer}"
    print(f"  {work}: {times}: {ratio:.1f}× (need {must}, aim {aim}): {verdict}", flush=True)
