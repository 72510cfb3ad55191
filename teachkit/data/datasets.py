"""The course's data: ``catalog()`` lists it with credits, and ``load(name)`` opens one set."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from teachkit.engine.checks import one_of

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["catalog", "load"]


def load(name: str) -> Any:
    """Return a fresh GeoDataFrame of areas, or a Pattern of points on a plane."""
    from teachkit.data.cases import LOADERS

    return LOADERS[one_of("name", name, LOADERS)]()


def catalog() -> pd.DataFrame:
    """Return a table of the data sets: what each holds, who made it, and its limits."""
    import pandas as pd

    from teachkit.data.descriptions import descriptions

    rows = {
        name: {key: str(text) for key, text in vars(entry).items()} for name, entry in descriptions().items()
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("name")
