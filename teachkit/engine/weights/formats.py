"""GAL and GWT, the text files in which GeoDa, libpysal and spdep keep weights."""

import os
import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp

from teachkit.engine.inputs.ids import Rows, listed_ids, listed_rows, names_of
from teachkit.language import TeachkitError, Text, _, listing, warn

MOST_BYTES = 200_000_000
MOST_AREAS = 1_000_000
_LAYER = "teachkit"  # in the header of our own files, whose third column is known to hold weights
_COUNT = re.compile(r"[0-9]{1,9}")
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")

Lines = Iterator[tuple[int, list[str]]]
Links = dict[str, dict[str, float]]


def format_of(path: Any) -> str:
    """Return "gal" or "gwt"."""
    suffix = Path(path).suffix.lower() if isinstance(path, str | os.PathLike) else ""
    if suffix not in (".gal", ".gwt"):
        raise TeachkitError(
            _("The name of a weights file must end in .gal or .gwt: {path}", path=str(path)[:200])
        )
    return suffix[1:]


def read(path: Any, ids: Any, binary: bool | None) -> tuple[sp.csr_array, Rows]:
    """Return the matrix in a file, and its rows."""
    kind = format_of(path)
    numbered = enumerate(_text(Path(path).expanduser()).splitlines(), 1)
    lines = ((number, line.split()) for number, line in numbered if line.strip())
    n, ours, keyed = _header(lines)
    links = _gal(lines, n) if kind == "gal" else _gwt(lines)
    if len(links) > n or (kind == "gal" and len(links) < n):
        raise TeachkitError(
            _(
                "The file's first line announces {n} areas, and it holds {count}. It was cut short or "
                "edited: export it again.",
                n=n,
                count=len(links),
            )
        )
    known = _ids_in_file(list(links), n) if ids is None else _ids_given(listed_ids(ids), list(links), n)
    row_of = {str(area): row for row, area in enumerate(known)}
    cells = [(row_of[a], row_of[b], value) for a, others in links.items() for b, value in others.items()]
    i, j, values = np.array(cells, dtype=float).reshape(-1, 3).T
    if binary:
        values = (i != j).astype(float)
    elif binary is None and not ours and _may_be_distances(i.astype(int), values, i != j):
        warn(
            _(
                "The file's third column was taken as weights. GeoDa stores distances there, and ignores "
                "them: for a file from GeoDa, pass binary=True. If they are weights, pass binary=False."
            )
        )
    rows = listed_rows(n, known, names_of(ids))
    if ids is None and _only_count_rows(rows.ids, keyed):
        rows = replace(rows, origin="invented")
    return sp.csr_array((values, (i.astype(int), j.astype(int))), shape=(n, n)), rows


def _only_count_rows(ids: tuple[Hashable, ...], keyed: bool) -> bool:
    """Weights without ids are written as 0, 1, 2…, or from 1 in a file that names no column of ids."""
    n = len(ids)
    return ids == tuple(range(n)) or (not keyed and set(ids) in (set(range(n)), set(range(1, n + 1))))


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            if os.fstat(file.fileno()).st_size > MOST_BYTES:
                raise TeachkitError(
                    _(
                        "A weights file may have up to {most} MB. Export it with fewer neighbours.",
                        most=MOST_BYTES // 10**6,
                    )
                )
            content = file.read()
    except OSError as error:
        raise TeachkitError(
            _(
                "The weights file {path} could not be opened ({reason}). Check its name and folder.",
                path=str(path),
                reason=error.strerror,
            )
        ) from error
    try:
        return content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def _fault(line: int, words: list[str], expected: Text) -> TeachkitError:
    return TeachkitError(
        _(
            "Line {line} of the weights file reads {found!r}, and should hold {expected}. Correct it, or "
            "export the file again.",
            line=line,
            found=" ".join(words)[:60],
            expected=expected,
        )
    )


def _header(lines: Lines) -> tuple[int, bool, bool]:
    """Read ``n`` or ``0 n layer key``. Return n, whether teachkit wrote it, and whether it has a key."""
    line, words = next(lines, (1, []))
    count = words[0] if len(words) == 1 else words[1] if words[:1] == ["0"] else ""
    if not _COUNT.fullmatch(count) or not 1 <= int(count) <= MOST_AREAS:
        raise _fault(line, words, _("the number of areas, from 1 to {most}", most=MOST_AREAS))
    return int(count), words[2:3] == [_LAYER], len(words) > 3


