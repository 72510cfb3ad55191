"""One area picked out on a map, with the areas around it."""

from typing import Any

import numpy as np

from teachkit.explain.colors import FOCUS, INK, NEIGHBOR
from teachkit.scene.map_geometry import MapGeometry
from teachkit.scene.marks import Labels, Lines, Mark, segments

MOST_LABELLED = 25
_MOST_OUTLINED = 60


def spokes(geometry: MapGeometry, area: int, others: np.ndarray, color: str = INK) -> Mark:
    """Lines from one area to each of its neighbours."""
    thin = len(others) > _MOST_OUTLINED
    return Lines(
        segments(geometry.centres[area], geometry.centres[others]), color=color, width=0.4 if thin else 1.6
    )


def outlines(geometry: MapGeometry, area: Any, others: Any = ()) -> list[Mark]:
    """The borders of an area and of its neighbours, in their colours."""
    return [
        Lines(
            geometry.outline(others),
            color=NEIGHBOR,
            width=1 if len(others) > _MOST_OUTLINED else 3,
            cursor=True,
        ),
        Lines(geometry.outline(area), color=FOCUS, width=4, cursor=True),
    ]


def captions(geometry: MapGeometry, texts: Any, **style: Any) -> Mark:
    """A text on each area, if the map has few enough to read them."""
    shown = len(geometry.shapes) if len(geometry.shapes) <= MOST_LABELLED else 0
    return Labels(
        geometry.centres[:shown],
        texts=[text for text, _row in zip(texts, range(shown), strict=False)],
        **{"size": 16, "bold": True, **style},
    )
