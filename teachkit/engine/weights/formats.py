"""GAL and GWT, the text files in which GeoDa, libpysal and spdep keep weights."""

import io
import os
import re
from array import array
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote, unquote

import numpy as np
import scipy.sparse as sp

from teachkit.engine.inputs.ids import Rows, index_of, listed_ids, listed_rows, names_of
from teachkit.engine.weights import pair_tables, storage
from teachkit.engine.weights.distance import check_links
from teachkit.language import TeachkitError, Text, _, listing, warn

MOST_BYTES = 200_000_000
MOST_AREAS = 1_000_000
KEY = "id"
"""The column in which other programs look for the ids, unless a file's header names another."""
_LAYER = "teachkit"  # in the header of our own files, whose third column is known to hold weights
# spdep and GeoDa take any line of a GWT file for a link, and spdep allows a header only four words. So the
# islands follow the layer's name, after a version, each as its row and its id: teachkit;v2;232=3520400
_ISLANDS = re.compile(rf"{_LAYER};v2((?:;[0-9]{{1,9}}=[^;]+)+)")
_COUNT = re.compile(r"[0-9]{1,9}")
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_LINE_END = re.compile(r"\r\n?|\n")
_LETTERS_AT_ONCE = 1_000_000

Lines = Iterator[tuple[int, list[str]]]


class _Header(NamedTuple):
    n: int
    ours: bool
    keyed: bool
    islands: dict[str, int]
    """The row of each area that a GWT file of ours has no line for."""


class _Links(NamedTuple):
    areas: list[str]
    """In the file's order."""
    numbers: dict[str, int]
    """The number that stands for each id in ``i`` and ``j``."""
    i: np.ndarray
    j: np.ndarray
    values: np.ndarray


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
    text = _text(Path(path).expanduser())
    if table := pair_tables.as_gwt(text) if kind == "gwt" else None:
        text, binary = table.text, table.only_links(binary)
    header, (areas, numbers, i, j, values) = _parsed(text, kind)
    ids_given = None if ids is None else listed_ids(ids)
    n = len(areas if ids_given is None else ids_given) if table else header.n
    if not table and (len(areas) > n or (kind == "gal" and len(areas) < n)):
        raise TeachkitError(
            _(
                "The file's first line announces {n} areas, and it holds {count}. It was cut short or "
                "edited: export it again.",
                n=n,
                count=len(areas),
            )
        )
    known = _ids_in_file(areas, n) if ids_given is None else _ids_given(ids_given, areas, n)
    row_of = {str(area): row for row, area in enumerate(known)}
    row_by_number = np.array([row_of[area] for area in numbers], dtype=np.int32)
    i, j = row_by_number[i], row_by_number[j]
    if binary:
        values = (i != j).astype(float)
    elif binary is None and kind == "gwt" and not header.ours and _may_be_distances(i, values, i != j):
        warn(
            _(
                "The file's third column was taken as weights. GeoDa stores distances there, and ignores "
                "them: for a file from GeoDa, pass binary=True. If they are weights, pass binary=False."
            )
        )
    rows = listed_rows(n, known, names_of(ids))
    if ids is None and _only_count_rows(rows.ids, header.keyed):
        rows = replace(rows, origin="invented")
    return storage.links(i, j, n, values), rows


def _parsed(text: str, kind: str) -> tuple[_Header, _Links]:
    lines = _lines(text)
    header = _header(lines)
    return header, _gal(lines, header.n) if kind == "gal" else _once_each(_gwt(lines, header.islands), text)


def _lines(text: str) -> Lines:
    """Yield the number and the words of each line that has any, splitting a little of the text at a time."""
    start, number = 0, 0
    while start < len(text):
        end = found.end() if (found := _LINE_END.search(text, start + _LETTERS_AT_ONCE)) else len(text)
        for line in text[start:end].splitlines():
            number += 1
            if words := line.split():
                yield number, words
        start = end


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


def _header(lines: Lines) -> _Header:
    """Read ``n`` or ``0 n layer key``."""
    line, words = next(lines, (1, []))
    count = words[0] if len(words) == 1 else words[1] if words[:1] == ["0"] else ""
    if not _COUNT.fullmatch(count) or not 1 <= int(count) <= MOST_AREAS:
        raise _fault(line, words, _("the number of areas, from 1 to {most}", most=MOST_AREAS))
    layer = words[2] if len(words) > 2 else ""
    listed = found[1].split(";")[1:] if (found := _ISLANDS.fullmatch(layer)) else []
    islands = {unquote(area): int(row) for row, area in (each.split("=", 1) for each in listed)}
    return _Header(int(count), layer == _LAYER or bool(islands), len(words) > 3, islands)


