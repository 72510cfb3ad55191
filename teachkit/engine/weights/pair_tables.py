"""Tables of pairs under the names of their columns, which spreadsheets, R and GIS programs save as GWT."""

import csv
import io
import re
from typing import NamedTuple

from teachkit.language import _, warn

_FIRST_LINE = re.compile(r"\s*?([^\r\n]*\S[^\r\n]*)")
_DISTANCE = re.compile(r"^(?!.*(inv|1/)).*(dist|\bkm\b|_km|metr|temp|time|minut|dura)", re.IGNORECASE)
_WEIGHT = re.compile(r"weight|peso|^w(_?ij)?$|^wt", re.IGNORECASE)


class PairTable(NamedTuple):
    text: str
    """The table as a GWT file, line for line. Its header's count of areas means nothing."""
    measure: str
    """The heading of the third column, if there is one."""

    def only_links(self, binary: bool | None) -> bool | None:
        """Settle the option ``binary`` by the heading, unless the user has."""
        if binary is not None:
            return binary
        if _WEIGHT.search(self.measure):
            return False
        if _DISTANCE.search(self.measure):
            warn(
                _(
                    'The column "{column}" seems to hold distances, which are not weights, so only the links '
                    "were read. Pass binary=True to confirm, or binary=False to take it as weights.",
                    column=self.measure,
                )
            )
            return True
        return None


def as_gwt(text: str) -> PairTable | None:
    """Return the table in a text, or None unless its first line is two or three names."""
    first = found[1] if (found := _FIRST_LINE.match(text[:1000])) else ""
    separator = next((mark for mark in "\t;," if mark in first.strip()), " ")
    if not first or re.match(r"\s*[0-9]", first):
        return None
    text = text.replace("\t", " ") if separator == " " else text
    rows = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    out, names = io.StringIO(), list[str]()
    try:
        for row in rows:
            cells = [cell.strip() for cell in row if cell.strip()]
            if cells and not names:
                names, cells = cells, ["0", "1", "table", "key"]
                if len(names) not in (2, 3) or not all(re.search(r"[^\W\d]", name) for name in names):
                    return None
            elif cells:
                if len(cells) == len(names) + 1 == 4 and cells[0] == str(rows.line_num - 1):
                    del cells[0]  # R numbers the rows, and gives that column no name
                cells += ["1"] * (len(cells) == len(names) == 2)
                cells[2:3] = [cell.replace(",", ".") for cell in cells[2:3]]
            out.write(" ".join(cells) + "\n")
    except csv.Error:
        return None
    return (
        PairTable(out.getvalue(), "".join(names[2:])) if len(out.getvalue().split(maxsplit=4)) > 4 else None
    )
