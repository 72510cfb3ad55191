"""Read a printed figure back from its SVG, as anyone with the file could."""

import re
from xml.etree import ElementTree

import numpy as np
import shapely

SVG = "{http://www.w3.org/2000/svg}"


def rings(path):
    parts = path.get("d", "").split("M")[1:]
    return [np.array(re.findall(r"-?[\d.]+(?:e-?\d+)?", part), dtype=float).reshape(-1, 2) for part in parts]


def fill(path):
    found = re.search(r"fill: (#\w+|none|url)", path.get("style", ""))
    return found[1] if found else "#000000"


class Drawn:
    def __init__(self, figure):
        self.root = ElementTree.fromstring(figure.to_bytes("svg"))
        self.texts = [text.text for text in self.root.iter(f"{SVG}text")]
        self.words = " ".join(self.texts)
        paths = self.root.findall(f".//{SVG}g[@id='axes_1']//{SVG}path")
        self.areas = [
            (fill(path), shapely.make_valid(shapely.Polygon(ring)))
            for path in paths
            if fill(path).startswith("#")
            for ring in rings(path)
            if len(ring) > 3
        ]
        top = self.root.find(f"{SVG}g")
        self.furniture = [
            group[0] for group in top if group.get("id", "").startswith(("patch", "scale", "north"))
        ]

    def part(self, name):
        group = self.root.find(f".//{SVG}g[@id='{name}']")
        return None if group is None else rings(group[0])[0]

    @property
    def legend(self):
        """Each row's label, count and colour."""
        rows = [found.groups() for text in self.texts if (found := re.fullmatch(r"(.+) \(([\d.,]+)\)", text))]
        swatches = [p for p in self.furniture if np.allclose(np.ptp(rings(p)[0], axis=0), (15, 9))]
        colors = [fill(path) for path in swatches if fill(path) != "url"]
        return [
            (label, int(re.sub(r"\D", "", n)), color) for (label, n), color in zip(rows, colors, strict=True)
        ]

    @property
    def counts(self):
        return {label: count for label, count, _color in self.legend}

    @property
    def from_the_left(self):
        """The legend's label for each area of a strip."""
        labels = {color: label for label, _count, color in self.legend}
        return [labels[color] for color, _shape in sorted(self.areas, key=lambda area: area[1].bounds[0])]
