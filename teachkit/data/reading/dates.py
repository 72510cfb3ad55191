"""Dates as offices write them in tables: 15032019, 20190315, 2019-03-15, 15/03/2019 or 201903."""

import re
from collections.abc import Sequence

_YEAR, _MONTH, _DAY = r"(?P<y>(?:19|20)\d\d)", r"(?P<m>0[1-9]|1[0-2])", r"(?P<d>0[1-9]|[12]\d|3[01])"
_TIME = r"(?:[ T]\d\d?:.*)?"
_FORMS = [
    re.compile(form)
    for form in (
        rf"{_YEAR}[-/.]?{_MONTH}(?:[-/.]?{_DAY})?{_TIME}",
        rf"(?P<d>0?[1-9]|[12]\d|3[01]){_MONTH}{_YEAR}",  # read as a number, the day loses its zero
        rf"(?:(?P<d>\d\d?)[-/.])?(?P<m>\d\d?)[-/]{_YEAR}{_TIME}",
        rf"(?P<d>\d\d?)\.(?P<m>\d\d?)\.{_YEAR}{_TIME}",
    )
]


def iso_date(text: str) -> str:
    """Return a date as "2019-03-15" or "2019-03", and "" for what is no date. Days come before months."""
    match = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    return "-".join(part.zfill(2) for part in match.group("y", "m", "d") if part) if match else ""


def iso_dates(texts: Sequence[str]) -> list[str] | None:
    """Return the distinct values of a column as dates, if nearly all of them are dates."""
    some = [text for text in texts[:200] if text.strip("09")]  # zeros and nines stand for an unknown date
    if not some or sum(bool(iso_date(text)) for text in some) < 0.75 * len(some):
        return None
    return [iso_date(text) for text in texts]
