"""The fast route for long text files: cells stay in the file's bytes, and NumPy handles them by the column.

It decides nothing. Cells that differ only in their digits, such as 1.234,5 and 9.870,2, are of one kind;
``values`` judges a sample of each kind, and only the digits of the rest are read here. A line with quotation
marks in odd places goes to the csv module, as every line of a short file does.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from teachkit.data.reading.cells import Cell, Cells, Rows
from teachkit.data.reading.progress import in_steps
from teachkit.data.reading.records import LONGEST_CELL, clean, records
from teachkit.data.reading.source import check_cells
from teachkit.engine.progress import report_progress

_BLOCK = 1 << 20  # bytes at a time, to stay in the processor's cache
_WIDEST = 128  # bytes; longer cells are handled one by one
_NEWLINE, _QUOTE, _SPACE, _ZERO = b'\n" 0'
_MIX = np.uint64(0x9E3779B97F4A7C15)
_MAY_START_A_BLANK = np.isin(np.arange(256), [*range(33), *b"=\xc2\xe1\xe2\xe3"])
_DIGITS = re.compile("[0-9]")
_AS_ONES = str.maketrans("0123456789", "1" * 10)
_ONE_NUMBER = re.compile(r"[^0-9]*[0-9](?:[0-9.,' ]*[0-9])?[^0-9]*")
_MOST_DECIMALS = 20
_POWERS = np.array([float(10**k) for k in range(_MOST_DECIMALS + 1)])


class TextCells(Cells):
    """Cells as stretches of a file's bytes. They are sorted into kinds when that is first needed."""

    def __init__(self, content: bytes, starts: np.ndarray, sizes: np.ndarray) -> None:
        self.content, self.starts, self.sizes = content, starts, sizes

    def __len__(self) -> int:
        return len(self.starts)

    @cached_property
    def _by_shape(self) -> Cells:
        return self._sorted(_shapes)

    @property
    def samples(self) -> list[Cell]:  # type: ignore[override]
        return self._by_shape.samples

    @property
    def kinds(self) -> np.ndarray:  # type: ignore[override]
        return self._by_shape.kinds

    def tolist(self, index: Any = slice(None)) -> list[Cell]:
        starts = self.starts[index]
        spans = zip(in_steps(starts.tolist()), (starts + self.sizes[index]).tolist(), strict=True)
        text = b"\0".join([self.content[start:end] for start, end in spans]).decode(errors="surrogatepass")
        cells = text.replace('""', '"').split("\0") if len(starts) else []
        return list(map(clean if '="' in text or "'" in text else str.strip, in_steps(cells)))

    def take(self, index: Any) -> TextCells:
        part = TextCells(self.content, self.starts[index], self.sizes[index])
        if "_by_shape" in vars(self) and 2 * len(part) > len(self):  # most of the sorting is done
            kinds = pd.factorize(self.kinds[index])[0].astype(np.int32)
            firsts = _first_of_each(kinds)
            old = np.arange(len(self))[index][firsts]
            samples = [self.samples[kind] for kind in self.kinds[old].tolist()]
            for kind in np.flatnonzero(_first_of_each(self.kinds)[self.kinds[old]] != old):
                samples[kind] = part.tolist([firsts[kind]])[0]
            part._by_shape = Cells(samples, kinds)
        return part

    def exact(self) -> Cells:
        has_digits = any(_DIGITS.search(str(sample)) for sample in self.samples)
        return self._sorted(lambda table: table) if has_digits else self._by_shape

    def filled(self) -> np.ndarray:
        filled = self.sizes > 0
        content = np.frombuffer(self.content, np.uint8)
        for start in range(0, len(self), _BLOCK):
            part = slice(start, start + _BLOCK)
            doubtful = start + np.flatnonzero(_MAY_START_A_BLANK[content[self.starts[part]]] & filled[part])
            filled[doubtful] = self.take(doubtful)._by_shape.filled()
            report_progress(0, 1)
        return filled

    def among(self, texts: Collection[str]) -> np.ndarray:
        shapes = {text.translate(_AS_ONES) for text in texts}
        found = self.each(lambda cell: cell.translate(_AS_ONES) in shapes)
        if found.any():
            found[found] = self.take(found).exact().among(texts)
        return found

    def emptied(self, where: np.ndarray) -> TextCells:
        return TextCells(self.content, self.starts, np.where(where, 0, self.sizes))

    def numbers(self, value: Callable[[Cell], float]) -> np.ndarray:
        scales = np.array([_scale(str(sample), value) for sample in in_steps(self.samples)])
        factors, decimals = scales[:, 0][self.kinds], scales[:, 1].astype(np.intp)[self.kinds]
        numbers, apart = factors, decimals < 0
        if self.sizes.max() <= _WIDEST:
            digits, too_many = _digits(self._table(), int(self.sizes.max()))
            numbers, apart = _divided(digits, decimals) * factors, apart | too_many
        else:
            apart[:] = True
        if apart.any():
            numbers[apart] = self.take(apart).exact().numbers(value)
        return numbers

    def _table(self) -> np.ndarray:
        """Return the bytes with a row for each cell, filled out with at least one zero."""
        width = int(self.sizes.max()) // 8 * 8 + 8
        windows = np.ndarray(len(self.content) - width + 1, f"V{width}", self.content, strides=(1,))
        table = windows[self.starts].view(np.uint8).reshape(-1, width)
        masks = np.tri(width, width, -1, np.uint8) * np.uint8(255)
        table &= masks.take(self.sizes, axis=0)
        return table

    def _sorted(self, key: Callable[[np.ndarray], np.ndarray]) -> Cells:
        """Sort the cells by a hash of their keys, and check that only equal keys came together."""
        if len(self) and self.sizes.max() <= _WIDEST:
            words = key(self._table()).view(np.uint64)
            hashes = words[:, 0]
            for column in words.T[1:]:
                hashes = hashes * _MIX
                hashes ^= (hashes >> np.uint64(29)) + column
            report_progress(0, 1)
            kinds = pd.factorize(hashes, size_hint=64)[0]
            firsts = _first_of_each(kinds)
            if words.shape[1] == 1 or np.array_equal(words[firsts].take(kinds, axis=0), words):
                return Cells(self.tolist(firsts), kinds.astype(np.int32))
        return Cells.of(in_steps(self.tolist()))


