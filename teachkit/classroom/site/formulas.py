"""TeX drawn as SVG outlines, so that a formula needs neither a script nor a maths font."""

import re
from html import escape
from xml.etree import ElementTree

import ziamath
from latex2mathml.converter import convert

_SIZE = 100
_SCALE = 1.15  # the maths font's letters are smaller than the text's
_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|.", re.DOTALL)
_OPENING, _CLOSING = ("{", "(", r"\left", r"\begin"), ("}", ")", r"\right", r"\end")
_RELATIONS = ("=", r"\approx")
_SIGN = re.compile(r"([=(]\s*)-")


def formula_html(tex: str, *, display: bool) -> str:
    """Return the drawing, and MathML for screen readers.

    On a narrow screen, a displayed formula wraps between its equations, and then before an "=".
    """
    spoken = f'<span class="site-spoken">{convert(tex, display="block" if display else "inline")}</span>'
    if not display:
        return f'<span class="site-formula">{spoken}{_drawn(tex, display)}</span>'
    equations = [one.replace(r"\qquad", "").strip() for one in _cut_before((r"\qquad",), tex)]
    drawn = (
        "".join(_drawn(piece, display) for piece in _cut_before(_RELATIONS, equation))
        for equation in filter(None, equations)
    )
    return f'<div class="site-formula">{spoken}{"".join(f"<span>{one}</span>" for one in drawn)}</div>'


def _cut_before(marks: tuple[str, ...], tex: str) -> list[str]:
    """Cut at the marks that are in no bracket."""
    pieces, depth = [""], 0
    for token in _TOKEN.findall(tex):
        depth += (token in _OPENING) - (token in _CLOSING)
        if token in marks and depth == 0 and pieces[-1]:
            pieces.append("")
        pieces[-1] += token
    return pieces


def _drawn(tex: str, display: bool) -> str:
    ziamath.config.svg2 = False  # plain paths, with no ids that would repeat in a page
    ziamath.config.precision = 1
    # ziamath spaces a number's minus sign as a subtraction, and leaves too little room around a times sign.
    spaced = _SIGN.sub(r"\1\\text{−}", tex).replace(r"\times", r"\,\times\,")
    svg = ziamath.Latex(spaced, size=_SIZE, inline=not display).svgxml()
    _left, top, width, height = (float(number) * _SCALE / _SIZE for number in svg.attrib["viewBox"].split())
    shapes = "".join(ElementTree.tostring(shape, encoding="unicode") for shape in svg)
    style = f"width:{width:.3f}em;height:{height:.3f}em;vertical-align:{-(top + height):.3f}em"
    return (
        f'<svg aria-hidden="true" viewBox="{escape(svg.attrib["viewBox"])}" style="{style}">'
        f"{shapes.replace('black', 'currentColor')}</svg>"
    )
