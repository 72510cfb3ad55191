"""One area picked out on a map, with the areas around it."""

from typing import Any

import numpy as np

from teachkit.engine.inputs.checks import one_of
from teachkit.explain.colors import FOCUS, INK, NEIGHBOR
from teachkit.scene.map_geometry import Ground
from teachkit.scene.marks import Labels, Lines, Mark, segments
from teachkit.widgets.behaviours.area_table import Atlas

MOST_LABELLED = 25
_MOST_OUTLINED = 60


def row_of(atlas: Atlas, area: Any) -> int:
    """Find an area by its id or its name. With None, take the one nearest the middle of the map."""
    if area is None:
        centres = atlas.ground.centres
        return int(np.hypot(*(centres - np.median(centres, axis=0)).T).argmin())
    if np.isscalar(area) and area in atlas.ids:
        return atlas.ids.index(area)
    return atlas.names.index(one_of("area", area, atlas.names))


def spokes(ground: Ground, area: int, others: np.ndarray, color: str = INK) -> Mark:
    """Lines from one area to each of its neighbours."""
    thin = len(others) > _MOST_OUTLINED
    return Lines(
        segments(ground.centres[area], ground.centres[others]), color=color, width=0.4 if thin else 1.6
    )


def outlines(ground: Ground, area: Any, others: Any = ()) -> list[Mark]:
    """The borders of an area and of its neighbours, in their colours."""
    return [
        Lines(ground.outline(others), color=NEIGHBOR, width=1 if len(others) > _MOST_OUTLINED else 3),
        Lines(ground.outline(area), color=FOCUS, width=4),
    ]


def captions(ground: Ground, texts: Any, **style: Any) -> Mark:
    """A text on each area, if the map has few enough to read them."""
    shown = len(ground.shapes) if len(ground.shapes) <= MOST_LABELLED else 0
    return Labels(
        ground.centres[:shown],
        texts=[text for text, _row in zip(texts, range(shown), strict=False)],
        **{"size": 16, "bold": True, **style},
    )