def _first_of_each(kinds: np.ndarray) -> np.ndarray:
    """Return where each kind first appears, given that they are numbered in that order."""
    highest = np.maximum.accumulate(kinds)
    return np.searchsorted(highest, np.arange(highest[-1] + 1, dtype=kinds.dtype))


def _shapes(table: np.ndarray) -> np.ndarray:
    """Write every digit as 1, but for a zero that leads a number, as it does in a code."""
    flat = table.ravel()
    digit = flat - _ZERO < 10
    changed = digit & (flat != _ZERO)
    changed[1:] |= digit[1:] & digit[:-1]
    flat -= (flat - (_ZERO + 1)) * changed.view(np.uint8)
    return table


def _scale(sample: str, value: Callable[[Cell], float]) -> tuple[float, int]:
    """Return the sign and the decimal places that turn the digits of such a cell into its number.

    They are found by asking ``value`` about the cell with ones for digits. Places of -1 mean that its digits
    are not all one number's, as in 1e5 or 12(1).
    """
    if _ONE_NUMBER.fullmatch(sample):
        ones = sample.translate(_AS_ONES)
        number, whole = value(ones), float("1" * ones.count("1"))
        if np.isfinite(number) and number:
            places = round(np.log10(whole / abs(number)))
            if 0 <= places <= _MOST_DECIMALS:
                return np.sign(number), places
    elif not _DIGITS.search(sample) and not np.isinf(number := value(sample)):
        return number, 0  # a missing value, or a dash for zero
    return 0.0, -1