def _gal(lines: Lines, n: int) -> Links:
    links: Links = {}
    for line, words in lines:
        if len(words) != 2 or not _COUNT.fullmatch(words[1]) or words[0] in links:
            raise _fault(line, words, _("a new area's id and its number of neighbours"))
        area, count = words[0], int(words[1])
        line, others = next(lines, (line + 1, [])) if count else (line, [])
        links[area] = dict.fromkeys(others, 1.0)
        if not count == len(others) == len(links[area]):
            raise _fault(line, others, _("the {count} different neighbours of {id}", count=count, id=area))
    unknown = dict.fromkeys(other for others in links.values() for other in others if other not in links)
    if unknown and len(links) == n:
        raise TeachkitError(
            _(
                "These neighbours are not among the areas: {ids}. Give each its own entry, or correct "
                "its id.",
                ids=listing(unknown),
            )
        )
    return links


def _gwt(lines: Lines) -> Links:
    links: Links = {}
    for line, words in lines:
        try:
            area, other, text = words
            value = float(text)
        except ValueError:
            value = np.nan
        if not 0 <= value < np.inf:
            raise _fault(line, words, _("two ids and a weight, zero or more, with a decimal point"))
        if links.setdefault(area, {}).setdefault(other, value) != value:
            raise _fault(line, words, _("a pair that has no other weight above"))
    for other in [other for others in links.values() for other in others]:
        links.setdefault(other, {})
    return links


def _ids_in_file(found: list[str], n: int) -> Sequence[Hashable]:
    """Ids are numbers only if all are written as numbers are: 007 stays text."""
    numbers = [int(area) for area in found if _INTEGER.fullmatch(area)]
    if len(found) == n:
        return numbers if len(numbers) == n else found
    # A GWT file does not list its islands. Their ids are plain only where rows are numbered in order.
    fitting = [rows for rows in (range(n), range(1, n + 1)) if all(number in rows for number in numbers)]
    if len(numbers) < len(found) or len(fitting) != 1:
        raise TeachkitError(
            _(
                "The file announces {n} areas and names only {count}: it does not list islands, or it was "
                'cut short. Say which areas the map has: ids=areas["code"].',
                n=n,
                count=len(found),
            )
        )
    warn(
        _(
            "The file has no line for these areas, so they were taken as islands: {ids}. If they are not, "
            "the file was cut short.",
            ids=listing(sorted(set(fitting[0]) - set(numbers))),
        )
    )
    return fitting[0]


def _ids_given(ids: Sequence[Hashable], found: list[str], n: int) -> Sequence[Hashable]:
    written = set(map(str, ids))
    if len(written) != n or len(ids) != n:
        raise TeachkitError(
            _("There are {n} areas and {count} ids. Give one id for each.", n=n, count=len(written))
        )
    if unknown := [area for area in found if area not in written]:
        raise TeachkitError(
            _(
                "These ids are in the file and not in ids: {ids}. Give the column that the file was made "
                "with.",
                ids=listing(unknown),
            )
        )
    return ids


def _may_be_distances(i: np.ndarray, values: np.ndarray, link: np.ndarray) -> bool:
    """Weights that are equal within each row, or whose rows sum to 1, are not distances."""
    i, values = i[link], values[link]
    total, count = np.bincount(i, values)[i], np.bincount(i)[i]
    equal = np.allclose(values * count, total, rtol=1e-9, atol=0) and values.all()
    return not (equal or np.allclose(total, 1, atol=1e-3))


def written(matrix: sp.csr_array, ids: Sequence[Hashable], kind: str, key: str) -> bytes:
    """Return the content of a GAL or GWT file."""
    labels = [str(area) for area in ids]
    wrong = [repr(label) for label in [*labels, str(key)] if label.split() != [label]]
    if wrong or len(set(labels)) < len(labels):
        raise TeachkitError(
            _(
                "In a weights file, ids and the key must be single words, and ids must differ: {ids}. Build "
                'the weights on codes: ids="code".',
                ids=listing(wrong or map(repr, ids)),
            )
        )
    lines, uneven = [f"0 {len(labels)} {_LAYER} {key}"], False
    for label, start, end in zip(labels, matrix.indptr[:-1], matrix.indptr[1:], strict=True):
        others, weights = [labels[j] for j in matrix.indices[start:end]], matrix.data[start:end].tolist()
        if kind == "gal":
            lines += [f"{label} {len(others)}", " ".join(others)]
            uneven = uneven or len(set(weights)) > 1
        else:
            # An island is given a link of weight 0 to itself, which keeps its id and its place.
            pairs = zip(others or [label], weights or [0], strict=True)
            lines += [f"{label} {other} {weight!r}" for other, weight in pairs]
    if uneven:
        warn(_("A GAL file keeps the links and not their weights, which differ here. Use .gwt to keep them."))
    return "\n".join([*lines, ""]).encode()