def _gal(lines: Lines, n: int) -> _Links:
    counts: dict[str, int] = {}
    numbers: dict[str, int] = {}
    j = array("i")
    for line, words in lines:
        if len(words) != 2 or not _COUNT.fullmatch(words[1]) or words[0] in counts:
            raise _fault(line, words, _("a new area's id and its number of neighbours"))
        area, count = words[0], int(words[1])
        line, others = next(lines, (line + 1, [])) if count else (line, [])
        if not count == len(others) == len(set(others)):
            raise _fault(line, others, _("the {count} different neighbours of {id}", count=count, id=area))
        counts[area] = count
        numbers.setdefault(area, len(numbers))
        j.extend([numbers.setdefault(other, len(numbers)) for other in others])
    check_links(len(j))
    unknown = [area for area in numbers if area not in counts]
    if unknown and len(counts) == n:
        raise TeachkitError(
            _(
                "These neighbours are not among the areas: {ids}. Give each its own entry, or correct "
                "its id.",
                ids=listing(unknown),
            )
        )
    i = np.repeat(np.array([numbers[area] for area in counts], dtype=np.int32), list(counts.values()))
    return _Links(list(counts), numbers, i, np.asarray(j), np.ones(len(j)))


def _gwt(lines: Lines, islands: dict[str, int]) -> _Links:
    origins: dict[str, int] = {}
    numbers: dict[str, int] = {}
    i, j, values = array("i"), array("i"), array("d")
    for line, words in lines:
        try:
            area, other, text = words
            value = float(text)
        except ValueError:
            value = np.nan
        if not 0 <= value < np.inf:
            raise _fault(line, words, _("two ids and a weight, zero or more, with a decimal point"))
        origins.setdefault(area, len(origins))
        i.append(numbers.setdefault(area, len(numbers)))
        j.append(numbers.setdefault(other, len(numbers)))
        values.append(value)
    check_links(len(values))
    areas = list(origins)
    for area in sorted(islands.keys() - origins.keys(), key=islands.__getitem__):
        areas.insert(islands[area], area)

    # An area that is only ever a neighbour comes last, in the order of the areas that name it.
    links, named = _Links(areas, numbers, np.asarray(i), np.asarray(j), np.asarray(values)), list(numbers)
    rank = np.array([origins.get(area, -1) for area in named], dtype=np.int32)
    late = np.flatnonzero(rank[links.j] < 0)
    late = links.j[late[np.argsort(rank[links.i[late]], kind="stable")]]
    areas += [named[number] for number in dict.fromkeys(late) if named[number] not in islands]
    return links


def _once_each(links: _Links, text: str) -> _Links:
    """Keep the first of a pair's lines, and refuse a later one that gives it another weight."""
    if storage.links(links.i, links.j, len(links.numbers) + 1).nnz == len(links.i):
        return links
    order = np.lexsort((links.j, links.i))
    repeats = 1 + np.flatnonzero((np.diff(links.i[order]) == 0) & (np.diff(links.j[order]) == 0))
    later, earlier = order[repeats], order[repeats - 1]
    if len(conflicts := later[links.values[later] != links.values[earlier]]):
        line, words = next(islice(_lines(text), 1 + conflicts.min(), None))
        raise _fault(line, words, _("a pair that has no other weight above"))
    i, j, values = (np.delete(column, later) for column in (links.i, links.j, links.values))
    return links._replace(i=i, j=j, values=values)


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
    total, count = np.bincount(i, values), np.bincount(i)
    mean = total / np.maximum(count, 1)
    equal = values.all() and (np.abs(values / mean[i] - 1) <= 1e-9).all()
    return not (equal or np.allclose(total[count > 0], 1, atol=1e-3))


def doubt_about_key(rows: Rows) -> Text | None:
    """Say why a map's column "id", its own or the one that ``save_table`` adds, will not hold these ids."""
    if (index := index_of(rows.table)) is None:
        return None
    own = [column for name, column in rows.table.items() if str(name).lower() == KEY]
    labels = list(map(str, rows.ids))
    if list(map(str, own[0] if own else index)) == labels:
        return None
    for name, column in rows.table.items():
        if column.dtype.name != "geometry" and list(map(str, column)) == labels:
            return _(
                'The file names the column "id", and these ids are those of "{column}". For GeoDa, write it '
                'with key="{column}".',
                column=str(name),
            )
    return _(
        'The file names the column "id", which does not hold these ids. For GeoDa, build the weights on a '
        'column of the map, as in ids="code", and write them with key="code".'
    )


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
    islands = np.flatnonzero((np.diff(matrix.indptr) == 0) & (kind == "gwt"))
    listed = "".join(f";{row}={quote(labels[row], safe='')}" for row in islands)
    file, uneven = io.BytesIO(), False
    file.write(f"0 {len(labels)} {_LAYER}{listed and ';v2'}{listed} {key}\n".encode())
    for label, start, end in zip(labels, matrix.indptr[:-1], matrix.indptr[1:], strict=True):
        others = [labels[j] for j in matrix.indices[start:end].tolist()]
        weights = matrix.data[start:end].tolist()
        if kind == "gal":
            lines = [f"{label} {len(others)}\n", " ".join(others), "\n"]
            uneven = uneven or len(set(weights)) > 1
        else:
            lines = [f"{label} {other} {weight!r}\n" for other, weight in zip(others, weights, strict=True)]
        file.write("".join(lines).encode())
    if uneven:
        warn(_("A GAL file keeps the links and not their weights, which differ here. Use .gwt to keep them."))
    return file.getvalue()
