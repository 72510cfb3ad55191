"""Ripley's isotropic edge correction in any polygon: the share of a circle that lies inside the region.

Walk along the boundary with the region on the left. An arc inside the region begins where the walk
leaves the disc and ends where it comes back in, so the signed angles of the crossings add up, modulo
2π, to the arc inside. Only the edges that a circle may cross are visited: runs of edges are wrapped in
nested discs, and a run is dropped as soon as none of an event's radii can reach through it.
"""

from collections.abc import Iterator

import numpy as np
import shapely

_BRANCHES = 4
_TOP_RUNS = 16
_CHUNK = 2**13  # arrays twice as large are mapped afresh each time, which doubles the running time
_TURN = 2 * np.pi


class _Radii:
    """Each event's radii in order of size, with a table that finds those in a range without a search."""

    def __init__(self, event: np.ndarray, radii: np.ndarray, events: int) -> None:
        self.slots = int(np.clip(6 * len(radii) // events, 16, 4096))
        self.scale = (self.slots - 1.5) / radii.max()
        slot = event * self.slots + (radii * self.scale).astype(np.intp)
        size = events * self.slots
        self.order = np.argsort(slot.astype(np.uint16) if size <= 2**16 else slot, kind="stable")
        self.before = np.zeros(size + 1, dtype=np.intp)
        np.cumsum(np.bincount(slot, minlength=size), out=self.before[1:])

    def between(self, event: np.ndarray, low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the stretch of ``order`` that holds an event's radii from low to high, and a few more."""
        row, last = event * self.slots, self.slots - 1.0
        first = (low * self.scale).clip(0.0, last).astype(np.intp) + row
        final = (high * self.scale).clip(0.0, last).astype(np.intp) + row
        return self.before.take(first), self.before[1:].take(final)


class Boundary:
    """A region's edges, made ready for many circles."""

    def __init__(self, region: shapely.Geometry) -> None:
        self.region = region
        west, south, east, north = region.bounds
        self._tiny = 1e-8 * max(east - west, north - south)
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(region)))
        xy, ring = shapely.get_coordinates(rings, return_index=True)
        is_edge = (ring[1:] == ring[:-1]) & (xy[1:] != xy[:-1]).any(axis=1)
        start, end = xy[:-1][is_edge], xy[1:][is_edge]
        length = np.hypot(*(end - start).T)
        self._edges = np.ascontiguousarray(np.vstack([start.T, end.T, (end - start).T / length]))

        # Level 0 wraps each edge in a disc (x, y, radius); each level above wraps a few of the one below.
        self._levels: list[np.ndarray] = []
        run = 1
        while not self._levels or self._levels[-1].shape[1] > _TOP_RUNS:
            self._levels.append(_discs(start, end, run, self._tiny))
            run *= _BRANCHES

    def share_inside(self, centres: np.ndarray, event: np.ndarray, radii: np.ndarray) -> np.ndarray:
        """Return the share of each circumference that is inside the region.

        Circle k has centre ``centres[event[k]]`` and radius ``radii[k]``, and must pass through some
        point of the region, as a circle through another event does. Radius 0 gives the limit.
        """
        if not len(radii):
            return np.empty(0)
        radii = np.maximum(radii, self._tiny)
        x, y = np.ascontiguousarray(centres.T)
        angle, near = np.zeros(len(radii)), np.zeros(len(radii), dtype=bool)
        for circle, edge in self._candidates(x, y, _Radii(event, radii, len(centres))):
            centre = event.take(circle)
            turns = _crossing_angles(
                [row.take(edge) for row in self._edges], x.take(centre), y.take(centre), radii[circle]
            )
            angle += np.bincount(circle, turns, len(radii))
            near[circle] = True

        share = angle / _TURN
        share -= np.floor(share)
        share[~near] = 1
        # Modulo 2π, wholly inside and wholly outside look alike: one point of the circle tells which.
        whole = np.flatnonzero(near & (np.abs(share - 0.5) > 0.5 - 1e-7))
        centre, radius = event[whole], radii[whole]
        share[whole] = shapely.intersects_xy(
            self.region, x[centre] + radius * np.cos(1), y[centre] + radius * np.sin(1)
        )
        return share

    def _candidates(
        self, x: np.ndarray, y: np.ndarray, radii: _Radii
    ) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Yield, in chunks, pairs of a circle and an edge that it may cross."""
        top, runs = len(self._levels) - 1, self._levels[-1].shape[1]
        waiting = [(top, np.arange(len(x)), np.tile(np.arange(runs)[:, None], len(x)))]
        while waiting:
            level, event, run = waiting.pop()  # one column of runs for each event
            run_x, run_y, reach = (column.take(run) for column in self._levels[level])
            distance = np.sqrt((run_x - x.take(event)) ** 2 + (run_y - y.take(event)) ** 2)
            first, stop = radii.between(event, distance - reach, distance + reach)
            hit = np.flatnonzero(stop > first)
            run = run.take(hit)
            if level == 0:
                for row, place in _ranges(first.take(hit), stop.take(hit)):
                    yield radii.order.take(place), run.take(row)
                continue
            event, children = event.take(hit % len(event)), np.arange(_BRANCHES)[:, None]
            for start in range(0, len(hit), _CHUNK // _BRANCHES):
                part = slice(start, start + _CHUNK // _BRANCHES)
                waiting.append((level - 1, event[part], run[part] * _BRANCHES + children))


def _discs(start: np.ndarray, end: np.ndarray, run: int, margin: float) -> np.ndarray:
    """Wrap each run of edges in a disc. The list is filled up with discs that nothing can reach."""
    firsts = np.arange(0, len(start), run)
    low = np.minimum.reduceat(np.minimum(start, end), firsts)
    high = np.maximum.reduceat(np.maximum(start, end), firsts)
    centre = (low + high) / 2
    own = centre[np.arange(len(start)) // run]
    reach = np.maximum(np.hypot(*(start - own).T), np.hypot(*(end - own).T))
    discs = np.vstack([centre.T, np.maximum.reduceat(reach, firsts) + margin])
    filling = np.tile([[np.inf], [np.inf], [0]], -len(firsts) % _BRANCHES)
    return np.ascontiguousarray(np.hstack([discs, filling]))


def _ranges(first: np.ndarray, stop: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield, in chunks, every row number with each whole number from its ``first`` up to its ``stop``."""
    counts = stop - first
    ends = np.cumsum(counts)
    row = done = 0
    while row < len(counts):
        last = max(row + 1, int(np.searchsorted(ends, done + _CHUNK)))
        rows = np.repeat(np.arange(row, min(last, len(counts))), counts[row:last])
        yield rows, np.arange(done, done + len(rows)) + (stop - ends).take(rows)
        row, done = last, done + len(rows)


def _crossing_angles(edges: list[np.ndarray], x: np.ndarray, y: np.ndarray, radius: np.ndarray) -> np.ndarray:
    """Return, for each edge and circle, the angle where the edge enters minus that where it leaves."""
    ax, ay, bx, by, ux, uy = edges
    ax, ay, bx, by, square = ax - x, ay - y, bx - x, by - y, radius * radius
    # Both edges at a vertex see it on the same side of the circle, so entries and exits always pair up.
    a_inside, b_inside = ax * ax + ay * ay < square, bx * bx + by * by < square
    offset = ax * uy - ay * ux  # from the centre to the edge's line, at a right angle
    half_chord = np.sqrt(np.maximum(square - offset * offset, 0))
    dips = ~(a_inside | b_inside) & (ax * ux + ay * uy < 0) & (bx * ux + by * uy > 0) & (half_chord > 0)
    enters, leaves = (b_inside & ~a_inside) | dips, (a_inside & ~b_inside) | dips
    heading, swing = np.arctan2(uy, ux), np.arctan2(offset, half_chord)
    return enters * (heading + swing + np.pi) - leaves * (heading - swing)
