"""Mistyped coordinates: a point far from the rest, which one small correction would bring among them."""

from collections.abc import Callable, Iterator

import numpy as np

from teachkit.data.reading import brazil
from teachkit.data.reading.bare_points import within
from teachkit.language import Text, _

_GAP, _WIDE_GAP = 5, 20
"""How many times farther from the middle a point must be than the one before it: to be a likely slip in
degrees, and to be worth telling of whatever the cause."""
_FEWEST = 3


def _corrections() -> Iterator[tuple[Text, Callable[[np.ndarray], np.ndarray]]]:
    for signs in ((1, -1), (-1, 1), (-1, -1)):
        yield _("a minus sign is missing or extra"), np.array(signs).__mul__
    yield _("x and y are swapped"), np.fliplr
    for power in (1, -1, 2, -2, 3, -3):
        for axes in ((1, 0), (0, 1), (1, 1)):
            yield _("the decimal mark is misplaced"), (10.0 ** (power * np.array(axes))).__mul__


def causes(xy: np.ndarray, doubted: np.ndarray, bounds: np.ndarray) -> dict[int, Text]:
    """Return the doubted rows that a correction would bring within some bounds, each with its slip."""
    found: dict[int, Text] = {}
    rows = np.flatnonzero(doubted & ~within(xy, bounds))
    for cause, correct in _corrections():
        mended = within(correct(xy[rows]), bounds)
        found |= dict.fromkeys(rows[mended].tolist(), cause)
        rows = rows[~mended]
    return dict(sorted(found.items()))


def strays(xy: np.ndarray, degrees: bool) -> dict[int, Text | str]:
    """Return the rows that lie far from the others, each with its likely cause or ""."""
    offsets = xy - np.median(xy, axis=0)
    if degrees:
        offsets[:, 0] = (offsets[:, 0] + 180) % 360 - 180
    distances = np.hypot(*offsets.T)
    ranked = np.sort(distances)
    gaps = np.flatnonzero((ranked[1:] > _GAP * ranked[:-1]) & (ranked[:-1] > 0)) + 1
    found: dict[int, Text | str] = {}
    for near in gaps[gaps >= max(_FEWEST, len(xy) // 2 + 1)]:
        wide, far = ranked[near] > _WIDE_GAP * ranked[near - 1], distances >= ranked[near]
        if wide and far.sum() <= len(xy) / 10:
            found = dict.fromkeys(np.flatnonzero(far).tolist(), "") | found
        if wide or degrees:
            found |= _explained(xy, far)
    # There is no such gap over a whole country, nor if half the rows are wrong. Brazil's limits serve then.
    abroad = ~within(xy, brazil.BOUNDS, margin=1)
    if degrees and abroad.any() and (~abroad).sum() >= _FEWEST:
        explained = _explained(xy, abroad)
        if abroad.sum() <= len(xy) / 10:
            found |= explained
        elif len(explained) > abroad.sum() / 2:
            found = dict.fromkeys(np.flatnonzero(abroad).tolist(), "") | explained
    return dict(sorted(found.items()))


def _explained(xy: np.ndarray, far: np.ndarray) -> dict[int, Text]:
    low, high = xy[~far].min(axis=0), xy[~far].max(axis=0)
    room = (high - low).max() / 2
    return causes(xy, far, np.concatenate([low - room, high + room]))
