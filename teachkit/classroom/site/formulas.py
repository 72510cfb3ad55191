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
_BREAKS = ("=", r"\approx", r"\qquad")


def formula_html(tex: str, *, display: bool) -> str:
    """Return the drawing, and MathML for screen readers. A displayed formula can wrap before an "="."""
    spoken = convert(tex, display="block" if display else "inline")
    drawn = "".join(_drawn(piece, display) for piece in (_pieces(tex) if display else [tex]))
    tag = "div" if display else "span"
    return f'<{tag} class="site-formula"><span class="site-spoken">{spoken}</span>{drawn}</{tag}>'


def _pieces(tex: str) -> list[str]:
    pieces, depth = [""], 0
    for token in _TOKEN.findall(tex.strip()):
        depth += (token in _OPENING) - (token in _CLOSING)
        if token in _BREAKS and depth == 0 and pieces[-1].replace(r"\qquad", "").strip():
            pieces.append("")
        pieces[-1] += token
    return pieces


def _drawn(tex: str, display: bool) -> str:
    ziamath.config.svg2 = False  # plain paths, with no ids that would repeat in a page
    ziamath.config.precision = 1
    apart = tex.startswith(r"\qquad")
    svg = ziamath.Latex(tex.replace(r"\qquad", ""), size=_SIZE, inline=not display).svgxml()
    _left, top, width, height = (float(number) * _SCALE / _SIZE for number in svg.attrib["viewBox"].split())
    shapes = "".join(ElementTree.tostring(shape, encoding="unicode") for shape in svg)
    gap = 2 if apart else 0.25 if tex.startswith(_BREAKS) else 0
    sizes = {"width": width, "height": height, "vertical-align": -(top + height), "margin-left": gap}
    style = ";".join(f"{name}:{size:.3f}em" for name, size in sizes.items())
    return (
        f'<svg aria-hidden="true" viewBox="{escape(svg.attrib["viewBox"])}" style="{style}">'
        f"{shapes.replace('black', 'currentColor')}</svg>"
    )
