"""The real pattern or map, hidden among 19 made by chance."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar

import numpy as np
import shapely

from teachkit.data import datasets
from teachkit.engine.classify import classify
from teachkit.engine.inputs.checks import one_of, whole_number
from teachkit.engine.points import Pattern, clustered_points, random_points
from teachkit.engine.points.lineup import PICTURES, check_votes, map_lineup, point_lineup
from teachkit.explain import explain
from teachkit.explain.colors import CHANCE, FAINT, FOCUS, GREY, INK, OBSERVED
from teachkit.explain.formula import eq, lit
from teachkit.explain.points.lineup import index_name
from teachkit.language import TeachkitError, _, ngettext, number
from teachkit.scene.axis import Axis
from teachkit.scene.controls import Action, Choice, Control
from teachkit.scene.frame import Frame, Plot, swatch
from teachkit.scene.marks import Dots, Fill, Labels, Lines, Mark, boxes, outline, strokes
from teachkit.scene.paint import Paint, choropleth
from teachkit.scene.pointer import Pointer
from teachkit.widgets.base import StepWidget
from teachkit.widgets.behaviours.area_table import open_atlas, titles
from teachkit.widgets.options import setting, view

_VOTE, _REVEAL, _INDEX = range(3)
_ROOM = (1000, 380)  # about the panel's size, in pixels
_HEADING, _MARGIN = 20, 5
_MOST_BORDERS = 200
_MOST_OUTLINES = 1000  # more areas than this are drawn as dots


def _check_votes(name: str, votes: Any) -> dict[int, int]:
    return {picture: count for picture, count in enumerate(check_votes(name, votes), 1) if count}


class _Wall:
    """Twenty frames, in the grid that shows a region largest. Its unit is about a pixel."""

    def __init__(self, bounds: Any) -> None:
        low, high = np.reshape(bounds, (2, 2))
        border = np.array([2 * _MARGIN, 2 * _MARGIN + _HEADING])
        grids = [np.array(grid) for grid in ((4, 5), (5, 4), (7, 3), (10, 2))]
        grid = max(grids, key=lambda grid: min((_ROOM / grid - border) / (high - low)))
        self.size = _ROOM / grid
        self.scale = min((self.size - border) / (high - low))
        self._middle = (low + high) / 2
        row, column = np.divmod(np.arange(PICTURES), grid[0])
        self.corners = np.column_stack([column, grid[1] - 1 - row]) * self.size
        self._centres = self.corners + (self.size - (0, _HEADING)) / 2

    def place(self, xy: np.ndarray, picture: int | None = None) -> np.ndarray:
        """Put coordinates in one frame, or in all: the same in each, or a stack of twenty."""
        centres = self._centres[:, None] if picture is None else self._centres[picture]
        return np.asarray((xy - self._middle) * self.scale + centres)

    def unplace(self, x: float, y: float, picture: int) -> np.ndarray:
        return np.asarray(((x, y) - self._centres[picture]) / self.scale + self._middle)

    def frames(self, pictures: Any) -> np.ndarray:
        low, high = self.corners[pictures] + 2, self.corners[pictures] + self.size - 2
        return boxes(*low.T, *high.T)

    def picture_at(self, x: float, y: float) -> int | None:
        within = (x, y) - self.corners
        found = np.flatnonzero(((within >= 0) & (within < self.size)).all(axis=1))
        return int(found[0]) if len(found) else None


class Lineup(StepWidget):
    """Let the class vote on which of twenty pictures is real, then reveal it.

    ``data`` is a ``Pattern``, a GeoDataFrame of areas with a ``column``, a bundled data set's name, or the
    simulated "clustered" or "random". ``votes`` is ``{picture: count}``. A new seed makes a new lineup.
    """

    data = setting("sao_paulo_coffee_top_100")
    column = setting(None, follows=["data"])
    weights = setting("queen", follows=["data"])
    votes = setting({}, _check_votes, follows=["data", "column", "weights", "seed"])
    picture = view(1, partial(whole_number, least=1, most=PICTURES))
    hands = view(1, partial(whole_number, least=-1000, most=1000))

    _positional: ClassVar[tuple[str, ...]] = ("data", "column")

    def _title(self) -> str:
        return _("Lineup: which one is real?")

    def _menu(self) -> dict[str, str]:
        simulated = {"clustered": _("Clustered (simulated)"), "random": _("Random (simulated)")}
        return titles("points") | simulated | titles("areas")

    def update(self, **options: Any) -> None:
        if options.keys() & {"data", "column", "weights", "seed"}:
            options.setdefault("step", _VOTE)  # a new lineup starts hidden
        super().update(**options)

    def _prepare(self, changed: set[str]) -> None:
        if changed <= {"votes", "picture", "hands", "step", "playing"}:
            return
        data = self.data
        if isinstance(data, str) and one_of("data", data, self._menu()) not in titles("areas"):
            make: Any = partial(clustered_points, strength=0.25) if data == "clustered" else random_points
            square = shapely.box(0, 0, 140, 100)
            data = datasets.load(data) if data in titles("points") else make(square, 60, seed=self.seed)
        if isinstance(data, Pattern):
            self._atlas, self._wall = None, _Wall(data.region.bounds)
            self._lineup = point_lineup(data, seed=self.seed)
            self._pictures = self._patterns(data.region)
            return
        if not isinstance(data, str) and not hasattr(data, "geometry"):
            raise TeachkitError(_("Give the places as a map of areas, or as tk.Pattern(xy, region)."))
        self._atlas = atlas = open_atlas(data)
        self._column = atlas.usual_column() if self.column is None else self.column
        self._wall = _Wall(atlas.ground.bounds)
        self._lineup = map_lineup(atlas.values(self._column), atlas.weights(self.weights), seed=self.seed)
        self._pictures = self._maps(atlas.ground)

    def _patterns(self, region: shapely.Geometry) -> list[Mark]:
        wall, pictures = self._wall, self._lineup.pictures
        edge = strokes(wall.place(outline(region.simplify(0.5 / wall.scale))))
        size = float(np.clip(34 / math.sqrt(pictures.shape[1]), 1.2, 5))
        return [
            Fill(edge, color=FAINT),
            Lines(edge, color=GREY, width=0.7),
            Dots(wall.place(pictures), size=size),
        ]

    def _maps(self, ground: Any) -> list[Mark]:
        wall, lineup = self._wall, self._lineup
        cuts = classify(lineup.pictures[0])
        paints = [choropleth(values, cuts) for values in lineup.pictures]
        if len(ground.shapes) > _MOST_OUTLINES:
            return self._sampled_maps(ground, paints)
        shapes = shapely.simplify(ground.shapes, 0.4 / wall.scale)
        marks: list[Mark] = []
        for k, color in enumerate(paints[0].colors):
            members = [paint.classes == k for paint in paints]
            paths = [wall.place(outline(shapes[some]), picture) for picture, some in enumerate(members)]
            marks.append(Fill(np.vstack([np.vstack([path, [[np.nan] * 2]]) for path in paths]), color=color))
        if len(shapes) <= _MOST_BORDERS:
            marks.append(Lines(strokes(wall.place(outline(shapes))), color=GREY, width=0.3))
        return marks

    def _sampled_maps(self, ground: Any, paints: list[Paint]) -> list[Mark]:
        """Areas are smaller than a pixel, so paint a grid of dots with the class under each."""
        (west, south, east, north), gap = ground.bounds, 1.6 / self._wall.scale
        grid = np.mgrid[west:east:gap, south:north:gap].reshape(2, -1).T
        dots, areas = shapely.STRtree(ground.shapes).query(shapely.points(grid), predicate="intersects")
        xy, classes = self._wall.place(grid[dots]), np.array([paint.classes[areas] for paint in paints])
        return [Dots(xy[classes == k], color=color, size=1.8) for k, color in enumerate(paints[0].colors)]

    def _compute(self) -> Any:
        return self._lineup.voted(self.votes)

    def _count_steps(self) -> int:
        return _INDEX + 1

    def _controls(self) -> Sequence[Control]:
        closed = self.step != _VOTE
        controls: list[Control] = [Choice("data", _("Data"), self._menu())]
        if self._atlas:
            controls.append(Choice("column", _("Variable"), self._atlas.variables(), shown=self._column))
        hands = {-1: "−1", 1: "+1", 5: "+5"}
        return [
            *controls,
            Choice("hands", _("Votes"), hands, disabled=closed),
            Choice("picture", _("for"), {k: str(k) for k in range(1, PICTURES + 1)}, disabled=closed),
            Action("vote", _("Vote"), lambda: self._vote(self.picture, self.hands), disabled=closed),
        ]

    def _vote(self, picture: int, hands: int) -> None:
        self.update(picture=picture, votes=self.votes | {picture: max(self.votes.get(picture, 0) + hands, 0)})

    def _frame(self) -> Frame:
        r, wall, step = self.result, self._wall, self.step
        voted, real = np.flatnonzero(r.votes), [r.real - 1] if step else []
        top = np.add(wall.corners, (0, wall.size[1] - 0.65 * _HEADING))
        if step == _INDEX:
            name = f"{index_name(r)} = " if wall.size[0] > 120 else ""
            right = [name + number(index, 2) for index in r.indices]
            lit_up, label = np.flatnonzero(np.insert(r.extreme, r.real - 1, False)), _("as far or farther")
        else:
            right = [ngettext("{n} vote", "{n} votes", count) if count else "" for count in r.votes]
            lit_up, label = voted, _("voted for")
        marks = [
            Fill(wall.frames(lit_up), color=FOCUS, opacity=0.22, label=label),
            Lines(
                wall.frames(np.arange(PICTURES)),
                color=CHANCE if step else GREY,
                width=0.8,
                label=_("by chance") if step else "",
            ),
            *self._pictures,
            Lines(wall.frames(real), color=OBSERVED, width=4, label=_("real") if step else ""),
            Labels(
                np.add(top, (8, 0)),
                texts=[str(k + 1) for k in range(PICTURES)],
                size=15,
                bold=True,
                align="start",
            ),
            Labels(np.add(top, (wall.size[0] - 8, 0)), texts=right, color=INK, align="end"),
        ]
        if self._atlas:
            paint = choropleth(r.pictures[0])
            marks += [swatch(color, label) for color, label in zip(paint.colors, paint.labels, strict=True)]
        x, y = (Axis("", 0, size, ticks={}) for size in _ROOM)
        title = self._atlas.title(self._column) if self._atlas else ""
        panels = [Plot("wall", title, x=x, y=y, marks=marks, equal=True, pointer="" if step else "click")]
        if step == _VOTE:
            sentence = (
                _(
                    "One map is real; in the other 19 its values were shuffled. Click the odd one out to "
                    "vote, then press Next."
                )
                if self._atlas
                else _(
                    "One pattern is real; the other 19 are random. Click the odd one out to vote, then "
                    "press Next."
                )
            )
            return Frame(panels, eq(_("votes"), lit(sum(r.votes), FOCUS)), sentence)
        worked = explain(r)
        if step == _REVEAL:
            return Frame(panels, worked.steps["vote"].formula, worked.conclusion, worked.caveat)
        caveat = _("With 19 decoys p cannot fall below 0.05. That is why tests use 999 of them.")
        return Frame(panels, worked.steps["index"].formula, worked.steps["index"].sentence, caveat)

    def _hover(self, pointer: Pointer) -> str:
        picture = self._wall.picture_at(pointer.x, pointer.y)
        if picture is None:
            return ""
        if self.step and self._atlas:  # before the reveal, a name and its value would give the answer away
            area = self._atlas.ground.area_at(*self._wall.unplace(pointer.x, pointer.y, picture))
            if area is not None:
                return f"{self._atlas.names[area]}: {number(self.result.pictures[picture, area])}"
        return _("Picture {k}", k=picture + 1)

    def _on_pointer(self, pointer: Pointer) -> None:
        picture = self._wall.picture_at(pointer.x, pointer.y)
        if pointer.kind == "click" and picture is not None and self.step == _VOTE:
            self._vote(picture + 1, -1 if pointer.shift else self.hands)
