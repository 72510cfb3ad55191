"""The Explorer's own page: what was understood of a file, the chosen variable, and a first result."""

import textwrap
from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar

import numpy as np

from teachkit.apps.explorer import opening
from teachkit.apps.explorer.menus import reading_menus
from teachkit.apps.explorer.opening import literal
from teachkit.apps.explorer.variable import AREA, derive
from teachkit.data import samples
from teachkit.data.reading.words import names_a_code, words
from teachkit.engine.autocorrelation import moran
from teachkit.engine.inputs.checks import number_between
from teachkit.engine.inputs.places import places_of
from teachkit.engine.local import local_moran
from teachkit.engine.points import clark_evans
from teachkit.engine.weights.distance import nearest_distances
from teachkit.explain import explain
from teachkit.explain.colors import CLUSTERS, FAINT, GREY, INK
from teachkit.explain.formula import apart, bold, eq, row
from teachkit.explain.local.clusters import class_names
from teachkit.language import TeachkitError, Text, _, number, p_number, warn
from teachkit.render.still.files import _as_code
from teachkit.scene.controls import Choice, Control
from teachkit.scene.frame import Frame, Map, Table
from teachkit.scene.map_geometry import Ground
from teachkit.scene.marks import Dots, Fill, Lines, outline
from teachkit.scene.paint import categories, choropleth
from teachkit.scene.pointer import Pointer
from teachkit.widgets.base import StepWidget
from teachkit.widgets.behaviours import neighbor_rules as rules
from teachkit.widgets.behaviours.area_table import Atlas
from teachkit.widgets.options import setting

_MOST_LISTED = 60
_of_file = partial(setting, None, follows=["data"])
_TABLE_CHANGES = ["data", "map", "sheet", "layer", "kind", "header_line"]


def _said(text: str) -> str:
    return text.again() if isinstance(text, Text) else text


