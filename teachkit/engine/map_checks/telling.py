"""Each fault of a map in words, and the warnings that the builders of weights give."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import shapely

from teachkit.engine.inputs.geometry import geometries, is_layer
from teachkit.engine.map_checks.columns import labels_of, same_code, water_bodies
from teachkit.engine.map_checks.shapes import NARROW, Pairs, faults_of
from teachkit.language import Text, _, listing, ngettext, warn

Rule = Literal["queen", "rook", "distance"]


def _named(labels: Sequence[str], rows: Any) -> Text:
    return listing((labels[row] for row in np.unique(rows)), 4)


def pair_names(labels: Sequence[str], pairs: Pairs) -> list[str]:
    ordered = np.unique(np.sort([pairs.i, pairs.j], axis=0), axis=1)
    return [f"{labels[i]} – {labels[j]}" for i, j in ordered.T]


def repeats(owner: np.ndarray) -> np.ndarray:
    """Return the first row of each area that has several, given the first row of each row's area."""
    return np.flatnonzero(np.bincount(owner) > 1)


def of_copies(labels: Sequence[str], original: np.ndarray) -> Text:
    return ngettext(
        "{n} shape is on the map more than once: {names}.",
        "{n} shapes are on the map more than once: {names}.",
        len(repeats(original)),
        names=_named(labels, repeats(original)),
    )


def of_parts(labels: Sequence[str], owner: np.ndarray, key: Any) -> Text:
    return ngettext(
        '{n} area has several rows with the same "{column}", such as one for each island: {names}.',
        '{n} areas have several rows with the same "{column}", such as one for each island: {names}.',
        len(repeats(owner)),
        column=str(key),
        names=_named(labels, repeats(owner)),
    )


def of_nesting(labels: Sequence[str], nested: Pairs) -> Text:
    return ngettext(
        "{n} area ({names}) lies inside another ({outer}), so the same ground is on the map twice.",
        "{n} areas ({names}) lie inside others ({outer}), so the same ground is on the map twice.",
        len(set(nested.i)),
        names=_named(labels, nested.i),
        outer=_named(labels, nested.j),
    )


def of_overlaps(labels: Sequence[str], overlaps: Pairs) -> Text:
    return ngettext(
        "{n} pair of areas overlaps, which can make false neighbours: {names}.",
        "{n} pairs of areas overlap, which can make false neighbours: {names}.",
        len(overlaps.i),
        names=listing(pair_names(labels, overlaps), 4),
    )


def of_gaps(labels: Sequence[str], gaps: Pairs) -> Text:
    return ngettext(
        "{n} pair of areas has a narrow gap in place of a common border, which costs neighbours: {names}.",
        "{n} pairs of areas have a narrow gap in place of a common border, which costs neighbours: {names}.",
        len(gaps.i),
        names=listing(pair_names(labels, gaps), 4),
    )


def of_water(labels: Sequence[str], water: np.ndarray) -> Text:
    return ngettext(
        "{n} shape is a water body, where nobody lives: {names}.",
        "{n} shapes are water bodies, where nobody lives: {names}.",
        int(water.sum()),
        names=_named(labels, np.flatnonzero(water)),
    )


def why_copies_matter() -> Text:
    return _("Each row counts as an area, which can make a random map look clustered.")


def sentences(*parts: Text) -> Text:
    return Text.saying(lambda: " ".join(part.again() for part in parts))


def both(one: Pairs, other: Pairs) -> Pairs:
    return Pairs(*map(np.append, one, other))


def warn_of_faults(areas: Any, rule: Rule = "distance", tolerance: float | None = None) -> bool:
    """Warn of the faults of a map that matter under a rule for neighbours. Tell whether it has copies.

    Anything but polygons passes. So do the faults in ``areas.attrs["kept"]``, which the user has accepted.
    """
    if not is_layer(areas) and not (hasattr(areas, "__len__") and getattr(areas, "ndim", 1) == 1):
        return False
    shapes = geometries(areas)
    if len(shapes) < 2 or (shapely.get_dimensions(shapes) != 2).any():
        return False
    faults, kept = faults_of(areas), getattr(areas, "attrs", {}).get("kept", ())
    (key, owner), water = same_code(areas), water_bodies(areas)
    gaps = both(faults.gaps, faults.wedges) if rule == "rook" else faults.gaps
    overlaps = faults.overlaps.only(faults.overlaps.width > (tolerance or 0))
    has_copies, borders = bool(len(repeats(faults.original))), rule != "distance" and "borders" not in kept

    def tell(describe: Any, fault: Any, option: str, *more: Text) -> None:
        remedy = _(
            "Give {option} to read_areas; in the Explorer, the page of the data has its menu.", option=option
        )
        warn(sentences(describe(labels_of(areas), fault), *more, remedy))

    if has_copies and "copies" not in kept:  # repeated="keep" is not enough: no test stands on such a map
        tell(of_copies, faults.original, 'repeated="merge"', why_copies_matter())
    elif len(repeats(owner)) and "repeated" not in kept:
        tell(lambda labels, rows: of_parts(labels, rows, key), owner, 'repeated="merge"', why_copies_matter())
    if len(faults.nested.i) and "nested" not in kept:
        tell(of_nesting, faults.nested, f'nested="{cure_for_nesting(shapes, faults.nested)}"')
    if len(overlaps.i) and borders and not _meant_to_overlap(areas, overlaps):
        tell(of_overlaps, overlaps, 'borders="mend"')
    if len(gaps.i) and borders and tolerance is None:
        enough = _("In code, tolerance={width} bridges it.", width=f"{2 * gaps.width.max():.2g}")
        tell(of_gaps, gaps, 'borders="mend"', enough)
    if water.any() and "water" not in kept:
        tell(of_water, water, 'water="drop"')
    return has_copies


def _meant_to_overlap(areas: Any, overlaps: Pairs) -> bool:
    """Bare shapes that overlap widely all over, such as circles around points, were made to."""
    wide = overlaps.width > NARROW * np.sqrt(shapely.area(geometries(areas)[overlaps.i]))
    return not is_layer(areas) and bool(wide.sum() >= len(areas))


def cure_for_nesting(shapes: np.ndarray, nested: Pairs) -> str:
    """Two levels of areas want one left out. A town drawn on top of the land around it wants a hole."""
    inner, outer = (shapely.area(shapes[np.unique(rows)]).sum() for rows in (nested.i, nested.j))
    return "inner" if inner > 0.7 * outer else "cut"
