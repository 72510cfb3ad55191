"""A sheet as wide as the text of a thesis, filled from the top. Lengths are in points, and y runs down."""

import io
import re
import threading
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, NamedTuple

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Bbox

from teachkit.explain.colors import GREY

WIDTH = 160 / 25.4 * 72  # A4 less ABNT's margins of 3 and 2 cm
INK = "#1a1a1a"
LEADING = 1.3
_TALLEST = 7200  # the sheet is cut where its content ends
_STYLE: Any = {
    "font.size": 9,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],  # an SVG names them all, for other computers
    "text.parse_math": False,
    "text.hinting": "no_hinting",  # so that text is as wide in a PNG as in a PDF
    "text.color": INK,
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "xtick.color": INK,
    "ytick.color": INK,
    "hatch.linewidth": 0.4,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "teachkit",
}
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
one_at_a_time = threading.RLock()
"""Matplotlib's settings are global, so whatever draws with it holds this lock."""


class Box(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height


def printable(text: str) -> str:
    """Return text with its accents composed, and without the control characters that an SVG cannot hold."""
    return unicodedata.normalize("NFC", _UNWRITABLE.sub(" ", str(text).replace("\t", " ")))


@lru_cache(4096)
def text_width(text: str, size: float, weight: str = "normal") -> float:
    """Measure one line."""
    font = FontProperties(family=["DejaVu Sans"], size=size, weight=weight)
    return float(text_to_path.get_text_width_height_descent(printable(text), font, ismath=False)[0])


def wrapped(text: str, width: float, size: float, weight: str = "normal") -> list[str]:
    """Break text into lines that fit: at its own line ends, at spaces, and inside a word too long for one."""
    lines: list[str] = []
    for paragraph in printable(text).splitlines():
        line = ""
        for word in filter(None, paragraph.split(" ")):
            if line and text_width(f"{line} {word}", size, weight) <= width:
                line += f" {word}"
                continue
            lines += [line] * bool(line)
            line = word
            while len(line) > 1 and text_width(line[:300], size, weight) > width:
                cut = min(len(line), 300) - 1
                while cut > 1 and text_width(line[:cut], size, weight) > width:
                    cut = cut * 9 // 10
                lines.append(line[:cut])
                line = line[cut:]
        lines += [line] * bool(line)
    return lines


class Page:
    """Make one with ``blank_page``. ``y`` is how far down it is filled."""

    width = WIDTH

    def __init__(self) -> None:
        self.figure = Figure((WIDTH / 72, _TALLEST / 72), dpi=72, facecolor="white")
        self.transform = Affine2D().scale(1 / WIDTH, -1 / _TALLEST).translate(0, 1) + self.figure.transFigure
        """Takes the page's points to Matplotlib's, for any artist."""
        self.y = 2.0
        self._written: set[str] = set()

    def take(self, height: float) -> Box:
        """Set aside the next band of the page."""
        self.y += height
        return Box(0, self.y - height, WIDTH, height)

    def axes(self, box: Box) -> Any:
        """Return Matplotlib axes that fill a box."""
        shares = (box.left / WIDTH, 1 - box.bottom / _TALLEST, box.width / WIDTH, box.height / _TALLEST)
        return self.figure.add_axes(shares, fc="none")

    def add(self, artist: Any) -> None:
        """Draw a patch or a line whose coordinates are the page's, over any axes."""
        artist.set_transform(self.transform)
        self.figure.add_artist(artist)

    def write(self, x: float, y: float, text: str, **style: Any) -> None:
        """Write one line on the baseline ``y``. A dollar sign is a dollar sign."""
        self._written.update(printable(text))
        self.figure.text(x, y, printable(text), transform=self.transform, **style)

    def paragraph(self, text: str, size: float, *, weight: str = "normal", centred: bool = False) -> None:
        """Write text across the page, in as many lines as it needs."""
        x, side = (WIDTH / 2, "center") if centred else (1, "left")
        for line in wrapped(text, WIDTH - 4, size, weight):
            self.write(x, self.take(LEADING * size).top + size, line, size=size, weight=weight, ha=side)

    def lacking(self) -> list[str]:
        """Return the characters written that the font does not have."""
        known = get_font(findfont("DejaVu Sans")).get_charmap()
        return sorted(character for character in self._written - {"\n"} if ord(character) not in known)

    def to_bytes(self, kind: str, dpi: float, title: str) -> bytes:
        """Return what is filled as a "pdf", "svg" or "png" file, which is the same every time."""
        crop = Bbox.from_extents(0, (_TALLEST - self.y - 2) / 72, WIDTH / 72, _TALLEST / 72)
        about: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}[kind]
        file = io.BytesIO()
        self.figure.savefig(
            file, format=kind, dpi=dpi, bbox_inches=crop, metadata={"Title": printable(title), **about}
        )
        return file.getvalue()


@contextmanager
def blank_page() -> Iterator[Page]:
    """Give a page to fill and save inside the block, whatever style the user has set for Matplotlib."""
    with one_at_a_time, matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        yield Page()
