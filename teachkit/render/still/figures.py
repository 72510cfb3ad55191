"""The figures that one step of a widget offers: their panels, titles and notes. It loads no Matplotlib."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral
from typing import Any

from teachkit.engine.inputs.checks import one_of
from teachkit.explain.wording import alone
from teachkit.language import TeachkitError, _, using
from teachkit.render.printing.figure import PrintedFigure, typed_text
from teachkit.render.printing.file_names import file_name
from teachkit.render.printing.sources import default_source, source_line
from teachkit.scene.frame import Map, Panel, Plot, Row, Table
from teachkit.scene.map_geometry import MapGeometry
from teachkit.scene.state import WidgetState
from teachkit.scene.subject import Subject


@dataclass(frozen=True)
class Figures:
    state: WidgetState
    subject: Subject

    @cached_property
    def panels(self) -> dict[str, Any]:
        """Those with something to show, in the words that they have alone.

        An empty one may hold the colour bar that the maps share, and each map then takes it.
        """
        every = self.state.frame.panels
        shared = next((one.color_bar for one in every.values() if _is_empty(one) and one.color_bar), None)
        with using(self.state.language):
            return {
                key: self._standing_alone(one, shared) for key, one in every.items() if not _is_empty(one)
            }

    def _standing_alone(self, panel: Any, color_bar: Any) -> Any:
        def named(text: str) -> str:
            text = alone(text)
            return self.subject.variable if text and text == self.subject.variable_on_screen else text

        changes: dict[str, Any] = {"title": named(panel.title) or self.state.heading}
        if isinstance(panel, Plot | Map):
            changes["marks"] = [replace(mark, label=alone(mark.label)) for mark in panel.marks]
        if isinstance(panel, Plot):
            changes["x"], changes["y"] = (replace(one, title=named(one.title)) for one in (panel.x, panel.y))
        if isinstance(panel, Map):
            changes["color_bar"] = panel.color_bar or color_bar
            changes["paint"] = panel.paint and replace(panel.paint, labels=panel.paint.printed_labels)
        return replace(panel, **changes)

    def key(self, panel: int | str | None) -> str:
        """Find a panel by its name or its number. With None, take the largest."""
        keys = list(self.panels)
        if panel is None and keys:
            shares = _shares(self.state.frame.items)
            return max(keys, key=shares.__getitem__)
        if isinstance(panel, str) and panel in keys:
            return panel
        if isinstance(panel, Integral) and not isinstance(panel, bool) and 1 <= int(panel) <= len(keys):
            return keys[int(panel) - 1]
        listed = "; ".join(f'{k}, "{key}" ({self.panels[key].title})' for k, key in enumerate(keys, 1))
        raise TeachkitError(
            _(
                "This step has no panel {panel}. Give the number or the name of one of these: {panels}.",
                panel=repr(panel),
                panels=listed,
            )
        )

    def title(self, key: str) -> str:
        """Say what a panel shows, of which variable, and where."""
        title = self.panels[key].title
        more = [
            words for words in (self.subject.variable, self.subject.place) if words and words not in title
        ]
        with using(self.state.language):
            title = " – ".join([title, *more])
            return _("{title} (altered data)", title=title) if self.subject.alterations else title

    @property
    def source(self) -> str:
        subject = self.subject
        with using(self.state.language):
            if subject.credit and not subject.source:
                return source_line([subject.credit])
            return subject.source or default_source(subject.data, column=subject.column)

    def file_name(self, title: str, kind: str) -> str:
        """Name a file by its title, and first of all as altered if the data is."""
        with using(self.state.language):
            title = title.replace(_("{title} (altered data)", title=""), "")
            return file_name(_("altered") if self.subject.alterations else None, title, kind=kind)

    def figure(
        self, panel: int | str | None, *, title: str | None, source: str | None, formula: bool
    ) -> PrintedFigure:
        from teachkit.render.printing.furniture import Furniture
        from teachkit.render.still.panel_page import draw_panel

        with using(self.state.language):
            key, subject = self.key(panel), self.subject
            shown, worked = self.panels[key], self.state.frame.formula
            worked = worked if one_of("formula", formula, (False, True)) else None
            title = self.title(key) if title is None else typed_text("title", title)
            notes = [*subject.cautions, shown.note]
            paint = getattr(shown, "paint", None)
            if paint and paint.labels and paint.classes.max(initial=0) >= len(paint.labels):
                notes.append(_("The areas that are not picked out are paler than in the legend."))
            if subject.settings and shown.title != subject.variable:  # a plain map of the data rests on none
                notes.append("; ".join(subject.settings) + ".")
            furniture = (
                Furniture.of(_in_own_datum(shown.geometry, subject.data)) if isinstance(shown, Map) else None
            )
            if furniture and not subject.invented:
                notes.append(furniture.note)
            # A typed title may leave the colours without a name or a unit.
            caption = "" if shown.title in title else shown.title
            return PrintedFigure(
                lambda page: draw_panel(page, shown, furniture, caption, worked),
                title=title,
                source=self.source if source is None else source,
                notes=notes,
            )


def _in_own_datum(geometry: MapGeometry, data: Any) -> MapGeometry:
    """Widgets draw degrees on WGS 84. SIRGAS 2000 has the same coordinates, and keeps its name."""
    from pyproj import CRS
    from pyproj.crs import ProjectedCRS

    own = getattr(data, "crs", None)
    if geometry.crs is None or getattr(own, "name", "") != "SIRGAS 2000":
        return geometry
    plane = CRS(geometry.crs)
    crs = ProjectedCRS(plane.coordinate_operation, cartesian_cs=plane.coordinate_system, geodetic_crs=own)
    return MapGeometry(geometry.bounds, shapes=geometry.shapes, unit=geometry.unit, crs=crs)


def _is_empty(panel: Panel) -> bool:
    if isinstance(panel, Table):
        return not (panel.header or panel.rows)
    return isinstance(panel, Plot) and not panel.marks and panel.x.hidden and panel.y.hidden


def _shares(items: Sequence[Panel | Row]) -> dict[str, float]:
    """Return each panel's share of the frame."""
    total = sum(item.weight for item in items)
    shares: dict[str, float] = {}
    for item in items:
        inner = _shares(item.items) if isinstance(item, Row) else {item.key: 1.0}
        shares |= {key: share * item.weight / total for key, share in inner.items()}
    return shares
