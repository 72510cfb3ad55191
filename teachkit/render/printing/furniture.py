"""A map's frame and what stands in it beside the map: legend, scale bar, north arrow, graticule, locator."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.patches import Polygon, Rectangle

from teachkit.engine.inputs.checks import one_of
from teachkit.language import _, number, warn
from teachkit.render.printing import graticule as lines
from teachkit.render.printing.arrangement import Piece, arrange
from teachkit.render.printing.legend import Legend
from teachkit.render.printing.locator import Locator
from teachkit.render.printing.page import INK, Box, Page, text_width
from teachkit.render.printing.projection import MOST_ERROR, MOST_TURN, Projection
from teachkit.scene.map_geometry import MapGeometry

_BAR, _BAR_TEXT = 92, 7.5  # the longest bar, and the size of its numbers
_BAR_ROOM = (_BAR + 32, 17)


@dataclass(frozen=True)
class Furniture:
    """The pieces that one map has. Make it with ``of``."""

    geometry: MapGeometry
    projection: Projection | None
    scale_bar: bool
    north_arrow: bool
    graticule: bool
    locator: Locator | None

    @classmethod
    def of(
        cls,
        geometry: MapGeometry,
        *,
        scale_bar: bool | None = None,
        north_arrow: bool | None = None,
        graticule: bool | None = None,
        locator: bool | None = False,
    ) -> "Furniture":
        """None gives a piece wherever it would be true. True also warns where it would not."""
        plane = Projection.of(geometry)

        def has(name: str, wanted: bool | None, possible: bool) -> bool:
            if one_of(name, wanted, (None, True, False)) and not possible:
                warn(
                    _("{name} was left out: on so large a part of the globe, it would be false.", name=name)
                    if plane
                    else _(
                        "{name} was left out: the map does not say where on the Earth it lies. If you know "
                        'its coordinate system, give it, as in areas.set_crs("EPSG:4674").',
                        name=name,
                    )
                )
            return possible and (wanted is None or bool(wanted))

        measurable = plane.error <= MOST_ERROR if plane else geometry.crs is None and bool(geometry.unit)
        located = has("locator", locator, plane is not None)
        return cls(
            geometry,
            plane,
            has("scale_bar", scale_bar, measurable),
            has("north_arrow", north_arrow, plane is not None and plane.turn <= MOST_TURN),
            has("graticule", graticule, plane is not None),
            Locator(geometry, plane) if plane and located else None,
        )

    @property
    def note(self) -> str:
        """The datum and the projection, and how far the scale bar holds."""
        if self.projection is None:
            return "" if self.scale_bar else _("The map is in no known projection, and so has no scale.")
        parts = [self.projection.describe()]
        if self.scale_bar and self.projection.error > 0.01:
            share = math.ceil(100 * self.projection.error) / 100
            parts.append(_("The scale is true at the centre, and within {share:.0%} elsewhere.", share=share))
        if self.locator:
            parts.append(_("Locator: {credit}.", credit=self.locator.credit))
        return " ".join(parts)

    def draw(self, page: Page, legend: Legend | None = None) -> Any:
        """Take the next band of a page, and return axes in the map's own x and y, to draw the map on."""
        pieces: list[tuple[Piece, Callable[[Page, Box], None]]] = []
        west, south, east, north = self.geometry.bounds
        if legend and legend.keys:
            if east - west > 1.8 * (north - south):  # it will go under so wide a map
                legend = replace(legend, most_rows=3)
            pieces.append((Piece(*legend.size, right=False, top=False), legend.draw))
        if self.locator:
            pieces.append((Piece(*self.locator.size, right=False, top=True), self.locator.draw))
        if self.scale_bar:
            pieces.append(
                (Piece(*_BAR_ROOM, right=True, top=False), lambda page, box: self._bar(page, box, scale))
            )
        if self.north_arrow:
            pieces.append((Piece(18, 32, right=True, top=True), self._arrow))
        margin = lines.MARGIN if self.graticule else 1
        width = page.width - margin - 1
        layout = arrange(self.geometry, width, [piece for piece, _draw in pieces])
        frame = Box(margin, page.take(layout.height + margin).top, width, layout.height)
        scale = layout.map.width / (east - west)
        left, top = west - layout.map.left / scale, north + layout.map.top / scale
        axes = page.axes(frame)
        axes.set(xlim=(left, left + width / scale), ylim=(top - frame.height / scale, top))
        axes.set_axis_off()
        if self.projection and self.graticule:
            lines.draw_graticule(page, axes, frame, self.projection)
        page.add(Rectangle(frame[:2], *frame[2:], fc="none", ec=INK, lw=0.5))
        for (piece, draw), box in zip(pieces, layout.pieces, strict=True):
            box = box._replace(left=box.left + frame.left, top=box.top + frame.top)
            if legend and draw == legend.draw:  # the graticule would run through its text
                page.add(
                    Rectangle(
                        (box.left - 3, box.top - 2), piece.width + 6, piece.height + 5, fc="white", lw=0
                    )
                )
            draw(page, box)
        return axes

    def _bar(self, page: Page, box: Box, scale: float) -> None:
        """``scale`` is the points that one unit of the map takes."""
        unit = self.geometry.unit
        if self.projection:
            scale /= self.projection.metres
            unit, scale = ("km", scale * 1000) if _BAR / scale >= 2000 else ("m", scale)
        power = 10.0 ** math.floor(math.log10(_BAR / scale))
        length = next(k * power for k in (10, 8, 6, 5, 4, 3, 2, 1) if k * power * scale <= _BAR * (1 + 1e-9))
        last = number(length)
        after = text_width(last, _BAR_TEXT) / 2 + 2
        spare = box.width - length * scale - after - text_width(unit, _BAR_TEXT)
        left, half = box.left + (spare if box.left > page.width / 2 else 3), length * scale / 2
        for k, color in enumerate((INK, "white")):
            bar = Rectangle(
                (left + k * half, box.bottom - 4), half, 3.5, fc=color, ec=INK, lw=0.5, snap=False
            )
            bar.set_gid(f"scale-bar-{k + 1}")
            page.add(bar)
        texts = ["0", number(length / 2) if half > 2 * after else "", last]
        style = {"size": _BAR_TEXT, "bbox": {"fc": "white", "lw": 0, "pad": 0.5}}
        for k, text in enumerate(texts):
            page.write(left + k * half, box.bottom - 7, text, ha="center", **style)
        page.write(left + 2 * half + after, box.bottom - 7, unit, **style)

    def _arrow(self, page: Page, box: Box) -> None:
        angle = math.radians(self.projection.north if self.projection else 0)
        turned = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
        centre = np.array([box.left + box.width / 2, box.top + box.height / 2])
        for side, color in ((-1, INK), (1, "white")):
            half = np.array([(0, -6), (5.5 * side, 15), (0, 10)]) @ turned + centre
            page.add(Polygon(half, fc=color, ec=INK, lw=0.5, joinstyle="round", gid=f"north-{side + 2}"))
        x, y = np.array([0, -12]) @ turned + centre
        page.write(x, y + 3.2, "N", size=9, weight="bold", ha="center")
