"""The base of widgets that study a point pattern, whose points and boundary the user can change."""

import math
from collections.abc import Mapping, Sequence
from functools import cache, partial
from typing import Any, ClassVar

import numpy as np
import shapely

from teachkit.data import datasets
from teachkit.engine.inputs.checks import float_array, number_between, one_of, whole_number
from teachkit.engine.points import Pattern, clustered_points, lattice_points, random_points
from teachkit.engine.points.pattern import as_pattern
from teachkit.explain.colors import FAINT, GREY, INK
from teachkit.language import TeachkitError, _, percent
from teachkit.scene.controls import Action, Choice, Control, Slider
from teachkit.scene.frame import Map
from teachkit.scene.map_geometry import Ground
from teachkit.scene.marks import Dots, Fill, Labels, Lines, Mark, outline
from teachkit.scene.pointer import Pointer, short
from teachkit.widgets.base import StepWidget
from teachkit.widgets.behaviours import boundary
from teachkit.widgets.behaviours.area_table import titles
from teachkit.widgets.options import setting, view

_SQUARE = shapely.box(0, 0, 100, 100)
_MOST_NAMED = 12
_bundled = cache(datasets.load)


def _check_edits(name: str, edits: Any) -> dict[int, Any]:
    if isinstance(edits, Mapping):
        places = {
            whole_number(name, key): None if at is None else float_array(name, at)
            for key, at in edits.items()
        }
        if all(at is None or (at.shape == (2,) and np.isfinite(at).all()) for at in places.values()):
            return {key: None if at is None else tuple(at.tolist()) for key, at in places.items()}
    raise TeachkitError(
        _("Give edits as {{row: (x, y)}} to move or add a point, and {{row: None}} to delete one.")
    )


