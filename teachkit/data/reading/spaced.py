"""Tables typed with spaces or tabs, as field notes and geostatistical programs have them."""

import re
import statistics
from collections.abc import Sequence

from teachkit.data.reading.log import Log
from teachkit.data.reading.numbers import is_number, is_symbol
from teachkit.language import _

_TOP = 300  # lines
_BETWEEN_NAMES = (r"\t+", ";", r"\|", ",", r"\s{2,}", r"\s+")


def evidence(cells: Sequence[str]) -> float:
    """Say how surely a line that was cut at its spaces is a row: one number is not enough beside a name."""
    cells = " ".join(cells).replace('"', "").split()
    numbers = [cell for cell in cells if is_number(cell) and not cell.endswith(",")]
    if len(numbers) < 2:
        return 0
    if len(numbers) == len(cells):
        return 0.7 if max(cell.count(",") for cell in cells) == 1 else 0.5
    return 0.4 if 2 * len(numbers) > len(cells) else 0


def regular(text: str, separator: str, log: Log) -> tuple[str, str]:
    """Return the start of a text with its header parted as its rows are, and the separator of those.

    Every line keeps its number. A space as the separator stands for tabs too.
    """
    lines = text.split("\n", _TOP)
    head, rest = lines[:_TOP], lines[_TOP:]
    if names := _geo_eas_names(head):
        log.fact(_("Read as a GeoEAS (GSLIB) file, which lists its columns' names one under another."))
        separator = " " if separator != "," or len(names) == len(head[len(names) + 2].split()) else ","
        head[1 : len(names) + 2] = [*[""] * len(names), _joined(names, separator)]
        head[0] = _joined([head[0]], separator)
    elif separator in " \t":
        separator = " " if _mixes_tabs_and_spaces(head) else separator
        _mend_header(head, separator, log)
    return "\n".join(head + rest), separator


def _joined(names: Sequence[str], separator: str) -> str:
    return separator.join('"' + name.strip().strip('"').replace('"', '""') + '"' for name in names)


def _all_numbers(cells: Sequence[str]) -> bool:
    return any(map(is_number, cells)) and all(is_number(cell) or is_symbol(cell) for cell in cells)


def _geo_eas_names(lines: list[str]) -> list[str]:
    """The file has a title, the number of columns (and perhaps a grid's size), their names, and the rows."""
    stated = re.fullmatch(r"\s*([0-9]{1,3})(\s+[-+.0-9eE]+)*\s*", lines[1]) if len(lines) > 3 else None
    count = int(stated[1]) if stated else 0
    names, rows = lines[2 : 2 + count], [line.split() for line in lines[2 + count :] if line.strip()]
    if not rows or not all(name.strip() and not _all_numbers(name.split()) for name in names):
        return []
    if count == 1 and is_symbol(names[0].strip()):  # a single column that starts with 1, NA
        return []
    first = rows[0] if len(rows[0]) == count else "".join(rows[0]).split(",")
    return names if len(first) == count and _all_numbers(first) else []


def _mixes_tabs_and_spaces(lines: list[str]) -> bool:
    """Tell rows of numbers that have one width only if both count as separators."""
    rows = [line.strip(" ") for line in lines if len(line.split()) > 1 and _all_numbers(line.split())]
    by_tabs = [[cell.strip() for cell in row.split("\t")] for row in rows]
    regular = len(set(map(len, by_tabs))) == 1 and all(map(_all_numbers, by_tabs))
    most = 2 * len(rows) > sum(bool(line.strip()) for line in lines)
    return most and len({len(row.split()) for row in rows}) == 1 and not regular


def _mend_header(lines: list[str], separator: str, log: Log) -> None:
    """Part again a header that was typed with another separator than the rows."""
    cut = {
        index: line.split() if separator == " " else [cell.strip() for cell in line.split("\t")]
        for index, line in enumerate(lines)
        if line.strip()
    }
    rows = [index for index, cells in cut.items() if evidence(cells) and len(cells) > 1]
    above = [index for index in cut if rows and index < rows[0]]
    if not above:
        return
    header, first = above[-1], cut[rows[0]]
    width = statistics.mode(len(cut[index]) for index in rows)
    has_years = any(re.fullmatch(r"(19|20)\d\d", cell) for cell in first) and not _all_numbers(first)
    if len(cut[header]) == width or len(first) != width or has_years:
        return
    for between in _BETWEEN_NAMES:
        names = re.split(between, lines[header].strip())
        if len(names) == width and not any(map(is_number, names)):
            lines[header] = _joined(names, separator)
            log.fact(_("The names on line {line} are not separated as the rows are.", line=str(header + 1)))
            return
