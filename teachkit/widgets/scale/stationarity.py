"""Means and medians by row and column, linked to the map."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import shapely

from teachkit.engine.inputs.checks import whole_number
from teachkit.engine.scale.profiles import MOST_STRIPS, Profile, row_column_profiles
from teachkit.explain import explain
from teachkit.explain.colors import FOCUS, GREY, INK
from teachkit.explain.formula import apart, row
from teachkit.explain.scale.profiles import MEAN, MEDIAN, strip_step
from teachkit.explain.wording import when_alone
from teachkit.language import TeachkitError, _, ngettext
from teachkit.scene.axis import Axis
from teachkit.scene.controls import Control, Slider
from teachkit.scene.frame import Frame, Map, Plot
from teachkit.scene.marks import Dots, Fill, Lines, boxes, curve, horizontal, outline, vertical
from teachkit.scene.pointer import Pointer
from teachkit.scene.stages import Stage
from teachkit.scene.state import Changes
from teachkit.widgets.base import Demonstration
from teachkit.widgets.behaviours.areas import Areas
from teachkit.widgets.options import cached, option
from teachkit.widgets.registry import register

_MOST_DOTS = 900
_strips = partial(whole_number, least=1, most=MOST_STRIPS)


@register(_("Stationarity: means and medians by row and column"), takes="areas", lesson=10, place=2)
class Stationarity(Demonstration):
    """Cut the map into rows and columns, and follow the mean and the median from one side to the other."""

    areas = Areas(data="minas_gerais_microregions", without=["weights"])
    rows = option(6, _strips, about="How many rows, numbered from the north.")
    columns = option(6, _strips, about="How many columns, numbered from the west.")
    area = option(
        None, follows=["data", "step", "strip"], about="An id or a name, whose row and column are lit."
    )
    strip = option(
        None,
        follows=["data", "step", "rows", "columns", "area"],
        about='One strip to light, such as ``("row", 2)``.',
    )

    def compute(self) -> Any:
        areas = self.areas
        return row_column_profiles(
            areas.values,
            areas.table.layer,
            rows=self.rows,
            columns=self.columns,
            missing=areas.missing,
            seed=self.seed,
        )

    @cached
    def _cells(self) -> np.ndarray:
        """The rows and then the columns, as shapes on the map."""
        import geopandas as gpd

        r, table, geometry = self.result, self.areas.table.layer, self.areas.geometry
        x, y = r.columns.edges, r.rows.edges
        cells = np.append(shapely.box(x[0], y[1:], x[-1], y[:-1]), shapely.box(x[:-1], y[-1], x[1:], y[0]))
        if table.crs is not None and table.crs.is_geographic:  # parallels and meridians bend on the drawn map
            bent = shapely.segmentize(cells, max(np.ptp(x), np.ptp(y)) / 30 or 1)
            cells = np.asarray(gpd.GeoSeries(bent, crs=table.crs).to_crs(geometry.crs).array)
        return cells

    def stages(self) -> Iterable[Stage | str]:
        return ["start", Stage("row", self.rows), Stage("column", self.columns), "conclusion"]

    def controls(self) -> Sequence[Control]:
        sizes = [Slider("rows", _("Rows"), 2, 20), Slider("columns", _("Columns"), 2, 20)]
        return [*self.areas.controls(), *sizes]

    def _lit(self) -> list[int]:
        """Return the strips in focus. Rows are numbered first, from 0, and then columns."""
        r = self.result
        if self.area is not None:
            area = self.areas.table.row_of(self.area)
            found = [int(r.rows.strip[area]), int(self.rows + r.columns.strip[area])]
            return found if found[0] >= 0 else []
        if self.strip is not None:
            every = [("row", k + 1) for k in range(self.rows)] + [
                ("column", k + 1) for k in range(self.columns)
            ]
            if not isinstance(self.strip, tuple | list) or tuple(self.strip) not in every:
                raise TeachkitError(_('strip must name a row or a column of the grid, such as ("row", 1).'))
            return [every.index(tuple(self.strip))]
        return [self.done("row") + self.done("column") - 1] if self.stage in ("row", "column") else []

    def frame(self) -> Frame:
        r, geometry, lit = self.result, self.areas.geometry, self._lit()
        inside = np.isin(r.rows.strip, lit) | (
            np.isin(r.columns.strip + self.rows, lit) & (r.rows.strip >= 0)
        )
        marks = [
            Lines(outline(self._cells), color=GREY, width=0.8),
            Lines(outline(self._cells[lit]), color=FOCUS, width=3),
            Dots(
                geometry.centres if r.n <= _MOST_DOTS else np.empty(0), color=INK, size=4 if r.n < 200 else 2
            ),
        ]
        paint = self.areas.paint.stressing(inside)
        panels = [
            Map(
                "map",
                self.areas.variable,
                geometry=geometry,
                paint=paint,
                marks=marks,
                pointer="click",
                weight=1.3,
            ),
            self._plot(r.rows, True, lit),
            self._plot(r.columns, False, [strip - self.rows for strip in lit]),
        ]
        if lit:
            steps = [
                strip_step(r, k < self.rows, k if k < self.rows else k - self.rows, brief=len(lit) > 1)
                for k in lit
            ]
            formula = apart(*(row(step.label, ":", step.formula) for step in steps))
            return Frame(
                panels,
                formula,
                steps[0].sentence
                if len(steps) == 1
                else self.areas.describe(self.areas.table.row_of(self.area)),
            )
        worked = explain(r)
        if not self.at_end:
            return Frame(panels, worked.steps["whole"].formula, worked.steps["whole"].sentence)
        shares = worked.steps["explained"]
        return Frame(
            panels,
            apart(row(shares.label, ":", shares.formula), worked.steps["overall"].formula),
            worked.conclusion,
            worked.caveat,
        )

    def _plot(self, profile: Profile, by_row: bool, lit: list[int]) -> Plot:
        r, k = self.result, np.arange(len(profile.count))
        shown = ((k < self.done("row" if by_row else "column")) | np.isin(k, lit)) & (profile.count > 0)
        value = Axis.around(
            self.areas.variable, r.rows.mean, r.rows.median, r.columns.mean, r.columns.median, pad=0.1
        )
        # Rows are drawn as on the map, with the north at the top.
        place, turn = (-k, slice(None, None, -1)) if by_row else (k, slice(None))
        ticks = {float(at): str(n + 1) for n, at in enumerate(place) if n % (1 + len(k) // 13) == 0}
        title = _("row (1 is the northernmost)") if by_row else _("column (west → east)")
        along = Axis(title, place.min() - 0.5, place.max() + 0.5, ticks=ticks)
        means, medians = (curve(place, one)[shown][:, turn] for one in (profile.mean, profile.median))
        at = place[np.isin(k, lit)]
        return Plot(
            "rows" if by_row else "columns",
            when_alone(_("By row"), _("Mean and median by row"))
            if by_row
            else when_alone(_("By column"), _("Mean and median by column")),
            x=replace(value, ticks=value.labels(5 if value.high < 1e4 else 3)) if by_row else along,
            y=along if by_row else value,
            marks=[
                Fill(boxes(at - 0.5, value.low, at + 0.5, value.high)[:, turn], color=FOCUS, opacity=0.2),
                Lines(
                    (vertical if by_row else horizontal)(r.mean),
                    color=GREY,
                    dashed=True,
                    label=_("mean of the map"),
                ),
                Lines(medians, color=MEDIAN, width=1.2),
                Lines(means, color=MEAN, width=1.2),
                Dots(medians, color=MEDIAN, shape="ring", size=11, label=_("median")),
                Dots(means, color=MEAN, shape="cross", size=11, label=_("mean")),
            ],
            pointer="click",
        )

    def _strip_under(self, pointer: Pointer) -> tuple[str, int]:
        if pointer.panel == "rows":
            return "row", int(np.clip(round(-pointer.y) + 1, 1, self.rows))
        return "column", int(np.clip(round(pointer.x) + 1, 1, self.columns))

    def on_pointer(self, pointer: Pointer) -> Changes | None:
        if pointer.panel == "map":
            found = pointer.row
            area = None if found is None else self.areas.ids[found]
            return {"area": None if area == self.area else area, "strip": None, "playing": False}
        strip = self._strip_under(pointer)
        return {"strip": None if strip == self.strip else strip, "area": None, "playing": False}

    def hover(self, pointer: Pointer) -> str:
        if pointer.panel == "map":
            return super().hover(pointer)
        direction, k = self._strip_under(pointer)
        profile = self.result.rows if direction == "row" else self.result.columns
        return ngettext(
            "{n} area: mean {mean}, median {median}",
            "{n} areas: mean {mean}, median {median}",
            int(profile.count[k - 1]),
            mean=profile.mean[k - 1],
            median=profile.median[k - 1],
        )