class DataView(StepWidget):
    data = setting("sidra_cattle.csv")
    column = setting(None, follows=_TABLE_CHANGES)
    per = setting(None, follows=_TABLE_CHANGES)
    times = setting(
        1, lambda name, value: number_between(name, value, 1e-12, 1e12) and value, follows=["data", "per"]
    )
    weights = setting("queen")
    kind = _of_file(("areas", "points"))
    map, on, level, absent, layer, crs = (_of_file() for _each in range(6))
    region, x, y, outside = (_of_file() for _each in range(4))
    sheet, header_line, separator, encoding, decimal, dash, na_values = (_of_file() for _each in range(7))

    _positional: ClassVar[tuple[str, ...]] = ("data", "column", "weights")

    def update(self, **options: Any) -> None:
        if "data" in options:
            options.setdefault("step", 0)
            if not isinstance(self.weights, str):
                options.setdefault("weights", "queen")
        super().update(**options)

    def code(self) -> str:
        return super().code().replace(type(self).__name__, "Explorer", 1)

    def _title(self) -> str:
        return _said(self._opened.title)

    @property
    def _has_areas(self) -> bool:
        return self._opened.data is not None and self._opened.kind == "areas"

    def _uses_seed(self) -> bool:
        return self._has_areas

    def _prepare(self, changed: set[str]) -> None:
        self._files = opening.files_here()
        if changed & {"data", *opening.READING}:
            self._opened = opening.open_data(
                self.data, {name: self._options[name] for name in opening.READING}
            )
            if self._has_areas:
                self._atlas = Atlas(
                    self._opened.data,
                    self.data
                    if isinstance(self.data, str) and self._opened.code.startswith("tk.datasets.load")
                    else "",
                )
            elif (pattern := self._opened.data) is not None:
                self._ground = Ground(pattern.region.bounds, unit=pattern.unit, crs=pattern.crs)
                self._outline = outline(pattern.region)
        for doubt in self._opened.log.doubts:
            warn(doubt.again())
        self._column: Any = None
        self._making = ""
        if self._has_areas:
            self._choose_variable()

    def _choose_variable(self) -> None:
        atlas = self._atlas
        self._table, self._values = self._opened.data, np.full(len(atlas), np.nan)
        if self.column is None and not atlas.variables():
            return
        self._column = self._base = self._usual_column() if self.column is None else self.column
        if not np.isscalar(self._column):
            raise TeachkitError(_("Give column as the name of one of the table's columns."))
        self._values = atlas.values(self._column)
        if self.per is not None:
            self._column, self._values, self._making = derive(self._table, self._base, self.per, self.times)
            self._table = self._table.assign(**{self._column: self._values})

    def _usual_column(self) -> Any:
        """Open on a total, or else on the first measure that the user's own table brought."""
        atlas = self._atlas
        if atlas.name:
            return atlas.usual_column()
        own = [name for name in atlas.variables() if name not in self._opened.log.joined_to]
        measures = [
            name
            for name in own or atlas.variables()
            if atlas.table[name].nunique() > 1
            and not names_a_code(name)
            and words(name) not in ("id", "fid", "objectid", "polyid")
        ]
        return next(
            (name for name in measures if words(name) == "total"), (measures or [atlas.usual_column()])[0]
        )

    def _compute(self) -> Any:
        """Make a first analysis. Data that allows none is still shown, with the reason."""
        self._obstacle = self._opened.problem
        self._worked: list[Any] = []
        if self._has_areas and self._column is None:
            self._obstacle = _(
                "The map has no column of numbers. Upload a table together with it, to be joined."
            )
        elif self._has_areas:
            w = self._atlas.weights(self.weights)
            self._try(moran, local_moran, given=(self._values, w), missing="drop", seed=self.seed)
        elif not self._obstacle:
            self._try(clark_evans, given=(self._opened.data,))
        return self._worked[-1] if self._worked else None

    def _try(self, *methods: Any, given: tuple[Any, ...], **options: Any) -> None:
        try:
            self._worked = [method(*given, **options) for method in methods]
        except TeachkitError as error:
            self._obstacle = error.args[0]

    def _count_steps(self) -> int:
        return 1 if self._obstacle else 3 if self._has_areas else 2

    def _controls(self) -> Sequence[Control]:
        controls = [Choice("data", _("Data"), self._files | samples.titles() | opening.bundled())]
        if self._column is not None:
            variables = self._atlas.variables()
            area = {} if "area_km2" in variables or AREA in variables else {AREA: _("area")}
            divisors = {"area_km2": variables["area_km2"]} if "area_km2" in variables else area
            controls += [
                Choice("column", _("Variable"), variables, shown=self._base),
                Choice("per", _("Divided by"), {None: "—", **divisors, **variables}),
                *[Choice("times", "×", {n: number(n) for n in (1, 100, 1000, 100_000)})]
                * (self.per is not None),
                Choice("weights", _("Neighbours"), rules.rules()),
            ]
        return [*controls, *(reading_menus(self._opened, self._files, self.data) if self.step == 0 else ())]

    def _frame(self) -> Frame:
        if self._opened.data is None:
            return Frame(
                [self._understood()],
                None,
                _("The file could not be read as it stands."),
                _said(self._obstacle),
            )
        if self.step == 0:
            question = _("Is this what the file holds? Check the counts and any warning, then go on.")
            return Frame([self._understood(), self._map()], None, _said(self._obstacle or question))
        if not self._has_areas:
            told = explain(self.result)
            return Frame([self._map()], told.steps["index"].formula, told.conclusion, told.caveat)
        if self.step == 1:
            advice = _(
                "Do the extremes make sense? A count mostly maps how large each area is: divide it by "
                "people or by area."
            )
            if self.per is not None:
                advice = _("Do the extremes make sense? A ratio is unstable where its divisor is small.")
            return Frame([self._extremes(), self._map()], None, advice)
        whole, told = self._worked[0], explain(self.result)
        paint = categories(self.result.cluster, CLUSTERS, class_names())
        clusters = Map("clusters", _("Clusters (local Moran)"), ground=self._atlas.ground, paint=paint)
        formula = apart(eq(_("Moran's I"), whole.statistic), row("p ", p_number(whole.p_value)))
        return Frame([self._map(), clusters], formula, told.conclusion, told.caveat)

    def _map(self) -> Map:
        if self._has_areas:
            paint = (
                choropleth(self._values)
                if np.isfinite(self._values).any()
                else categories(np.zeros(len(self._atlas)), {0: CLUSTERS["missing"]}, {0: _("no value")})
            )
            title = _("Map") if self._column is None else self._atlas.title(self._column)
            return Map("map", title, ground=self._atlas.ground, paint=paint)
        pattern = self._opened.data
        marks = [
            Fill(self._outline, color=FAINT, opacity=0.55),
            Lines(self._outline, color=GREY, width=1.4),
            Dots(pattern.xy, color=INK, size=float(np.clip(50 / np.sqrt(pattern.n), 2.5, 9))),
        ]
        return Map("map", _("Points"), ground=self._ground, marks=marks)

    def _understood(self) -> Table:
        log = self._opened.log
        rows: list[list[Any]] = [[line] for fact in log.facts for line in textwrap.wrap(_said(fact), 70)]
        for heading, items in log.lists:
            rows += [[bold(f"{heading.again()} ({number(len(items))})")]]
            rows += [
                ["\u2003" + textwrap.shorten(item, 68, placeholder="…")] for item in items[:_MOST_LISTED]
            ]
            rows += [["\u2003" + _("… the report lists them all")]] * (len(items) > _MOST_LISTED)
        return Table("understood", _("What was understood"), rows=rows, weight=0.9)

    def _extremes(self) -> Table:
        values, names = self._values, self._atlas.names
        order = [area for area in np.argsort(-values, kind="stable") if not np.isnan(values[area])]
        rows = [
            [names[area], number(values[area])]
            for area in (order if len(order) <= 11 else order[:5] + order[-5:])
        ]
        rows[5:5] = [["⋮", ""]] * (len(order) > 11)
        return Table(
            "extremes",
            _("Highest and lowest"),
            header=[_("Area"), _("Value")],
            rows=rows,
            footer=[_("no value"), number(len(values) - len(order))],
            weight=0.7,
        )

    def _hover(self, pointer: Pointer) -> str:
        if not isinstance(self._scene.panels.get(pointer.panel), Map):
            return ""
        if not self._has_areas:
            pattern = self._opened.data
            near = pointer.nearest(pattern.xy)
            return "" if near is None else pattern.names[near] if pattern.names else str(near + 1)
        area = self._atlas.ground.area_at(pointer.x, pointer.y)
        if area is None:
            return ""
        value = self._values[area]
        return f"{self._atlas.names[area]}: {_('no value') if np.isnan(value) else number(value)}"

    def _data_lines(self) -> list[str]:
        """The code that gives ``areas``, with the variable in it, or ``points``."""
        lines = [f"{self._opened.kind} = {self._opened.code}"] if self._opened.code else []
        return lines + [f"areas[{literal(self._column)}] = {self._making}"] * bool(self._making)

    def _analysis_lines(self) -> list[str]:
        if self._obstacle:
            return []
        if not self._has_areas:
            return ["tk.clark_evans(points)"]
        values, weights = f"areas[{literal(self._column)}]", self._weights_code()
        return [f'tk.local_moran({values}, {weights}, missing="drop", seed={self.seed})']

    def _weights_code(self) -> str:
        rule = self.weights
        if not isinstance(rule, str):
            return _as_code("weights", rule)
        if (k := rules.nearest_count(rule)) is not None:
            return f"tk.Weights.knn(areas, k={k})"
        if rule == "inverse":
            reach = float(nearest_distances(places_of(self._atlas.table)).max())
            return f"tk.Weights.inverse_distance(areas, distance={reach or None!r})"
        return f"tk.Weights.{'distance_band' if rule == 'distance' else rule}(areas)"