def _digits(table: np.ndarray, width: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the whole number that each row's digits spell, and whether it is too long to hold."""
    digits = np.ascontiguousarray(table[:, : width + width % 2].T) - _ZERO
    is_digit = (digits < 10).view(np.uint8)
    digits *= is_digit
    steps = is_digit * np.uint8(9) + np.uint8(1)
    numbers, too_many = np.zeros(len(table), np.int64), np.zeros(len(table), bool)
    for k in range(0, width, 2):  # two digits fit in a byte
        if k >= 18:
            too_many |= (numbers >= 10**16) & (steps[k] * steps[k + 1] == 100)
            too_many |= (numbers >= 10**17) & (steps[k] * steps[k + 1] == 10)
        numbers *= steps[k] * steps[k + 1]
        numbers += digits[k] * steps[k + 1] + digits[k + 1]
    numbers[too_many] = 0
    return numbers, too_many


def _divided(digits: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Return digits / 10**places, rounded as ``float`` would round the written number.

    Up to 2**53 both sides are exact, and so is the rounding of one division. Above that, the remainder is
    found exactly with Dekker's product, and corrects the quotient.
    """
    rounded, powers = digits.astype(float), _POWERS[places]
    quotient = rounded / powers
    if digits.max() <= 2**53:
        return quotient
    (a, b), (c, d), product = _halves(quotient), _halves(powers), quotient * powers
    error = ((a * c - product) + a * d + b * c) + b * d
    return quotient + (((rounded - product) - error) + (digits - rounded.astype(np.int64))) / powers


def _halves(numbers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    scaled = numbers * (2**27 + 1)
    high = scaled - (scaled - numbers)
    return high, numbers - high


def split(text: str, separator: str) -> Rows:
    """Return the rows of a text whose separator is an ASCII character."""
    content = text.encode(errors="surrogatepass") + b"\n"
    parts, start, count = [], 0, 0
    while start < len(content):
        end = content.index(b"\n", min(start + _BLOCK, len(content) - 1)) + 1
        parts.append(_split_block(content, start, end, ord(separator)))
        start, count = end, count + len(parts[-1][0])
        check_cells(count - 1)
        report_progress(start, len(content))
    starts, sizes, widths, line_ends, odd = map(np.concatenate, zip(*parts, strict=True))
    del parts
    row_starts = widths.cumsum() - widths

    # The rows that the csv module reads are written again after the text, each cell ended by a zero.
    again, count = bytearray(), len(starts)
    for line, last, cells in _odd_rows(content, line_ends, odd, separator):
        widths[line:last] = 0
        row_starts[line], widths[line] = count, len(cells)
        again += "\0".join([*cells, ""]).replace('"', '""').encode(errors="surrogatepass")
        count += len(cells)
    again += b"\0"
    ends = np.flatnonzero(np.frombuffer(again, np.uint8) == 0).astype(np.int32)
    more = np.diff(ends, prepend=np.int32(-1)) - 1
    starts, sizes = np.concatenate([starts, len(content) + ends - more]), np.concatenate([sizes, more])
    everything = TextCells(b"".join([content, again, bytes(_WIDEST + 8)]), starts, sizes)
    del content, again
    return Rows.among(everything, np.arange(1, len(widths) + 1), row_starts, widths)


def _split_block(content: bytes, start: int, end: int, separator: int) -> tuple[np.ndarray, ...]:
    """Return each cell's start and size, and each line's number of cells, its end, and whether it is odd."""
    block = np.frombuffer(content, np.uint8, end - start, start)
    is_mark = (block == separator) | (block == _NEWLINE)
    quoted = content.find(b'"', start, end) >= 0
    ends = np.flatnonzero(is_mark | (block == _QUOTE) if quoted else is_mark)
    marks = block[ends]
    lasts = np.flatnonzero(marks == _NEWLINE)
    line_ends = ends[lasts]
    odd = np.diff(line_ends, prepend=-1) > LONGEST_CELL
    if quoted:
        is_quote = marks == _QUOTE
        inside = np.logical_xor.accumulate(is_quote)
        if inside[lasts].any():  # start each line afresh
            inside ^= np.repeat(np.append(False, inside[lasts[:-1]]), np.diff(lasts, prepend=-1))
            odd |= inside[lasts]
            inside[lasts] = False
        at = np.flatnonzero(is_quote)
        outer = block[
            ends[at] + 1 - 2 * inside[at].view(np.int8)
        ]  # before one that opens, after one that closes
        stray = (outer != separator) & (outer != _NEWLINE) & (outer != _QUOTE)
        odd[np.searchsorted(lasts, at[stray])] = True
        ends = ends[np.flatnonzero(~(is_quote | inside))]
    ends = ends.astype(np.int32)
    starts = np.concatenate([np.zeros(1, np.int32), ends[:-1] + 1])
    if separator == _SPACE:  # several in a row are one
        kept = (ends > starts) | (block[ends] == _NEWLINE)
        starts, ends = starts[kept], ends[kept]
    if quoted or separator == _SPACE:
        lasts = np.flatnonzero(block.take(ends) == _NEWLINE)
    sizes = ends - starts
    if quoted:
        in_quotes = (block.take(starts) == _QUOTE) & (sizes > 1)
        starts += in_quotes
        sizes -= 2 * in_quotes.view(np.int8)
    return starts + start, sizes, np.diff(lasts, prepend=-1), line_ends + start, odd


def _odd_rows(
    content: bytes, line_ends: np.ndarray, odd: np.ndarray, separator: str
) -> Iterator[tuple[int, int, list[str]]]:
    """Yield the line, counted from 0, on which each odd row starts, the line after it, and its cells."""

    def lines_from(line: int) -> Iterator[str]:
        start = int(line_ends[line - 1]) + 1 if line else 0
        while end := content.find(b"\n", start) + 1:
            yield content[start:end].decode(errors="surrogatepass")
            start = end

    last = 0
    for first in np.flatnonzero(odd).tolist():
        if first >= last:
            for line, last, cells in records(lines_from(first), separator, first):
                yield line, last, cells
                if last == len(odd) or not odd[last]:
                    break
