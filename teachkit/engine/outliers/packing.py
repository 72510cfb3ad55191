"""Circles moved apart until none overlaps, as a cartogram needs."""

from itertools import combinations_with_replacement

import numpy as np

from teachkit.engine.progress import report_progress

_ROUNDS, _PUSHES = 500, 10
_MANY = 1000
"""With more circles than this, crowds are opened on a grid before the circles push each other."""
_CELLS, _PASSES = 64, 40
_DENSEST = 0.95
"""The share of a cell that circles may cover."""
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def push_apart(origins: np.ndarray, radii: np.ndarray) -> np.ndarray:
    """Move overlapping circles apart, the smaller one further. Places are complex numbers, x + iy."""
    n, typical = len(radii), np.sqrt(np.mean(radii**2))
    padded = radii + 0.06 * typical
    # Circles with the same centre need some direction in which to part.
    place = origins @ [1, 1j] + 1e-6 * typical * np.exp(1j * _GOLDEN_ANGLE * np.arange(n))
    if n > _MANY:
        place = _open_crowds(place, padded)
    speed = np.zeros(n, dtype=complex)
    for done in range(_ROUNDS):
        report_progress(done, _ROUNDS)
        i, j = _near_pairs(place, padded + 0.3 * typical)
        if (np.abs(place[i] - place[j]) >= radii[i] + radii[j]).all():
            break
        need, shares = padded[i] + padded[j], padded[j] ** 2 / (padded[i] ** 2 + padded[j] ** 2)
        for _push in range(_PUSHES):
            apart = place[i] - place[j]
            distance = np.abs(apart)
            hit = np.flatnonzero(distance < need)
            push = apart[hit] * (need[hit] / np.maximum(distance[hit], 1e-12 * typical) - 1)
            ends, share = np.concatenate([i[hit], j[hit]]), shares[hit]
            moves = np.concatenate([push * share, push * (share - 1)])
            move = np.bincount(ends, moves.real, n) + 1j * np.bincount(ends, moves.imag, n)
            contacts = np.bincount(ends, minlength=n)
            # A circle keeps some speed while it is in a crowd, so that a large crowd opens quickly.
            speed = np.where(contacts > 0, 0.9, 0.5) * speed + move * (0.5 / np.sqrt(np.maximum(contacts, 1)))
            speed *= 0.25 * typical / np.maximum(np.abs(speed), 0.25 * typical)
            place = place + speed
    return np.column_stack([place.real, place.imag])


def _open_crowds(place: np.ndarray, radii: np.ndarray) -> np.ndarray:
    """Spread out the circles wherever they would cover too much of the ground, which saves most pushes.

    On a grid, each cell's excess of circle moves every circle directly away from it, as poured liquid would.
    """
    from scipy.fft import fft2, ifft2
    from scipy.ndimage import gaussian_filter, map_coordinates

    steps = np.fft.fftfreq(2 * _CELLS, 1 / (2 * _CELLS))
    offsets = steps[:, None] + 1j * steps
    away = fft2(offsets / (2 * np.pi * np.maximum(np.abs(offsets) ** 2, 1)))
    # A circle is stood for by specks, spread evenly inside it: the larger it is, the more.
    specks = np.ceil(len(radii) * radii**2 / (radii**2).sum()).astype(int)
    owner = np.repeat(np.arange(len(radii)), specks)
    rank = np.arange(len(owner)) - np.searchsorted(owner, owner)
    inside = radii[owner] * np.sqrt(rank / specks[owner]) * np.exp(1j * _GOLDEN_ANGLE * rank)
    for _pass in range(_PASSES):
        at = place[owner] + inside
        side = max(np.ptp(at.real), np.ptp(at.imag)) / (_CELLS - 1)
        xy = np.array([at.real - at.real.min(), at.imag - at.imag.min()]) / side
        cover = np.zeros((_CELLS, _CELLS))
        np.add.at(cover, tuple(xy.round().astype(int)), (np.pi * (radii / side) ** 2 / specks)[owner])
        excess = np.maximum(gaussian_filter(cover, 1) - _DENSEST, 0)
        flow = map_coordinates(ifft2(fft2(excess, away.shape) * away), xy, order=1)
        move = (np.bincount(owner, flow.real) + 1j * np.bincount(owner, flow.imag)) / specks
        place = place + side * move * min(0.5, 2 / max(np.abs(move).max(), 1e-9))
    return place


def _near_pairs(place: np.ndarray, reach: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each pair of circles that meet. They are sought size by size, as a few may be huge."""
    from scipy.spatial import KDTree

    xy, size = np.column_stack([place.real, place.imag]), np.frexp(reach / reach.max() + 1e-3)[1]
    groups = [np.flatnonzero(size == one) for one in np.unique(size)]
    trees = [KDTree(xy[rows], balanced_tree=False) for rows in groups]
    found = []
    for a, b in combinations_with_replacement(range(len(groups)), 2):
        far = reach[groups[a]].max() + reach[groups[b]].max()
        if a == b:
            first, second = trees[a].query_pairs(far, output_type="ndarray").T
        else:
            near = trees[a].sparse_distance_matrix(trees[b], far, output_type="ndarray")
            first, second = near["i"], near["j"]
        found.append([groups[a][first], groups[b][second]])
    i, j = np.hstack(found)
    meet = np.abs(place[i] - place[j]) <= reach[i] + reach[j]
    return i[meet], j[meet]


def scale_without_overlap(xy: np.ndarray, radii: np.ndarray) -> float:
    """Return the largest factor, up to 1, by which the radii can be multiplied with no overlap."""
    i, j = _near_pairs(xy @ [1, 1j], radii)
    need = radii[i] + radii[j]
    return float(np.min(np.hypot(*(xy[i] - xy[j]).T)[need > 0] / need[need > 0], initial=1))
