"""Areas, filled and hatched by class."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from teachkit.render.printing.legend import hatch_color, lightness
from teachkit.render.printing.palettes import Look
from teachkit.scene.marks import outline

_AT_ONCE = 500  # the renderer of a PNG has a limit on one path
_FINEST = 0.04  # points; a printer shows nothing smaller
_BORDER = "#4d4d4d"


def path_of(xy: np.ndarray) -> Path:
    """Return lines or rings, parted by rows of NaN, as one path."""
    drawn = np.isfinite(xy).all(axis=1)
    continues = np.concatenate([[False], drawn[:-1]])[: len(xy)]
    return Path(xy[drawn], np.where(continues, Path.LINETO, Path.MOVETO)[drawn])


def _lighter(axes: Any, shapes: np.ndarray) -> np.ndarray:
    """Leave out the vertices that would not show, of which an official mesh has millions."""
    points = axes.get_position().width * axes.figure.get_figwidth() * 72
    return np.asarray(shapely.simplify(shapes, _FINEST * np.ptp(axes.get_xlim()) / points))


def draw_areas(axes: Any, shapes: np.ndarray, classes: np.ndarray, looks: Sequence[Look]) -> None:
    """Give each area the look of its class. Borders are the thinner, the more areas there are."""
    shapes, width = _lighter(axes, shapes), float(np.clip(6 / np.sqrt(len(shapes)), 0.05, 0.5))
    for kind in np.unique(classes):
        look, rows = looks[kind], np.flatnonzero(classes == kind)
        for start in range(0, len(rows), _AT_ONCE):
            path = path_of(outline(shapes[rows[start : start + _AT_ONCE]]))
            style: dict[str, Any] = {"joinstyle": "round", "snap": False, "zorder": 1}
            border = _BORDER if lightness(look.color) > 0.37 else "#9a9a9a"
            axes.add_artist(PathPatch(path, fc=look.color, ec=border, lw=width, **style))
            if look.hatch:
                ink = hatch_color(look.color)
                axes.add_artist(PathPatch(path, fc="none", ec=ink, lw=0, hatch=look.hatch, **style))


def draw_borders(axes: Any, shapes: np.ndarray) -> None:
    """Draw larger units, such as states, over the areas."""
    path = path_of(outline(_lighter(axes, shapes)))
    axes.add_artist(
        PathPatch(path, fc="none", ec="#262626", lw=0.45, joinstyle="round", snap=False, zorder=2)
    )
