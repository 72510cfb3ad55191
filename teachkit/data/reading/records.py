"""Lines of text as cells, by the csv module, with a message for a quotation mark that is left open."""

import csv
from collections.abc import Iterable, Iterator
from itertools import chain

from teachkit.data.reading.numbers import is_number
from teachkit.language import TeachkitError, _

LONGEST_CELL = 1 << 17  # the csv module takes no more
GUARDS = ('="', "'=", "'+", "'-", "'@")  # how exports keep a spreadsheet from changing a cell


def reader(lines: Iterable[str], separator: str) -> "csv._reader":  # type: ignore[name-defined]
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def records(lines: Iterable[str], separator: str, skipped: int = 0) -> Iterator[tuple[int, int, list[str]]]:
    """Yield how many lines lie before each row, how many lie before the next, and the row's cells."""
    # A last line of our own shows whether a quotation mark was left open.
    before, rows = skipped, reader(chain(lines, ["\x00"]), separator)
    try:
        for cells in rows:
            if cells == ["\x00"]:
                return
            after = skipped + rows.line_num
            if len(cells) == 1 and cells[0].strip() == "\x00":  # a quotation mark alone at the end
                after, cells = after - 1, []
            if (
                cells
                and after > before + 1
                and (cells[-1].endswith("\x00") or _swallows_rows(cells, separator))
            ):
                raise _open_quote(before + 1)
            yield before, after, cells
            before = after
    except csv.Error:
        raise _open_quote(before + 1) from None


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Tell a cell that runs from one stray quotation mark to the next, over whole rows of the table."""
    inner = [line for cell in cells for line in cell.split("\n")[1:-1]]
    return (
        len(cells) > 1
        and bool(inner)
        and all(
            len(parts := line.split(separator)) == len(cells)
            and any(is_number(part.strip()) for part in parts)
            for line in inner
        )
    )


def clean(cell: str) -> str:
    cell = cell.strip()
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell[1:] if cell.startswith(GUARDS[1:]) else cell


def _open_quote(line: int) -> TeachkitError:
    return TeachkitError(
        _(
            "A quotation mark opens on line {line} and is not closed where it should be. Remove or close "
            "it; if the file ends there, download it again.",
            line=str(line),
        )
    )
