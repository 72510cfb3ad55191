"""The course's data: ``catalog()`` lists it with credits, and ``load(name)`` opens one set."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from teachkit.engine.inputs.checks import one_of

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["catalog", "load", "sample_file"]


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


def sample_file(name: str) -> Path:
    """Return the path of a stand-in for a download, made from the bundled data, to practise reading on.

    The names are "sidra_cattle.csv", "sidra_population.xlsx", "tabnet_cases.csv" (simulated cases) and
    "coffee_seats.csv". The file is temporary, and lasts while Python runs.
    """
    from teachkit.data import samples

    return samples.path(one_of("name", name, samples.MAKERS))
