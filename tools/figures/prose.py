"""Find the numbers in a markdown cell, in English or Portuguese."""

import re
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

_WORDS = {
    "en": "two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen "
    "seventeen eighteen nineteen twenty",
    "pt": "dois/duas três quatro cinco seis sete oito nove dez onze doze treze catorze/quatorze quinze "
    "dezesseis dezessete dezoito dezenove vinte",
}
_SPELT = {
    language: {word: value for value, forms in enumerate(words.split(), 2) for word in forms.split("/")}
    for language, words in _WORDS.items()
}
_NOT_PROSE = re.compile(r"```.*?```|`[^`]*`|\]\([^)]*\)|</?[a-z][^>]*>|^ *- ", re.S | re.M)
_SHORT_YEARS = re.compile(r"\b(\d\d)(\d\d)–(\d\d)\b")
_NUMBER = re.compile(
    r"(?P<minus>[−-] ?)?(?P<digits>\d+(?:,\d{3}(?!\d))*(?:\.\d+)?|(?<![\w.])\.\d+)(?P<percent>\s?%)?"
    r"|(?P<word>[^\W\d_]+)"
)


@dataclass(frozen=True)
class Number:
    """A number as in "-1234.50" or "12%", whatever its language, with the prose that comes before it."""

    text: str
    before: str
    spelt: bool = False

    @property
    def whole(self) -> bool:
        return "." not in self.text and "%" not in self.text


def numbers(markdown: str, language: str = "en") -> list[Number]:
    """Return the numbers in reading order, leaving out code, the targets of links and HTML tags.

    A minus belongs to the number after it, so that "3 − 0.5" holds 3 and -0.5.
    """
    text = _NOT_PROSE.sub(" ", markdown).replace("{,}", ",").replace("{.}", ".").replace("\\%", "%")
    text = _SHORT_YEARS.sub(r"\1\2–\1\3", text)
    if language == "pt":
        text = text.translate(str.maketrans(",.", ".,"))
    found = []
    for match in _NUMBER.finditer(text):
        before = text[: match.start()].rstrip()
        if match["digits"]:
            sign, percent = "-" if match["minus"] else "", "%" if match["percent"] else ""
            found.append(Number(sign + match["digits"].replace(",", "") + percent, before))
        elif value := _SPELT[language].get(match["word"].lower()):
            found.append(Number(str(value), before, spelt=True))
    return found


def written_like(value: float, figure: str) -> str:
    """Write a value with the decimals of a figure, and as a percentage if the figure is one."""
    digits = figure.removesuffix("%")
    percent = figure[len(digits) :]
    # Twelve digits drop the binary error that would round 14.475 down.
    exact = Decimal(f"{value * (100 if percent else 1):.12g}")
    return f"{exact.quantize(Decimal(digits), ROUND_HALF_UP):zf}{percent}"