class PointWidget(StepWidget):
    """Gives a subclass ``pattern``, the points now inside the region, and ``_canvas``, their map."""

    data = setting("random")
    n = setting(30, partial(whole_number, least=2, most=10_000))
    margin = setting(0, partial(number_between, least=-0.4, most=10), follows=["data"])
    boundary = setting(None, follows=["data"])
    edits = setting({}, _check_edits, follows=["data", "n"])
    tool = view("move", ("move", "add", "delete", "boundary"))

    _positional: ClassVar[tuple[str, ...]] = ("data",)
    _held: int | None = None

    @property
    def pattern(self) -> Pattern:
        """The points as they now stand, in the present region."""
        return self._pattern

    def _presets(self) -> dict[str, str]:
        """Name the simulated patterns that ``_simulate`` makes."""
        return {
            "clustered": _("Clustered (simulated)"),
            "random": _("Random (simulated)"),
            "square": _("Square lattice"),
            "hexagonal": _("Hexagonal lattice"),
        }

    def _simulate(self, preset: str) -> Pattern:
        if preset in ("square", "hexagonal"):
            return lattice_points(
                _SQUARE, self.n, kind="square" if preset == "square" else "hexagonal", unit="km"
            )
        make: Any = partial(clustered_points, strength=0.5) if preset == "clustered" else random_points
        return make(_SQUARE, self.n, seed=self.seed, unit="km")

    @property
    def _simulated(self) -> bool:
        return isinstance(self.data, str) and self.data in self._presets()

    def _load(self) -> Pattern:
        """Return the pattern before any edits."""
        if self._simulated:
            return self._simulate(self.data)
        if isinstance(self.data, str):
            return _bundled(one_of("data", self.data, self._presets() | titles("points")))
        return as_pattern(self.data)

    def _prepare(self, changed: set[str]) -> None:
        before = getattr(self, "_source", None)
        if not (self._simulated and changed <= {"edits", "step"}):
            self._source = self._load()
        if (
            before is None
            or before.region is not self._source.region
            or changed & {"data", "margin", "boundary"}
        ):
            self._lay_region()
        source = self._source
        added = sorted(key for key in self.edits if key >= source.n)
        self._keys = np.array([*range(source.n), *added])
        self._xy = np.vstack([source.xy, np.zeros((len(added), 2))])
        for key, place in self.edits.items():
            self._xy[np.searchsorted(self._keys, key)] = np.nan if place is None else place
        inside = shapely.intersects_xy(self._region, *self._xy.T)
        if self.boundary is None and not self.margin:
            untouched = np.ones(len(inside), dtype=bool)
            untouched[np.searchsorted(self._keys, list(self.edits))] = False
            inside |= untouched  # Pattern has passed these, rounding and all
        self._inside = inside
        self._rows = self._keys[inside]
        """For each point of ``pattern``, its row in the data; added points come after the last."""
        named = source.names or ()
        self._names = [named[key] if key < len(named) else f"P{key + 1}" for key in self._rows.tolist()]
        self._pattern = Pattern(
            self._xy[inside], self._region, unit=source.unit, names=self._names, crs=source.crs
        )

    def _lay_region(self) -> None:
        source = self._source
        region = source.region if self.boundary is None else boundary.enclosed(self.boundary)
        if self.margin:
            size = math.sqrt(region.area)
            region = region.simplify(size / 200).buffer(self.margin * size, quad_segs=6)
        shapely.prepare(region)
        self._region, self._outline = region, outline(region)
        bounds = shapely.total_bounds([region, source.region])
        if getattr(self, "_fit", None) != (fit := (*bounds, source.unit, source.crs)):
            self._fit, self._ground = fit, Ground(bounds, unit=source.unit, crs=source.crs)

    def _uses_seed(self) -> bool:
        return self._simulated and self.data not in ("square", "hexagonal")

    def _controls(self) -> Sequence[Control]:
        """The data, the number of points if simulated, the tools, the margin and the way back."""
        tools = {"move": _("Move"), "add": _("Add"), "delete": _("Delete"), "boundary": _("Draw boundary")}
        untouched = not (self.edits or self.margin) and self.boundary is None
        return [
            Choice("data", _("Points"), self._presets() | titles("points")),
            *[Choice("n", "N", {n: str(n) for n in (5, 10, 30, 100, 300)})] * self._simulated,
            Choice("tool", "", tools, buttons=True),
            Slider("margin", _("Grow region"), -0.2, 1.0, 0.02, readout=partial(percent, decimals=0)),
            Action(
                "restore",
                _("Restore"),
                partial(self.update, edits={}, margin=0, boundary=None),
                disabled=untouched,
            ),
        ]

    def _canvas(
        self,
        title: str,
        *,
        under: Sequence[Mark] = (),
        over: Sequence[Mark] = (),
        edge: str = GREY,
        weight: float = 1.4,
    ) -> Map:
        """Return the map of the region and its points, with more marks under and over the points."""
        xy, few = self.pattern.xy, self.pattern.n <= _MOST_NAMED
        outside = self._xy[~self._inside & ~np.isnan(self._xy[:, 0])]
        marks = [
            Fill(self._outline, color=FAINT if edge == GREY else edge, opacity=0.55 if edge == GREY else 0.2),
            Lines(self._outline, color=edge, width=1.4),
            *under,
            Dots(outside, color=GREY, shape="cross", label=_("outside the region") if len(outside) else ""),
            Dots(xy, color=INK, size=float(np.clip(50 / math.sqrt(len(xy)), 3.5, 9))),
            Labels(xy if few else xy[:0], texts=self._names if few else (), offset=(0, 14)),
            *over,
        ]
        mode = {"move": "drag", "boundary": "lasso"}.get(self.tool, "click")
        return Map("points", title, ground=self._ground, marks=marks, pointer=mode, weight=weight)

    def _point_under(self, pointer: Pointer) -> int | None:
        """Return the row, in ``pattern``, of the point under the mouse."""
        return pointer.nearest(self.pattern.xy) if pointer.panel == "points" else None

    def _hover(self, pointer: Pointer) -> str:
        row = self._point_under(pointer)
        return "" if row is None else self._names[row]

    def _edited(self, **options: Any) -> None:
        """Apply a change made with the mouse."""
        self.update(**options)

    def _on_pointer(self, pointer: Pointer) -> None:
        if pointer.panel != "points":
            return
        near = pointer.nearest(self._xy)
        key = None if near is None else int(self._keys[near])
        place = short(pointer.x, pointer.y, pointer.pixel[0])
        inside = shapely.intersects_xy(self._region, *place)
        if pointer.kind in ("press", "release"):
            self._held = key if pointer.kind == "press" else None
        elif pointer.kind == "drag" and self._held is not None and inside:
            self._edited(edits=self.edits | {self._held: place})
        elif pointer.kind == "select":
            self._edited(boundary=boundary.traced(pointer), margin=0)
        elif pointer.kind == "click" and self.tool == "delete" and key is not None:
            self._edited(edits=self.edits | {key: None})
        elif pointer.kind == "click" and self.tool == "add":
            if not inside:
                raise TeachkitError(
                    _("A point must be inside the region. Click inside it, or grow it first.")
                )
            self._edited(edits=self.edits | {int(self._keys[-1]) + 1: place})
