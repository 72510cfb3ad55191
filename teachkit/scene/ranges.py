"""The limits of classes as a legend prints them: each value lies in one range, that of its class."""

import math
from collections.abc import Sequence

import numpy as np

from teachkit.language import _, number

_DIGITS = 6  # a large limit drops the decimals that only the small ones need


def tidy(values: np.ndarray) -> np.ndarray:
    """Remove the last binary digits, by which 0.1 + 0.2 differs from 0.3 and no legend could part them."""
    return np.array([float(f"{value:.14g}") + 0.0 for value in values])


def range_labels(
    values: np.ndarray, classes: np.ndarray, cuts: Sequence[float] | np.ndarray, *, typed: bool = False
) -> list[str]:
    """Write the range of each class. ``classes`` has each value's, and ``cuts`` lie between them.

    Whole numbers give "1 to 5" and "6 to 10", and others "0.2 to 5.1" and "> 5.1 to 9.8". A cut is rounded,
    but never past a value. ``typed`` cuts are written in full, and leave the two ends open. Otherwise, a
    class that lies beyond all the values gets "".
    """
    values, classes = tidy(values[classes >= 0]), classes[classes >= 0]
    first, last = (0, len(cuts)) if typed else (classes.min(), classes.max())
    inner = tidy(np.asarray(cuts, dtype=float))[first:last]
    gaps = [
        (values[classes <= k].max(initial=-np.inf), values[classes > k].min(initial=np.inf))
        for k in range(first, last)
    ]
    whole = bool((values % 1 == 0).all())
    if typed:
        whole &= bool((inner % 1 == 0).all())
        decimals = max(map(_exact_decimals, inner), default=0)
        limits = [(-np.inf, 0), *((cut, decimals) for cut in inner), (np.inf, 0)]
    else:
        floors = np.array(
            [min(np.floor(cut), above - 1) for cut, (_below, above) in zip(inner, gaps, strict=True)]
        )
        whole &= bool((np.diff(floors) > 0).all())
        edges = np.array([values.min(), *(floors if whole else inner), values.max()])
        limits = [(edge, 0) for edge in edges] if whole else _rounded(edges, gaps)
    labels = [_range(limits[k], limits[k + 1], whole, lowest=k == 0) for k in range(len(limits) - 1)]
    if typed and len(inner) and inner[0] == 0 and values.min() >= 0:
        labels[0] = "0"
    return [""] * first + labels + [""] * (len(cuts) - last)


def _exact_decimals(value: float) -> int:
    return len(np.format_float_positional(value, trim="-").partition(".")[2])


def _rounded(edges: np.ndarray, gaps: list[tuple[float, float]]) -> list[tuple[float, int]]:
    """Return each edge, rounded within the gap between its two classes, with its decimals."""
    gaps = [(-np.inf, np.nextafter(edges[0], np.inf)), *gaps, (edges[-1], np.inf)]
    widths = np.diff(edges)
    needed = []
    for k, (edge, gap) in enumerate(zip(edges, gaps, strict=True)):
        beside = [width for width in widths[max(k - 1, 0) : k + 1] if width > 0] or [abs(edge) / 100 or 100]
        first, own = (-math.floor(math.log10(size)) for size in (min(beside), abs(edge) or 1))
        # Two digits of the narrower class beside it, or one if the edge then has three of its own.
        decimals = min(max(0, first, min(first + 1, own + 2)), _exact_decimals(edge))
        while _within(edge, decimals, gap) is None and decimals <= _exact_decimals(edge) + 14:
            decimals += 1
        needed.append(decimals)
    limits: list[tuple[float, int]] = []
    for edge, gap, own in zip(edges, gaps, needed, strict=True):
        decimals = (
            max(own, min(max(needed), _DIGITS - len(str(int(abs(edge)))))) if abs(edge) >= 1 else max(needed)
        )
        limit = _within(edge, decimals, gap)
        limits.append((edge if limit is None else limit, decimals))
    return limits


def _within(edge: float, decimals: int, gap: tuple[float, float]) -> float | None:
    """Return the nearest rounding of an edge that leaves each value on its side, if there is one."""
    nearest = round(float(edge), decimals)
    tries = (round(nearest + step * 10.0**-decimals, decimals) for step in (0, -1, 1))
    return next((limit for limit in tries if gap[0] <= limit < gap[1]), None)


def _range(start: tuple[float, int], end: tuple[float, int], whole: bool, *, lowest: bool) -> str:
    low, high = ("0" if limit == 0 else number(limit, decimals) for limit, decimals in (start, end))
    if np.isinf(start[0]):
        return f"≤ {high}"
    if np.isinf(end[0]):
        return f"> {low}"
    if not lowest:
        if start[0] >= end[0]:  # two cuts in one place
            return ""
        low = number(start[0] + 1, 0) if whole else f"> {low}"
    return high if low == high else _("{low} to {high}", low=low, high=high)
